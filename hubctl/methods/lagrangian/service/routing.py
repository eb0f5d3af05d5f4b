"""The best use of one design."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hubctl.core.arrays import Mask, Vector
from hubctl.core.control import Control
from hubctl.methods.lagrangian.service.relaxation import ServiceRelaxation
from hubctl.methods.lagrangian.service.routes import IDLE
from hubctl.models.common.base import Solution
from hubctl.models.service.solution import Shipment, write_solution
from hubctl.solvers.linear import Linear
from hubctl.solvers.precision import minimise


class Routing(NamedTuple):
    bound: float  # on the profit of the whole design
    profit: float  # without the options that stay unused
    used: Mask
    shares: Vector  # by route


def route(relaxation: ServiceRelaxation, control: Control) -> Routing:
    """For a relaxation that has one option left in each group, and can keep the commitment."""
    groups, routes = relaxation.groups, relaxation.lists.routes
    if relaxation.allowed[groups.limited].any() and len(routes.profit):
        shares, most = _within_capacities(relaxation, control)
    else:
        has_route, shares = np.diff(routes.start) > 0, np.zeros(len(routes.profit))
        firsts, profits = routes.start[:-1][has_route], np.full(len(has_route), -np.inf)
        profits[has_route] = routes.profit[firsts]
        shares[firsts] = relaxation.commitment.exactly(profits)[has_route]
        most = float(shares @ routes.profit)
    used = relaxation.lists.only(shares > 0)[0].options(groups)
    used[groups.hub] |= relaxation.allowed[groups.hub] & groups.problem.sites.required[:, None]
    profit = shares @ routes.profit - groups.cost[used].sum()
    return Routing(most - groups.cost[relaxation.allowed].sum(), float(profit), used, shares)


def write(relaxation: ServiceRelaxation, routing: Routing) -> Solution:
    groups, courses = relaxation.groups, relaxation.lists.routes.course
    taken = (routing.shares > 0) & (courses[:, 0] != IDLE)
    ends = groups.pairs[relaxation.lists.pair[taken]].tolist()
    shipments = [
        Shipment(i, j, share, level, k, l)
        for (i, j), share, (level, k, l) in zip(
            ends, routing.shares[taken].tolist(), courses[taken].tolist(), strict=True
        )
    ]
    is_hub = routing.used[groups.hub]
    levels = (is_hub | routing.used[groups.served])[:, ::-1].argmax(axis=1).tolist()
    return write_solution(np.flatnonzero(is_hub.any(axis=1)), shipments, dict(enumerate(levels)))


def _within_capacities(relaxation: ServiceRelaxation, control: Control) -> tuple[Vector, float]:
    """The shares from an LP, and a bound on what they can earn."""
    groups, (routes, needs, slots) = relaxation.groups, relaxation.lists
    count, pairs = len(routes.profit), len(routes.start) - 1
    column, place = np.nonzero((needs.loaded > needs.first)[routes.needs])
    need = routes.needs[column, place]
    entries = needs.load[need], (slots.coupling[needs.first[need]] >> 1, column)
    limited = groups.limited[relaxation.allowed[groups.limited]]
    loads = sparse.csr_array(entries, (len(groups.cost), count))[limited]
    once = sparse.csr_array((np.ones(count), np.arange(count), routes.start), (pairs, count))
    most, none = np.append(np.ones(pairs), groups.capacity[limited]), np.zeros(count)
    rows, least = sparse.vstack([once, loads], "csr"), np.full(len(most), -np.inf)
    program = Linear(-routes.profit, none, none + 1, none > 0, rows, least, most)
    solved = minimise(program, replace(control, solver="highs", log=None, gap=0.0))
    shares = none if solved.values is None else solved.values
    return shares, np.inf if solved.bound is None else -solved.bound
