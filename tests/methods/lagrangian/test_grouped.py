"""The relaxation with groups of nodes: bounds against enumeration, optima against the MILP."""

from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.control import Control
from hubctl.core.geometry import shortest_paths
from hubctl.methods.lagrangian.algorithm import Bounds, update_multipliers
from hubctl.methods.lagrangian.design.grouped import relaxation
from hubctl.methods.lagrangian.design.grouped.groups import refined
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.tree.root import root_domain
from tests.support import close, optimum, random_network

FIXED_COST = {"model": "fixed-cost", "link_cost": 0}
KINDS = {
    "median": {"model": "median", "p": 3},
    "two hubs a route": {"model": "median", "p": 3, "route_hubs": 2, "handling_cost": 0.4},
    "fixed cost": FIXED_COST | {"collection": 2},
    "capacities": FIXED_COST | {"capacity": "instance"},
    "capacitated median": {"model": "median", "p": 3, "capacity": "instance", "max_access": 9},
    "budget": FIXED_COST | {"max_investment": 90, "max_hubs": 3},
}


def case(kind, seed, size):
    """With odd seeds, one node has no flow."""
    network = random_network(seed, size)
    has_flow = np.arange(size) >= seed % 2
    flows = network.flows * has_flow * has_flow[:, None]
    capacity = flows.sum() * np.random.default_rng(seed).uniform(0.25, 0.6, size)
    return replace(network, flows=flows, capacity=capacity), KINDS[kind] | {"alpha": 0.6}


@pytest.fixture
def groups(monkeypatch, request):
    """So many throughout, and on any distances."""
    monkeypatch.setattr(relaxation, "FIRST_GROUPS", request.param)
    monkeypatch.setattr(relaxation, "SCATTER", np.inf)
    monkeypatch.setattr("hubctl.methods.lagrangian.design.presolve.reductions.SHORTCUTS", 1.0)


def networks(problem):
    """Each feasible allocation and its profit, straight from the definition."""
    nodes, legs, flows = np.arange(problem.size), problem.commodities.route_legs, problem.flows
    settings = problem.stated.settings
    for hub_of in map(np.array, product(nodes, repeat=problem.size)):
        hubs = np.unique(hub_of)
        if (hub_of[hubs] != hubs).any() or problem.hub_count not in (None, len(hubs)):
            continue
        fixed, loads = problem.sites.cost[hubs].sum(), np.bincount(hub_of, flows.sum(axis=1))[hubs]
        if len(hubs) > (settings.max_hubs or np.inf) or fixed > (settings.max_investment or np.inf):
            continue
        if any((loads > limit.room[hubs]).any() for limit in problem.stated.hub_limits):
            continue
        paths, at = legs.transfer[np.ix_(hubs, hubs)], np.searchsorted(hubs, hub_of)
        paths = shortest_paths(paths) if problem.commodities.transit else paths
        unit = legs.collect[nodes, hub_of][:, None] + legs.deliver[hub_of, nodes]
        cost = fixed + flows[flows > 0] @ (unit + paths[np.ix_(at, at)])[flows > 0]
        if cost < np.inf:
            yield hub_of, -cost


def resources(domain, hub_of):
    has = np.zeros(len(domain.states), bool)
    domain.blocks(has).hubs[:] = np.isin(domain.hubs, hub_of)
    domain.blocks(has).allocations[:] = hub_of[:, None] == domain.hubs
    return has


def scrambled(node, random):
    """Only a hub's own share may be negative, and an open hub has no shares."""
    node, table = node.copy(), node.location.multipliers
    node.potentials.value[:] += random.normal(size=node.potentials.value.shape)
    noisy = table * random.uniform(0, 2, table.shape)
    own, is_free = node.customers.own, node.free[node.customers.own[1]]
    noisy[own] += random.normal(size=len(is_free)) * is_free
    node.location = node.location._replace(multipliers=noisy)
    return node


@pytest.mark.parametrize("groups", [1, 3, 5], indirect=True)
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS)
def test_no_bound_rules_out_a_better_network(kind, seed, groups):
    """At any multipliers, and down a random path of the tree."""
    random = np.random.default_rng(seed)
    problem = Presolved.of(single_case(*case(kind, seed, 5)).pose())
    assert problem.is_quadratic_assignment
    whole = root_domain(problem)
    every = [(resources(whole, hub_of), profit) for hub_of, profit in networks(problem)]
    has, profits = map(np.array, zip(*every, strict=True))
    node = relaxation.GroupedRelaxation(whole, Control())
    while node.free.any():
        for temperature in (2.0, 0.5, 0.1):
            update_multipliers(node, temperature * node.flow, Control())
        held = has[:, node.domain.places_in(whole)]
        for each in (node, scrambled(node, random)):
            bounds = Bounds.of(each.evaluate(np.inf))
            limits = np.where(held, bounds.if_open, bounds.if_closed)[:, node.free]
            assert (profits <= limits.min(axis=1, initial=bounds.profit) + 1e-9).all()
        key = random.choice(np.flatnonzero(node.free))
        is_up = bool(random.choice(held[:, key]))
        has, profits = has[held[:, key] == is_up], profits[held[:, key] == is_up]
        assert node.decide(key, is_up)
    assert Bounds.of(node.evaluate(np.inf)).profit == pytest.approx(profits.max(), rel=1e-3)


@pytest.mark.parametrize("groups", [2, 7], indirect=True)
@pytest.mark.parametrize("kind", KINDS)
def test_the_bounds_alone_find_the_optimum(kind, groups, without_heuristics):
    network, settings = case(kind, list(KINDS).index(kind), 7)
    expected = optimum(network, method="milp", formulation="pairs", **settings)
    assert optimum(network, **settings) == close(expected)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", ["median", "capacities", "capacitated median"])
def test_it_agrees_with_the_relaxation_by_pairs(kind, seed, monkeypatch):
    network, settings = case(kind, seed, 16)
    assert Presolved.of(single_case(network, settings).pose()).is_quadratic_assignment
    found = optimum(network, **settings)
    monkeypatch.setattr(Presolved, "is_quadratic_assignment", False)
    assert found == close(optimum(network, **settings))


def test_a_node_that_fits_no_hub_makes_a_case_infeasible():
    network = random_network(0, 6, candidate=np.arange(6) > 0)
    flows = network.flows.copy()
    flows[0] *= 6
    case = FIXED_COST | {"alpha": 0.5, "capacity": flows[0].sum()}
    assert optimum(replace(network, flows=flows), **case) is None


def test_threads_change_nothing():
    settings = {"model": "median", "p": 4, "alpha": 0.6}
    one, two = (hubctl.solve("cab100", threads=count, **settings) for count in (1, 2))
    assert (one.solution, one.bound, one.measures) == (two.solution, two.bound, two.measures)


def test_groups_split_where_their_members_are_furthest_apart():
    places, weight = np.array([[0.0], [1.0], [50.0], [60.0], [60.0]]), np.ones(5)
    one = np.zeros(5, int)

    def together(enough, most):
        of = refined(one, places, weight, enough, most)
        return sorted(np.flatnonzero(of == group).tolist() for group in set(of))

    assert together(0.0, 2) == [[0, 1], [2, 3, 4]]
    assert together(2.0, 5) == [[0, 1], [2], [3, 4]]
    assert together(0.0, 5) == [[0], [1], [2], [3, 4]]
