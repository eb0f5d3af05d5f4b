"""Each limit of the settings, checked from its meaning.

A check is registered under its key, and runs if that key is set. It gets the key's value.
Under `scenarios`, it runs for each of them.
"""

from collections.abc import Callable
from itertools import permutations
from typing import Any, TypeVar

import numpy as np

from hubctl.core.errors import VerificationError
from hubctl.models.common.checks import TOLERANCE, fits, require
from hubctl.models.common.node_choice import chosen_nodes
from hubctl.models.design.verify.accounts import Accounts
from hubctl.models.design.verify.built import Built
from hubctl.models.design.verify.routing import are_late, check_allocation, hubs_used
from hubctl.models.design.verify.terms import ROUNDING, Terms

Check = TypeVar("Check", bound=Callable[..., None])

OF_NETWORK: dict[str, Callable[[Any, Terms, Built], None]] = {}
OF_FLOWS: dict[str, Callable[[Any, Terms, Accounts], None]] = {}


def check_network(terms: Terms, built: Built) -> None:
    _hubs_are_at_sites(terms, built)
    for key, check in OF_NETWORK.items():
        if (value := getattr(terms.settings, key)) not in (None, ()):
            check(value, terms, built)


def check_flows(terms: Terms, accounts: Accounts) -> None:
    served, demand = accounts.served, terms.flows
    require((served <= demand * (1 + TOLERANCE)).all(), "a pair is served more than once")
    if not terms.may_leave_unserved:
        require((served >= demand * (1 - TOLERANCE)).all(), "a pair is not served in full")
    for key, check in OF_FLOWS.items():
        if (value := getattr(terms.settings, key, None)) not in (None, ()):
            check(value, terms, accounts)


def check_across_scenarios(futures: list[Accounts]) -> None:
    """An allocation that only the routes tell must be one for all scenarios."""
    terms, built = futures[0].terms, futures[0].built
    if terms.settings.scenarios and not terms.settings.reallocate:
        used = np.any([hubs_used(terms, built, each.routes) for each in futures], axis=0)
        check_allocation(terms, built, used)


def _checks(registry: dict[str, Any], key: str) -> Callable[[Check], Check]:
    return lambda check: registry.setdefault(key, check)


def _hubs_are_at_sites(terms: Terms, built: Built) -> None:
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


@_checks(OF_NETWORK, "open_hubs")
def _given_hubs_are_open(given: tuple, terms: Terms, built: Built) -> None:
    require(terms.nodes(given).issubset(built.hubs), "a hub of open_hubs is closed")


