"""The decomposition methods of the capacity model."""

from dataclasses import replace

from hubctl.methods.benders.loop import Benders
from hubctl.methods.benders.solution import announcer, outcome_of
from hubctl.methods.common.outcome import Outcome
from hubctl.models.capacity.problem import CapacityProblem
from hubctl.models.capacity.sample import Sample
from hubctl.models.common.base import Measures
from hubctl.solvers.control import Control


def solve(problem: CapacityProblem, control: Control) -> Outcome:
    sample = Sample.of(problem)
    benders = Benders(sample, control, problem.settings.method, listener=announcer(sample, control))
    status = benders.run()
    statistics: Measures = {
        "iterations": len(benders.history),
        "hubs_eliminated_pct": benders.eliminated_pct,
    }
    outcome = outcome_of(sample, benders.best.standing, status)
    return replace(outcome, statistics=statistics, history=benders.history)
