"""A network that somebody else has chosen: its hubs, and perhaps its allocation and links."""

from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

from hubctl.core.errors import InputError, suggest
from hubctl.core.network import Network
from hubctl.models import FAMILIES, ModelFamily
from hubctl.models.common.base import numbered
from hubctl.models.common.settings import Settings
from hubctl.models.common.values import node_list, node_pairs
from hubctl.models.design.solution import allocated_pairs

Link = tuple[int, int]

PARTS = ("hubs", "allocation", "links")
_UNUSED_KEYS = ("objective", "link_types")  # hubctl works these out itself


@dataclass(frozen=True)
class GivenNetwork:
    """Nodes count from 0. What is not given is left open."""

    hubs: tuple[int, ...]
    allocation: tuple[Link, ...] = ()  # a node and one of its hubs. Other nodes are free
    links: tuple[Link, ...] | None = None

    @classmethod
    def of(cls, parts: Any, network: Network) -> "GivenNetwork":
        """The network in a dict whose nodes go by name, or by number from 1. Raises InputError."""
        _check_keys(parts)
        hubs = _hubs(parts["hubs"], network)
        given = cls(
            hubs=hubs,
            allocation=_allocation(parts.get("allocation"), hubs, network),
            links=_links(parts.get("links"), network),
        )
        for part, used in ("allocation", [k for _, k in given.allocation]), ("links", given._ends):
            for node in sorted(set(used) - set(hubs)):
                raise InputError(f"{part}: {network.names[node]} is not one of the hubs")
        return given

    def check_for(self, settings: Settings) -> None:
        """Raise InputError unless the model of these settings can hold the given parts fixed."""
        if FAMILIES[settings.model] is ModelFamily.COVERING:
            if bool(self.allocation) != (self.links is not None):
                raise InputError(
                    f"the model {settings.model} takes only hubs, or also both allocation and links"
                )
            return
        for part, key, is_given in (
            ("an allocation", "assign", bool(self.allocation)),
            ("links", "open_links", self.links is not None),
        ):
            if is_given and key not in type(settings).model_fields:
                model = settings.model
                raise InputError(f"the model {model} cannot be given {part}; give only the hubs")

    @property
    def hubs_of(self) -> dict[int, list[int]]:
        """The hubs of each node that is allocated."""
        hubs_of = defaultdict(list)
        for node, hub in self.allocation:
            hubs_of[node].append(hub)
        return dict(hubs_of)

    def to_dict(self) -> dict[str, Any]:
        """The parts that are given, with the nodes by number from 1."""
        parts: dict[str, Any] = {"hubs": numbered(self.hubs)}
        if self.allocation:
            parts["allocation"] = {node + 1: numbered(own) for node, own in self.hubs_of.items()}
        if self.links is not None:
            parts["links"] = [numbered(link) for link in self.links]
        return parts

    @property
    def _ends(self) -> list[int]:
        return [end for link in self.links or () for end in link]


def parts_of_answer(
    settings: Mapping[str, Any], solution: Mapping[str, Any] | None, names: Sequence[str]
) -> dict[str, Any]:
    """The network of an earlier answer as a dict, with its nodes under these names."""
    if solution is None:
        raise InputError("that answer has no network")

    def name(number: int) -> str:
        if not 1 <= number <= len(names):
            raise InputError(f"that answer has a node {number}, and the instance has {len(names)}")
        return names[number - 1]

    allocated = allocated_pairs(solution) if _takes_all_parts(settings) else []
    return chosen_parts(
        settings,
        hubs=[name(hub) for hub in solution["hubs"]],
        allocation=[(name(node), name(hub)) for node, hub in allocated],
        links=[(name(k), name(l)) for k, l in solution.get("links", ())],
    )


