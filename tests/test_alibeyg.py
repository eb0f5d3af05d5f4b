"""The models of Alibeyg et al. against enumeration of every design, and against each other."""

from itertools import combinations, product

import numpy as np
import pytest
from scipy.optimize import linprog

import hubctl
from hubctl.api.running import single_case
from hubctl.errors import VerificationError
from hubctl.methods.lagrangian.algorithm import Bounds, update_multipliers
from hubctl.methods.lagrangian.service import family
from hubctl.methods.lagrangian.service.groups import Groups
from hubctl.methods.lagrangian.service.relaxation import ServiceRelaxation
from hubctl.methods.lagrangian.service.routes import list_routes
from hubctl.methods.lagrangian.service.routing import route
from hubctl.methods.lagrangian.service.submip import solve_submip
from hubctl.methods.starts.service import start
from hubctl.solvers.control import Control
from tests.support import close, line_network, optimum, random_network, subsets

COSTS = {"revenue": 6.5, "alpha": 0.4, "hub_cost_scale": 0.2, "served_cost": "20%"}
COSTS |= {"link_cost": "40%", "access_cost": "25%"}
MODELS = {
    "po1": {},
    "po2": {},
    "so1": {"beta": 0.9},
    "so2": {"beta": "85%"},
    "pom1": {"levels": 3, "level_demand": 0.6, "level_price": 1.3},
    "pom2": {
        "levels": 2,
        "level_demand": 0.6,
        "capacity": 14,
        "capacity_levels": 2,
        "level_cost": 0.5,
    },
}


@pytest.fixture(autouse=True)
def branch_even_on_few_routes(monkeypatch):
    monkeypatch.setattr(family, "FEW_ROUTES", -1)


def designs(problem):
    """Roles are 0 for unserved, 1 for served and 2 for a hub."""
    for roles in product(range(3), repeat=problem.size):
        hubs, active = ([i for i, role in enumerate(roles) if role >= least] for least in (2, 1))
        possible = [edge for edge in combinations(active, 2) if set(edge) & set(hubs)]
        if problem.sites.allowed[hubs].all():
            sizes = product(range(len(problem.cost_levels)), repeat=len(active))
            for links, access, levels in product(
                subsets(combinations(hubs, 2)), subsets(possible), sizes
            ):
                yield hubs, dict(zip(active, levels, strict=True)), links, access


def design_profit(problem, hubs, levels, links, access):
    legs, routes = problem.legs, []
    for i, j, k, l, v in product(levels, levels, hubs, hubs, range(len(problem.demand_levels))):
        uses = ((i, k, access), (k, l, links), (l, j, access))
        if problem.flows[i, j] and all(
            a == b or (min(a, b), max(a, b)) in edges for a, b, edges in uses
        ):
            flow = problem.flows[i, j] * problem.demand_levels[v]
            cost = legs.collect[i, k] + legs.transfer[k, l] + legs.deliver[l, j]
            routes.append(
                (
                    (i, j),
                    {k, l},
                    flow,
                    flow * (problem.revenue[i, j] * problem.price_levels[v] - cost),
                )
            )
    costs = sum(problem.link_cost[e] for e in links) + sum(problem.access_cost[e] for e in access)
    costs += sum(
        (problem.sites.cost if i in hubs else problem.served_cost)[i] * problem.cost_levels[t]
        for i, t in levels.items()
    )
    best = {}
    for pair, *_, profit in routes:
        best[pair] = max(profit, best.get(pair, -np.inf))
    if problem.model == "po2":
        owed = [pair for pair in product(levels, levels) if problem.flows[pair]]
        return sum(best.get(pair, -np.inf) for pair in owed) - costs
    if problem.model == "pom2" and routes:
        rows = [[pair == route[0] for route in routes] for pair in best]
        rows += [
            [flow * (i in via if i in hubs else pair.count(i)) for pair, via, flow, _ in routes]
            for i in levels
        ]
        room = [
            problem.capacity[i] * problem.capacity_levels[t] * (1 if i in hubs else 0.5)
            for i, t in levels.items()
        ]
        return -linprog([-route[-1] for route in routes], rows, [1] * len(best) + room).fun - costs
    total, owed = 0, problem.beta
    for pair in sorted(best, key=lambda pair: -best[pair] / problem.commitment[pair]):
        share = 1 if best[pair] > 0 else np.clip(owed / problem.commitment[pair], 0, 1)
        total, owed = total + share * best[pair], owed - share * problem.commitment[pair]
    return total - costs if owed < 1e-12 else -np.inf


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("model", MODELS)
def test_both_methods_equal_enumeration(seed, model):
    size = 3 if model == "pom2" else 4
    network = random_network(seed, size, candidate=np.arange(size) > 0)
    settings = COSTS | MODELS[model] | {"model": model}
    problem = single_case(network, settings).pose()
    expected = max(design_profit(problem, *design) for design in designs(problem))
    for method in ("auto", "milp"):
        assert optimum(network, method=method, **settings) == close(expected)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("model", ["po1", "po2", "so1", "so2"])
