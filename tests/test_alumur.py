"""Alumur's models against enumeration of every hub set, link set and allocation."""

from itertools import combinations, pairwise, permutations, product

import numpy as np
import pytest
from scipy.optimize import linprog

import hubctl
from hubctl.api.running import single_case
from hubctl.errors import VerificationError
from hubctl.methods.covering.journeys import add_journeys
from hubctl.methods.multimodal.allocation import share_out
from hubctl.methods.starts import incomplete as starts
from hubctl.network.geometry import shortest_paths
from hubctl.solvers.control import Control
from tests.support import close, line_network, optimum, random_network, subsets

METHODS = ("auto", "milp")


def networks(size, p=None, q=None):
    for hubs in subsets(range(size), 1):
        for links in subsets(combinations(hubs, 2)) if p in (None, len(hubs)) else ():
            linked = np.eye(size, dtype=bool)
            for k, l in links:
                linked[k, l] = linked[l, k] = True
            is_connected = np.linalg.matrix_power(linked[np.ix_(hubs, hubs)], size).all()
            if is_connected and q in (None, len(links)):
                for hub_of in product(*([i] if i in hubs else hubs for i in range(size))):
                    yield list(hubs), links, linked, np.array(hub_of)


def transport(network, alpha, linked, hub_of):
    d, nodes = network.distances, np.arange(network.size)
    between = alpha * shortest_paths(np.where(linked, d, np.inf))[np.ix_(hub_of, hub_of)]
    return (network.flows * (d[nodes, hub_of][:, None] + between + d[hub_of, nodes])).sum()


def longest(network, alpha, hubs, linked, hub_of, three_stop=False):
    t = np.maximum(network.distances, network.distances.T)
    r, legs = {k: t[hub_of == k, k].max() for k in hubs}, np.where(linked, alpha * t, np.inf)
    if three_stop:
        return max(
            min(max(r[m], r[k] + legs[k, m]) + legs[m, l] + r[l] for m in hubs)
            for k, l in product(hubs, hubs)
        )
    return max(r[k] + shortest_paths(legs)[k, l] + r[l] for k, l in product(hubs, hubs))


def fixed(network, hubs, links, per_distance):
    d = (network.distances + network.distances.T) / 2
    return network.hub_cost[hubs].sum() + sum(d[link] if per_distance else 9 for link in links)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("p", "q"), [(1, 0), (2, 1), (3, 2), (4, 3), (4, 4), (4, 6)])
def test_median_and_center(seed, p, q):
    network, every = random_network(seed, 6), list(networks(6, p, q))
    cost = min(transport(network, 0.6, linked, hub_of) for _, _, linked, hub_of in every)
    beta = min(longest(network, 0.6, hubs, linked, hub_of) for hubs, _, linked, hub_of in every)
    for method in METHODS:
        settings = {"p": p, "q": q, "alpha": 0.6, "method": method}
        assert optimum(network, model="median", **settings) == close(cost)
        assert optimum(network, model="center", **settings) == close(beta)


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
def test_fixed_cost(seed):
    network = random_network(seed, 5)
    least = min(
        transport(network, 0.4, linked, hub_of) + fixed(network, hubs, links, False)
        for hubs, links, linked, hub_of in networks(5)
    )
    for method in METHODS:
        assert optimum(network, model="fixed-cost", alpha=0.4, link_cost=9, method=method) == close(
            least
        )


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("model", ["covering", "three-stop"])
def test_covering(seed, model):
    network, per_distance = random_network(seed, 5, hub_cost=np.arange(5.0) + 1), seed % 2
    options = [
        (
            longest(network, 0.6, hubs, linked, hub_of, model == "three-stop"),
            fixed(network, hubs, links, per_distance),
        )
        for hubs, links, linked, hub_of in networks(5)
    ]
    tightest = min(options)[0]
    for beta, method in product(tightest * np.array([0.99, 1, 1.2, 1.7]), METHODS):
        least = min((cost for time, cost in options if time <= beta * (1 + 1e-9)), default=None)
        link_cost = "distance" if per_distance else 9
        found = optimum(
            network, model=model, alpha=0.6, beta=beta, link_cost=link_cost, method=method
        )
        assert found == close(least)


@pytest.mark.parametrize("seed", range(4))
def test_covering_through_extra_hubs_equals_the_milp(seed):
    settings = {"model": "covering", "alpha": 0.5, "hub_cost": 0.2, "link_cost": "distance"}
    settings |= {"beta": "center", "beta_hubs": 3}
    network = random_network(seed, 7)
    assert optimum(network, **settings) == close(optimum(network, method="milp", **settings))


