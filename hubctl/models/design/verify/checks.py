"""Each limit of the settings, checked from its meaning.

A check is registered under its key, and runs if that key is set. It gets the key's value, and
yields a miss for each place at which the limit is broken. Under `scenarios`, it runs for each.
"""

from collections.abc import Callable, Iterable, Iterator
from itertools import combinations
from math import comb
from typing import Any, NamedTuple, TypeVar

import numpy as np

from hubctl.core.text import every, plain
from hubctl.models.common.base import numbered
from hubctl.models.common.checks import TOLERANCE, fits, require
from hubctl.models.common.node_choice import chosen_nodes
from hubctl.models.common.violations import Violation
from hubctl.models.design.verify.accounts import Accounts
from hubctl.models.design.verify.built import Built, Link
from hubctl.models.design.verify.routing import are_late, check_allocation, hubs_used
from hubctl.models.design.verify.terms import ROUNDING, Terms


class Miss(NamedTuple):
    """What is wrong, and by how much."""

    rule: str
    value: float
    allowed: float
    nodes: Iterable[int] = ()

    def of(self, limit: str) -> Violation:
        message = f"{self.rule} ({plain(self.value)} against {plain(self.allowed)})"
        nodes = tuple(numbered(self.nodes))
        return Violation(limit, message, float(self.value), float(self.allowed), nodes)


Misses = Iterator[Miss]
Check = TypeVar("Check", bound=Callable[..., Misses])

OF_NETWORK: dict[str, Callable[[Any, Terms, Built], Misses]] = {}
OF_FLOWS: dict[str, Callable[[Any, Terms, Accounts], Misses]] = {}


def network_violations(terms: Terms, built: Built) -> Iterator[Violation]:
    for key, check in OF_NETWORK.items():
        value = _link_count(terms, built) if key == "q" else getattr(terms.settings, key)
        if value not in (None, ()):
            yield from (miss.of(key) for miss in check(value, terms, built))


def flow_violations(terms: Terms, accounts: Accounts) -> Iterator[Violation]:
    """Raises VerificationError for flows that are wrong under any limits."""
    served, demand = accounts.served, terms.flows
    require((served <= demand * (1 + TOLERANCE)).all(), "a pair is served more than once")
    if not terms.may_leave_unserved:
        require((served >= demand * (1 - TOLERANCE)).all(), "a pair is not served in full")
    for key, check in OF_FLOWS.items():
        if (value := getattr(terms.settings, key, None)) not in (None, ()):
            yield from (miss.of(key) for miss in check(value, terms, accounts))


def check_across_scenarios(futures: list[Accounts]) -> None:
    """An allocation that only the routes tell must be one for all scenarios."""
    terms, built = futures[0].terms, futures[0].built
    if terms.settings.scenarios and not terms.settings.reallocate:
        used = np.any([hubs_used(terms, built, each.routes) for each in futures], axis=0)
        check_allocation(terms, built, used)


def check_sites(terms: Terms, built: Built) -> None:
    """A hub that a setting calls for need not be a candidate, and `others` does not close it."""
    settings, candidate = terms.settings, terms.network.candidate
    called_for = terms.nodes(settings.open_hubs).union(*terms.links(settings.open_links))
    if settings.assign:
        called_for.update(np.flatnonzero(terms.assigned.any(axis=0)))
    if settings.closed_hubs == ("others",):
        allowed = called_for
    else:
        if settings.candidates is not None:
            allowed = terms.nodes(settings.candidates)
        else:
            allowed = set(range(terms.size) if candidate is None else np.flatnonzero(candidate))
        allowed = (allowed | called_for) - terms.nodes(settings.closed_hubs)
    can_be_built = np.isfinite(terms.site_cost[built.hubs]).all()
    require(allowed.issuperset(built.hubs) and can_be_built, "a hub is open where none may be")


def _checks(registry: dict[str, Any], key: str) -> Callable[[Check], Check]:
    return lambda check: registry.setdefault(key, check)


def _link_count(terms: Terms, built: Built) -> int | None:
    """`q`, or all links in a `median` whose links are free."""
    settings = terms.settings
    if settings.model != "median" or settings.q is not None or settings.p is None:
        return settings.q
    has_free_links = not terms.link_cost.any() and not settings.closed_links
    return comb(len(built.hubs), 2) if has_free_links else None


def _wrong_links(rule: str, links: set[Link], terms: Terms) -> Misses:
    if links:
        names = every([terms.name(*link) for link in sorted(links)])
        yield Miss(f"{rule}: {names}", len(links), 0, sorted(set().union(*links)))


@_checks(OF_NETWORK, "open_hubs")
def _given_hubs_are_open(given: tuple, terms: Terms, built: Built) -> Misses:
    if closed := sorted(terms.nodes(given).difference(built.hubs)):
        yield Miss("a hub of open_hubs is closed", len(closed), 0, closed)