def test_branching_equals_the_milp(seed, model):
    network, settings = (
        random_network(seed, 6),
        COSTS | MODELS[model] | {"model": model, "lp_gap": True},
    )
    ours, theirs = (hubctl.solve(network, method=method, **settings) for method in ("auto", "milp"))
    assert (ours.status, ours.objective) == ("optimal", close(theirs.objective))
    assert ours.measures["lp_gap_pct"] == pytest.approx(theirs.measures["lp_gap_pct"], abs=0.01)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("model", MODELS)
def test_the_tree_alone_finds_the_optimum(seed, model, monkeypatch):
    monkeypatch.setattr(family, "THRESHOLDS", ())
    monkeypatch.setattr(family.ServiceFamily, "dives", -1)
    network, settings = random_network(seed, 5), COSTS | MODELS[model] | {"model": model}
    assert optimum(network, **settings) == close(optimum(network, method="milp", **settings))


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("settings", [{}, {"open_hubs": [1], "closed_hubs": [2], "gap": 0}])
def test_a_milp_finishes_the_designs_that_the_bound_leaves(seed, settings, monkeypatch):
    network, settings = random_network(seed, 5), COSTS | MODELS["pom2"] | settings
    expected = optimum(network, model="pom2", method="milp", **settings | {"gap": 1e-6})
    monkeypatch.setattr(family, "THRESHOLDS", ())
    monkeypatch.setattr(family.ServiceFamily, "dives", -1)
    for routes in (40, 10_000):
        monkeypatch.setattr(family, "FEW_ROUTES", routes)
        assert optimum(network, model="pom2", **settings) == close(expected)


@pytest.mark.parametrize("seed", range(6))
def test_a_submip_is_bounded_by_its_own_best_design(seed):
    problem = single_case(
        random_network(seed, 3), COSTS | MODELS["pom2"] | {"model": "pom2"}
    ).pose()
    groups, rng = Groups(problem), np.random.default_rng(seed)
    allowed = groups.whole & (rng.random(len(groups.cost)) < 0.7)
    allowed |= groups.last(groups.whole) & (groups.total(allowed) == 0)[groups.group]
    relaxation = ServiceRelaxation(groups, list_routes(groups, Control())).within(allowed)
    members = np.split(np.arange(len(allowed)), groups.starts[1:])
    each = product(*(group[relaxation.allowed[group]] for group in members))
    fixed = (relaxation.within(np.isin(np.arange(len(allowed)), design)) for design in each)
    expected = max(route(design, Control()).bound for design in fixed)
    assert solve_submip(relaxation, start(problem, Control())) == close(expected)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("model", MODELS)
def test_no_bound_falls_below_a_design_with_that_option(seed, model):
    network = random_network(seed, 3, candidate=np.arange(3) >= (model == "pom2"))
    problem = single_case(network, COSTS | MODELS[model] | {"model": model}).pose()
    groups = Groups(problem)
    best_with = np.full(len(groups.cost), -np.inf)
    for hubs, levels, links, access in designs(problem):
        built = [(groups.hub if i in hubs else groups.served)[i, -1 - t] for i, t in levels.items()]
        built += [groups.link[edge] for edge in links] + [groups.access[edge] for edge in access]
        chosen = groups.last(np.isin(np.arange(len(groups.cost)), [*groups.starts, *built]))
        profit = design_profit(problem, hubs, levels, links, access)
        best_with[chosen] = np.maximum(best_with[chosen], profit)
    relaxation = ServiceRelaxation(groups, list_routes(groups, Control()))
    relaxation.pace = relaxation.pace._replace(rounds=4)
    for temperature in (30.0, 10.0, 3.0, 1.0):  # converged or not
        update_multipliers(relaxation, temperature, Control())
        bounds = Bounds.of(relaxation.evaluate(1e3))
        assert bounds.profit >= best_with.max() - 1e-9
        assert (bounds.if_open >= best_with - 1e-9)[relaxation.allowed].all()
    assert (bounds.if_open[relaxation.allowed] < bounds.profit - 1).any()


