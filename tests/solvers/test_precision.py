"""Numbers that defeat an unscaled solver, what `inf` means, and what is not called proven."""

import json
from dataclasses import replace
from threading import Event

import highspy
import numpy as np
import pytest

import hubctl
from hubctl import Network
from hubctl.api.running import single_case
from hubctl.core.control import Control, Status
from hubctl.core.errors import InputError, VerificationError
from hubctl.methods.common.outcome import Outcome
from hubctl.solvers import highs
from hubctl.solving.execute import execute
from hubctl.solving.proof import recheck, verified
from tests.support import close, every_solver, line_network, optimum, random_network

INF = np.inf
FAR = 1e8
LINE = {"revenue": 5, "alpha": 0.5, "hub_cost": 4, "link_cost": 1}


def free_hubs(flows, distances, capacity=None, **matrices):
    return Network(
        flows, distances, hub_cost=[0] * len(flows), capacity=capacity, matrices=matrices
    )


def ten_cities():
    cab = hubctl.load_network("cab25")
    return Network(cab.flows[:10, :10], cab.distances[:10, :10], hub_cost=[50, 50, FAR] + [50] * 7)


# fmt: off
HARD = {
    "a huge distance": (32, free_hubs(5 - 5 * np.eye(3), [[1, 10, 1e10], [6, 2, 9], [1e10, 10, 2]]),
        {"model": "median", "alpha": 0.2, "collection": 0, "distribution": 0, "p": 2, "q": 1}),
    "a huge link cost": (161.28, free_hubs(
        [[0, 9], [9, 0]], np.zeros((2, 2)), [200, 200], revenue=[[6, 5], [2, 5]]),
        {"model": "pom2", "alpha": 0.2, "link_cost": 1e12, "served_cost": 2, "levels": 3,
         "level_demand": 0.8, "level_price": 2, "capacity": "instance", "capacity_levels": 2,
         "level_capacity": 1.5, "level_cost": 1.3, "served_capacity": 2}),
    "skewed profits": (0.612, free_hubs(
        [[0, 8000, 0.002], [0, 0.004, 0], [0, 0.03, 0.2]], [[0, 4, 4], [4, 0, 8], [4, 8, 0]],
        link_cost=[[0, 5, 5], [5, 5, 10], [0, 5, 5]]),
        {"revenue": 3, "alpha": 0.2, "allocation": "single", "direct": True, "direct_cost": 0,
         "closed_hubs": [2]}),
    "skewed costs": (96.33676, free_hubs(
        [[2000, 0.0004, 40], [0.1, 0, 0], [0.003, 0, 0.1]], [[0, 10, 8], [8, 0, 3], [6, 2, 0]]),
        {"model": "multimodal", "p": 3, "q": 1, "beta": 20, "alpha": 0.5, "alpha_air": 0.3,
         "air_cost_scale": 1, "link_cost": 0, "times": 0, "air_times": 0}),
    "tiny times": (50, free_hubs(np.zeros((5, 5)), np.zeros((5, 5)),
        times=1e-6 * np.array([
            [1, 10.243, 18.365, 6.964, 21.8], [5.942, 4, 13.616, 6.945, 5.924],
            [20.924, 5.406, 4, 1.81, 11.273], [6.744, 8.824, 4.442, 3, 7.961],
            [14.284, 20.183, 3.272, 6.919, 1]]),
        link_cost=20 * np.array([
            [2, 0, 1, 0, 2], [1, 2, 1, 2, 2], [2, 1, 0, 0, 1], [2, 0, 0, 1, 0], [0, 1, 2, 2, 0]])),
        {"model": "covering", "alpha": 0.5, "closed_hubs": [4], "beta": 22.83e-6}),
}
# fmt: on


@every_solver
@pytest.mark.parametrize("name", HARD)
def test_hard_numbers(name, solver):
    expected, network, settings = HARD[name]
    for method in ("auto", "milp"):
        assert optimum(network, method=method, solver=solver, **settings) == close(expected)


