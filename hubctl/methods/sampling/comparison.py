"""`model: comparison`: the nominal, max-min and regret solutions of one sample."""

from contextlib import suppress
from functools import partial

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
from hubctl.models.uncertain.problem import UncertainProblem

NAMES = ("nominal", "maxmin", "regret")


def solve(problem: UncertainProblem, control: Control) -> Outcome:
    flows, hindsight = problem.sample_flows(), Hindsight(problem, control)
    plans: dict[str, tuple[Sample, Plan]] = {}
    solvers: list[Solver] = []

    def announce(name: str, sample: Sample, standing: Standing) -> None:
        plans[name] = sample, standing.plan
        sign = -1 if name == "regret" else 1
        line = progress_line(sign * standing.value, sign * standing.bound)
        control.report(f"the {name} solution: {line}")
        control.publish(partial(_compare, problem, dict(plans), Status.TIME_LIMIT))

    with suppress(Stopped):
        for name in NAMES:
            best = hindsight.solve_first(flows).values if name == "regret" else None
            sample = make_sample(problem, name, flows, best)
            solver = Solver(problem.settings.method, control, reuse=False, cuts=hindsight.cuts)
            solved = solver.solve(sample, partial(announce, name, sample))
            plans[name] = sample, solved.standing.plan
            solved.finished()
            solvers.append(solver)
        is_precise = hindsight.is_precise and all(solver.is_precise for solver in solvers)
        return _compare(problem, plans, Status.OPTIMAL if is_precise else Status.UNPROVEN)
    return _compare(problem, plans, control.status(proven=False))


def _compare(
    problem: UncertainProblem, plans: dict[str, tuple[Sample, Plan]], status: Status
) -> Outcome:
    written, profits = {}, {}
    for name, (sample, plan) in plans.items():
        written[name], profits[name] = _mean_routing(problem, sample, plan)
    winner = max(profits, key=profits.__getitem__)
    solution = {"hubs": written[winner]["hubs"], "winner": winner, "plans": written}
    message = explain(status)
    if status in (Status.TIME_LIMIT, Status.INTERRUPTED):
        message = f"stopped early; it compares the best so far of: {', '.join(plans)}"
    return Outcome(status, profits[winner], solution=solution, message=message)


def _mean_routing(problem: UncertainProblem, sample: Sample, plan: Plan) -> tuple[Solution, float]:
    """(5.108): the flows averaged over the sample, and their profit at the mean revenue."""
    opened, priced, nominal = (
        OpenHubs(sample, np.flatnonzero(plan.hubs)),
        plan.priced,
        problem.nominal,
    )
    routed = sum(opened.routed(each, n) for n, each in enumerate(priced)) / len(priced)
    shipments = m, commodity, k, l, amount = opened.shipments(routed)
    legs, (i, j) = nominal.legs, np.divmod(commodity, nominal.size)
    revenue = (nominal.revenue - problem.deviation / 2)[m, commodity]
    margins = revenue - legs.collect[i, k] - legs.transfer[k, l] - legs.deliver[l, j]
    prices = np.mean([each.prices for each in priced], axis=0)
    profit = amount @ margins - nominal.sites.cost[plan.hubs].sum()
    return write_shipments(opened, shipments, prices), float(profit)