@pytest.mark.parametrize(
    "settings",
    [
        {"served_cost": 0, "link_cost": 0, "access_cost": 0},
        {"served_cost": "150%", "open_hubs": [1]},
        {"served_capacity": 0},
        {"level_cost": 1.2, "level_demand": 1.3, "level_price": 0.9},
    ],
)
def test_levels_that_tie_or_run_backward(settings):
    network, settings = random_network(1, 4), COSTS | MODELS["pom2"] | settings
    ours, theirs = (optimum(network, model="pom2", method=m, **settings) for m in ("auto", "milp"))
    assert ours == close(theirs)


@pytest.mark.parametrize("seed", range(3))
def test_relations_between_the_models(seed):
    network = random_network(seed, 6)

    def profit(model, **settings):
        return optimum(network, model=model, **COSTS, **settings)

    po1 = profit("po1")
    assert profit("po2") <= po1 + 1e-6
    assert [profit("so1", beta=0), profit("so2", beta=0), profit("pom1", levels=1)] == close(
        [po1] * 3
    )
    assert profit("pom2", levels=1, capacity_levels=1, capacity=1e4) == close(po1)
    assert profit("so1", beta=1) == close(profit("so2", beta=1))
    assert profit("pom1", level_demand=0.8) >= po1 - 1e-6


def test_the_best_level_depends_on_the_route_cost():
    # From A to C, level 1 takes more (10 * 4 against 5 * 6), but level 2 earns 15, not 10.
    settings = {
        "revenue": 4,
        "alpha": 1,
        "hub_cost": 0,
        "levels": 2,
        "level_demand": 0.5,
        "level_price": 1.5,
    }
    result = hubctl.solve(line_network(), model="pom1", candidates=["B"], **settings)
    assert [1, 3, 1, 2, [2]] in result.solution["routes"]
    assert result.objective == close(15 + 8)


def test_commitments_and_capacities_can_come_from_a_simpler_model():
    network, settings = random_network(0, 6), COSTS | {"revenue": 3}
    served = hubctl.solve(network, model="po1", **settings).measures["served_pairs_pct"]
    raised = hubctl.solve(network, model="so1", beta="po1", beta_scale=1.3, **settings).measures
    assert raised["served_pairs_pct"] == close(1.3 * served) == close(100 * raised["beta_used"])
    limited = hubctl.solve(random_network(0, 4), model="pom2", levels=2, capacity_levels=2, **COSTS)
    assert limited.status == "optimal" and "basis" in limited.solution


@pytest.mark.parametrize(
    ("change", "settings", "rule"),
    [
        ({"access": []}, {}, "missing access edge"),
        ({"served": [1]}, {}, "not served"),
        ({}, {"model": "po2"}, "pair of served nodes"),
        ({}, {"model": "so1", "beta": 1}, "commitment"),
        ({}, {"model": "pom2", "capacity": 15}, "over its capacity"),
    ],
)
def test_the_verifier_refuses(change, settings, rule):
    solution = {"hubs": [2], "served": [1, 3], "capacity_levels": [1, 1, 1], "links": []}
    solution |= {"access": [[1, 2], [2, 3]], "routes": [[1, 3, 1, 1, [2]]]}
    case = single_case(
        line_network(), {"model": "po1", "revenue": 5, "alpha": 1, "hub_cost": 1} | settings
    )
    with pytest.raises(VerificationError, match=rule):
        case.model.audit(case.pose(), solution | change)


def test_fifteen_cities_equal_the_milp():
    settings = {
        "normalize": True,
        "revenue": "random",
        "alpha": 0.2,
        "hub_cost": 10,
        "model": "po1",
    }
    settings |= {"served_cost": "10%", "access_cost": "8%", "link_cost": "50%"}
    assert optimum("cab100-15", **settings) == close(
        optimum("cab100-15", method="milp", **settings)
    )


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_forced_hub_without_any_flow_costs_its_cheapest_level():
    network = hubctl.Network(np.zeros((11, 11)), 1 - np.eye(11))
    settings = {"model": "pom2", "capacity": 5, "alpha": 0.5, "hub_cost": 5, "revenue": 3}
    settings |= {"link_cost": 1, "open_hubs": [1], "candidates": [1, 2, 3]}
    assert optimum(network, **settings) == close(optimum(network, method="milp", **settings))
