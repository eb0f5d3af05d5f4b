"""The Lagrangian method: its bounds against enumeration, and its optima against the MILP."""

from dataclasses import replace
from itertools import combinations, permutations, product

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.control import Control
from hubctl.core.geometry import shortest_paths
from hubctl.methods.lagrangian.algorithm import Bounds, update_multipliers
from hubctl.methods.lagrangian.design.pairwise import batches, light_pairs
from hubctl.methods.lagrangian.design.pairwise.batches import Batches
from hubctl.methods.lagrangian.design.pairwise.relaxation import DesignRelaxation
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.tree.domain import CLOSED, FREE, OPEN, Domain
from hubctl.methods.lagrangian.design.tree.root import root_domain
from tests.models.design.combinations import agree, combination, optima
from tests.support import ROOT, close, optimum, random_network, subsets

ALLOCATIONS = ("single", 2, "multiple")
KINDS = {
    "profit": {"revenue": 9, "link_cost": 4},
    "direct": {"revenue": 9, "link_cost": 4, "direct": True, "direct_cost": 6},
    "free links": {"revenue": 9, "link_cost": 0},
    "two hubs a route": {"revenue": 9, "link_cost": 4, "route_hubs": 2},
    "median": {"model": "median", "p": 3},
    "q links": {"model": "median", "p": 3, "q": 2},
    "fixed cost": {"model": "fixed-cost", "link_cost": 12},
}


def networks(problem):
    """Each network that the model allows, and its profit, straight from the definition."""
    nodes, legs = range(problem.size), problem.commodities.legs
    link_cost = problem.stated.resources.links.cost
    for hubs in map(list, subsets(problem.sites.candidates, problem.two_way)):
        if problem.hub_count not in (None, len(hubs)):
            continue
        most = min(problem.hubs_per_node or len(hubs), len(hubs))
        choices = [[c for c in combinations(hubs, most) if i in c or i not in hubs] for i in nodes]
        ends = list((combinations if problem.two_way else permutations)(hubs, 2))
        for links in subsets(ends) if problem.chooses_links else [ends]:
            lengths = np.where(np.eye(problem.size), 0, np.inf)
            for k, l in [*links, *(link[::-1] for link in links if problem.two_way)]:
                lengths[k, l] = legs.transfer[k, l]
            joined = np.isfinite(shortest_paths(lengths)[np.ix_(hubs, hubs)]).all()
            if problem.link_count not in (None, len(links)) or (problem.two_way and not joined):
                continue
            paths = shortest_paths(lengths) if problem.commodities.transit else lengths
            fixed = problem.sites.cost[hubs].sum() + sum(link_cost[link] for link in links)
            for own in product(*choices):
                yield hubs, links, own, earnings(problem.stated, hubs, paths, own) - fixed


def earnings(problem, hubs, paths, own):
    commodities, legs, total = problem.commodities, problem.commodities.legs, 0
    for i, j in np.argwhere(problem.flows):
        costs = [commodities.unserved[i, j]]
        costs += [
            legs.collect[i, k] + paths[k, l] + legs.deliver[l, j]
            for k, l in product(own[i], own[j])
        ]
        if i not in hubs and j not in hubs:
            costs.append(problem.direct_unit_cost[i, j])
        total += problem.flows[i, j] * (commodities.revenue[i, j] - min(costs))
    return total


