"""`method: milp` for `capacity`, and for one sample of the uncertain models."""

from collections.abc import Callable
from functools import partial

from hubctl.core.clock import Stopped
from hubctl.core.control import Control, Status
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.transportation.plans import BestPlan, Listener, Plan, Standing, as_mask
from hubctl.methods.transportation.solution import announcer, outcome_of
from hubctl.models.capacity.milp import SampleFormulation, formulate
from hubctl.models.capacity.problem import CapacityProblem
from hubctl.models.capacity.sample import Sample
from hubctl.models.common.checks import TOLERANCE
from hubctl.models.common.formulation import chosen
from hubctl.solvers.milp import solve_milp

__all__ = ["formulate", "solve", "solve_sample"]


def solve(problem: CapacityProblem, control: Control) -> Outcome:
    sample = Sample.of(problem)
    status, standing = solve_sample(
        sample, control, announcer(sample, control), on_bound=partial(control.track, None)
    )
    return outcome_of(sample, standing, status)


def solve_sample(
    sample: Sample,
    control: Control,
    listener: Listener,
    on_bound: Callable[[float], None] = lambda bound: None,
) -> tuple[Status, Standing]:
    """Solve a sample's MILP. It has no duals, so prices and flows come from Phase I at its hubs."""
    best = BestPlan(sample, control, listener)
    try:
        formulation = SampleFormulation(sample, control)
    except Stopped:
        return control.status(proven=False), best.standing

    def judge() -> float:
        hubs = as_mask(chosen(formulation.hub), sample.problem.size)
        plan = Plan.of(sample, hubs)
        best.take(plan)
        return plan.score - best.cost(hubs)

    solved = solve_milp(
        formulation.model,
        control,
        judge=judge,
        known=best.value,
        scale=best.scale,
        on_bound=on_bound,
    )
    slack = TOLERANCE * max(abs(best.value), best.scale)
    # The MILP is always feasible, and no true bound is under a plan's value.
    if solved.bound is not None and solved.bound >= best.value - slack:
        best.tighten(solved.bound)
        return solved.status, best.standing
    if control.expired:
        return control.status(proven=False), best.standing
    return Status.UNPROVEN, best.standing
