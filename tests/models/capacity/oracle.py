"""The capacity and uncertain models by enumeration: one plain LP for each set of hubs."""

from itertools import product

import numpy as np
from scipy.optimize import linprog

from tests.support import subsets


def score(sample, hubs):
    """The mean over demand scenarios, before the hubs' cost. No route is left out."""
    return np.mean([_scenario_score(sample, hubs, n) for n in range(len(sample))])


def scores(sample):
    return {hubs: score(sample, hubs) for hubs in subsets(sample.problem.sites.candidates)}


def best_value(sample):
    cost = sample.problem.sites.cost
    return max(value - cost[list(hubs)].sum() for hubs, value in scores(sample).items())


def _scenario_score(sample, hubs, n):
    problem, legs = sample.problem, sample.problem.legs
    demand = np.outer(problem.shares, sample.flows[n]).ravel()
    routes = list(product(hubs, repeat=2))
    item = np.repeat(np.arange(len(demand)), len(routes))
    k, l = np.array(routes * len(demand), dtype=int).reshape(-1, 2).T
    i, j = np.divmod(item % problem.size**2, problem.size)
    cost = legs.collect[i, k] + legs.transfer[k, l] + legs.deliver[l, j]
    of_item = (item == np.arange(len(demand))[:, None]).astype(float)
    of_hub = np.array([(k == hub) | (l == hub) for hub in hubs]).reshape(len(hubs), len(k))
    margins = sample.revenues.reshape(len(sample.revenues), -1)[:, item] - cost
    at_risk = of_item * (sample.deviation.reshape(-1, 1) if sample.budget else 0)

    def rows(flows, worst=0, level=0, above=0):
        count = len(flows)
        extra = np.full((count, 2), [worst, level]), np.zeros((count, len(demand))) + above
        return np.hstack([flows, *extra])

    matrix = [
        rows(of_item),
        rows(of_hub),
        rows(-margins, worst=1),
        rows(at_risk, level=-1, above=-np.eye(len(demand))),
    ]
    limits = [demand, np.minimum(problem.capacity[list(hubs)], 1e9), -sample.targets[n], 0 * demand]
    objective = np.concatenate([0 * cost, [-1, sample.budget], np.ones(len(demand))])
    bounds = [(0, None)] * len(cost) + [(None, None)] + [(0, None)] * (1 + len(demand))
    return -linprog(objective, np.vstack(matrix), np.concatenate(limits), bounds=bounds).fun