@_checks(OF_NETWORK, "p")
def _hubs_are_so_many(count: int, terms: Terms, built: Built) -> Misses:
    if len(built.hubs) != count:
        yield Miss("the number of hubs is not p", len(built.hubs), count)


@_checks(OF_NETWORK, "max_hubs")
def _hubs_are_few_enough(most: int, terms: Terms, built: Built) -> Misses:
    if len(built.hubs) > most:
        yield Miss("there are more hubs than max_hubs", len(built.hubs), most)


@_checks(OF_NETWORK, "hub_rules")
def _hub_rules_hold(rules: tuple, terms: Terms, built: Built) -> Misses:
    for number, rule in enumerate(rules, start=1):
        hubs = built.hubs
        if rule.among is not None:
            is_among = chosen_nodes(terms.network, rule.among)
            hubs = [hub for hub in hubs if is_among[hub]]
        if len(hubs) < (rule.at_least or 0):
            yield Miss(f"too few hubs for rule {number} of hub_rules", len(hubs), rule.at_least)
        if rule.at_most is not None and len(hubs) > rule.at_most:
            yield Miss(f"too many hubs for rule {number} of hub_rules", len(hubs), rule.at_most)


@_checks(OF_NETWORK, "min_hub_distance")
def _hubs_are_far_enough_apart(least: float, terms: Terms, built: Built) -> Misses:
    distances = terms.network.distances
    for k, l in combinations(built.hubs, 2):
        if (apart := min(distances[k, l], distances[l, k])) < least:
            hubs = f"hubs {terms.name(k)} and {terms.name(l)}"
            yield Miss(f"{hubs} are nearer than min_hub_distance", apart, least, (k, l))


@_checks(OF_NETWORK, "max_changes")
def _changes_are_few_enough(most: int, terms: Terms, built: Built) -> Misses:
    opened, closed = built.changes_from(terms.current_hubs)
    if (changes := len(opened) + len(closed)) > most:
        yield Miss("more hubs open and close than max_changes", changes, most)


@_checks(OF_NETWORK, "q")
def _links_are_so_many(count: int, terms: Terms, built: Built) -> Misses:
    if len(built.links) != count:
        yield Miss("the number of links is not q", len(built.links), count)


@_checks(OF_NETWORK, "open_links")
def _given_links_are_built(given: tuple, terms: Terms, built: Built) -> Misses:
    missing = terms.links(given).difference(built.links)
    return _wrong_links("a link of open_links is missing", missing, terms)


@_checks(OF_NETWORK, "closed_links")
def _closed_links_are_not_built(given: Any, terms: Terms, built: Built) -> Misses:
    if given == "others":
        closed = set(built.links) - terms.links(terms.settings.open_links)
    else:
        closed = set(built.links) & terms.links(given)
    return _wrong_links("it has a link that is closed", closed, terms)


@_checks(OF_FLOWS, "assign")
def _nodes_use_their_given_hubs(_: Any, terms: Terms, accounts: Accounts) -> Misses:
    built, assigned = accounts.built, terms.assigned
    routes = accounts.routes.only(accounts.routes.hub_at(0) >= 0)
    moved = []
    for node in np.flatnonzero(assigned.any(axis=1)).tolist():
        given = set(np.flatnonzero(assigned[node]))
        if built.hubs_of is not None:
            is_as_given = set(built.hubs_of[node]) == given
        else:
            used = {node}.intersection(built.hubs)
            used.update(routes.hub_at(0)[routes.origin == node])
            used.update(routes.hub_at(-1)[routes.destination == node])
            is_as_given = used <= given <= set(built.hubs)
        if not is_as_given:
            moved.append(node)
    if moved:
        names = every([terms.name(node) for node in moved])
        yield Miss(f"a node is not allocated as assigned: {names}", len(moved), 0, moved)


@_checks(OF_FLOWS, "max_access")
def _access_legs_are_short_enough(limit: float | str, terms: Terms, accounts: Accounts) -> Misses:
    routes = accounts.routes.only(accounts.routes.hub_at(0) >= 0)
    distances, most = terms.network.distances, float(limit)
    collects = routes.by_ends(routes.origin, routes.hub_at(0), terms.size) > 0
    delivers = routes.by_ends(routes.destination, routes.hub_at(-1), terms.size) > 0
    # By node and hub: the longer of the two legs, if they are in use
    lengths = np.maximum(np.where(collects, distances, 0), np.where(delivers, distances.T, 0))
    np.fill_diagonal(lengths, 0)
    for node, hub in np.argwhere(lengths > most).tolist():
        rule = f"{terms.name(node, hub)} is longer than max_access"
        yield Miss(rule, lengths[node, hub], most, (node, hub))