def resources(domain, hubs, links, own):
    """Which of the domain's resources a network has."""
    has, at = np.zeros(len(domain.states), bool), domain.hubs.tolist()
    is_hub, is_spoke, allocations, _, is_link = domain.blocks(has)
    is_hub[:] = np.isin(at, hubs)
    is_spoke[:] = ~is_hub
    for row, used in zip(allocations, own, strict=False):
        row[:] = np.isin(at, used)
    for k, l in links if len(is_link) else ():
        is_link[0, at.index(k), at.index(l)] = True
    return has


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("allocation", ALLOCATIONS)
@pytest.mark.parametrize("kind", KINDS)
def test_no_bound_rules_out_a_better_network(kind, allocation, seed, monkeypatch):
    """At any prices, converged or scrambled; in the whole domain, and with a resource decided."""
    monkeypatch.setattr(light_pairs, "LARGE", 0 if seed == 2 else np.inf)
    random, settings = np.random.default_rng(seed), KINDS[kind]
    network = random_network(seed, 4, candidate=np.arange(4) >= ("model" not in settings))
    settings = settings | {"alpha": 0.4, "hub_cost_scale": 0.2, "allocation": allocation}
    problem = Presolved.of(single_case(network, settings).pose())
    whole = root_domain(problem)
    every = [(resources(whole, *design), value) for *design, value in networks(problem)]
    has, profits = map(np.array, zip(*every, strict=True))
    root = DesignRelaxation(
        whole, Batches(problem.pairs, len(whole.hubs), Control()), 2 * problem.flows.sum()
    )
    for temperature in (5.0, 0.5, 0.05):
        for _ in range(6):
            update_multipliers(root, temperature * root.flow, Control())
        choice = np.arange(len(whole.states)) == random.choice(np.flatnonzero(whole.free))
        none, with_it = choice & False, has[:, choice][:, 0]
        for fixings, inside in (
            ((none, none), with_it | True),
            ((choice, none), ~with_it),
            ((none, choice), with_it),
        ):
            if not (node := root.copy()).restrict(*fixings):
                assert not inside.any()
                continue
            for noise in (0, 1):
                _, _, shifts, prices = node.projection
                node.projection = node.projection._replace(
                    shifts=shifts + noise * random.normal(size=len(shifts)),
                    row_prices=prices * random.uniform(1 - noise, 1 + noise, len(prices)),
                )
                bounds, held = (
                    Bounds.of(node.evaluate(0)),
                    has[inside][:, node.domain.places_in(whole)],
                )
                limits = np.where(held, bounds.if_open, bounds.if_closed)[:, node.free]
                assert (profits[inside] <= limits.min(axis=1, initial=bounds.profit) + 1e-9).all()
    if problem.hub_count is None:  # the price of exactly p hubs cannot follow so sudden a cooling
        assert Bounds.of(root.evaluate(0)).profit < profits.max() + 0.05 * abs(profits.max())