@pytest.mark.parametrize("seed", range(6))
def test_journeys_added_pair_by_pair_equal_the_tree_search(seed, monkeypatch):
    settings = {"model": "covering", "alpha": 0.8, "hub_cost": 0.2, "link_cost": "distance"}
    settings |= {"beta": "center", "beta_hubs": 3 + seed % 2}
    network = random_network(seed, 7, candidate=np.arange(7) >= seed // 3)
    expected = optimum(network, **settings)
    monkeypatch.setattr("hubctl.methods.covering.journeys.FIRST_PAIRS", 1)
    center = hubctl.solve(network, model="center", alpha=0.8, p=settings.pop("beta_hubs"))
    problem = single_case(network, settings | {"beta": center.objective}).pose()
    best = starts.covering(problem, Control())
    add_journeys(problem, best, Control())
    assert (best.objective, -best.bound) == (close(expected), close(expected))


def with_link_capacity(network, alpha, p, q, capacity):
    """Each design's flows from an LP over all paths."""
    d, best = network.distances, None
    for hubs, links, linked, hub_of in networks(network.size, p, q):
        ends = [tuple(pair) for pair in np.argwhere(network.flows)]
        routes = [
            ((i, j), {(min(arc), max(arc)) for arc in pairwise(path)}, path)
            for (i, j), count in product(ends, range(1, p + 1))
            for path in permutations(hubs, count)
            if (path[0], path[-1]) == (hub_of[i], hub_of[j])
            and all(linked[arc] for arc in pairwise(path))
        ]
        found = linprog(
            [
                d[i, path[0]] + alpha * sum(d[arc] for arc in pairwise(path)) + d[path[-1], j]
                for (i, j), _, path in routes
            ],
            [[link in used for _, used, _ in routes] for link in links],
            [capacity] * len(links),
            [[pair == own for own, *_ in routes] for pair in ends],
            [network.flows[pair] for pair in ends],
        )
        if found.success and found.fun < (best or np.inf):
            best = found.fun
    return best


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("q", "share"), [(3, 0.27), (3, 0.22), (2, 0.45), (2, 0.01)])
def test_link_capacities(seed, q, share):
    network = random_network(seed, 4)
    capacity = share * network.flows.sum()
    settings = {"model": "median", "alpha": 0.5, "p": 3, "q": q, "link_capacity": capacity}
    expected = with_link_capacity(network, 0.5, 3, q, capacity)
    for method, formulation in (("auto", "thesis"), ("milp", "thesis"), ("milp", "pairs")):
        found = optimum(network, method=method, formulation=formulation, **settings)
        assert found == close(expected)


@pytest.mark.parametrize(
    "rule", [{"allocation": "multiple"}, {"allocation": 2}, {"allocation": 2, "route_hubs": 2}]
)
def test_link_capacities_under_other_rules(rule):
    network, settings = random_network(0, 5), {"model": "fixed-cost", "alpha": 0.2, "link_cost": 1}
    free = optimum(network, **settings | rule)
    settings |= rule | {"link_capacity": 0.08 * network.flows.sum()}
    result = hubctl.solve(network, **settings)
    assert "capacities bind" in result.message and result.objective > free + 1
    assert result.objective == close(optimum(network, formulation="pairs", **settings))
    case = single_case(network, settings | {"link_capacity": 1})
    with pytest.raises(VerificationError, match="over its capacity"):
        case.model.audit(case.pose(), result.solution)
    with pytest.raises(VerificationError, match="not served in full"):
        case.model.audit(case.pose(), result.solution | {"routes": result.solution["routes"][1:]})


@pytest.mark.parametrize("letters", ["none", "B", "C", "D", "ABCD"])
def test_valid_inequalities_cut_off_no_optimum(letters):
    network, settings = random_network(2, 5), {"model": "center", "p": 4, "q": 3, "alpha": 0.8}
    assert optimum(network, method="milp", inequalities=letters, **settings) == close(
        optimum(network, **settings)
    )