def chosen_parts(
    settings: Mapping[str, Any],
    *,
    hubs: list[str],
    allocation: list[tuple[str, str]],
    links: list[tuple[str, str]],
) -> dict[str, Any]:
    """Those parts of an answer that were decisions under its settings, as a dict."""
    if not _takes_all_parts(settings):
        return {"hubs": hubs}
    if settings.get("model", "profit") != "profit":  # its links run both ways
        links = [*links, *((l, k) for k, l in links)]
    parts: dict[str, Any] = {"hubs": hubs, "links": links}
    if settings.get("allocation") != "multiple" and not settings.get("reallocate"):
        parts["allocation"] = {}
        for node, hub in allocation:
            parts["allocation"].setdefault(node, []).append(hub)
    return parts


def _takes_all_parts(settings: Mapping[str, Any]) -> bool:
    family = FAMILIES.get(settings.get("model", "profit"))
    return family in (ModelFamily.DESIGN, ModelFamily.COVERING)


def _check_keys(parts: Any) -> None:
    if not isinstance(parts, Mapping):
        raise InputError(f"expected a dict with the key 'hubs', found {type(parts).__name__}")
    is_stored_solution = "routes" in parts or "scenarios" in parts
    for key in parts:
        if key not in (*PARTS, *_UNUSED_KEYS) and not is_stored_solution:
            raise InputError(f"a network has no part '{key}'{suggest(key, PARTS)}")
    if parts.get("hubs") is None:
        raise InputError("a network needs the key 'hubs'")


def _hubs(listed: Any, network: Network) -> tuple[int, ...]:
    hubs = _positions("hubs", listed, network)
    for hub in hubs:
        if hubs.count(hub) > 1:
            raise InputError(f"hubs: {network.names[hub]} is listed twice")
    return tuple(sorted(hubs))


def _allocation(given: Any, hubs: tuple[int, ...], network: Network) -> tuple[Link, ...]:
    """From a dict of nodes, or a list with an entry for every node. A hub is one of its own."""
    if given is None:
        return ()
    if hasattr(given, "items"):
        entries = [(_position("allocation", node, network), own) for node, own in given.items()]
    elif _is_list(given) and len(listed := list(given)) == network.size:
        entries = list(enumerate(listed))
    else:
        raise InputError(
            f"allocation: expected a dict from nodes to hubs, or a list of {network.size} hubs"
        )
    pairs = set()
    for node, own in entries:
        if own is not None:
            listed = own if _is_list(own) else [own]
            pairs |= {(node, _position("allocation", hub, network)) for hub in listed}
    pairs |= {(node, node) for node, _ in pairs if node in hubs}
    return tuple(sorted(pairs))


def _links(listed: Any, network: Network) -> tuple[Link, ...] | None:
    if listed is None:
        return None
    if _is_list(listed):
        listed = [[*map(_plain, link)] if _is_list(link) else _plain(link) for link in listed]
    try:
        pairs = node_pairs(listed)
    except ValueError as error:
        raise InputError(f"links: {error}") from None
    links = {(_position("links", k, network), _position("links", l, network)) for k, l in pairs}
    for k, l in links:
        if k == l:
            raise InputError(f"links: a link joins two hubs, not {network.names[k]} to itself")
    return tuple(sorted(links))


def _positions(part: str, listed: Any, network: Network) -> list[int]:
    if isinstance(listed, str) and listed not in network.names:
        listed = node_list(listed)
    return [_position(part, node, network) for node in (listed if _is_list(listed) else [listed])]


def _position(part: str, node: Any, network: Network) -> int:
    node = _plain(node)
    if isinstance(node, bool) or not isinstance(node, int | str):
        raise InputError(f"{part}: expected a node's name or number, found {node!r}")
    if isinstance(node, str) and node in network.names:
        return network.names.index(node)
    try:
        return network.index(int(node) if str(node).isdecimal() else node)
    except InputError as error:
        raise InputError(f"{part}: {error}") from None


def _plain(node: Any) -> Any:
    """A NumPy scalar as a Python one, and 3.0 as 3."""
    if hasattr(node, "item") and not _is_list(node):
        node = node.item()
    is_whole = isinstance(node, Real) and not isinstance(node, bool) and float(node).is_integer()
    return int(node) if is_whole else node


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | Mapping)
