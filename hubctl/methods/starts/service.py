"""`po1` to `pom2`: the required hubs alone, or all routes through one hub.

profit <= sum over pairs of max(0, demand * (price - least unit cost)) at the best level, less the
least cost of the required hubs.
"""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, IndexMatrix, Mask, MaskMatrix, Matrix, Vector
from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Audited
from hubctl.methods.starts.routes import central_sites, least_unit_costs
from hubctl.models.common.base import Solution
from hubctl.models.common.sites import cost_of
from hubctl.models.service.problem import ServiceProblem
from hubctl.models.service.solution import Shipment, write_solution
from hubctl.models.service.verify import audit


class _Star(NamedTuple):
    """A design with all routes through one hub."""

    hub: int
    profit: float
    is_served: MaskMatrix  # by pair, like the next
    levels: IndexMatrix  # of demand


def start(problem: ServiceProblem, control: Control) -> Audited:
    """An incumbent with the first bound, and the best first design that keeps the rules."""
    return Audited(
        partial(audit, problem),
        control,
        maximise=True,
        bound=profit_bound(problem),
        starts=_designs(problem),
    )


def profit_bound(problem: ServiceProblem) -> float:
    """An upper bound on the profit, as if all but the required hubs and transport were free."""
    unit_cost = least_unit_costs(problem.legs, problem.sites.candidates)
    earned = _earnings(problem, unit_cost).max(axis=0, initial=0).sum()
    return float(earned - problem.sites.required_cost * problem.cost_levels.min())


def _designs(problem: ServiceProblem) -> Iterator[Solution]:
    required = np.flatnonzero(problem.sites.required).tolist()
    yield write_solution(required, [])
    hubs = central_sites(problem.flows, problem.revenue, problem.legs, problem.sites)
    if not hubs:
        return
    star = max((_star(problem, hub) for hub in hubs), key=lambda star: star.profit)
    shipments = [
        Shipment(i, j, 1.0, int(star.levels[i, j]), first_hub=star.hub, last_hub=star.hub)
        for i, j in np.argwhere(star.is_served).tolist()
    ]
    yield write_solution({star.hub, *required}, shipments)


def _earnings(problem: ServiceProblem, unit_cost: Matrix) -> Cube:
    """By demand level and pair: what serving the pair earns at these unit costs."""
    demand = problem.demand_levels[:, None, None] * problem.flows
    price = problem.price_levels[:, None, None] * problem.revenue
    return cost_of(demand, price - unit_cost)


def _star(problem: ServiceProblem, hub: int) -> _Star:
    by_level = _earnings(problem, problem.legs.collect[:, hub, None] + problem.legs.deliver[hub])
    gains = by_level.max(axis=0)
    fees = problem.served_cost + problem.access_cost[hub]  # by node: the cost of serving it
    fees[hub] = 0
    is_served = problem.flows > 0 if problem.serves_active_pairs else gains > 0
    if problem.beta:
        is_served |= _least_losses(gains, problem.commitment, problem.beta)
    else:
        must_stay = problem.sites.required.copy()
        must_stay[hub] = True
        _drop_losing_nodes(is_served, gains, fees, must_stay)
    profit = gains[is_served].sum() - fees[_ends_of(is_served)].sum() - problem.sites.cost[hub]
    return _Star(hub=hub, profit=float(profit), is_served=is_served, levels=by_level.argmax(axis=0))


def _ends_of(pairs: MaskMatrix) -> Mask:
    """The nodes that are an origin or a destination of these pairs."""
    return np.logical_or(pairs.any(axis=0), pairs.any(axis=1))


def _drop_losing_nodes(is_served: MaskMatrix, gains: Matrix, fees: Vector, must_stay: Mask) -> None:
    """In place, stop serving the nodes that lose most, a quarter at a time, until none loses."""
    while True:
        earned = np.where(is_served, gains, 0)
        may_go = _ends_of(is_served) & ~must_stay
        net = np.where(may_go, earned.sum(axis=0) + earned.sum(axis=1) - fees, 0)
        losers = np.count_nonzero(net < 0)
        if losers == 0:
            return
        worst = np.argsort(net)[: 1 + losers // 4]
        is_served[worst, :] = False
        is_served[:, worst] = False


def _least_losses(gains: Matrix, weights: Matrix, beta: float) -> MaskMatrix:
    """The pairs that make up a share beta, best first for their weight."""
    pairs = np.flatnonzero(weights)
    best_first = pairs[np.argsort(-gains.flat[pairs] / weights.flat[pairs])]
    needed = np.searchsorted(weights.flat[best_first].cumsum(), beta) + 1
    is_chosen = np.zeros(gains.shape, bool)
    is_chosen.flat[best_first[:needed]] = True
    return is_chosen
