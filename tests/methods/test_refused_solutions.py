"""What the user is told if the verifier refuses the solutions of a MILP solver."""

import pulp
import pytest

import hubctl
from hubctl.core.control import Control, Status
from hubctl.core.errors import VerificationError
from hubctl.methods.common.incumbent import Audited
from hubctl.methods.common.outcome import IMPRECISE
from hubctl.methods.milp.solving import improve
from hubctl.models.common.base import Audit
from hubctl.models.design.milp.base import DesignFormulation

CASE = {"model": "median", "p": 2, "alpha": 0.5, "method": "milp"}


@pytest.fixture
def faulty_milp(monkeypatch):
    """A faulty formulation, whose solutions name a hub twice."""
    original = DesignFormulation.solution

    def solution(self, *arguments):
        found = original(self, *arguments)
        return found | {"hubs": found["hubs"][:1] * 2}

    monkeypatch.setattr(DesignFormulation, "solution", solution)


def test_the_message_names_the_broken_rule(faulty_milp):
    result = hubctl.solve("cab5", **CASE)
    assert result.status == "unproven"
    assert result.message == "the solver's solutions failed the check: a hub is listed twice"


def test_so_it_does_under_own_rows(faulty_milp):
    problem = hubctl.formulate("cab5", **CASE)
    problem += problem.hub[1] + problem.hub[2] <= 1
    result = problem.solve()
    assert result.status == "unproven"
    assert result.message == "the solver's solutions failed the check: a hub is listed twice"


def test_a_refused_start_is_not_blamed_on_the_solver():
    def audit(solution):
        if solution["is_start"]:
            raise VerificationError("a poor start")
        return Audit(objective=2.0, measures={})  # the solver's bound is 1

    model = pulp.LpProblem("least", pulp.LpMinimize)
    count = model.add_variable("count", lowBound=0, upBound=3, cat="Integer")
    model += count
    model += count >= 1
    control = Control()
    best = Audited(audit, control, maximise=False, bound=0, starts=[{"is_start": True}])
    outcome = improve(best, model, lambda: {"is_start": False}, control)
    assert (outcome.status, outcome.message) == (Status.UNPROVEN, IMPRECISE)
