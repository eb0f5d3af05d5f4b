"""`method: bd1`, `bd2` and `po` of the capacity model."""

from dataclasses import replace

from hubctl.core.control import Control
from hubctl.methods.benders.loop import Benders
from hubctl.methods.benders.subproblem import CutKind
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.transportation.solution import announcer, outcome_of
from hubctl.models.capacity.problem import CapacityProblem
from hubctl.models.capacity.sample import Sample
from hubctl.models.common.base import Measures


def solve(problem: CapacityProblem, control: Control, loop: type[Benders] = Benders) -> Outcome:
    sample = Sample.of(problem)
    kind = CutKind(problem.settings.method)
    benders = loop(sample, control, kind, listener=announcer(sample, control))
    status = benders.run()
    statistics: Measures = {
        "iterations": len(benders.history),
        "hubs_eliminated_pct": benders.eliminated_pct,
    }
    outcome = outcome_of(sample, benders.best.standing, status)
    return replace(outcome, statistics=statistics, history=benders.history)
