"""`model: comparison`: the nominal, max-min and regret solutions of one sample."""

from functools import partial
from typing import NamedTuple

import numpy as np

from hubctl.core.clock import Stopped
from hubctl.core.control import Control, Status
from hubctl.methods.common.outcome import Outcome, explain, progress_line
from hubctl.methods.sampling.hindsight import Hindsight
from hubctl.methods.sampling.solver import Solver, make_sample
from hubctl.methods.transportation.phase_one import OpenHubs
from hubctl.methods.transportation.plans import Plan, Standing
from hubctl.methods.transportation.solution import write_shipments
from hubctl.models.capacity.sample import Sample
from hubctl.models.common.base import Solution
from hubctl.models.uncertain.problem import Criterion, UncertainProblem

# What each criterion's solution is called in the result, in the order of solving
NAMES = {
    Criterion.EXPECTED_PROFIT: "nominal",
    Criterion.WORST_CASE_PROFIT: "maxmin",
    Criterion.REGRET: "regret",
}


class Contender(NamedTuple):
    """The best plan so far under one criterion, with the sample that it is for."""

    sample: Sample
    plan: Plan


def solve(problem: UncertainProblem, control: Control) -> Outcome:
    flows = problem.sample_flows()
    hindsight = Hindsight(problem, control)
    contenders: dict[Criterion, Contender] = {}

    def announce(criterion: Criterion, sample: Sample, standing: Standing) -> None:
        contenders[criterion] = Contender(sample, standing.plan)
        sign = -1 if criterion is Criterion.REGRET else 1
        line = progress_line(sign * standing.value, sign * standing.bound)
        control.report(f"the {NAMES[criterion]} solution: {line}")
        control.publish(partial(_compare, problem, dict(contenders), Status.TIME_LIMIT))

    solvers = []
    try:
        for criterion in NAMES:
            best_profits = None
            if criterion is Criterion.REGRET:
                best_profits = hindsight.solve_first(flows).values
            sample = make_sample(problem, criterion, flows, best_profits)
            solver = Solver(problem, control, reuse=False, cuts=hindsight.cuts)
            result = solver.solve(sample, partial(announce, criterion, sample))
            contenders[criterion] = Contender(sample, result.standing.plan)
            result.require_finished()
            solvers.append(solver)
    except Stopped:
        return _compare(problem, contenders, control.status(proven=False))
    is_precise = hindsight.is_precise and all(solver.is_precise for solver in solvers)
    return _compare(problem, contenders, Status.OPTIMAL if is_precise else Status.UNPROVEN)


def _compare(
    problem: UncertainProblem, contenders: dict[Criterion, Contender], status: Status
) -> Outcome:
    plans = {}
    profits = {}
    for criterion, contender in contenders.items():
        name = NAMES[criterion]
        plans[name], profits[name] = _mean_routing(problem, contender)
    winner = max(profits, key=lambda name: profits[name])
    solution = {"hubs": plans[winner]["hubs"], "winner": winner, "plans": plans}
    message = explain(status)
    if status in (Status.TIME_LIMIT, Status.INTERRUPTED):
        message = f"stopped early; it compares the best so far of: {', '.join(plans)}"
    return Outcome(status, objective=profits[winner], solution=solution, message=message)


def _mean_routing(problem: UncertainProblem, contender: Contender) -> tuple[Solution, float]:
    """A plan's flows averaged over the sample (5.108), and their profit at the mean revenue."""
    nominal = problem.nominal
    plan = contender.plan
    opened = OpenHubs(contender.sample, plan.open_hubs)
    routings = (opened.routed(priced, scenario) for scenario, priced in enumerate(plan.priced))
    shipments = opened.shipments(sum(routings) / len(plan.priced))
    prices = np.mean([priced.prices for priced in plan.priced], axis=0)

    demand_class, commodity, first, last, amount = shipments
    origin, destination = np.divmod(commodity, nominal.size)
    mean_revenue = nominal.revenue - problem.deviation / 2
    margins = (
        mean_revenue[demand_class, commodity]
        - nominal.legs.collect[origin, first]
        - nominal.legs.transfer[first, last]
        - nominal.legs.deliver[last, destination]
    )
    profit = amount @ margins - nominal.sites.cost[plan.hubs].sum()
    return write_shipments(opened, shipments, prices), float(profit)
