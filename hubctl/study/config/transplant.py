"""Move a study to another network: what overriding `instance` does to a config.

A grid may be built around its networks. Keys such as `nodes` only fill in their names, and lists
such as `candidates` name their nodes. Neither means anything on another network.
"""

from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from hubctl.core.errors import InputError, NodeError
from hubctl.core.spelling import text
from hubctl.solving.networks import Networks
from hubctl.solving.schema import read_settings
from hubctl.study.config.axes import Axes, Level, keys_of, write_axes
from hubctl.study.config.document import Config
from hubctl.study.config.overrides import override, values_of

# Each list of nodes that a study can do without, and the keys that go with it.
NODE_LISTS = {"candidates": (), "express": ("beta_express",)}


@dataclass
class Move:
    """The changes to a config's columns that its tables and curves must allow for."""

    is_foreign: bool = False  # some network is not one of the study's own
    retired: set[str] = field(default_factory=set)  # columns that no longer tell cases apart
    successors: list[str] = field(default_factory=list)  # columns that now do


def transplant(config: Config, instance: Any, networks: Networks, given: Collection[str]) -> Move:
    """Change a config to run on `instance`. The keys `given` by other overrides are kept."""
    own = _instances(config)
    labels = config.labels()
    wanted = [text(name).lower() for name in values_of(config, "instance", instance)]
    has_one_pattern = bool(labels) and "instance" not in keys_of(*config.grids)
    if has_one_pattern and all(name in own for name in wanted):
        grids = [_narrowed(axes, own[name]) for name in wanted for axes in config.grids]
        config.grids = [axes for axes in grids if all(axes.values())]
        return Move()

    move = Move()
    override(config, "instance", instance)
    unused = labels - config.labels()
    if unused:
        _forget(config, unused, move)
        names = ", ".join(sorted(unused))
        config.notes.append(f"{config.source}: the keys that named its networks go unused: {names}")

    moved_to = _instances(config)
    had_networks = any(name != "" for name in own)
    move.is_foreign = had_networks and any(name not in own for name in moved_to)
    if move.is_foreign:
        _forget_foreign_nodes(config, networks, given, move)
    if len(moved_to) > 1 and not config.labels():
        move.successors.insert(0, "instance")
    return move


def _instances(config: Config) -> dict[str, dict[str, Any]]:
    """Each network's name, with the values that filled it in."""
    return {text(point.values.get("instance")).lower(): point.labels for point in config.points()}


def _narrowed(axes: Axes, labels: dict[str, Any]) -> Axes:
    """The axes without the levels that give one of the labels another value."""

    def fits(level: Level) -> bool:
        shared = labels.keys() & level.values.keys()
        return all(text(level.values[key]) == text(labels[key]) for key in shared)

    return {axis: list(filter(fits, levels)) for axis, levels in axes.items()}


def _forget_foreign_nodes(
    config: Config, networks: Networks, given: Collection[str], move: Move
) -> None:
    for key, companions in NODE_LISTS.items():
        if key in given:
            continue
        error = _first_unknown_node(config, key, networks)
        if error is not None:
            _forget(config, {key, *companions}, move)
            config.notes.append(f"{config.source}: {key} is left out, since {error.cause}")


def _first_unknown_node(config: Config, key: str, networks: Networks) -> NodeError | None:
    for point in config.points():
        try:
            settings = read_settings(point.values)
            network = networks.for_settings(settings)
        except InputError:
            return None  # planning will report it, with its place
        try:
            for node in getattr(settings, key, None) or ():
                if node != "all":
                    network.index(node)
        except NodeError as error:
            return error
    return None


def _forget(config: Config, keys: set[str], move: Move) -> None:
    """Take the keys out of the config, and with them the levels and axes that they set apart."""
    config.fixed = config.fixed.without(keys)
    move.retired |= keys
    grids = [_axes_without(axes, keys, move) for axes in config.grids]
    distinct_grids = {repr(write_axes(axes)): axes for axes in grids}
    config.grids = list(distinct_grids.values())
    config.exclude = [rule for rule in config.exclude if move.retired.isdisjoint(rule)]
    move.retired |= {f"{key}_level" for key in move.retired}


def _axes_without(axes: Axes, keys: set[str], move: Move) -> Axes:
    kept = {}
    for axis, levels in axes.items():
        if all(keys.isdisjoint(level.values) for level in levels):
            kept[axis] = levels
            continue
        stripped = [level.without(keys) for level in levels]
        remaining_keys = dict.fromkeys(key for level in stripped for key in level.values)
        if not remaining_keys:
            move.retired.add(axis)
            continue
        distinct_levels = {(level.name, repr(level.values)): level for level in stripped}
        kept[axis] = list(distinct_levels.values())
        move.successors += [key for key in remaining_keys if key not in move.successors]
    return kept
