"""`multimodal` against enumeration and the MILP."""

from itertools import combinations, pairwise, permutations, product

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.methods.multimodal.allocation import share_out
from hubctl.models.multimodal.problem import AIR, GROUND
from tests.models.incomplete.enumeration import METHODS, networks
from tests.support import close, optimum, random_network


def multimodal_by_enumeration(problem):
    """The least cost of any network; None if none is in time."""
    best = np.inf
    for hubs, links, _, hub_of in networks(len(problem.flows), problem.hub_count):
        for air in combinations(links, problem.air_count):
            best = min(best, network_cost(problem, hubs, links, air, hub_of))
    return best if best < np.inf else None


def network_cost(problem, hubs, links, air, hub_of):
    nodes = range(len(problem.flows))
    modes = {}
    for k, l in links:
        modes[k, l] = modes[l, k] = AIR if (k, l) in air else GROUND
    air_hubs = {end for link in air for end in link}
    cost = sum(problem.link_cost[modes[link]][link] for link in links)
    cost += sum(problem.air_hub_cost[k] if k in air_hubs else problem.sites.cost[k] for k in hubs)
    cost += problem.flows.sum(axis=1) @ problem.access_cost[nodes, hub_of]
    cost += problem.flows.sum(axis=0) @ problem.access_cost[hub_of, nodes]
    access = problem.access_time[nodes, hub_of]

    def radius(members, hub):
        return access[members & (hub_of == hub)].max(initial=-np.inf)

    for k, l in product(hubs, hubs):
        time_left = min(
            beta - radius(among, k) - radius(among, l) for among, beta in problem.services
        )
        in_time = [
            arcs
            for arcs in paths_between(problem, hubs, modes, k, l)
            if sum(problem.link_time[modes[arc]][arc] for arc in arcs) <= time_left
        ]
        if not in_time:
            return np.inf
        unit_cost = min(sum(problem.unit_cost[modes[arc]][arc] for arc in arcs) for arcs in in_time)
        cost += unit_cost * problem.flows[np.ix_(hub_of == k, hub_of == l)].sum()
    return cost


def paths_between(problem, hubs, built, first, last):
    """The arcs of each path between two hubs, over those that are built."""
    most_stops = 2 if problem.is_complete else len(hubs)
    for count in range(1, most_stops + 1):
        for stops in permutations(hubs, count):
            arcs = list(pairwise(stops))
            if (stops[0], stops[-1]) == (first, last) and all(arc in built for arc in arcs):
                yield arcs


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("q", "beta"), [(0, 30), (1, 11), (2, 8), (1, 2)])
@pytest.mark.parametrize("complete", [False, True])
def test_multimodal(seed, q, beta, complete):
    settings = {
        "model": "multimodal",
        "p": 3,
        "q": q,
        "alpha": 0.7,
        "alpha_air": 0.5,
        "link_cost": 4,
        "complete": complete,
    }
    settings |= {
        "air_cost_scale": 3,
        "air_speed": 300,
        "beta": beta,
        "express": [1, 2],
        "beta_express": 0.7 * beta,
    }
    network = random_network(seed, 5)
    expected = multimodal_by_enumeration(single_case(network, settings).pose())
    for method in METHODS:
        assert optimum(network, method=method, **settings) == close(expected)


@pytest.mark.parametrize("seed", range(6))
def test_multimodal_with_four_hubs_and_dear_links(seed):
    link_cost = np.random.default_rng(seed).uniform(0, 60, (5, 5))
    network = random_network(seed, 5, matrices={"link_cost": link_cost})
    settings = {"model": "multimodal", "p": 4, "q": 1, "alpha": 0.5, "air_speed": 300, "beta": 13}
    settings |= {"air_cost_scale": 3, "express": [1, 3, 5], "beta_express": 9}
    expected = multimodal_by_enumeration(single_case(network, settings).pose())
    assert optimum(network, **settings) == close(expected)


@pytest.mark.parametrize("seed", range(20))
def test_shares_bound_every_allocation(seed):
    random = np.random.default_rng(seed)
    flows = random.uniform(1, 9, (5, 5))
    between = random.uniform(0, 3, (3, 3))
    own = random.uniform(0, 30, (5, 3))
    np.fill_diagonal(between, 0)
    between[0, 1] = random.choice([1, 1e17, np.inf])
    own[0, seed % 3] = np.inf
    least = min(
        own[range(5), hub_of].sum() + (flows * between[np.ix_(hub_of, hub_of)]).sum()
        for hub_of in product(range(3), repeat=5)
    )
    bounds = [share_out(flows, between, own, rounds).min(axis=1).sum() for rounds in (0, 1, 5)]
    assert bounds[0] < bounds[1] and max(bounds) <= least * (1 + 1e-12)


def test_a_multimodal_network_that_costs_just_the_cutoff_leaves_the_proof_whole():
    flows = [[0, 2, 0], [0, 0, 2], [0, 0, 0]]
    distances = [[0, 2, 2], [2, 0, 3], [2, 3, 0]]
    settings = {"p": 2, "q": 0, "alpha": 0.5, "beta": 100, "air_speed": 1, "hub_cost": 0}
    network = hubctl.Network(flows, distances)
    assert optimum(network, model="multimodal", link_cost=2, gap=0.1, **settings) == close(9)
