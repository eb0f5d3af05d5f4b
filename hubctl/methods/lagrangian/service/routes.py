"""Each pair's routes, and the options that they need, as flat lists.

A *slot* couples a pair to one option, and carries that pair's multiplier for it. A *need* is a run
of slots of which any one will do, such as the levels of a hub. Slots and needs are in order of
pairs.
"""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, Mask, ShortIndexMatrix, ShortIndices, Vector
from hubctl.core.clock import check_clock
from hubctl.core.control import Control
from hubctl.methods.lagrangian.service.groups import Groups
from hubctl.models.service.solution import earnings

BYTES_PER_ROUTE = 200  # with its share of slots, and a narrower copy
IDLE = -1  # in place of a route's level and hubs


class Routes(NamedTuple):
    """Pair c has those from `start[c]` to `start[c + 1]`, the most profitable first."""

    start: Indices
    profit: Vector
    needs: ShortIndexMatrix  # need 0 is no need
    course: IndexMatrix  # the demand level, the first hub and the last


class Needs(NamedTuple):
    """Met by any slot from `first` up to `end`. Those before `loaded` then carry `load`."""

    start: Indices
    first: Indices
    loaded: Indices
    end: Indices
    load: Vector


class Slots(NamedTuple):
    start: Indices
    coupling: ShortIndices  # twice the option; plus one for an access edge at the destination


class RouteLists(NamedTuple):
    routes: Routes
    needs: Needs
    slots: Slots

    @property
    def pair(self) -> Indices:
        """By route."""
        return np.repeat(np.arange(len(self.routes.start) - 1), np.diff(self.routes.start))

    def options(self, groups: Groups) -> Mask:
        """Those that have a slot."""
        return np.bincount(self.slots.coupling >> 1, minlength=len(groups.cost)) > 0

    def within(self, allowed: Mask) -> tuple["RouteLists", Mask]:
        """The routes that these options leave, and which slots they keep."""
        is_open = allowed[self.slots.coupling >> 1]
        places = _places(is_open)
        can_be_met = places[self.needs.end] > places[self.needs.first]
        can_be_met[0] = True
        return self.only(np.logical_and.reduce(can_be_met[self.routes.needs], axis=1), is_open)

    def only(self, kept: Mask, is_open: Mask | bool = True) -> tuple["RouteLists", Mask]:
        """These routes with these slots, and which slots are still needed."""
        routes, needs, slots = self
        kept_needs, count = routes.needs[kept], len(slots.coupling)
        is_needed = np.zeros(len(needs.load), bool)
        is_needed[0] = is_needed[kept_needs] = True
        first, loaded, end = (at[is_needed] for at in (needs.first, needs.loaded, needs.end))
        depth = np.bincount(first, minlength=count + 1) - np.bincount(end, minlength=count + 1)
        is_coupled = (depth.cumsum()[:-1] > 0) & is_open
        need, slot = _places(is_needed), _places(is_coupled)
        renumbered = need.astype(np.uint32)[kept_needs]
        return RouteLists(
            Routes(
                _places(kept)[routes.start], routes.profit[kept], renumbered, routes.course[kept]
            ),
            Needs(need[needs.start], slot[first], slot[loaded], slot[end], needs.load[is_needed]),
            Slots(slot[slots.start], slots.coupling[is_coupled]),
        ), is_coupled