def multimodal_by_enumeration(problem):
    size, best = len(problem.flows), None
    for hubs, links, _, hub_of in networks(size, problem.hub_count):
        access = problem.access_time[range(size), hub_of]
        for air in combinations(links, problem.air_count):
            mode = {arc: int(link in air) for link in links for arc in (link, link[::-1])}
            cost = sum(problem.link_cost[mode[link]][link] for link in links)
            cost += sum(
                (problem.air_hub_cost if any(k in e for e in air) else problem.sites.cost)[k]
                for k in hubs
            )
            cost += problem.flows.sum(axis=1) @ problem.access_cost[range(size), hub_of]
            cost += problem.flows.sum(axis=0) @ problem.access_cost[hub_of, range(size)]
            for k, l in product(hubs, hubs):
                slack = min(
                    bound
                    - sum(access[members & (hub_of == h)].max(initial=-np.inf) for h in (k, l))
                    for members, bound in problem.services
                )
                paths = [
                    list(pairwise(p))
                    for n in range(1, 3 if problem.is_complete else len(hubs) + 1)
                    for p in permutations(hubs, n)
                    if (p[0], p[-1]) == (k, l)
                ]
                volume = problem.flows[np.ix_(hub_of == k, hub_of == l)].sum()
                cost += min(
                    (
                        volume * sum(problem.unit_cost[mode[arc]][arc] for arc in arcs)
                        for arcs in paths
                        if set(arcs) <= set(mode)
                        and sum(problem.link_time[mode[arc]][arc] for arc in arcs) <= slack
                    ),
                    default=np.inf,
                )
            best = cost if cost < (best or np.inf) else best
    return best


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
    flows, between = random.uniform(1, 9, (5, 5)), random.uniform(0, 3, (3, 3))
    own = random.uniform(0, 30, (5, 3))
    np.fill_diagonal(between, 0)
    between[0, 1], own[0, seed % 3] = random.choice([1, 1e17, np.inf]), np.inf
    least = min(
        own[range(5), hub_of].sum() + (flows * between[np.ix_(hub_of, hub_of)]).sum()
        for hub_of in product(range(3), repeat=5)
    )
    bounds = [share_out(flows, between, own, rounds).min(axis=1).sum() for rounds in (0, 1, 5)]
    assert bounds[0] < bounds[1] and max(bounds) <= least * (1 + 1e-12)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        (
            {"model": "covering", "beta": 1, "hub_cost": 1, "link_cost": 1},
            "node 1 to node 3 takes at least 1.5",
        ),
        ({"model": "median", "p": 4}, "only 3 candidate"),
        ({"model": "center", "p": 3, "q": 1}, "2 to 3 links, not 1"),
    ],
)
def test_infeasible_cases_say_why(method, settings, reason):
    result = hubctl.solve(line_network(), alpha=0.5, method=method, **settings)
    assert (result.status, result.objective) == ("infeasible", None)
    assert reason in result.message


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "settings",
    [{"model": "covering"}, {"model": "multimodal", "p": 2, "q": 0, "air_speed": 1}],
)
def test_time_alone_is_not_blamed_when_links_are_unavailable(method, settings):
    settings = settings | {"alpha": 0.5, "beta": 100, "hub_cost": 1, "open_hubs": [1, 3]}
    result = hubctl.solve(line_network(), link_cost=np.inf, method=method, **settings)
    assert result.status == "infeasible" and "over the available legs and links" in result.message


def test_a_multimodal_network_that_costs_just_the_cutoff_leaves_the_proof_whole():
    flows, distances = [[0, 2, 0], [0, 0, 2], [0, 0, 0]], [[0, 2, 2], [2, 0, 3], [2, 3, 0]]
    settings = {"p": 2, "q": 0, "alpha": 0.5, "beta": 100, "air_speed": 1, "hub_cost": 0}
    network = hubctl.Network(flows, distances)
    assert optimum(network, model="multimodal", link_cost=2, gap=0.1, **settings) == close(9)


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


def test_center_on_cab():
    found = [
        optimum("cab25", model="center", p=2, alpha=alpha) for alpha in (0.2, 0.4, 0.6, 0.8, 1)
    ]
    assert found == pytest.approx([2131.2, 2402.5, 2558.7, 2714.9, 2827.2], abs=0.05)


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"links": []}, "do not join"),
        ({"allocation": [[1], [3], [3]]}, "a journey takes"),
        ({"allocation": [[1], [1], [1]]}, "allocated to itself"),
        ({"allocation": [[1], [1, 3], [3]]}, "more than one hub"),
    ],
)
def test_the_verifier_refuses(change, rule):
    case = single_case(
        line_network(),
        {"model": "covering", "alpha": 0.5, "beta": 2.5, "hub_cost": 1, "link_cost": 1},
    )
    solution = {"hubs": [1, 3], "links": [[1, 3]], "allocation": [[1], [1], [3]]}
    assert case.model.audit(case.pose(), solution).objective == 3
    with pytest.raises(VerificationError, match=rule):
        case.model.audit(case.pose(), solution | change)
