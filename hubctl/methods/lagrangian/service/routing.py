"""The best use of one design."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hubctl.core.arrays import Mask, Vector
from hubctl.core.control import Control
from hubctl.methods.lagrangian.service.relaxation import ServiceRelaxation
from hubctl.methods.lagrangian.service.routes import IDLE, options_of
from hubctl.models.common.base import Solution
from hubctl.models.service.solution import Shipment, write_solution
from hubctl.solvers.linear import Linear
from hubctl.solvers.precision import minimise


class Routing(NamedTuple):
    """The best shares of one design's routes, and what they earn."""

    bound: float  # on the profit of the whole design
    profit: float  # without the options that stay unused
    used: Mask  # by option
    shares: Vector  # by route


def route(relaxation: ServiceRelaxation, control: Control) -> Routing:
    """Route a relaxation that has one option left in each group, and can keep the commitment."""
    groups = relaxation.groups
    profits = relaxation.lists.routes.profit
    if relaxation.allowed[groups.capacitated].any() and len(profits):
        shares, most_earned = _within_capacities(relaxation, control)
    else:
        shares = _on_best_routes(relaxation)
        most_earned = float(shares @ profits)
    taken, _ = relaxation.lists.only(shares > 0)
    used = taken.options(groups)
    used[groups.hub] |= relaxation.allowed[groups.hub] & groups.problem.sites.required[:, None]
    return Routing(
        bound=most_earned - groups.cost[relaxation.allowed].sum(),
        profit=float(shares @ profits - groups.cost[used].sum()),
        used=used,
        shares=shares,
    )


def write(relaxation: ServiceRelaxation, routing: Routing) -> Solution:
    """A routed design as it is stored, without the options that stay unused."""
    groups = relaxation.groups
    courses = relaxation.lists.routes.course
    is_taken = (routing.shares > 0) & (courses[:, 0] != IDLE)
    taken = zip(
        groups.pairs[relaxation.lists.pair[is_taken]].tolist(),
        routing.shares[is_taken].tolist(),
        courses[is_taken].tolist(),
        strict=True,
    )
    shipments = [Shipment(i, j, share, level, k, l) for (i, j), share, (level, k, l) in taken]
    as_hub = routing.used[groups.hub]
    has_level = (as_hub | routing.used[groups.served])[:, ::-1]  # from the first level to the last
    levels = dict(enumerate(has_level.argmax(axis=1).tolist()))
    return write_solution(np.flatnonzero(as_hub.any(axis=1)), shipments, levels)


def _on_best_routes(relaxation: ServiceRelaxation) -> Vector:
    """By route: its share without capacities, where a pair only ever takes its first route."""
    routes = relaxation.lists.routes
    has_route = relaxation.lists.has_route
    best_routes = routes.start[:-1][has_route]
    best_profits = np.full(len(has_route), -np.inf)
    best_profits[has_route] = routes.profit[best_routes]
    shares = np.zeros(len(routes.profit))
    shares[best_routes] = relaxation.commitment.best_shares(best_profits)[has_route]
    return shares


def _within_capacities(relaxation: ServiceRelaxation, control: Control) -> tuple[Vector, float]:
    """The routes' shares from an LP, and a bound on what they can earn."""
    program = _routing_lp(relaxation)
    solved = minimise(program, replace(control, solver="highs", log=None, gap=0.0))
    shares = np.zeros(len(program.cost)) if solved.values is None else solved.values
    most_earned = np.inf if solved.bound is None else -solved.bound
    return shares, most_earned


def _routing_lp(relaxation: ServiceRelaxation) -> Linear:
    """The LP that serves each pair at most once, within the design's capacities."""
    groups = relaxation.groups
    routes, needs, slots = relaxation.lists
    route_count = len(routes.profit)
    pair_count = len(routes.start) - 1
    served_once = sparse.csr_array(
        (np.ones(route_count), np.arange(route_count), routes.start),
        shape=(pair_count, route_count),
    )

    # In one design, each need has one slot left.
    is_loaded = needs.loaded > needs.first
    column, place = np.nonzero(is_loaded[routes.needs])
    need = routes.needs[column, place]
    option = options_of(slots.coupling[needs.first[need]])
    loads = sparse.csr_array(
        (needs.load[need], (option, column)), shape=(len(groups.cost), route_count)
    )
    capacitated = groups.capacitated[relaxation.allowed[groups.capacitated]]
    limits = np.append(np.ones(pair_count), groups.capacity[capacitated])
    return Linear(
        cost=-routes.profit,
        lower=np.zeros(route_count),
        upper=np.ones(route_count),
        integer=np.zeros(route_count, bool),
        rows=sparse.vstack([served_once, loads[capacitated]], "csr"),
        least=np.full(len(limits), -np.inf),
        most=limits,
    )
