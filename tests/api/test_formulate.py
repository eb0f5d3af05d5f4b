"""A user's own rows."""

import copy

import pulp
import pytest

import hubctl
from hubctl.methods.milp import solving as milp_solving
from hubctl.solving.own_rows import case_milp
from hubctl.solving.own_rows import solve as own_rows
from tests import every_model
from tests.analysis.test_alternatives import by_enumeration
from tests.models.design import enumeration
from tests.models.design.combinations import agree, combination
from tests.support import close, line_network, optimum, random_network

PROFIT = {"revenue": 2.5, "alpha": 1, "hub_cost": 1, "link_cost": 1}


@pytest.mark.parametrize("name", ["profit", "median", "fixed-cost", "capacity", "po1", "covering"])
def test_a_row_on_hubs_by_enumeration(name):
    network, settings = every_model.case(name, 0)
    values, problem = by_enumeration(network, settings), hubctl.formulate(network, **settings)
    best = problem.solve()
    assert (best.status, best.objective) == ("optimal", close(optimum(network, **settings)))
    problem += pulp.lpSum(problem.hub[hub] for hub in best.hubs) <= len(best.hubs) - 1, "not_all"
    left = [value for hubs, value in values.items() if not set(best.hubs) <= set(hubs)]
    result = problem.solve()
    assert result.objective == close(
        (max if problem.sense == pulp.LpMaximize else min)(left, default=None)
    )
    assert result.solution is None or len(result.routes())


@pytest.mark.parametrize("flows", [False, True])
@pytest.mark.parametrize("seed", range(300, 312))
def test_without_rows_it_is_the_case(seed, flows):
    network, settings = combination(seed)
    settings = {key: one for key, one in settings.items() if not key.endswith(("_links", "_hubs"))}
    found = hubctl.formulate(network, flows=flows, gap=1e-8, **settings).solve()
    assert agree(found.objective, optimum(network, **settings))


def test_rows_that_settings_can_state_too():
    network, settings = random_network(1, 5), {"model": "fixed-cost", "alpha": 0.3, "link_cost": 4}
    problem = hubctl.formulate(network, flows=True, **settings)
    problem += problem.link[4, 2] == 1
    problem += problem.allocate[1, 2] == 1
    for hub in problem.hub:
        problem += problem.handled[hub] <= 85
    same = {"open_links": "2>4", "assign": "1>2", "capacity": 85, "capacity_counts": "handled"}
    assert problem.solve().objective == close(optimum(network, **settings | same)) is not None


def test_rows_may_call_for_what_loses_money():
    problem = hubctl.formulate(line_network(), flows=True, **PROFIT)
    problem += problem.served["A", "C"] >= 0.5
    assert problem.solve().objective == close(4 * 0.5 - 5 * 0.5 - 1)
    problem = hubctl.formulate(line_network(), **PROFIT)
    problem += problem.link["B", "A"] == 1
    result = problem.solve()
    assert (result.solution["links"], result.objective) == ([[2, 1]], close(2 - 3))
    assert result.plot().axes


def test_variables_of_the_user_s_own():
    problem = hubctl.formulate(line_network(), **PROFIT)
    pairs = problem.add_variable("pairs", 1, None, cat="Integer")
    problem += pulp.lpSum(problem.hub.values()) == 2 * pairs
    assert len(problem.solve().hubs) == 2
    problem += pairs >= 2, "two_pairs"
    assert "two_pairs" in problem.solve().message


@pytest.mark.parametrize("way", ["auto", "milp", "through a variable"])
@pytest.mark.parametrize("seed", range(200, 218))
def test_random_rows_by_enumeration(seed, way):
    network, settings = enumeration.tiny_case(seed)
    rows = enumeration.random_rows(seed, network, settings)
    method = "milp" if way == "milp" else "auto"
    problem = hubctl.formulate(network, gap=1e-8, method=method, **settings)
    for weights, sense, limit in rows:
        total = pulp.lpSum(
            weight * getattr(problem, kind)[tuple(nodes)]
            for (kind, *nodes), weight in weights.items()
        )
        if way == "through a variable":
            own = problem.add_variable("total", -50, 50)
            problem += own == total
            total = own
        problem += {"<=": total <= limit, ">=": total >= limit, "==": total == limit}[sense]
    best = enumeration.best_value(network, settings, lambda one: all(r.holds(one) for r in rows))
    result = problem.solve()
    assert result.status in ("optimal", "infeasible"), result.message
    assert result.objective == close(best)


@pytest.mark.parametrize("max_time", [None, 1000, 25])
def test_rows_may_split_a_pair_under_a_deadline(max_time):
    """Six units take the link at 10 each. The other four are collected at the far hub, at 20."""
    network = hubctl.Network([[0, 10], [0, 0]], [[0, 20], [20, 0]])
    settings = {"model": "median", "p": 2, "alpha": 0.5, "allocation": "multiple"}
    problem = hubctl.formulate(network, flows=True, max_time=max_time, **settings)
    problem += problem.collected[1] <= 6
    problem += problem.collected[2] <= 6
    assert problem.solve().objective == close(6 * 10 + 4 * 20)


@pytest.mark.parametrize("seed", range(8))
def test_rows_on_loads_under_a_deadline_equal_a_capacity(seed):
    network = random_network(seed, 4)
    settings = {"model": "fixed-cost", "alpha": 0.4, "link_cost": 3, "allocation": "multiple"}
    settings["max_time"] = 1.5 * network.distances.max()
    most = 0.4 * network.flows.sum()
    problem = hubctl.formulate(network, flows=True, gap=1e-8, **settings)
    for hub in problem.hub:
        problem += problem.collected[hub] <= most
    assert problem.solve().objective == close(optimum(network, capacity=most, **settings))


