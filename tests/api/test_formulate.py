"""A user's own rows."""

import pulp
import pytest

import hubctl
from hubctl.experiment import own_rows
from tests import every_model
from tests.api.test_alternatives import by_enumeration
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


def test_a_solver_that_ignores_a_row_is_caught(monkeypatch):
    problem = hubctl.formulate(line_network(), **PROFIT)
    problem += problem.hub["A"] == 1, "mine"
    solve = own_rows.solve_milp
    monkeypatch.setattr(
        own_rows,
        "solve_milp",
        lambda _, *rest, **more: solve(problem._milp.formulation.model, *rest, **more),
    )
    result = problem.solve()
    assert result.status == "unproven" and result.solution is None
    assert "breaks your row mine" in result.message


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
