"""Rows that no option states: the method reads them from the problem like any other."""

import numpy as np
import pytest

from hubctl.api.running import single_case
from hubctl.core.control import Control, Status
from hubctl.methods import find_method
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.parts.rows import Rows
from hubctl.models.design.verify import audit
from tests.models.design import enumeration
from tests.models.design.combinations import agree
from tests.models.design.random_rows import by_auto, by_milp, with_random_parts
from tests.support import close, line_network


def as_part(row, problem):
    weights = {kind: np.zeros(problem.resources.shape(kind)) for kind in Kind}
    for (kind, *nodes), weight in row.weights.items():
        weights[Kind(kind)][tuple(node - 1 for node in nodes)] = weight
    least = -np.inf if row.sense == "<=" else row.limit
    most = np.inf if row.sense == ">=" else row.limit
    return Rows.one("random", weights, least=least, most=most)


def variables_of(solution):
    """Those that are 1. Without a stored allocation, they are the ones that the routes use."""
    variables = {("hub", hub) for hub in solution["hubs"]}
    variables |= {("allocate", hub, hub) for hub in solution["hubs"]}
    variables |= {("link", *link) for link in solution["links"]}
    for node, hubs in enumerate(solution.get("allocation", ()), start=1):
        variables |= {("allocate", node, hub) for hub in hubs}
    for i, j, _, path in solution.get("routes", ()):
        variables |= {("allocate", i, path[0]), ("allocate", j, path[-1])}
    return variables


def assert_as_by_enumeration(seed, method="auto"):
    network, settings = enumeration.tiny_case(seed)
    rows = enumeration.random_rows(seed, network, settings)
    best = enumeration.best_value(network, settings, lambda one: all(r.holds(one) for r in rows))
    problem = single_case(network, settings).pose()
    problem = problem.with_rows(*(as_part(row, problem) for row in rows))
    outcome = find_method(settings["model"], method)(problem, Control(gap=1e-8))
    if outcome.solution:
        assert all(row.holds(variables_of(outcome.solution)) for row in rows)
        assert audit(problem, outcome.solution).objective == close(outcome.objective)
    if method == "auto" or outcome.status is not Status.UNPROVEN:
        assert outcome.status in (Status.OPTIMAL, Status.INFEASIBLE)
        assert outcome.objective == close(best)


@pytest.mark.parametrize("seed", range(60))
def test_random_rows_as_by_enumeration(seed):
    assert_as_by_enumeration(seed)


@pytest.mark.parametrize("seed", range(60, 96))
def test_the_tree_alone_keeps_random_rows(seed, without_heuristics):
    assert_as_by_enumeration(seed)


@pytest.mark.parametrize("seed", range(96, 114))
def test_the_heuristic_keeps_random_rows(seed):
    assert_as_by_enumeration(seed, "heuristic")


@pytest.mark.parametrize("seed", range(45))
def test_random_parts_beside_any_options_as_in_the_milp(seed):
    problem = with_random_parts(seed) or with_random_parts(seed + 1000)
    ours, theirs = by_auto(problem), by_milp(problem)
    assert agree(ours, theirs), (ours, theirs)


def test_a_row_may_call_for_a_link_type_that_is_worse_than_none():
    """Ten units cross the link from A to C, which is 3 long, and four go from C to B."""
    slow = [{"alpha": 0.8, "cost_per_distance": 1}]
    settings = {"model": "median", "p": 2, "alpha": 0.5, "open_hubs": "A,C", "link_types": slow}
    problem = single_case(line_network(), settings).pose()
    assert by_auto(problem) == close(10 * 1.5 + 4 * 2)
    weights = np.zeros(problem.resources.shape(Kind.LINK_TYPE))
    weights[0, 2, 0] = 1
    problem = problem.with_rows(Rows.one("slow", {Kind.LINK_TYPE: weights}, least=1))
    assert by_auto(problem) == close(10 * 2.4 + 4 * 2 + 3)


def test_no_row_may_call_for_direct_links():
    with pytest.raises(ValueError, match="not call for them"):
        Rows.one("some", {Kind.DIRECT: np.ones((3, 3))}, least=1)
