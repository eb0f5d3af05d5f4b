"""Move a study to another network: what overriding `instance` does to a config.

A grid may be built around its networks. Keys such as `nodes` only fill in their names, and lists
such as `candidates` name their nodes. Neither means anything on another network.
"""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from hubctl.core.errors import InputError
from hubctl.core.spelling import text
from hubctl.solving.networks import Networks
from hubctl.solving.schema import read_settings
from hubctl.study.config.document import Config
from hubctl.study.config.grid import Axes, Level, keys_of, placeholders, write_axes

# Each list of nodes that a study can do without, and the keys that go with it.
NODE_LISTS = {"candidates": (), "express": ("beta_express",)}


@dataclass
class Move:
    """What tables and curves must allow for."""

    is_foreign: bool = False  # some network is not one of the study's own
    retired: set[str] = field(default_factory=set)  # columns that no longer tell cases apart
    successors: list[str] = field(default_factory=list)  # columns that now do


def transplant(config: Config, instance: Any, networks: Networks, given: Collection[str]) -> Move:
    """`given` are the other overrides, which are the user's word on the new network."""
    own, labels = _instances(config), _labels(config)
    wanted = [text(name).lower() for name in config.values_of("instance", instance)]
    is_fixed = all("instance" not in keys_of(axes) for axes in config.grids)
    if labels and is_fixed and own.keys() >= set(wanted):
        grids = [_narrowed(axes, own[name]) for name in wanted for axes in config.grids]
        config.grids = [axes for axes in grids if all(axes.values())]
        return Move()

    move = Move()
    config.override("instance", instance)
    if unused := labels - _labels(config):
        _forget(config, unused, move)
        names = ", ".join(sorted(unused))
        config.notes.append(f"{config.source}: the keys that named its networks go unused: {names}")
    now = _instances(config)
    move.is_foreign = bool(own.keys() - {""}) and not own.keys() >= now.keys()
    for key, companions in NODE_LISTS.items() if move.is_foreign else ():
        if key not in given and (cause := _unknown_node(config, key, networks)):
            _forget(config, {key, *companions}, move)
            config.notes.append(f"{config.source}: {key} is left out, since {cause}")
    move.successors[:0] = ["instance"] * (len(now) > 1 and not _labels(config))
    return move


def _instances(config: Config) -> dict[str, dict[str, Any]]:
    """Each network's name, with the values that filled it in."""
    return {text(point.values.get("instance")).lower(): point.labels for point in config.points()}


def _labels(config: Config) -> set[str]:
    return {key for level in config.levels() for key in placeholders(level.values.get("instance"))}


def _narrowed(axes: Axes, labels: dict[str, Any]) -> Axes:
    def fits(level: Level) -> bool:
        return all(
            text(level.values.get(key, value)) == text(value) for key, value in labels.items()
        )

    return {axis: list(filter(fits, levels)) for axis, levels in axes.items()}


def _unknown_node(config: Config, key: str, networks: Networks) -> str:
    for point in config.points():
        try:
            settings = read_settings(point.values)
            network = networks.for_settings(settings)
        except InputError:
            return ""  # planning will report it, with its place
        try:
            for node in getattr(settings, key, None) or ():
                if node != "all":
                    network.index(node)
        except InputError as error:
            return str(error).partition(";")[0]
    return ""


def _forget(config: Config, keys: set[str], move: Move) -> None:
    """Take the keys out of the config, and with them the levels and axes that they set apart."""
    config.fixed = config.fixed.without(keys)
    move.retired |= keys
    grids = {}
    for axes in config.grids:
        for axis, levels in list(axes.items()):
            if all(keys.isdisjoint(level.values) for level in levels):
                continue
            stripped = [level.without(keys) for level in levels]
            axes[axis] = list({(each.name, repr(each.values)): each for each in stripped}.values())
            left = dict.fromkeys(key for level in stripped for key in level.values)
            move.successors += [key for key in left if key not in move.successors]
            if not left:
                del axes[axis]
                move.retired.add(axis)
        grids[repr(write_axes(axes))] = axes
    config.grids = list(grids.values())
    config.exclude = [rule for rule in config.exclude if move.retired.isdisjoint(rule)]
    move.retired |= {f"{key}_level" for key in move.retired}
