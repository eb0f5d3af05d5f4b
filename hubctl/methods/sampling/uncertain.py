"""`stochastic`, `maxmin` and `regret`: exact over given demand scenarios, else by sampling."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from hubctl.core.arrays import Indices
from hubctl.core.clock import Stopped
from hubctl.core.control import Control, Status
from hubctl.methods.benders.cuts import UnitPrices
from hubctl.methods.common.outcome import Outcome, explain, tell_progress
from hubctl.methods.sampling.evaluation import profits
from hubctl.methods.sampling.hindsight import (
    BestProfits,
    Hindsight,
    Scenario,
    Witness,
    best_profit_bounds,
)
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
from hubctl.models.common.base import Measures, Solution, numbered
from hubctl.models.uncertain.problem import BestProfitKind, Criterion, UncertainProblem


def solve(problem: UncertainProblem, control: Control) -> Outcome:
    if problem.is_sampled:
        return Approximation(problem, control).run()
    if problem.is_regret:
        return _solve_for_regret(problem, control)
    return _solve_for_profit(problem, control)


def _solve_for_profit(problem: UncertainProblem, control: Control) -> Outcome:
    sample = make_sample(problem, problem.criterion, problem.sample_flows())
    outcome = _solve_sample(problem, sample, control)
    rival = mean_value_hubs(problem, control)
    if outcome.solution and rival is not None:
        values = profits(sample, rival, Control()).tolist()
        outcome.solution["mean_value"] = {"hubs": numbered(rival), "values": values}
    return outcome


def _solve_for_regret(problem: UncertainProblem, control: Control) -> Outcome:
    flows = problem.sample_flows()
    hindsight = Hindsight(problem, control)
    so_far: Callable[[], Outcome]

    def suggest(hubs: Indices) -> None:
        nonlocal so_far
        so_far = partial(_regret_at_most, problem, hubs, dict(hindsight.proven))
        control.publish(so_far)

    suggest(np.flatnonzero(problem.nominal.sites.required))
    try:
        best_profits = hindsight.solve_first(flows, suggest)
    except Stopped:
        return replace(so_far(), status=control.status(proven=False))

    sample = make_sample(problem, Criterion.REGRET, flows, best_profits.values)
    if hindsight.is_precise:
        return _solve_sample(problem, sample, control, best_profits, hindsight.cuts)

    # Best profits that may be too low still give a lower bound on the regret.
    at_least = _solve_sample(problem, sample, control.quiet(), best_profits, hindsight.cuts)
    assert at_least.solution is not None
    hubs = np.array(at_least.solution["hubs"], dtype=np.int64) - 1
    status = Status.UNPROVEN if at_least.status is Status.OPTIMAL else at_least.status
    return replace(
        _regret_at_most(problem, hubs, hindsight.proven),
        status=status,
        bound=at_least.bound,
        message=explain(status) or OVERSTATED,
    )


def _solve_sample(
    problem: UncertainProblem,
    sample: Sample,
    control: Control,
    best_profits: BestProfits | None = None,
    cuts: Sequence[UnitPrices] = (),
) -> Outcome:
    """Solve the sample of the given scenarios. Regret has `best_profits`, and their `cuts`."""

    def in_own_terms(value: float) -> float:
        return max(-value, 0.0) if problem.is_regret else value

    def outcome_of(standing: Standing, status: Status) -> Outcome:
        opened = OpenHubs(sample, standing.plan.open_hubs)
        return Outcome(
            status=status,
            objective=in_own_terms(standing.value),
            bound=in_own_terms(standing.bound),
            solution=_write(problem, opened, standing.plan.priced, best_profits),
            message=explain(status),
            scale=standing.scale,
        )

    def announce(standing: Standing) -> None:
        tell_progress(control, in_own_terms(standing.value), in_own_terms(standing.bound))
        control.publish(partial(outcome_of, standing, Status.TIME_LIMIT))

    result = Solver(problem, control, reuse=False, cuts=cuts).solve(sample, announce)
    history = result.history
    if problem.is_regret:
        history = [
            step | {"lower": in_own_terms(step["upper"]), "upper": in_own_terms(step["lower"])}
            for step in history
        ]
    statistics: Measures = {"iterations": len(history)} if history else {}
    outcome = outcome_of(result.standing, result.status)
    return replace(outcome, statistics=statistics, history=history)


def _regret_at_most(
    problem: UncertainProblem, hubs: Indices, proven: dict[Scenario, Witness]
) -> Outcome:
    """The hubs' regret against the best profits that are proven, and bounds on the others."""
    flows = problem.sample_flows()
    targets = best_profit_bounds(problem, flows)
    for scenario, witness in proven.items():
        targets[scenario] = witness.profit
    opened = OpenHubs(make_sample(problem, Criterion.REGRET, flows, targets), hubs)
    priced = price_each(opened)
    hub_cost = problem.nominal.sites.cost[hubs].sum()
    regrets = [max(hub_cost - each.lower, 0) for each in priced]

    solution = _write(problem, opened, priced, BestProfits(targets, proven))
    solution["best_profits"] = BestProfitKind.UPPER_BOUNDS.value
    return Outcome(
        status=Status.TIME_LIMIT,
        objective=float(np.mean(regrets)),
        bound=0.0,
        solution=solution,
        message=OVERSTATED,
    )


def _write(
    problem: UncertainProblem,
    opened: OpenHubs,
    priced: list[Priced],
    best_profits: BestProfits | None,
) -> Solution:
    """The stored solution, with the flows of every scenario and the witnesses of best profits."""
    solution = write_typical(problem, opened.hubs)
    solution["scenarios"] = [write_scenario(opened, each, at) for at, each in enumerate(priced)]
    if best_profits is not None:
        solution["hindsight"] = [[None] * len(priced) for _ in problem.revenues]
        for (demand_scenario, revenue_scenario), witness in best_profits.witnesses.items():
            stored = {"hubs": numbered(witness.hubs), "prices": witness.prices.tolist()}
            solution["hindsight"][revenue_scenario][demand_scenario] = stored
    return solution
