"""Every network of a tiny case, costed from the manual's definitions with none of hubctl's code.

It knows `alpha`, the costs of hubs and links, `revenue`, `p`, `allocation` and `route_hubs`.
Nodes count from 1, and a network is the set of its variables that are 1, such as ("hub", 2).
"""

from itertools import combinations, pairwise, permutations, product
from typing import NamedTuple

import numpy as np

from tests.support import random_network, subsets

MODELS = ("profit", "median", "fixed-cost")


class RandomRow(NamedTuple):
    weights: dict  # by variable
    sense: str
    limit: float

    def holds(self, network):
        total = sum(weight for variable, weight in self.weights.items() if variable in network)
        if self.sense == "==":
            return total == self.limit
        return total <= self.limit if self.sense == "<=" else total >= self.limit


def tiny_case(seed):
    """A network and its settings. In every second one, links are free."""
    random = np.random.default_rng([seed, 27])
    model = MODELS[seed // 2 % 3]
    allocation = ["single", "single", 2, "multiple"][random.integers(4)]
    size = 4 if model == "profit" or allocation == 2 else 5  # or there would be too many networks
    candidates = random.choice(size, size - 1, replace=False) + 1
    settings = {
        "model": model,
        "alpha": float(random.choice([0.2, 0.5, 0.9])),
        "link_cost": 0 if seed % 2 else 7,
        "allocation": allocation,
        "route_hubs": ["any", "any", 2][random.integers(3)],
        "candidates": sorted(candidates.tolist()),
    }
    if model == "profit":
        settings["revenue"] = int(random.choice([7, 12]))
    if model == "median":
        settings["p"] = int(random.integers(2, 4))
    return random_network(seed, size), settings


def random_rows(seed, network, settings):
    """One to three, with weights of both signs. Each holds for some network, and most bind."""
    random = np.random.default_rng([seed, 28])
    networks = list(networks_of(network, settings))
    variables = sorted(set().union(*networks))
    kinds = sorted({kind for kind, *_ in variables})
    rows = []
    for _ in range(random.integers(1, 4)):
        own_kinds = random.choice(kinds, random.integers(1, 3))
        pool = [variable for variable in variables if variable[0] in own_kinds]
        chosen = random.choice(len(pool), min(len(pool), random.integers(1, 6)), replace=False)
        weights = {pool[at]: int(random.choice([-3, -1, -1, 1, 1, 2])) for at in chosen}
        witness = networks[random.integers(len(networks))]
        limit = sum(weight for variable, weight in weights.items() if variable in witness)
        rows.append(RandomRow(weights, ["<=", ">=", "=="][random.integers(3)], limit))
    return rows


def best_value(network, settings, is_allowed):
    """Among the networks that `is_allowed` accepts; None if there is none."""
    allowed = filter(is_allowed, networks_of(network, settings))
    profit = max((profit_of(network, settings, each) for each in allowed), default=-np.inf)
    if profit == -np.inf:
        return None
    return profit if settings["model"] == "profit" else -profit


def networks_of(network, settings):
    is_profit = settings["model"] == "profit"
    for hubs in subsets(settings["candidates"], smallest=0 if is_profit else 1):
        if len(hubs) != settings.get("p", len(hubs)):
            continue
        for links in _link_sets(hubs, settings):
            built = {*(("hub", hub) for hub in hubs), *(("link", *link) for link in links)}
            for allocation in _allocations(network.size, hubs, settings):
                yield frozenset(built.union(*allocation))


def profit_of(network, settings, variables):
    hubs = [node for kind, node, *_ in variables if kind == "hub"]
    arcs = {tuple(ends) for kind, *ends in variables if kind == "link"}
    profit = -settings["link_cost"] * len(arcs)
    if settings["model"] != "median":
        profit -= sum(network.hub_cost[hub - 1] for hub in hubs)
    if settings["model"] != "profit":
        arcs |= {(l, k) for k, l in arcs}
    longest = len(hubs) if settings["route_hubs"] == "any" else 2
    distances = network.distances
    unit_cost = np.full(distances.shape, np.inf)
    for count in range(1, longest + 1):
        for path in permutations(hubs, count):
            if arcs.issuperset(pairwise(path)):
                transfer = sum(distances[k - 1, l - 1] for k, l in pairwise(path))
                collect = _access(distances, path[0], settings, variables)
                deliver = _access(distances.T, path[-1], settings, variables)
                cost = collect[:, None] + settings["alpha"] * transfer + deliver
                unit_cost = np.minimum(unit_cost, cost)
    has_flow = network.flows > 0
    margin = -unit_cost[has_flow]
    if settings["model"] == "profit":
        margin = np.maximum(margin + settings["revenue"], 0)
    return profit + network.flows[has_flow] @ margin


def _access(distances, hub, settings, variables):
    if settings["allocation"] == "multiple":
        return distances[:, hub - 1]
    may_use = [("allocate", node + 1, hub) in variables for node in range(len(distances))]
    return np.where(may_use, distances[:, hub - 1], np.inf)


def _link_sets(hubs, settings):
    if settings["model"] == "profit":
        return subsets(permutations(hubs, 2))
    if settings["model"] == "median" and not settings["link_cost"]:
        return [list(combinations(hubs, 2))]
    return (links for links in subsets(combinations(hubs, 2)) if _are_joined(hubs, links))


def _are_joined(hubs, links):
    reached = {hubs[0]}
    for _ in hubs:
        reached = reached.union(*(link for link in links if reached.intersection(link)))
    return len(reached) == len(hubs)


def _allocations(size, hubs, settings):
    if settings["allocation"] == "multiple":
        return [()]
    most = 1 if settings["allocation"] == "single" else settings["allocation"]
    sets = subsets(hubs, smallest=0 if settings["model"] == "profit" else 1)
    sets = [own for own in sets if len(own) <= most]
    by_node = (
        [
            {("allocate", node, hub) for hub in own}
            for own in sets
            if node in own or node not in hubs
        ]
        for node in range(1, size + 1)
    )
    return product(*by_node)