@_checks(OF_NETWORK, "p")
def _hubs_are_so_many(count: int, terms: Terms, built: Built) -> None:
    require(len(built.hubs) == count, f"there are {len(built.hubs)} hubs, not {count}")
    settings = terms.settings
    has_free_links = not terms.link_cost.any() and not settings.closed_links
    if settings.model == "median" and settings.q is None and has_free_links:
        _links_are_so_many(count * (count - 1) // 2, terms, built)


@_checks(OF_NETWORK, "max_hubs")
def _hubs_are_few_enough(most: int, terms: Terms, built: Built) -> None:
    require(len(built.hubs) <= most, "there are more hubs than max_hubs")


@_checks(OF_NETWORK, "hub_rules")
def _hub_rules_hold(rules: tuple, terms: Terms, built: Built) -> None:
    for number, rule in enumerate(rules, start=1):
        count = len(built.hubs)
        if rule.among is not None:
            count = int(chosen_nodes(terms.network, rule.among)[built.hubs].sum())
        require(count >= (rule.at_least or 0), f"too few hubs for rule {number} of hub_rules")
        is_few_enough = rule.at_most is None or count <= rule.at_most
        require(is_few_enough, f"too many hubs for rule {number} of hub_rules")


@_checks(OF_NETWORK, "min_hub_distance")
def _hubs_are_far_enough_apart(least: float, terms: Terms, built: Built) -> None:
    for k, l in permutations(built.hubs, 2):
        is_far_enough = terms.network.distances[k, l] >= least
        require(is_far_enough, f"hubs {k + 1} and {l + 1} are nearer than min_hub_distance")


@_checks(OF_NETWORK, "max_changes")
def _changes_are_few_enough(most: int, terms: Terms, built: Built) -> None:
    opened, closed = built.changes_from(terms.current_hubs)
    require(len(opened) + len(closed) <= most, "more hubs open and close than max_changes")


@_checks(OF_NETWORK, "q")
def _links_are_so_many(count: int, terms: Terms, built: Built) -> None:
    require(len(built.links) == count, f"there are {len(built.links)} links, not {count}")


@_checks(OF_NETWORK, "open_links")
def _given_links_are_built(given: tuple, terms: Terms, built: Built) -> None:
    require(terms.links(given).issubset(built.links), "a link of open_links is missing")


@_checks(OF_NETWORK, "closed_links")
def _closed_links_are_not_built(given: Any, terms: Terms, built: Built) -> None:
    if given == "others":
        closed = set(built.links) - terms.links(terms.settings.open_links)
    else:
        closed = set(built.links) & terms.links(given)
    require(not closed, "it has a link that is closed")


@_checks(OF_FLOWS, "assign")
def _nodes_use_their_given_hubs(_: Any, terms: Terms, accounts: Accounts) -> None:
    built, assigned = accounts.built, terms.assigned
    routes = accounts.routes.only(accounts.routes.hub_at(0) >= 0)
    for node in np.flatnonzero(assigned.any(axis=1)):
        given = set(np.flatnonzero(assigned[node]))
        if built.hubs_of is not None:
            is_as_given = set(built.hubs_of[node]) == given
        else:
            used = {node}.intersection(built.hubs)
            used.update(routes.hub_at(0)[routes.origin == node])
            used.update(routes.hub_at(-1)[routes.destination == node])
            is_as_given = used <= given <= set(built.hubs)
        require(is_as_given, f"node {node + 1} is not allocated as assigned")


@_checks(OF_FLOWS, "max_access")
def _access_legs_are_short_enough(most: float | str, terms: Terms, accounts: Accounts) -> None:
    routes = accounts.routes.only(accounts.routes.hub_at(0) >= 0)
    for starts, ends in (routes.origin, routes.hub_at(0)), (routes.hub_at(-1), routes.destination):
        is_short = (terms.network.distances[starts, ends] <= float(most)) | (starts == ends)
        require(is_short.all(), "an access leg is longer than max_access")


@_checks(OF_FLOWS, "max_time")
def _routes_are_in_time(_: Any, terms: Terms, accounts: Accounts) -> None:
    if terms.may_be_late:
        return
    for i, j, *_ in accounts.routes.only(are_late(terms, accounts.routes)):
        raise VerificationError(f"a route from node {i + 1} to node {j + 1} is late")


@_checks(OF_FLOWS, "on_time")
def _enough_is_on_time(share: float, terms: Terms, accounts: Accounts) -> None:
    routes = accounts.routes
    served = accounts.served.sum(axis=1)
    late = routes.only(are_late(terms, routes)).by_pair(terms.size).sum(axis=1)
    excess = late - (1 - share) * served - TOLERANCE * terms.flows.sum(axis=1)
    if terms.settings.on_time_by == "origin":
        for origin in np.flatnonzero(excess > 0):
            raise VerificationError(f"too little of the flow from node {origin + 1} is on time")
    require(excess.sum() <= 0, "too little of the flow is on time")


@_checks(OF_FLOWS, "min_load")
def _hubs_collect_enough(least: float, terms: Terms, accounts: Accounts) -> None:
    volume = terms.flows.sum()
    for hub, load in accounts.hub_loads("collected").items():
        is_enough = hub in terms.future.failed_hubs or fits(least, load, volume)
        require(is_enough, f"hub {hub + 1} collects less than min_load")


@_checks(OF_FLOWS, "hub_sizes")
@_checks(OF_FLOWS, "capacity")
def _hubs_have_room(_: Any, terms: Terms, accounts: Accounts) -> None:
    volume = terms.flows.sum()
    for hub, usage in accounts.design.hub_loads.items():
        require(fits(*usage, volume), f"hub {hub + 1} is over its capacity")


@_checks(OF_FLOWS, "link_capacity")
def _links_have_room(_: Any, terms: Terms, accounts: Accounts) -> None:
    volume = terms.flows.sum()
    for (k, l), usage in accounts.design.link_loads.items():
        require(fits(*usage, volume), f"the link {k + 1}-{l + 1} is over its capacity")


@_checks(OF_FLOWS, "max_investment")
def _budget_is_kept(_: Any, terms: Terms, accounts: Accounts) -> None:
    spent, most = accounts.design.investment or (0, 0)
    require(spent <= most * (1 + ROUNDING), "the investment is over max_investment")


@_checks(OF_FLOWS, "max_cost")
def _costs_are_low_enough(most: float, terms: Terms, accounts: Accounts) -> None:
    require(accounts.design.cost <= float(most) * (1 + TOLERANCE), "the costs are over max_cost")


@_checks(OF_FLOWS, "vehicles")
def _vehicles_carry_the_flow(_: Any, terms: Terms, accounts: Accounts) -> None:
    volume = terms.flows.sum()
    for (kind, start, end), _, load, capacity, _ in accounts.design.vehicles:
        leg = f"the {kind} leg {start + 1}>{end + 1}"
        require(fits(load, capacity, volume), f"{leg} has too few vehicles")
    for name, (running, available) in accounts.design.fleet.items():
        require(running <= available, f"more vehicles of the kind {name} run than are available")


@_checks(OF_FLOWS, "scenarios")
def _scenario_keeps_to_the_network(_: Any, terms: Terms, accounts: Accounts) -> None:
    for path in accounts.routes.by_path():
        require(terms.future.failed_hubs.isdisjoint(path), "a route passes a hub that has failed")
    direct = accounts.routes.direct
    taken = set(zip(direct.origin.tolist(), direct.destination.tolist(), strict=True))
    needed = {pair for pair in accounts.built.direct_links or () if terms.flows[pair] > 0}
    require(taken <= needed, "a route takes a direct link that is not built")
    require(taken >= needed, "a pair does not take its direct link")
