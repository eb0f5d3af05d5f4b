"""List the routes that an optimum may need, one origin at a time."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, ShortIndexMatrix, Vector
from hubctl.core.clock import check_clock
from hubctl.core.control import Control
from hubctl.methods.lagrangian.service.groups import Groups, Kind
from hubctl.methods.lagrangian.service.routes import (
    IDLE,
    NO_NEED,
    ListedRoutes,
    Needs,
    RouteLists,
    Slots,
    options_of,
)
from hubctl.models.service.solution import earnings

BYTES_PER_ROUTE = 200  # with its share of slots, and a narrower copy
NO_COUPLING = -1


class _OriginRoutes(NamedTuple):
    """The routes from one origin."""

    destination: Indices
    profit: Vector
    course: IndexMatrix  # the demand level, the first hub and the last
    couplings: IndexMatrix  # for each need: the coupling of its first slot, or NO_COUPLING


class _OriginNeeds(NamedTuple):
    """The different needs of one origin's routes, in order of destinations."""

    destination: Indices
    coupling: Indices  # of its first slot
    level: Indices  # of demand, where that decides its load; otherwise 0


def list_routes(groups: Groups, control: Control) -> RouteLists:
    """The routes of all pairs. Raises Stopped once the control has expired."""
    count = _estimate_routes(groups)
    control.require_memory(count * BYTES_PER_ROUTE / 1e9, f"a list of about {count:,} routes")
    parts = []
    for origin in range(groups.problem.size):
        check_clock(control)
        parts.append(_from_origin(groups, origin))
    return _joined(parts)


