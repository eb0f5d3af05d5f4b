"""`median` and `fixed-cost` under every rule, against enumeration and known optima."""

from itertools import combinations, product

import numpy as np
import pytest

import hubctl
from hubctl.core.geometry import shortest_paths
from tests.models.design.cases import FORMULATIONS, RULES
from tests.models.incomplete.enumeration import METHODS, fixed, networks, transport
from tests.support import close, optimum, random_network, subsets

WAYS = [{"method": "auto"}, *({"method": "milp", "formulation": name} for name in FORMULATIONS)]


def least_transport(network, hubs, links, allocation, route_hubs):
    """Over every allocation, at a discount of 0.5; infinite if the links leave a hub out."""
    d, size = network.distances, network.size
    between = np.where(np.eye(size), 0, np.inf)
    for k, l in links:
        between[k, l], between[l, k] = 0.5 * d[k, l], 0.5 * d[l, k]
    if np.isinf(shortest_paths(between)[np.ix_(hubs, hubs)]).any():
        return np.inf
    between = shortest_paths(between) if route_hubs == "any" else between
    count = min({"single": 1, "multiple": size}.get(allocation, allocation), len(hubs))
    choices = [
        [c for c in combinations(hubs, count) if i in c or i not in hubs] for i in range(size)
    ]
    own = np.array(list(product(*choices)))
    cost = 0
    for i, j in np.argwhere(network.flows > 0):
        k, l = own[:, i, :, None], own[:, j, None, :]
        cost += network.flows[i, j] * (d[i, k] + between[k, l] + d[l, j]).min(axis=(1, 2))
    return cost.min()


@pytest.mark.parametrize(("allocation", "route_hubs"), RULES)
@pytest.mark.parametrize(("seed", "p", "q"), [(0, 3, 2), (1, 4, 4), (2, 3, 3), (5, 4, 3)])
def test_median(seed, p, q, allocation, route_hubs):
    network = random_network(seed, 5)
    least = min(
        least_transport(network, hubs, links, allocation, route_hubs)
        for hubs in combinations(range(5), p)
        for links in combinations(combinations(hubs, 2), q)
    )
    settings = {"p": p, "q": q, "allocation": allocation, "route_hubs": route_hubs, "alpha": 0.5}
    for way in WAYS:
        found = optimum(network, model="median", **way, **settings)
        assert found == close(least if least < np.inf else None)


@pytest.mark.parametrize(("allocation", "route_hubs"), RULES)
@pytest.mark.parametrize("seed", range(3))
def test_fixed_cost(seed, allocation, route_hubs):
    network = random_network(seed, 4, hub_cost=[3, 9, 5, 14])
    least = min(
        least_transport(network, hubs, links, allocation, route_hubs)
        + network.hub_cost[list(hubs)].sum()
        + 7 * len(links)
        for hubs in subsets(range(4), 1)
        for links in subsets(combinations(hubs, 2))
    )
    settings = {"link_cost": 7, "allocation": allocation, "route_hubs": route_hubs, "alpha": 0.5}
    for way in WAYS:
        found = optimum(network, model="fixed-cost", **way, **settings)
        assert found == close(least)


@pytest.mark.parametrize("way", WAYS)
def test_two_hubs_a_route_is_the_classical_median(way):
    """From node 1 to node 5 is 150, and only 90 by way of node 2."""
    flows = [
        [0, 120, 7, 45, 300],
        [80, 0, 15, 9, 22],
        [5, 210, 0, 33, 18],
        [60, 4, 27, 0, 150],
        [11, 95, 40, 6, 0],
    ]
    distances = np.zeros((5, 5))
    distances[np.triu_indices(5, 1)] = [50, 60, 98, 150, 50, 60, 40, 50, 50, 100]
    network = hubctl.Network(flows, distances + distances.T)
    settings = {"model": "median", "p": 3, "alpha": 0.6} | way
    classical, free = (hubctl.solve(network, route_hubs=most, **settings) for most in (2, "any"))
    assert (classical.objective, classical.hubs) == (close(73538), [1, 2, 4])
    assert (free.objective, free.hubs) == (close(72038), [1, 2, 5])


@pytest.mark.parametrize("seed", range(6))
def test_multiple_allocation_median(seed):
    network, costs = random_network(seed, 6), []
    for hubs in map(list, combinations(range(6), 3)):
        d = network.distances
        routes = (
            d[:, hubs, None, None]
            + 0.5 * shortest_paths(d[np.ix_(hubs, hubs)])[..., None]
            + d[hubs]
        )
        costs.append((network.flows * routes.min(axis=(1, 2))).sum())
    for method in METHODS:
        found = optimum(
            network, model="median", p=3, alpha=0.5, allocation="multiple", method=method
        )
        assert found == close(min(costs))


@pytest.mark.parametrize("seed", range(6))
def test_fixed_cost_with_links_by_pair(seed):
    network = random_network(seed, 5)
    least = min(
        transport(network, 0.4, linked, hub_of) + fixed(network, hubs, links, False)
        for hubs, links, linked, hub_of in networks(5)
    )
    for method in METHODS:
        assert optimum(network, model="fixed-cost", alpha=0.4, link_cost=9, method=method) == close(
            least
        )


def test_or_library_optima(benchmark_data):
    found = [optimum(f"ap{n}", model="median", p=p) for n in (10, 20) for p in (2, 3, 4, 5)]
    printed = [
        167493.06,
        136008.13,
        112396.07,
        91105.37,
        172816.69,
        151533.08,
        135624.88,
        123130.09,
    ]
    assert found == pytest.approx(printed, abs=0.01)
