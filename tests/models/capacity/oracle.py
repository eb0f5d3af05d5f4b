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


def _scenario_score(sample, hubs, scenario):
    """Columns: the flow of each item on each route, the worst score, and the adversary's duals."""
    problem = sample.problem
    legs = problem.legs
    demand = np.outer(problem.shares, sample.flows[scenario]).ravel()
    items = len(demand)

    # By flow
    routes = list(product(hubs, repeat=2))
    item = np.repeat(np.arange(items), len(routes))
    k, l = np.array(routes * items, dtype=int).reshape(-1, 2).T
    i, j = np.divmod(item % problem.size**2, problem.size)
    cost = legs.collect[i, k] + legs.transfer[k, l] + legs.deliver[l, j]

    of_item = (item == np.arange(items)[:, None]).astype(float)
    of_hub = np.array([(k == hub) | (l == hub) for hub in hubs]).reshape(len(hubs), len(item))
    margins = sample.revenues.reshape(len(sample.revenues), -1)[:, item] - cost
    deviation = sample.deviation.reshape(-1, 1) if sample.budget else 0

    def rows(on_flows, on_worst=0, on_level=0, on_above=0):
        count = len(on_flows)
        on_scalars = np.full((count, 2), [on_worst, on_level])
        return np.hstack([on_flows, on_scalars, np.full((count, items), on_above)])

    constraints = [
        (rows(of_item), demand),
        (rows(of_hub), np.minimum(problem.capacity[list(hubs)], 1e9)),
        (rows(-margins, on_worst=1), -sample.targets[scenario]),
        (rows(of_item * deviation, on_level=-1, on_above=-np.eye(items)), np.zeros(items)),
    ]
    matrices, limits = zip(*constraints, strict=True)
    objective = np.concatenate([np.zeros(len(item)), [-1, sample.budget], np.ones(items)])
    bounds = [(0, None)] * len(item) + [(None, None)] + [(0, None)] * (1 + items)
    return -linprog(objective, np.vstack(matrices), np.concatenate(limits), bounds=bounds).fun
