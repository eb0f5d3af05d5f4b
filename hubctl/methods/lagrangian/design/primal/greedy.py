"""The first hubs to try."""

import numpy as np

from hubctl.methods.common.jit import kernel
from hubctl.methods.common.shortest_paths import min_plus
from hubctl.methods.lagrangian.design.presolve import Presolved
from hubctl.network.arrays import Indices, Matrix, Vector
from hubctl.solvers.control import Control

STEPS = 5e7  # for one hub; beyond them, only some origins are looked at


def greedy_hubs(problem: Presolved, control: Control) -> Indices:
    """Open the hub that saves most with multiple allocation, while it pays or there are too few."""
    sites, transfer = problem.sites, problem.transfer
    collect, deliver = (np.ascontiguousarray(legs.T) for legs in problem.access)
    stranded = 2 * sum(
        legs.max(where=legs < np.inf, initial=0) for legs in (collect, transfer, deliver)
    )
    unserved = problem.otherwise(np.flatnonzero(sites.required))
    is_open, least = sites.required.copy(), problem.fewest_hubs
    flows = _sampled(problem.flows)
    while (
        free := np.flatnonzero(sites.allowed & ~is_open)
    ).size and is_open.sum() < problem.most_hubs:
        reach = np.minimum(collect, min_plus(transfer[is_open].T.copy(), collect[is_open]))
        onward = min_plus(transfer.compress(is_open, axis=1), deliver[is_open])
        cost = np.minimum(min_plus(reach[is_open].T.copy(), deliver[is_open]), unserved)
        cost[np.isinf(cost)] = stranded
        gains = _savings(flows, cost, (collect, onward), (reach, deliver)) - sites.cost
        links = np.minimum(np.sort(problem.link_cost[:, is_open])[:, :2], problem.penalty)
        gains -= links.sum(axis=1) * (2 - problem.two_way)
        ranked, missing = (
            free[np.argsort(-gains[free], kind="stable")],
            max(least - is_open.sum(), 0),
        )
        is_dear = sites.cost[is_open].sum() + sites.cost[ranked[0]] > (
            problem.max_investment or np.inf
        )
        if not missing and (gains[ranked[0]] <= 0 or is_dear):
            break
        if control.expired:
            is_open[ranked[: max(missing, 1)]] = True
            break
        is_open[ranked[0]] = True
    return np.flatnonzero(is_open)


def _sampled(flows: Matrix) -> Matrix:
    """Origins in proportion to their outflow, each scaled up to stand for those left out."""
    count, outflow = int(STEPS / flows.size), flows.sum(axis=1)
    if count >= len(flows) or not flows.any():
        return flows
    picks = np.diff(np.round(count * outflow.cumsum() / outflow.sum()), prepend=0)
    return flows * (picks * outflow.sum() / count / np.where(picks, outflow, 1))[:, None]


@kernel
def _savings(
    flows: Matrix, cost: Matrix, as_first: tuple[Matrix, Matrix], as_last: tuple[Matrix, Matrix]
) -> Vector:
    """By hub: what pairs that now pay `cost` would save with it as their first or last hub.

    Each is a cost from the origin and a cost to the destination, both by hub and node.
    """
    saved = np.zeros(len(as_first[0]))
    for i in range(len(flows)):
        for k in range(len(saved) if flows[i].sum() > 0 else 0):
            collect, reach, total = as_first[0][k, i], as_last[0][k, i], 0.0
            for j in range(len(flows)):
                new = min(collect + as_first[1][k, j], reach + as_last[1][k, j])
                total += flows[i, j] * max(cost[i, j] - new, 0.0)
            saved[k] += total
    return saved
