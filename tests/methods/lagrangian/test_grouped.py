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
from hubctl.methods.lagrangian.design.grouped import relaxation, shortlists
from hubctl.methods.lagrangian.design.grouped.groups import refined
from hubctl.methods.lagrangian.design.grouped.multiple.relaxation import MultipleRelaxation
from hubctl.methods.lagrangian.design.grouped.single.relaxation import SingleRelaxation
from hubctl.methods.lagrangian.design.presolve import presolved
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
IN_REACH = {"in reach": KINDS["median"] | {"max_access": 9}}
MULTIPLE = {
    f"{kind}, multiple": settings | {"allocation": "multiple"}
    for kind, settings in (KINDS | IN_REACH).items()
    if "capacity" not in settings
}


def case(kind, seed, size):
    """With odd seeds, one node has no flow."""
    network = random_network(seed, size)
    has_flow = np.arange(size) >= seed % 2
    flows = network.flows * has_flow * has_flow[:, None]
    capacity = flows.sum() * np.random.default_rng(seed).uniform(0.25, 0.6, size)
    settings = (KINDS | MULTIPLE)[kind] | {"alpha": 0.6}
    return replace(network, flows=flows, capacity=capacity), settings


@pytest.fixture
def groups(monkeypatch, request):
    """So many throughout, on any distances and at any size, with short lists of hubs."""
    monkeypatch.setattr(presolved, "MANY_ROUTES", 0)
    monkeypatch.setattr(shortlists, "LANES", 1)
    monkeypatch.setattr(relaxation, "WINDOW", 2.0)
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
    node = node.copy()
    noise = random.normal(size=node.potentials.value.shape).astype(np.float32)
    node.potentials = replace(node.potentials, value=node.potentials.value + noise)
    if isinstance(node, MultipleRelaxation):
        node._trial = node._trial + random.normal(size=node._trial.shape).astype(np.float32)
        return node
    table = node.location.multipliers
    noisy = table * random.uniform(0, 2, table.shape)
    own, is_free = node.customers.own, node.free[node.customers.own[1]]
    noisy[own] += random.normal(size=len(is_free)) * is_free
    node.location = node.location._replace(multipliers=noisy)
    return node


def hub_sets(problem):
    """Each set of hubs and its profit under multiple allocation, straight from the definition."""
    legs, flows, settings = problem.commodities.route_legs, problem.flows, problem.stated.settings
    for is_hub in map(np.array, product([False, True], repeat=problem.size)):
        hubs, fixed = np.flatnonzero(is_hub), problem.sites.cost[is_hub].sum()
        if not len(hubs) or problem.hub_count not in (None, len(hubs)):
            continue
        if len(hubs) > (settings.max_hubs or np.inf) or fixed > (settings.max_investment or np.inf):
            continue
        paths = legs.transfer[np.ix_(hubs, hubs)]
        paths = shortest_paths(paths) if problem.commodities.transit else paths
        routes = legs.collect[:, hubs, None, None] + paths[..., None] + legs.deliver[hubs]
        cost = fixed + flows[flows > 0] @ routes.min(axis=(1, 2))[flows > 0]
        if cost < np.inf:
            yield is_hub, -cost


def walk_down(node, has, profits, random):
    """Check the bounds at any multipliers, down a random path of the tree. Returns the last's."""
    whole = node.domain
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
    return profits.max()


@pytest.mark.parametrize("groups", [1, 3, 5], indirect=True)
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", KINDS)
def test_no_bound_rules_out_a_better_network(kind, seed, groups):
    problem = Presolved.of(single_case(*case(kind, seed, 5)).pose())
    assert problem.groups_nodes
    whole = root_domain(problem)
    every = [(resources(whole, hub_of), profit) for hub_of, profit in networks(problem)]
    has, profits = map(np.array, zip(*every, strict=True))
    node = SingleRelaxation(whole, Control())
    at_leaf = walk_down(node, has, profits, np.random.default_rng(seed))
    node.forget()  # or a capacity with room to spare may still have a price
    assert Bounds.of(node.evaluate(np.inf)).profit == pytest.approx(at_leaf, rel=1e-9)


@pytest.mark.parametrize("groups", [1, 3, 7], indirect=True)
@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("kind", MULTIPLE)
def test_no_bound_rules_out_a_better_set_of_hubs(kind, seed, groups):
    problem = Presolved.of(single_case(*case(kind, seed, 7)).pose())
    assert problem.groups_nodes
    whole = root_domain(problem)
    is_hub, profits = map(np.array, zip(*hub_sets(problem), strict=True))
    has = np.zeros((len(profits), len(whole.states)), bool)
    has[:, : len(whole.hubs)] = is_hub[:, whole.hubs]
    walk_down(MultipleRelaxation(whole, Control()), has, profits, np.random.default_rng(seed))


@pytest.mark.parametrize("groups", [2, 7], indirect=True)
@pytest.mark.parametrize("kind", KINDS | MULTIPLE)
def test_the_bounds_alone_find_the_optimum(kind, groups, without_heuristics):
    network, settings = case(kind, list(KINDS | MULTIPLE).index(kind), 7)
    expected = optimum(network, method="milp", formulation="pairs", **settings)
    assert optimum(network, **settings) == close(expected)


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("kind", ["median", "capacities", "capacitated median", *MULTIPLE])
def test_it_agrees_with_the_relaxation_by_pairs(kind, seed, monkeypatch):
    monkeypatch.setattr(presolved, "MANY_ROUTES", 0)
    network, settings = case(kind, seed, 16)
    assert Presolved.of(single_case(network, settings).pose()).groups_nodes
    found = optimum(network, **settings)
    monkeypatch.setattr(Presolved, "groups_nodes", False)
    assert found == close(optimum(network, **settings))


def test_a_node_that_fits_no_hub_makes_a_case_infeasible():
    network = random_network(0, 6, candidate=np.arange(6) > 0)
    flows = network.flows.copy()
    flows[0] *= 6
    case = FIXED_COST | {"alpha": 0.5, "capacity": flows[0].sum()}
    assert optimum(replace(network, flows=flows), **case) is None


@pytest.mark.parametrize("groups", [3], indirect=True)
def test_alternatives_are_the_same_as_with_the_relaxation_by_pairs(groups, monkeypatch):
    network, settings = case("median, multiple", 0, 9)

    def ranking():
        result = hubctl.solve(network, alternatives=4, **settings)
        return [each.objective for each in result.alternatives]

    found = ranking()
    monkeypatch.setattr(Presolved, "groups_nodes", False)
    assert len(found) == 4
    assert found == pytest.approx(ranking(), rel=2e-6)


@pytest.mark.parametrize("allocation", ["single", "multiple"])
def test_threads_change_nothing(allocation):
    settings = {"model": "median", "p": 4, "alpha": 0.6, "allocation": allocation}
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