@_checks(OF_FLOWS, "max_time")
def _routes_are_in_time(_: Any, terms: Terms, accounts: Accounts) -> Misses:
    if terms.may_be_late:
        return
    for i, j, *_, time in accounts.routes.only(are_late(terms, accounts.routes)):
        yield Miss(f"{terms.name(i, j)} is late", time or 0.0, terms.max_time[i, j], (i, j))


@_checks(OF_FLOWS, "on_time")
def _enough_is_on_time(share: float, terms: Terms, accounts: Accounts) -> Misses:
    routes = accounts.routes
    served = accounts.served.sum(axis=1)
    late = routes.only(are_late(terms, routes)).by_pair(terms.size).sum(axis=1)
    excess = late - (1 - share) * served - TOLERANCE * terms.flows.sum(axis=1)
    if terms.settings.on_time_by == "origin":
        for origin in np.flatnonzero(excess > 0).tolist():
            rule = f"too little of the flow from {terms.name(origin)} is on time"
            yield Miss(rule, 1 - late[origin] / served[origin], share, (origin,))
    elif excess.sum() > 0:
        yield Miss("too little of the flow is on time", 1 - late.sum() / served.sum(), share)


@_checks(OF_FLOWS, "min_load")
def _hubs_collect_enough(least: float, terms: Terms, accounts: Accounts) -> Misses:
    volume = terms.flows.sum()
    for hub, load in accounts.hub_loads("collected").items():
        if hub not in terms.future.failed_hubs and not fits(least, load, volume):
            yield Miss(f"hub {terms.name(hub)} collects less than min_load", load, least, (hub,))


@_checks(OF_FLOWS, "capacity")
def _hubs_have_room(_: Any, terms: Terms, accounts: Accounts) -> Misses:
    assert terms.capacity is not None
    return _overloads({hub: terms.capacity[hub] for hub in accounts.built.hubs}, terms, accounts)


@_checks(OF_FLOWS, "hub_sizes")
def _sizes_have_room(_: Any, terms: Terms, accounts: Accounts) -> Misses:
    room = {hub: size.capacity for hub, size in accounts.built.sizes.items()}
    return _overloads(room, terms, accounts)


def _overloads(room: dict[int, float], terms: Terms, accounts: Accounts) -> Misses:
    volume = terms.flows.sum()
    for hub, (load, _) in accounts.design.hub_loads.items():
        if not fits(load, room[hub], volume):
            yield Miss(f"hub {terms.name(hub)} is over its capacity", load, room[hub], (hub,))


@_checks(OF_FLOWS, "link_capacity")
def _links_have_room(_: Any, terms: Terms, accounts: Accounts) -> Misses:
    volume = terms.flows.sum()
    for link, (load, room) in accounts.design.link_loads.items():
        if not fits(load, room, volume):
            yield Miss(f"the link {terms.name(*link)} is over its capacity", load, room, link)


@_checks(OF_FLOWS, "max_investment")
def _budget_is_kept(_: Any, terms: Terms, accounts: Accounts) -> Misses:
    spent, most = accounts.design.investment or (0, 0)
    if not spent <= most * (1 + ROUNDING):
        yield Miss("the investment is over max_investment", spent, most)


@_checks(OF_FLOWS, "max_cost")
def _costs_are_low_enough(most: float, terms: Terms, accounts: Accounts) -> Misses:
    if not accounts.design.cost <= float(most) * (1 + TOLERANCE):
        yield Miss("the costs are over max_cost", accounts.design.cost, float(most))


@_checks(OF_FLOWS, "vehicles")
def _vehicles_carry_the_flow(_: Any, terms: Terms, accounts: Accounts) -> Misses:
    volume = terms.flows.sum()
    for (kind, start, end), _, load, capacity, _ in accounts.design.vehicles:
        if not fits(load, capacity, volume):
            leg = f"the {kind} leg {start + 1}>{end + 1}"
            yield Miss(f"{leg} has too few vehicles", load, capacity, (start, end))
    for name, (running, available) in accounts.design.fleet.items():
        if running > available:
            rule = f"more vehicles of the kind {name} run than are available"
            yield Miss(rule, running, available)


@_checks(OF_FLOWS, "scenarios")
def _scenario_keeps_to_the_network(_: Any, terms: Terms, accounts: Accounts) -> Misses:
    passed = set().union(*accounts.routes.by_path())
    if failed := sorted(terms.future.failed_hubs & passed):
        yield Miss("a route passes a hub that has failed", len(failed), 0, failed)
    direct = accounts.routes.direct
    taken = set(zip(direct.origin.tolist(), direct.destination.tolist(), strict=True))
    needed = {pair for pair in accounts.built.direct_links or () if terms.flows[pair] > 0}
    yield from _wrong_links("a route takes a direct link that is not built", taken - needed, terms)
    yield from _wrong_links("a pair does not take its direct link", needed - taken, terms)