def test_multimodal_with_roads_marked_by_a_huge_distance():
    ground = np.array([[0, 0, 2, 0, 2], [1, 0, 2, 1, 2], [3, 4, 0, 0, 0], [0, 2, 1, 0, 1]])
    ground = 3.0 * np.vstack([ground, ground[2]])
    distances = ground.copy()
    distances[0, [1, 2, 4]] = distances[[1, 2, 4], 0] = FAR
    flows = [[0, 1, 1, 3, 2], [3, 1, 2, 2, 0], [2, 0, 1, 2, 1], [1, 1, 3, 2, 3], [3, 0, 1, 0, 1]]
    links = [[2, 2, 2, 0, 2], [1, 0, 0, 1, 2], [1, 1, 1, 0, 0], [1, 1, 2, 2, 2], [0, 0, 2, 1, 0]]
    matrices = {"times": ground, "air.csv": ground / 4, "link_cost": 20 * np.array(links)}
    network = free_hubs(3 * np.array(flows), distances, **matrices)
    settings = {"model": "multimodal", "alpha": 1, "p": 4, "q": 1, "beta": 16, "alpha_time": 1.3}
    settings |= {"air_handling": 1, "express": [2, 3], "beta_express": 4, "air_times": 0}
    case = single_case(network, settings)
    case = replace(case, settings=case.settings.model_copy(update={"air_times": "air.csv"}))
    result = execute(case, Control())
    assert (result.status, result.objective) == ("optimal", close(672))


@pytest.mark.parametrize("settings", [{"model": "po1"}, {"model": "so1", "beta": 0.9}])
def test_a_huge_hub_cost_among_ten_cities(settings):
    costs = {"alpha": 0.4, "revenue": 1500, "link_cost": 5, "access_cost": 1, "served_cost": 5}
    assert optimum(ten_cities(), normalize=True, **costs, **settings) == close(755.25382)


@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize(
    ("settings", "key"),
    [
        ({}, "link_cost"),
        ({"direct": True, "hub_cost": 40}, "direct_cost"),
        ({"model": "po1"}, "access_cost"),
        ({"model": "po1"}, "served_cost"),
        ({"model": "fixed-cost", "revenue": None}, "link_cost"),
        ({}, "hub_cost"),
        ({"model": "capacity", "link_cost": None, "capacity": 9}, "hub_cost"),
        ({"model": "po1"}, "hub_cost"),
        ({}, "capacity"),
        ({"model": "capacity", "link_cost": None}, "capacity"),
        ({"model": "pom2", "levels": 1, "capacity_levels": 1}, "capacity"),
        ({"model": "fixed-cost", "revenue": None}, "link_capacity"),
    ],
)
def test_inf_as_a_setting(settings, key, method):
    settings = {k: v for k, v in (LINE | settings).items() if v is not None} | {"method": method}
    result = hubctl.solve(line_network(), **settings | {key: INF})
    assert result.objective == close(optimum(line_network(), **settings | {key: 1000}))
    assert result.objective != close(optimum(line_network(), **settings | {key: 0}))
    stored = json.loads(json.dumps(result.settings, allow_nan=False))
    assert stored[key] == "inf"
    assert single_case(line_network(), stored).settings.model_dump(mode="json") == stored


@pytest.mark.parametrize(
    "settings",
    [
        {"model": "fixed-cost", "link_cost": 1, "hub_cost": INF},
        {"model": "covering", "link_cost": 1, "hub_cost": 1, "beta": 9, "times": INF},
    ],
)
def test_inf_as_a_setting_may_leave_no_network(settings):
    assert hubctl.solve(line_network(), alpha=0.5, **settings).status == "infeasible"


def test_shares_of_the_hub_cost_ignore_sites_that_are_not_available():
    network = line_network(hub_cost=[2, INF, 6])
    result = hubctl.solve(network, revenue=5, alpha=0.5, link_cost="25%", hub_cost_scale=0.5)
    assert (result.hubs, result.measures["total_link_cost"]) == ([1, 3], 0.5)
    assert 2 not in hubctl.solve(network, revenue=5, alpha=0.5, hub_cost_scale=0).hubs


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"revenue": 5, "open_hubs": [2]}, "open_hubs: B has a hub cost of inf"),
        ({"revenue": INF}, "revenue: expected a number"),
        ({"model": "po1", "revenue": "random"}, "a distance is inf"),
    ],
)
def test_where_inf_cannot_be(settings, cause):
    network = replace(line_network(hub_cost=[1, INF, 1]), distances=np.diag([INF], 2))
    with pytest.raises(InputError, match=cause):
        hubctl.solve(network, alpha=0.5, **settings)