@pytest.mark.parametrize("names", [("a b", "a-b"), ("same", "same"), ("hub_1", "hub_2")])
def test_variables_are_told_apart_whatever_their_names(names):
    problem = hubctl.formulate(line_network(), **PROFIT)
    one, other = (problem.add_variable(name, 0, 1) for name in names)
    problem += one == 1
    problem += other == 0
    problem += problem.hub["A"] <= other
    problem += problem.hub["B"] >= one
    assert problem.solve().hubs == [2]


@pytest.mark.parametrize(("kind", "hubs"), [("sos1", [3]), ("sos2", [2, 3])])
def test_special_ordered_sets_hold(kind, hubs):
    settings = {"revenue": 9, "alpha": 0.1, "hub_cost": 1, "link_cost": 0}
    problem = hubctl.formulate(line_network(), **settings)
    assert problem.solve().hubs == [1, 2, 3]
    getattr(problem, kind)["few"] = {problem.hub[hub]: hub for hub in (3, 1, 2)}
    problem += problem.hub["C"] == 1
    assert problem.solve().hubs == hubs
    getattr(problem, kind)["endless"] = {problem.add_variable("any", 0): 1}
    with pytest.raises(hubctl.InputError, match=r"any .* needs both its bounds"):
        problem.solve()


@pytest.mark.parametrize(
    "copied", [lambda one: one.copy(), lambda one: one.deepcopy(), copy.copy, copy.deepcopy]
)
def test_a_copy_is_verified_and_has_rows_of_its_own(copied):
    problem = hubctl.formulate(line_network(), **PROFIT)
    problem += problem.hub["A"] == 1
    twin = copied(problem)
    twin += twin.hub["A"] == 0, "contrary"
    assert "contrary" in twin.solve().message
    assert 1 in problem.solve().hubs


def test_a_solver_that_ignores_a_row_is_caught(monkeypatch):
    problem = hubctl.formulate(line_network(), method="milp", **PROFIT)
    problem += problem.hub["A"] == 1, "mine"
    solve = milp_solving.solve_milp
    monkeypatch.setattr(
        milp_solving,
        "solve_milp",
        lambda _, *rest, **more: solve(problem.milp.formulation.model, *rest, **more),
    )
    result = problem.solve()
    assert result.status == "unproven" and result.solution is None
    assert "breaks your row mine" in result.message


@pytest.fixture
def without_a_milp(monkeypatch):
    def refuse(*_):
        raise AssertionError("the MILP was built")

    monkeypatch.setattr(case_milp, "formulate", refuse)


def test_rows_over_resources_need_no_milp(without_a_milp):
    settings = {"normalize": True, "revenue": 2000, "alpha": 0.2, "hub_cost": 50, "link_cost": 5}
    problem = hubctl.formulate("cab25", **settings)
    problem += problem.hub["Chicago"] + problem.hub["New York"] <= 1
    best = max(optimum("cab25", closed_hubs=[city], **settings) for city in (4, 17))
    result = problem.copy().solve()
    assert (result.status, result.objective) == ("optimal", close(best))
    assert [name for name, z in problem.hub.items() if z.varValue] == result.hub_names


def test_a_variable_s_bounds_hold_like_rows(without_a_milp):
    problem = hubctl.formulate(line_network(), **PROFIT)
    problem.link["B", "A"].lowBound = 1
    problem.hub["C"].upBound = 0
    assert problem.solve().solution["links"] == [[2, 1]]


def test_the_milp_is_there_when_it_is_asked_for(tmp_path):
    problem = hubctl.formulate(line_network(), **PROFIT)
    problem += problem.link["B", "A"] == 1, "mine"
    problem.writeLP(tmp_path / "case.lp")
    written = (tmp_path / "case.lp").read_text()
    assert "mine: link_2_1 = 1" in written and "link_needs_hub_2_1_2" in written
    problem += problem.hub["C"] == 1
    assert problem.solve().hubs == [1, 2, 3]
    assert len(problem.own_rows()) == 2


def test_a_row_on_flows_that_the_fast_answer_keeps_needs_no_solver(monkeypatch):
    settings = {"model": "median", "p": 2, "alpha": 0.5}
    problem = hubctl.formulate(line_network(), flows=True, **settings)
    problem += problem.handled["C"] <= 14
    with monkeypatch.context() as patch:
        patch.setattr(own_rows, "solve_milp", None)
        patch.setattr(milp_solving, "solve_milp", None)
        assert problem.solve().objective == close(23)
    problem.handled["C"].upBound = 4
    limited = optimum(line_network(), capacity=14, closed_hubs=["C"], **settings)
    assert 23 < problem.solve().objective == close(limited)


def test_mistakes():
    problem = hubctl.formulate(line_network(), **PROFIT, candidates="A,B")
    assert list(problem.hub) == ["A", "B"] and "C" not in problem.hub
    with pytest.raises(hubctl.InputError, match="must be candidates"):
        problem.hub["C"]
    with pytest.raises(AttributeError, match="flows=True"):
        problem.served["A", "C"]
    problem.objective += problem.hub["A"]
    with pytest.raises(hubctl.InputError, match="objective was changed"):
        problem.solve()