def list_routes(groups: Groups, control: Control) -> RouteLists:
    """Raises Stopped once the control has expired."""
    problem = groups.problem
    origins = range(0, problem.size, problem.size // 3 + 1)
    count = sum(len(_courses(groups, i)[0]) for i in origins) * problem.size // len(origins)
    control.require_memory(count * BYTES_PER_ROUTE / 1e9, f"a list of about {count:,} routes")
    route_lists, need_lists, slot_lists = [], [], []
    routes, needs, slots = 0, 1, 0  # listed so far
    for origin in range(problem.size):
        check_clock(control)
        own_routes, own_needs, own_slots = _from_origin(groups, origin)
        own_routes.needs[own_routes.needs > 0] += needs - 1
        route_lists.append(own_routes._replace(start=own_routes.start + routes))
        start, first, loaded, end, load = own_needs
        need_lists.append(Needs(start + needs, first + slots, loaded + slots, end + slots, load))
        slot_lists.append(own_slots._replace(start=own_slots.start + slots))
        routes += len(own_routes.profit)
        needs += len(own_needs.load)
        slots += len(own_slots.coupling)
    zero = np.zeros(1, np.int64)
    route_lists.insert(0, Routes._make([zero, *(part[:0] for part in route_lists[0][1:])]))
    need_lists.insert(0, Needs(zero + 1, zero, zero, zero, np.zeros(1)))
    slot_lists.insert(0, Slots(zero, np.zeros(0, np.uint32)))
    return RouteLists(
        Routes(*map(np.concatenate, zip(*route_lists, strict=True))),
        Needs(*map(np.concatenate, zip(*need_lists, strict=True))),
        Slots(*map(np.concatenate, zip(*slot_lists, strict=True))),
    )


def _places(kept: Mask) -> Indices:
    """How many are kept before each entry, and in all."""
    return np.concatenate([[0], kept.cumsum()])


def _courses(groups: Groups, origin: int) -> tuple[Vector, Indices, IndexMatrix]:
    """The profit, destination and course of each route that may be of use.

    A demand level must earn more than all smaller ones; without capacities, than all others.
    """
    problem, hubs = groups.problem, groups.problem.sites.candidates
    order = np.argsort(problem.demand_levels, kind="stable")
    profits = earnings(problem, origin)[order]
    is_useful = profits > (-np.inf if problem.may_lose else 0)
    is_useful &= (problem.flows[origin] > 0)[:, None, None]
    is_useful[1:] &= profits[1:] > np.maximum.accumulate(profits)[:-1]
    if not len(groups.limited):
        is_useful &= profits == profits.max(axis=0)
    level, end, k, l = np.nonzero(is_useful)
    return profits[is_useful], end, np.column_stack([order[level], hubs[k], hubs[l]])


def _couplings(groups: Groups, i: int, j: Indices, course: IndexMatrix) -> IndexMatrix:
    """By route and need: its first coupling, or -1. No route needs one option twice."""
    _, k, l = course.T
    collection, distribution = groups.access[i, k], groups.access[j, l]
    needs = [
        ((i != k) & (i != l), 2 * groups.served[i, 0]),  # (2)
        ((j != k) & (j != l) & (j != i), 2 * groups.served[j, 0]),  # (3)
        (True, 2 * groups.hub[k, 0]),  # (4)
        (k != l, 2 * groups.hub[l, 0]),
        (k != l, 2 * groups.link[k, l]),  # (6)
        (i != k, 2 * collection),  # (7)
        ((j != l) & (collection != distribution), 2 * distribution + 1),  # (8)
    ]
    return np.column_stack([np.where(applies, coupling, -1) for applies, coupling in needs])


def _from_origin(groups: Groups, origin: int) -> tuple[Routes, Needs, Slots]:
    """Of this origin's pairs, with each one's end in place of `start`. Needs count from 1."""
    problem, (profit, end, course) = groups.problem, _courses(groups, origin)
    couplings, ends = _couplings(groups, origin, end, course), np.flatnonzero(problem.flows[origin])
    if problem.model == "po2":  # (14): to stay idle, a pair needs one of its ends to be absent
        idle = np.full((2 * len(ends), couplings.shape[1]), -1)
        idle[:, 0] = 2 * groups.roles[np.append(ends, np.full(len(ends), origin)), 0]
        profit, end = np.append(profit, np.zeros(len(idle))), np.concatenate([end, ends, ends])
        course, couplings = (
            np.vstack([course, np.full((len(idle), 3), IDLE)]),
            np.vstack([couplings, idle]),
        )
    order = np.lexsort((-profit, end))
    profit, end, course, couplings = profit[order], end[order], course[order], couplings[order]

    # A need's key is its destination, its first coupling and, where it decides the load, its level.
    shape = problem.size, 2 * len(groups.cost), len(problem.demand_levels)
    route, place = np.nonzero(couplings >= 0)
    coupling = couplings[route, place]
    level = course[route, 0] * ((coupling < 2 * groups.roles.size) & (len(groups.limited) > 0))
    keys = np.ravel_multi_index((end[route], coupling, level), shape)
    keys, need = np.unique(keys, return_inverse=True)
    needs = np.zeros(couplings.shape, np.uint32)
    needs[route, place] = need + 1
    j, coupling, level = np.unravel_index(keys, shape)
    is_end, is_hub = np.isin(coupling >> 1, groups.served), np.isin(coupling >> 1, groups.hub)
    width = np.select([is_end, is_hub], [2 * groups.levels, groups.levels], 1)
    load = problem.flows[origin, j] * problem.demand_levels[level] * (1 + (is_end & (j == origin)))

    steps = np.arange(2 * groups.levels)
    slots = np.unique(((j * shape[1] + coupling)[:, None] + 2 * steps)[steps < width[:, None]])
    first = np.searchsorted(slots, j * shape[1] + coupling)
    loaded = first + groups.levels * (is_end | is_hub)
    slot_end, slot_coupling = np.divmod(slots, shape[1])
    return (
        Routes(np.searchsorted(end, ends, "right"), profit, needs, course),
        Needs(np.searchsorted(j, ends, "right"), first, loaded, first + width, load),
        Slots(np.searchsorted(slot_end, ends, "right"), slot_coupling.astype(np.uint32)),
    )