@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        ({"model": "median", "p": 2}, "no "),
        ({"model": "center", "p": 2}, "from node 1 (A) to node 3 (C)"),
        ({"model": "so1", "beta": 1, "revenue": 5}, "commitment"),
        ({"model": "multimodal", "p": 2, "q": 0, "beta": 9, "air_speed": 9, "link_cost": 1}, "no "),
    ],
)
def test_an_island_makes_serving_everyone_infeasible(settings, reason, method):
    island = replace(line_network(), distances=[[0, 1, INF], [1, 0, INF], [INF, INF, 0]])
    result = hubctl.solve(island, alpha=0, hub_cost=1, method=method, **settings)
    assert result.status == "infeasible" and reason in result.message


def test_the_export_leaves_out_what_is_not_available(tmp_path):
    network = replace(line_network(), distances=[[0, 1, INF], [1, 0, 2], [3, 2, 0]])
    hubctl.export(network, tmp_path / "model.lp", **LINE)
    solver = highspy.Highs()
    solver.silent()
    solver.readModel(str(tmp_path / "model.lp"))
    solver.run()
    # Hubs B and C, linked both ways: 10 * (5 - 2) + 4 * (5 - 1) - 8 - 2
    assert [solver.getObjectiveValue(), optimum(network, **LINE)] == close([36, 36])


@pytest.mark.parametrize(
    "distort",
    [
        lambda solved: replace(solved, bound=solved.bound - 0.01 * abs(solved.bound)),
        lambda solved: replace(solved, bound=solved.bound + 0.01 * abs(solved.bound)),
        lambda solved: type(solved)(Status.INFEASIBLE),
    ],
    ids=["bound falls short", "bound is beaten", "a known network is denied"],
)
def test_a_solver_that_cannot_carry_the_proof(distort, monkeypatch):
    network = random_network(0, 5)
    settings = {"model": "median", "p": 2, "alpha": 0.5}
    least = optimum(network, method="milp", **settings)
    solve = highs.solve
    monkeypatch.setattr(highs, "solve", lambda request: distort(solve(request)))
    result = hubctl.solve(network, method="milp", **settings)
    assert result.status == "unproven" and "precision" in result.message
    assert result.bound < least == close(result.objective)


def test_the_checks_have_no_floor_of_one():
    tiny = {key: 1e-9 * value for key, value in LINE.items()} | {"alpha": 0.5}
    network = replace(line_network(), distances=1e-9 * line_network().distances)
    case = single_case(network, tiny)
    result = hubctl.solve(network, method="milp", **tiny)
    honest = Outcome(Status.OPTIMAL, result.objective, result.bound, result.solution)
    assert verified(case, case.pose(), honest, 0).objective == pytest.approx(38e-9, rel=1e-9, abs=0)
    for lie, rule in [({"objective": 39e-9}, "claimed"), ({"bound": 39e-9}, "at a gap")]:
        with pytest.raises(VerificationError, match=rule):
            verified(case, case.pose(), replace(honest, **lie), 0)
    with pytest.raises(VerificationError, match="objective is stored"):
        recheck(case, replace(result, objective=38.1e-9))


@pytest.mark.parametrize(
    ("settings", "key"),
    [
        ({"model": "so1", "beta": "po1", "revenue": 6}, "basis"),
        ({"model": "pom2", "revenue": 6, "levels": 2}, "basis"),
        ({"model": "covering", "beta": "center", "beta_hubs": 2, "link_cost": 1}, "center"),
    ],
)
def test_a_stop_in_the_simpler_problem_leaves_a_network_but_no_bound(settings, key):
    case = single_case(random_network(0, 5), {"alpha": 0.5} | settings)
    stop = Event()
    published = []

    def publish(make):
        stop.set()
        published.append(make)

    result = execute(case, Control(stop=stop, publish=publish))
    assert (result.status, result.bound) == ("interrupted", None)
    assert key in result.solution and "holds whatever its optimum is" in result.message
    assert verified(case, case.pose(), published[-1](), 0).objective == result.objective