def _estimate_routes(groups: Groups) -> int:
    """About how many routes there will be, from a sample of three origins."""
    size = groups.problem.size
    sample = range(0, size, size // 3 + 1)
    count = sum(len(_useful_routes(groups, origin).profit) for origin in sample)
    return count * size // len(sample)


def _from_origin(groups: Groups, origin: int) -> RouteLists:
    """The lists of one origin's pairs, as `_joined` takes them.

    Each `start` holds where the pairs end. Needs count from 1, and NO_NEED is left out.
    """
    problem = groups.problem
    destinations = np.flatnonzero(problem.flows[origin])
    routes = _useful_routes(groups, origin)
    if problem.serves_active_pairs:
        routes = _with_idle_routes(groups, origin, destinations, routes)
    best_first = np.lexsort((-routes.profit, routes.destination))
    routes = _OriginRoutes._make(column[best_first] for column in routes)
    distinct, needs_of_routes = _distinct_needs(groups, routes)
    listed = ListedRoutes(
        start=np.searchsorted(routes.destination, destinations, side="right"),
        profit=routes.profit,
        needs=needs_of_routes,
        course=routes.course,
    )
    needs, slots = _with_slots(groups, origin, destinations, distinct)
    return RouteLists(listed, needs, slots)


def _useful_routes(groups: Groups, origin: int) -> _OriginRoutes:
    """The routes from an origin that may be of use.

    A demand level must earn more than all smaller ones; without capacities, than all others.
    """
    problem = groups.problem
    smallest_first = np.argsort(problem.demand_levels, kind="stable")
    profits = earnings(problem, origin)[smallest_first]
    is_useful = profits > (-np.inf if problem.may_lose else 0)
    is_useful &= (problem.flows[origin] > 0)[:, None, None]
    is_useful[1:] &= profits[1:] > np.maximum.accumulate(profits)[:-1]
    if not groups.has_capacities:
        is_useful &= profits == profits.max(axis=0)
    rank, destination, first, last = np.nonzero(is_useful)
    first_hub = problem.sites.candidates[first]
    last_hub = problem.sites.candidates[last]
    return _OriginRoutes(
        destination=destination,
        profit=profits[is_useful],
        course=np.column_stack([smallest_first[rank], first_hub, last_hub]),
        couplings=_couplings(groups, origin, destination, first_hub, last_hub),
    )


def _couplings(groups: Groups, i: int, j: Indices, k: Indices, l: Indices) -> IndexMatrix:
    """The needs of the routes from i over k and l to j, with the report's equation numbers.

    No route needs one option twice.
    """
    collection = groups.access[i, k]
    distribution = groups.access[j, l]
    needs = [
        ((i != k) & (i != l), 2 * groups.served[i, 0]),  # the origin is active (2)
        ((j != k) & (j != l) & (j != i), 2 * groups.served[j, 0]),  # so is the destination (3)
        (True, 2 * groups.hub[k, 0]),  # the first hub is open (4)
        (k != l, 2 * groups.hub[l, 0]),  # so is the last (4)
        (k != l, 2 * groups.link[k, l]),  # the hub edge is built (6)
        (i != k, 2 * collection),  # so is the first access edge (7)
        ((j != l) & (collection != distribution), 2 * distribution + 1),  # and the last (8)
    ]
    columns = [np.where(applies, coupling, NO_COUPLING) for applies, coupling in needs]
    return np.column_stack(columns)


def _with_idle_routes(
    groups: Groups, origin: int, destinations: Indices, routes: _OriginRoutes
) -> _OriginRoutes:
    """The routes with two more for each pair, which earn nothing and need one end to be absent.

    A pair must then take a route, and that is the report's (14).
    """
    absent_end = np.append(destinations, np.full(len(destinations), origin))
    couplings = np.full((len(absent_end), routes.couplings.shape[1]), NO_COUPLING)
    couplings[:, 0] = 2 * groups.roles[absent_end, 0]
    return _OriginRoutes(
        destination=np.concatenate([routes.destination, destinations, destinations]),
        profit=np.append(routes.profit, np.zeros(len(absent_end))),
        course=np.vstack([routes.course, np.full((len(absent_end), 3), IDLE)]),
        couplings=np.vstack([routes.couplings, couplings]),
    )


def _distinct_needs(groups: Groups, routes: _OriginRoutes) -> tuple[_OriginNeeds, ShortIndexMatrix]:
    """The different needs of these routes, and by route their numbers, from 1."""
    route, place = np.nonzero(routes.couplings != NO_COUPLING)
    coupling = routes.couplings[route, place]
    level = np.zeros_like(coupling)
    if groups.has_capacities:
        is_of_node = options_of(coupling) < groups.roles.size
        level = np.where(is_of_node, routes.course[route, 0], 0)
    shape = groups.problem.size, 2 * len(groups.cost), len(groups.problem.demand_levels)
    keys = np.ravel_multi_index((routes.destination[route], coupling, level), shape)
    distinct_keys, number = np.unique(keys, return_inverse=True)
    needs_of_routes = np.full(routes.couplings.shape, NO_NEED, np.uint32)
    needs_of_routes[route, place] = number + 1
    return _OriginNeeds._make(np.unravel_index(distinct_keys, shape)), needs_of_routes


def _with_slots(
    groups: Groups, origin: int, destinations: Indices, distinct: _OriginNeeds
) -> tuple[Needs, Slots]:
    """The slots that meet these needs, and the needs as runs of them.

    An end of a route may be served or a hub, at any level, and has a load only if it is served. A
    hub may be of any level. An edge has one option.
    """
    problem = groups.problem
    kind = groups.kind[options_of(distinct.coupling)]
    is_end = kind == Kind.SERVED
    is_hub = kind == Kind.HUB
    width = np.select([is_end, is_hub], [2 * groups.levels, groups.levels], default=1)
    loaded_width = np.where(is_end | is_hub, groups.levels, 0)
    load = problem.flows[origin, distinct.destination] * problem.demand_levels[distinct.level]
    load[is_end & (distinct.destination == origin)] *= 2  # it both leaves the node and arrives

    # A slot's key is its destination and its coupling, as one number.
    coupling_count = 2 * len(groups.cost)
    first_keys = distinct.destination * coupling_count + distinct.coupling
    offsets = np.arange(2 * groups.levels)
    run_keys = first_keys[:, None] + 2 * offsets
    slot_keys = np.unique(run_keys[offsets < width[:, None]])
    slot_destination, slot_coupling = np.divmod(slot_keys, coupling_count)
    first = np.searchsorted(slot_keys, first_keys)
    needs = Needs(
        start=np.searchsorted(distinct.destination, destinations, side="right"),
        first=first,
        loaded=first + loaded_width,
        end=first + width,
        load=load,
    )
    slots = Slots(
        start=np.searchsorted(slot_destination, destinations, side="right"),
        coupling=slot_coupling.astype(np.uint32),
    )
    return needs, slots


def _joined(parts: list[RouteLists]) -> RouteLists:
    """The origins' lists as one. They are renumbered in place, since they may fill the memory."""
    route_count = 0
    need_count = 1  # NO_NEED
    slot_count = 0
    for routes, needs, slots in parts:
        routes.start[:] += route_count
        routes.needs[routes.needs != NO_NEED] += need_count - 1
        needs.start[:] += need_count
        needs.first[:] += slot_count
        needs.loaded[:] += slot_count
        needs.end[:] += slot_count
        slots.start[:] += slot_count
        route_count += len(routes.profit)
        need_count += len(needs.load)
        slot_count += len(slots.coupling)

    # Each `start` gets the first pair's in front, and the needs get NO_NEED, which has no slots.
    return RouteLists(
        routes=ListedRoutes(
            start=np.concatenate([[0], *(part.routes.start for part in parts)]),
            profit=np.concatenate([part.routes.profit for part in parts]),
            needs=np.concatenate([part.routes.needs for part in parts]),
            course=np.concatenate([part.routes.course for part in parts]),
        ),
        needs=Needs(
            start=np.concatenate([[1], *(part.needs.start for part in parts)]),
            first=np.concatenate([[0], *(part.needs.first for part in parts)]),
            loaded=np.concatenate([[0], *(part.needs.loaded for part in parts)]),
            end=np.concatenate([[0], *(part.needs.end for part in parts)]),
            load=np.concatenate([[0.0], *(part.needs.load for part in parts)]),
        ),
        slots=Slots(
            start=np.concatenate([[0], *(part.slots.start for part in parts)]),
            coupling=np.concatenate([part.slots.coupling for part in parts]),
        ),
    )
