"""`method: auto` for `profit`, `median` and `fixed-cost`."""

from dataclasses import replace

from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.milp.design import by_milp, solve_and_measure
from hubctl.methods.search.branching import Search
from hubctl.methods.search.hub_set import Plan
from hubctl.methods.search.market import Market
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
    market = Market.of(problem)
    if market.capacity is not None and market.size <= FEW_NODES:
        message = "with hub capacities and so few nodes, the MILP is used"
        return replace(by_milp(problem, control), message=message)
    best: Incumbent[Plan] = Incumbent(
        control, lambda plan: plan.solution().write(problem), maximise=not problem.serves_all
    )
    search = Search(market, best)
    search.run()
    return best.outcome(
        best.conclude(), {**search.statistics}, "no network gives every pair a route"
    )
