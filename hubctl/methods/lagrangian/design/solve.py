"""`method: auto` for `profit`, `median` and `fixed-cost`."""

from dataclasses import replace

from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.lagrangian.design.family import DesignFamily
from hubctl.methods.lagrangian.design.hub_set import Plan
from hubctl.methods.lagrangian.design.presolve import Presolved
from hubctl.methods.milp.design import by_milp, solve_and_measure
from hubctl.models.design.problem import DesignProblem
from hubctl.solvers.control import Control

# Capacities leave the LP a gap that only many branches close, and on tiny networks a MILP solver
# branches faster.
FEW_NODES = 7


def solve(problem: DesignProblem, control: Control) -> Outcome:
    return solve_and_measure(problem, control, _solve)


def _solve(problem: DesignProblem, control: Control) -> Outcome:
    if problem.link_capacity is not None:
        unlimited = _solve(replace(problem, link_capacity=None), control.quiet())
        return by_milp(problem, control, unlimited)
    presolved = Presolved.of(problem)
    if presolved.capacity is not None and problem.size <= FEW_NODES:
        message = "with hub capacities and so few nodes, the MILP is used"
        return replace(by_milp(problem, control), message=message)
    best: Incumbent[Plan] = Incumbent(
        control, lambda plan: plan.solution().write(problem), maximise=not problem.serves_all
    )
    statistics = DesignFamily(presolved, best).search()
    return best.outcome(best.conclude(), statistics, "no network gives every pair a route")