@pytest.mark.parametrize("allocation", ALLOCATIONS)
@pytest.mark.parametrize("kind", KINDS)
def test_the_bounds_alone_find_the_optimum(kind, allocation, without_heuristics):
    seed = list(KINDS).index(kind) + ALLOCATIONS.index(allocation)
    settings = KINDS[kind] | {"alpha": 0.3, "hub_cost_scale": 0.2, "allocation": allocation}
    settings |= [{}, {"open_hubs": [1]}, {"closed_hubs": [2]}][seed // 3 % 3]
    network = random_network(seed, 6)
    expected = optimum(network, method="milp", formulation="pairs", **settings)
    assert optimum(network, **settings) == close(expected)


@pytest.mark.parametrize("seed", range(100, 118))
def test_light_pairs_may_go_without_multipliers(seed, monkeypatch, without_heuristics):
    monkeypatch.setattr(light_pairs, "LARGE", 0)
    monkeypatch.setattr(light_pairs, "WITHOUT_ANY", 3.0)
    monkeypatch.setattr(light_pairs, "WITHOUT_LINKS", 15.0)
    ours, theirs = optima(combination(seed, (4,)))
    assert agree(ours, theirs), (ours, theirs)


@pytest.mark.parametrize("seed", range(118, 136))
def test_light_pairs_may_rest(seed, monkeypatch, without_heuristics):
    monkeypatch.setattr(light_pairs, "LARGE", 0)
    monkeypatch.setattr(light_pairs, "RESTING", 0.5)
    monkeypatch.setattr(light_pairs, "RESTING_PAIRS", 0)
    ours, theirs = optima(combination(seed, (4,)))
    assert agree(ours, theirs), (ours, theirs)


def test_joining_the_batches_keeps_the_bound(monkeypatch):
    settings = {"revenue": 7, "link_cost": 8, "alpha": 0.4, "allocation": "single"}
    problem = Presolved.of(single_case(random_network(3, 6), settings).pose())
    monkeypatch.setattr(batches, "batch_count", lambda steps: 8)
    root = DesignRelaxation(root_domain(problem), Batches(problem.pairs, 6, Control()))
    update_multipliers(root, 0.1 * root.flow, Control())
    joined, none = root.copy(), np.zeros_like(root.free)
    joined.restrict(none, none)
    assert (len(root.multipliers), len(joined.multipliers)) == (8, 2)
    before, after = (Bounds.of(node.evaluate(0)) for node in (root, joined))
    assert after.profit == pytest.approx(before.profit, rel=1e-12)
    assert after.if_open == pytest.approx(before.if_open, rel=1e-12)


@pytest.mark.parametrize("allocation", ["single", 2])
@pytest.mark.parametrize("alpha", [0.1, 0.4, 1])
def test_the_long_warm_up_keeps_the_optimum(alpha, allocation, monkeypatch, without_heuristics):
    monkeypatch.setattr(Domain, "has_dear_rounds", True)
    network = random_network(3, 6)
    settings = {"revenue": 7, "link_cost": 8, "alpha": alpha, "allocation": allocation}
    expected = optimum(network, method="milp", formulation="pairs", **settings)
    assert optimum(network, **settings) == close(expected)


@pytest.mark.parametrize(
    ("seed", "settings"),
    [
        (0, {"revenue": 7, "link_cost": 8, "route_hubs": 2}),
        (1, {"revenue": 6, "link_cost": 8, "allocation": "single"}),
        (2, {"revenue": 6, "link_cost": 8, "allocation": 2, "direct": True, "direct_cost": 9}),
        (3, {"model": "median", "p": 7, "allocation": 2}),
        (4, {"model": "fixed-cost", "link_cost": 8}),
    ],
)
def test_many_hubs(seed, settings):
    network, settings = random_network(seed, 12), settings | {"alpha": 0.3, "hub_cost_scale": 1.5}
    result = hubctl.solve(network, **settings)
    assert (result.status, len(result.hubs) >= 6) == ("optimal", True)
    assert result.objective == close(
        optimum(network, method="milp", formulation="pairs", **settings)
    )


@pytest.mark.parametrize(
    ("settings", "expected"),
    [
        ({"revenue": 900, "alpha": 0.2, "allocation": "single", "hub_cost_scale": 1}, 15884731.75),
        ({}, 24981816.69),
        ({"allocation": "single"}, 24573050.47),
    ],
)
def test_the_example_network_with_many_hubs(settings, expected):
    """The optima are those of the MILP by pairs, which is too slow to solve here."""
    usual = {"revenue": 1100, "alpha": 0.4, "link_cost": 100_000, "hub_cost_scale": 0.5}
    found = optimum(ROOT / "instances/example.xlsx", **usual | settings)
    assert found == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("allocation", ["single", "multiple"])
@pytest.mark.parametrize("model", ["profit", "median"])
def test_opposite_pairs_merge_only_when_they_mirror_each_other(model, allocation):
    settings = {"revenue": 12} if model == "profit" else {"model": model, "p": 3}
    settings |= {"alpha": 0.5, "allocation": allocation}
    network = random_network(0, 6)
    for collection in (1, 3):
        case = settings | {"collection": collection}
        pairs = Presolved.of(single_case(network, case).pose()).pairs
        is_mirrored = collection == 1 or (model, allocation) == ("median", "single")
        assert len(pairs.flow) == (15 if is_mirrored else 30)
        assert optimum(network, **case) == close(optimum(network, method="milp", **case))


def test_opposite_pairs_merge_where_rounding_alone_tells_them_apart():
    network = random_network(0, 6)
    noisy = replace(network, distances=network.distances * (1 + 4e-16 * np.tri(6)))
    settings = {"model": "median", "p": 3, "alpha": 0.5, "allocation": "multiple"}
    assert not np.array_equal(noisy.distances, noisy.distances.T)
    assert len(Presolved.of(single_case(noisy, settings).pose()).pairs.flow) == 15


def test_threads_change_nothing():
    settings = {"normalize": True, "revenue": 2000, "alpha": 0.4, "hub_cost": 100, "link_cost": 10}
    one, two = (hubctl.solve("cab100-36", threads=count, **settings) for count in (1, 2))
    assert (one.solution, one.bound, one.measures) == (two.solution, two.bound, two.measures)


def test_counts_settle_what_they_leave_no_choice_about():
    case = single_case(random_network(0, 4), {"model": "median", "p": 3, "q": 2, "alpha": 1})
    whole = root_domain(Presolved.of(case.pose()))
    chosen, none = np.zeros((2, len(whole.states)), bool)
    whole.blocks(chosen).links[0, 0, [1, 2]] = True
    star = whole.decided(none, chosen)
    hubs, _, allocations, _, (links,) = star.blocks(star.states)
    assert (star.hubs.tolist(), hubs.tolist(), links[1, 2]) == ([0, 1, 2], [OPEN] * 3, CLOSED)
    assert allocations.tolist() == [*(OPEN * np.eye(3)).tolist(), [FREE] * 3]
    whole.blocks(chosen).links[0, 0, 3] = True
    assert whole.decided(none, chosen) is None


def test_one_hub_opens_even_if_no_flow_needs_it():
    network = hubctl.Network(
        np.zeros((3, 3)), [[0, 9, 2], [9, 0, 4], [2, 4, 0]], hub_cost=[16, 27, 8]
    )
    assert optimum(network, model="fixed-cost", alpha=0.3, link_cost=1) == 8


def test_a_pair_that_no_route_can_carry_makes_a_median_infeasible():
    network = random_network(0, 5)
    distances = network.distances.copy()
    distances[0, 1:] = np.inf
    result = hubctl.solve(replace(network, distances=distances), model="median", p=2, alpha=0.5)
    assert (result.status, result.objective) == ("infeasible", None)
    assert "node 1" in result.message


def test_the_price_of_few_links_among_many_does_not_run_away():
    """At their least values, the 2,450 links together already exceed q."""
    settings = {"normalize": True, "revenue": 1500, "alpha": 0.4, "hub_cost": 100, "link_cost": 10}
    problem = Presolved.of(single_case("cab100-50", settings | {"q": 3}).pose())
    root = DesignRelaxation(root_domain(problem), Batches(problem.pairs, 50, Control()))
    for temperature in (14, 11, 9, 7, 5, 4):
        update_multipliers(root, temperature, Control())
    assert 531.33 < Bounds.of(root.evaluate(0)).profit < 1.2 * 531.33


@pytest.mark.parametrize(
    "settings",
    [
        {"model": "median", "p": 8, "q": 9, "allocation": "multiple"},
        {"model": "fixed-cost", "hub_cost": 1e7, "link_cost": 1e5},
    ],
)
def test_links_that_all_tie_need_no_branching(settings):
    result = hubctl.solve("cab10", alpha=0, **settings)
    assert (result.status, result.measures["link_nodes"]) == ("optimal", 0)
    free_links = {key: value for key, value in settings.items() if key != "q"} | {"link_cost": 0}
    tree = settings.get("link_cost", 0) * (len(result.hubs) - 1)
    assert result.objective == close(optimum("cab10", alpha=0, **free_links) + tree)
