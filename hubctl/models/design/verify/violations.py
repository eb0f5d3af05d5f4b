"""Where and by how much a network misses the limits that `checks` would refuse it for.

A limit without a measure here is still reported, in the words of its check.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations
from math import comb
from typing import Any

import numpy as np

from hubctl.core.arrays import MaskMatrix
from hubctl.core.network import Network
from hubctl.core.text import counted, plain, some, tidy
from hubctl.models.common.base import Design, Solution, Usage, numbered
from hubctl.models.common.checks import fits
from hubctl.models.common.node_choice import chosen_nodes
from hubctl.models.common.routes import Routes
from hubctl.models.common.violations import Violation
from hubctl.models.design.verify.futures import by_scenario
from hubctl.models.design.verify.terms import ROUNDING, Terms

# The verifier needs these to find the routes, so it cannot describe a solution that breaks them.
SHAPING_ROUTES = ("allocation", "route_hubs", "max_access")

# What is wrong, the network's value, the allowed value, and the nodes at which it is so
Miss = tuple[str, float, float, Iterable[int]]


@dataclass(frozen=True)
class _Subject:
    """The network that is measured, under the settings that it may break."""

    terms: Terms
    design: Design
    solution: Solution

    def name(self, *nodes: int) -> str:
        """A node, or a link or pair as "Bonn to Kiel"."""
        return " to ".join(tidy(self.terms.network.display_names[node]) for node in nodes)

    @cached_property
    def routes(self) -> Routes:
        """Those over hubs."""
        return self.design.routes.only(self.design.routes.hub_at(0) >= 0)

    @cached_property
    def allocated(self) -> MaskMatrix:
        """By node and hub: whether the node is allocated to it, or uses it."""
        allocated = np.zeros((self.terms.size, self.terms.size), bool)
        allocated[self.design.hubs, self.design.hubs] = True
        allocated[self.routes.origin, self.routes.hub_at(0)] = True
        allocated[self.routes.destination, self.routes.hub_at(-1)] = True
        for node, own in enumerate(self.solution.get("allocation", ())):
            allocated[node, [hub - 1 for hub in own]] = True
        return allocated


def violations(
    network: Network, settings: Any, design: Design, solution: Solution
) -> Iterator[Violation]:
    """Those of the `MEASURED` limits."""
    designs = [scenario.design for scenario in design.scenarios] or [design]
    for (terms, part), own in zip(by_scenario(network, settings, solution), designs, strict=True):
        yield from _in_one_scenario(_Subject(terms, own, part))


def _in_one_scenario(subject: _Subject) -> Iterator[Violation]:
    settings = subject.terms.settings
    for key, measure in MEASURED.items():
        value = _link_count(subject) if key == "q" else getattr(settings, key, None)
        if value not in (None, ()):
            for message, found, allowed, nodes in measure(value, subject):
                yield Violation(key, message, float(found), float(allowed), (*numbered(nodes),))


def _link_count(subject: _Subject) -> int | None:
    """`q`, or all links in a `median` whose links are free."""
    terms, settings = subject.terms, subject.terms.settings
    has_free_links = not terms.link_cost.any() and not settings.closed_links
    if settings.model == "median" and settings.q is None and has_free_links:
        return comb(len(subject.design.hubs), 2)
    return settings.q


def _max_hubs(most: int, subject: _Subject) -> Iterator[Miss]:
    if (count := len(subject.design.hubs)) > most:
        yield f"it has {counted(count, 'hub')}, and may have {most}", count, most, ()


def _hub_rules(rules: tuple, subject: _Subject) -> Iterator[Miss]:
    for number, rule in enumerate(rules, start=1):
        hubs = subject.design.hubs
        if rule.among is not None:
            is_among = chosen_nodes(subject.terms.network, rule.among)
            hubs = [hub for hub in hubs if is_among[hub]]
        found = f"rule {number} counts {counted(len(hubs), 'hub')}"
        if len(hubs) < (rule.at_least or 0):
            yield f"{found}, and needs {rule.at_least}", len(hubs), rule.at_least, hubs
        if rule.at_most is not None and len(hubs) > rule.at_most:
            yield f"{found}, and allows {rule.at_most}", len(hubs), rule.at_most, hubs


def _min_hub_distance(least: float, subject: _Subject) -> Iterator[Miss]:
    distances = subject.terms.network.distances
    for k, l in combinations(subject.design.hubs, 2):
        if (apart := min(distances[k, l], distances[l, k])) < least:
            yield f"{subject.name(k, l)} is {_under(apart, least)}", apart, least, (k, l)


def _q(count: int, subject: _Subject) -> Iterator[Miss]:
    if (built := len(subject.design.links)) != count:
        yield f"it has {counted(built, 'link')}, not {count}", built, count, ()


def _open_links(given: tuple, subject: _Subject) -> Iterator[Miss]:
    return _wrong_links("it lacks", subject.terms.links(given) - {*subject.design.links}, subject)


def _closed_links(given: Any, subject: _Subject) -> Iterator[Miss]:
    terms, built = subject.terms, set(subject.design.links)
    if given == "others":
        return _wrong_links("it has", built - terms.links(terms.settings.open_links), subject)
    return _wrong_links("it has", built & terms.links(given), subject)


def _wrong_links(what: str, links: set[tuple[int, int]], subject: _Subject) -> Iterator[Miss]:
    if links:
        names = some([subject.name(*link) for link in sorted(links)])
        yield f"{what} {names}", len(links), 0, sorted({end for link in links for end in link})


def _allocation(_: Any, subject: _Subject) -> Iterator[Miss]:
    most = subject.terms.hubs_per_node or subject.terms.size
    counts = subject.allocated.sum(axis=1)
    for node in np.flatnonzero(counts > most).tolist():
        message = f"{subject.name(node)} has {counts[node]} hubs, and may have {most}"
        yield message, counts[node], most, (node,)


def _assign(_: Any, subject: _Subject) -> Iterator[Miss]:
    assigned = subject.terms.assigned
    is_hub = np.isin(np.arange(subject.terms.size), subject.design.hubs)
    differs = (subject.allocated & ~assigned) | (assigned & ~is_hub)
    if "allocation" in subject.solution:
        differs |= assigned & ~subject.allocated
    if nodes := np.flatnonzero(differs.any(axis=1) & assigned.any(axis=1)).tolist():
        names = some([subject.name(node) for node in nodes])
        yield f"it gives other hubs to {names}", len(nodes), 0, nodes


def _route_hubs(most: int | str, subject: _Subject) -> Iterator[Miss]:
    if isinstance(most, str):
        return
    for path in subject.routes.by_path():
        if len(path) > most:
            message = f"flow passes {len(path)} hubs, {subject.name(*path)}, and may pass {most}"
            yield message, len(path), most, path


def _max_access(limit: float | str, subject: _Subject) -> Iterator[Miss]:
    routes, distances, most = subject.routes, subject.terms.network.distances, float(limit)
    lengths = np.zeros_like(distances)  # by node and hub: the longer of the legs in use
    first, last = routes.hub_at(0), routes.hub_at(-1)
    np.maximum.at(lengths, (routes.origin, first), distances[routes.origin, first])
    np.maximum.at(lengths, (routes.destination, last), distances[last, routes.destination])
    np.fill_diagonal(lengths, 0)
    for node, hub in np.argwhere(lengths > most).tolist():
        length = lengths[node, hub]
        yield f"{subject.name(node, hub)} is {_over(length, most)}", length, most, (node, hub)


def _max_time(_: Any, subject: _Subject) -> Iterator[Miss]:
    routes = subject.design.routes
    if subject.terms.may_be_late:
        return
    assert routes.time is not None
    deadlines = subject.terms.max_time
    times = np.zeros_like(deadlines)
    np.maximum.at(times, (routes.origin, routes.destination), routes.time)
    for i, j in np.argwhere(times > deadlines * (1 + ROUNDING)).tolist():
        time, most = times[i, j], deadlines[i, j]
        yield f"{subject.name(i, j)} takes {_over(time, most)}", time, most, (i, j)


def _capacity(_: Any, subject: _Subject) -> Iterator[Miss]:
    return _overloads({(hub,): use for hub, use in subject.design.hub_loads.items()}, subject)


def _link_capacity(_: Any, subject: _Subject) -> Iterator[Miss]:
    return _overloads(subject.design.link_loads, subject)


def _overloads(usages: Mapping[Any, Usage], subject: _Subject) -> Iterator[Miss]:
    volume = subject.terms.flows.sum()
    for nodes, (load, most) in usages.items():
        if not fits(load, most, volume):
            yield f"{subject.name(*nodes)} carries {_over(load, most)}", load, most, nodes


def _max_investment(_: Any, subject: _Subject) -> Iterator[Miss]:
    spent, most = subject.design.investment or (0, 0)
    if spent > most * (1 + ROUNDING):
        yield f"it costs {_over(spent, most)}", spent, most, ()


def _over(value: float, most: float) -> str:
    return f"{plain(value)}, which is {plain(value - most)} over {plain(most)}"


def _under(value: float, least: float) -> str:
    return f"{plain(value)}, which is {plain(least - value)} short of {plain(least)}"


MEASURED: dict[str, Callable[[Any, _Subject], Iterator[Miss]]] = {
    "max_hubs": _max_hubs,
    "hub_rules": _hub_rules,
    "min_hub_distance": _min_hub_distance,
    "q": _q,
    "open_links": _open_links,
    "closed_links": _closed_links,
    "max_investment": _max_investment,
    "allocation": _allocation,
    "assign": _assign,
    "route_hubs": _route_hubs,
    "max_access": _max_access,
    "max_time": _max_time,
    "capacity": _capacity,
    "link_capacity": _link_capacity,
}
