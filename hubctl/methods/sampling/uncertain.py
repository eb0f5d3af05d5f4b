"""Both methods: exact over given demand scenarios, and by sampling otherwise."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from hubctl.core.arrays import Indices
from hubctl.core.clock import Stopped
from hubctl.core.control import Control, Status
from hubctl.methods.common.outcome import Outcome, explain, progress_line
from hubctl.methods.sampling.evaluation import profits
from hubctl.methods.sampling.hindsight import BestProfits, Hindsight, Witness, ceilings
from hubctl.methods.sampling.saa import Approximation
from hubctl.methods.sampling.solution import (
    OVERSTATED,
    mean_value_hubs,
    write_scenario,
    write_typical,
)
from hubctl.methods.sampling.solver import Solver, make_sample
from hubctl.methods.transportation.phase_one import OpenHubs, price_each
from hubctl.methods.transportation.plans import Standing
from hubctl.methods.transportation.priced import Priced
from hubctl.models.capacity.sample import Sample
from hubctl.models.common.base import Solution, numbered
from hubctl.models.uncertain.problem import UncertainProblem


def solve(problem: UncertainProblem, control: Control) -> Outcome:
    if problem.scenarios is None:
        return Approximation(problem, control).run()
    if problem.settings.model == "regret":
        return _solve_regret(problem, control)
    sample = make_sample(problem, problem.settings.model, problem.scenarios)
    outcome = _solve(
        problem, sample, None, Solver(problem.settings.method, control, reuse=False), control
    )
    if outcome.solution and (rival := mean_value_hubs(problem, control)) is not None:
        values = profits(sample, rival, Control()).tolist()
        outcome.solution["mean_value"] = {"hubs": numbered(rival), "values": values}
    return outcome


def _solve_regret(problem: UncertainProblem, control: Control) -> Outcome:
    hindsight, flows = Hindsight(problem, control), problem.sample_flows()
    so_far: Callable[[], Outcome]

    def suggest(hubs: Indices) -> None:
        nonlocal so_far
        so_far = partial(_regret_at_most, problem, hubs, dict(hindsight.proven))
        control.publish(so_far)

    suggest(np.flatnonzero(problem.nominal.sites.required))
    try:
        best = hindsight.solve_first(flows, suggest)
    except Stopped:
        return replace(so_far(), status=control.status(proven=False))
    solver = Solver(problem.settings.method, control, reuse=False, cuts=hindsight.cuts)
    sample = make_sample(problem, "regret", flows, best.values)
    if hindsight.is_precise:
        return _solve(problem, sample, best, solver, control)
    # Best profits that may be too low still give a lower bound on the regret.
    found = _solve(problem, sample, best, solver, control.quiet())
    hubs = np.array((found.solution or {})["hubs"], dtype=np.int64) - 1
    status = Status.UNPROVEN if found.status is Status.OPTIMAL else found.status
    sure = _regret_at_most(problem, hubs, hindsight.proven)
    return replace(sure, status=status, bound=found.bound, message=explain(status) or OVERSTATED)


def _solve(
    problem: UncertainProblem,
    sample: Sample,
    best: BestProfits | None,
    solver: Solver,
    control: Control,
) -> Outcome:
    def in_own_terms(value: float) -> float:
        return max(-value, 0.0) if best else value

    def outcome(standing: Standing, status: Status = Status.TIME_LIMIT) -> Outcome:
        (hubs, priced), value, bound, scale = standing
        solution = _write(problem, OpenHubs(sample, np.flatnonzero(hubs)), priced, best)
        value, bound = in_own_terms(value), in_own_terms(bound)
        return Outcome(status, value, bound, solution, message=explain(status), scale=scale)

    def announce(standing: Standing) -> None:
        control.report(progress_line(in_own_terms(standing.value), in_own_terms(standing.bound)))
        control.publish(partial(outcome, standing))

    status, standing, history = solver.solve(sample, announce)
    if best:
        history = [
            step | {"lower": in_own_terms(step["upper"]), "upper": in_own_terms(step["lower"])}
            for step in history
        ]
    statistics: dict = {"iterations": len(history)} if history else {}
    return replace(outcome(standing, status), statistics=statistics, history=history)


def _regret_at_most(
    problem: UncertainProblem, hubs: Indices, proven: dict[tuple[int, int], tuple[float, Witness]]
) -> Outcome:
    """Against the best profits that are proven, and ceilings on the others."""
    flows = problem.sample_flows()
    best = BestProfits(ceilings(problem, flows), {})
    for scenarios, (value, witness) in proven.items():
        best.values[scenarios], best.witnesses[scenarios] = value, witness
    opened = OpenHubs(make_sample(problem, "regret", flows, best.values), hubs)
    priced, paid = price_each(opened), problem.nominal.sites.cost[hubs].sum()
    solution = _write(problem, opened, priced, best) | {"best_profits": "ceilings"}
    regret = float(np.mean([max(paid - each.lower, 0) for each in priced]))
    return Outcome(Status.TIME_LIMIT, regret, 0.0, solution, message=OVERSTATED)


def _write(
    problem: UncertainProblem, opened: OpenHubs, priced: list[Priced], best: BestProfits | None
) -> Solution:
    solution = write_typical(problem, opened.hubs)
    solution["scenarios"] = [write_scenario(opened, each, n) for n, each in enumerate(priced)]
    if best:
        solution["hindsight"] = [[None] * len(priced) for _ in problem.revenues]
        for (n, s), (hubs, prices) in best.witnesses.items():
            solution["hindsight"][s][n] = {"hubs": numbered(hubs), "prices": prices.tolist()}
    return solution
