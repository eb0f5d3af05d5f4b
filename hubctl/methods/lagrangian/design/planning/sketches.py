"""Plans of the relaxation, on given hubs or near a given plan."""

from collections.abc import Iterator

from hubctl.core.arrays import Indices
from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal.heuristic import Heuristic
from hubctl.methods.local_search.work import ALONE, WorkLimit

NEIGHBOURS = 12


def plans_around(centre: Plan, relaxation: Presolved, control: Control) -> Iterator[Plan]:
    """The plans that the relaxation's likeliest moves lead to, if they keep its rules."""
    heuristic = _heuristic(relaxation, control)
    for move in heuristic.search.neighbours(centre, NEIGHBOURS):
        if not control.expired and (plan := heuristic.trials.trial(centre, [move], None)):
            plan = heuristic.trials.completed(plan, exactly=False)
            if not plan.violation:
                yield plan


def plan_on(hubs: Indices, relaxation: Presolved, control: Control) -> Plan:
    return _heuristic(relaxation, control).first_plan(hubs)


def _heuristic(relaxation: Presolved, control: Control) -> Heuristic:
    return Heuristic(relaxation, Incumbent(control.quiet()), WorkLimit(control, ALONE))
