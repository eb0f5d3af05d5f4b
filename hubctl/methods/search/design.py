"""`method: auto` for `profit`, `median` and `fixed-cost`."""

import math
from dataclasses import replace

from hubctl.methods.common.outcome import Outcome
from hubctl.methods.milp.design import by_milp, solve_and_measure
from hubctl.methods.search.branching import Search
from hubctl.methods.search.hub_set import Plan
from hubctl.methods.search.market import Market
from hubctl.models.design.problem import DesignProblem
from hubctl.solvers.control import Control, Status

# Capacities leave the LP a gap that only many branches close, and on tiny networks a MILP solver
# branches faster.
FEW_NODES = 7


def solve(problem: DesignProblem, control: Control) -> Outcome:
    return solve_and_measure(problem, control, _solve)


def _solve(problem: DesignProblem, control: Control) -> Outcome:
    if problem.link_capacity is not None:
        unlimited = _solve(replace(problem, link_capacity=None), control.quiet())
        return by_milp(problem, control, unlimited)
    market = Market.of(problem)
    if market.capacity is not None and market.size <= FEW_NODES:
        message = "with hub capacities and so few nodes, the MILP is used"
        return replace(by_milp(problem, control), message=message)
    sign = -1 if problem.serves_all else 1

    def outcome(status: Status, plan: Plan | None, bound: float) -> Outcome:
        if plan is None:
            return Outcome(status, bound=sign * bound)
        return Outcome(status, sign * plan.profit, sign * bound, plan.solution().write(problem))

    def tell(plan: Plan | None, bound: float) -> None:
        best = "none" if plan is None else f"{sign * plan.profit:,.2f}"
        control.report(f"best {best}" + f", bound {sign * bound:,.2f}" * math.isfinite(bound))
        control.publish(lambda: outcome(Status.TIME_LIMIT, plan, bound))

    search = Search(market, control, tell)
    search.run()
    best = search.incumbent
    if best.plan is None and best.is_proven:
        return Outcome(Status.INFEASIBLE, message="no network gives every pair a route")
    is_stuck = not best.is_proven and not control.expired  # only an LP's precision can do that
    status = Status.UNPROVEN if is_stuck else control.status(proven=best.is_proven)
    return replace(outcome(status, best.plan, best.bound), statistics=dict(search.statistics))
