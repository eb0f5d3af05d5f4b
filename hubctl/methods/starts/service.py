"""`po1` to `pom2`: the required hubs alone, or all routes through one hub.

profit <= sum over pairs of max(0, demand * (price - least unit cost)) at the best level, less the
least cost of the required hubs.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hubctl.core.arrays import MaskMatrix, Matrix
from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Audited
from hubctl.methods.starts.routes import central_sites, least_unit_costs
from hubctl.models.common.base import Solution
from hubctl.models.common.sites import cost_of
from hubctl.models.service.problem import ServiceProblem
from hubctl.models.service.solution import Shipment, write_solution
from hubctl.models.service.verify import audit


def start(problem: ServiceProblem, control: Control) -> Audited:
    bound, starts = ceiling(problem), _networks(problem)
    return Audited(partial(audit, problem), control, maximise=True, bound=bound, starts=starts)


def ceiling(problem: ServiceProblem) -> float:
    unit_cost = least_unit_costs(problem.legs, problem.sites.candidates)
    fixed = problem.sites.required_cost * problem.cost_levels.min()
    return float(_earnings(problem, unit_cost).max(axis=0, initial=0).sum() - fixed)


def _networks(problem: ServiceProblem) -> Iterator[Solution]:
    required = np.flatnonzero(problem.sites.required).tolist()
    yield write_solution(required, [])
    if hubs := central_sites(problem.flows, problem.revenue, problem.legs, problem.sites):
        k = max(hubs, key=lambda k: _star(problem, k)[0])
        _, served, levels = _star(problem, k)
        pairs = np.argwhere(served).tolist()
        shipments = [Shipment(i, j, 1.0, int(levels[i, j]), k, k) for i, j in pairs]
        yield write_solution({k, *required}, shipments)


def _earnings(problem: ServiceProblem, unit_cost: Matrix) -> np.ndarray:
    """By demand level and pair."""
    demand, price = problem.demand_levels[:, None, None], problem.price_levels[:, None, None]
    return cost_of(demand * problem.flows, price * problem.revenue - unit_cost)


def _star(problem: ServiceProblem, k: int) -> tuple[float, MaskMatrix, np.ndarray]:
    """The profit with hub k alone, the pairs served, and their demand levels."""
    by_level = _earnings(problem, problem.legs.collect[:, k, None] + problem.legs.deliver[k])
    gains = by_level.max(axis=0)
    fee = problem.served_cost + problem.access_cost[k]
    fee[k] = 0
    served = gains > 0
    if problem.model == "po2":
        served = problem.flows > 0
    elif problem.beta:
        served |= _least_losses(gains, problem.commitment, problem.beta)
    staying = problem.sites.required | (np.arange(problem.size) == k)
    while not problem.beta:  # drop the nodes that lose most, until none loses
        earned, is_active = np.where(served, gains, 0), (served | served.T).any(axis=0)
        net = np.where(is_active & ~staying, earned.sum(axis=0) + earned.sum(axis=1) - fee, 0)
        if not (losers := np.count_nonzero(net < 0)):
            break
        worst = np.argsort(net)[: 1 + losers // 4]
        served[worst] = served[:, worst] = False
    profit = gains[served].sum() - fee[(served | served.T).any(axis=0)].sum()
    return float(profit - problem.sites.cost[k]), served, by_level.argmax(axis=0)


def _least_losses(gains: Matrix, weights: Matrix, beta: float) -> MaskMatrix:
    """The pairs that make up a share beta, best first for their weight."""
    pairs = np.flatnonzero(weights)
    pairs = pairs[np.argsort(-gains.flat[pairs] / weights.flat[pairs])]
    chosen = np.zeros(gains.shape, bool)
    chosen.flat[pairs[: np.searchsorted(weights.flat[pairs].cumsum(), beta) + 1]] = True
    return chosen
