"""The first hubs to try."""

import numpy as np

from hubctl.methods.lagrangian.design.primal.estimates import Estimates
from hubctl.network.arrays import Indices

EFFORT = 2e7  # for one hub; beyond it, only some candidates are looked at
FEWEST = 20  # candidates


def affordable(
    estimates: Estimates, hubs: Indices, random: np.random.Generator, width: int = 1
) -> Indices:
    """The candidates that are not open, or a random part of them."""
    closed = np.setdiff1d(estimates.problem.sites.candidates, hubs, assume_unique=True)
    most = width * max(int(EFFORT / estimates.effort(len(hubs))), FEWEST)
    return closed if len(closed) <= most else np.sort(random.choice(closed, most, replace=False))


def greedy_hubs(estimates: Estimates, random: np.random.Generator) -> Indices:
    """Open the hub that saves most, while it pays or there are too few."""
    problem, sites = estimates.problem, estimates.problem.sites
    hubs = np.flatnonzero(sites.required)
    while len(hubs) < problem.most_hubs:
        closed, paths = affordable(estimates, hubs, random), problem.paths(hubs, transit=False)
        costs = estimates.costs(hubs, paths, hubs >= 0, closed)
        links = np.minimum(
            np.sort(problem.link_cost[closed[:, None], hubs])[:, :2], problem.penalty
        )
        gains = costs[-1] - costs[:-1] - links.sum(axis=1) * (2 - problem.two_way)
        best, missing = closed[gains.argmax()], problem.fewest_hubs - len(hubs)
        is_dear = sites.cost[hubs].sum() + sites.cost[best] > (problem.max_investment or np.inf)
        if missing <= 0 and (gains.max() <= 0 or is_dear):
            break
        hubs = np.union1d(hubs, [best])
        if estimates.work.control.expired:
            others = random.permutation(np.setdiff1d(sites.candidates, hubs))
            return np.union1d(hubs, others[: max(missing - 1, 0)])
    return hubs
