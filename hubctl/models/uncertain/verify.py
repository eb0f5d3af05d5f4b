"""Check stored flows scenario by scenario, and derive every statistic from the stored values."""

from dataclasses import replace

import numpy as np

from hubctl.models.capacity.problem import CapacityProblem, Stream
from hubctl.models.capacity.verify import (
    Routing,
    check_routing,
    describe_routing,
    dual_value,
    service_measures,
)
from hubctl.models.common.base import Audit, Design, Measures, Solution
from hubctl.models.common.checks import TOLERANCE, checked_hubs, require
from hubctl.models.uncertain.estimates import (
    Estimate,
    corrected_mean,
    gap_estimates,
    mean_of,
    value_of_stochastic_solution,
)
from hubctl.models.uncertain.problem import UncertainProblem
from hubctl.network.arrays import Matrix, Vector


def describe(problem: UncertainProblem, solution: Solution) -> Design:
    if problem.settings.model == "comparison":
        flows, winner = problem.sample_flows().mean(axis=0), solution["winner"]
        design = describe_routing(problem.nominal, flows, solution["plans"][winner])
        caveat = f"Below: the {winner} solution's mean flows, at the nominal revenue."
    else:
        design = describe_routing(problem.nominal, problem.expected_flows, solution)
        caveat = "Below: the best flows over these hubs at the expected demand and nominal revenue."
    return replace(design, caveat=caveat)


def audit(problem: UncertainProblem, solution: Solution) -> Audit:
    if problem.settings.model == "comparison":
        return _audit_comparison(problem, solution)
    check_routing(problem.nominal, problem.expected_flows, solution)
    is_sampled, is_regret = problem.scenarios is None, problem.settings.model == "regret"
    is_rough = solution.get("rough_hindsight", False)  # release ad6fc21's stopped runs
    if is_sampled:
        values, objective, measures = _audit_sampled(problem, solution)
    else:
        values, measures = _audit_exact(problem, solution)
        objective = float(values.mean())
    if is_regret:
        used = solution.get("best_profits", problem.settings.best_profit if is_sampled else "exact")
        measures["best_profit_used"] = "unproven" if is_rough or used == "ceilings" else used
    if rival := solution.get("mean_value"):
        theirs = np.array(rival["values"]) if rival["hubs"] != solution["hubs"] else values
        measures |= value_of_stochastic_solution(values, theirs, is_sampled=is_sampled)
        measures["mean_value_hubs"] = " ".join(map(str, rival["hubs"]))
    measures = {"hub_count": len(solution["hubs"])} | measures
    stake = max(np.abs(values).max(), np.abs(solution["scenarios"][0]["targets"]).max())
    stake += problem.nominal.sites.cost[np.array(solution["hubs"], dtype=int) - 1].sum()
    return Audit(objective, measures, is_sampled or is_rough, stake=float(stake))


def _audit_exact(problem: UncertainProblem, solution: Solution) -> tuple[Vector, Measures]:
    nominal, flows = problem.nominal, problem.sample_flows()
    values, profits, served = _recost(problem, flows, solution)
    measures = service_measures(served, nominal.shares * flows.sum())
    if problem.settings.model != "regret":
        return values, measures
    for s, (revenue, column) in enumerate(
        zip(problem.revenues, solution["hindsight"], strict=True)
    ):
        margins = _best_margins(nominal, revenue) if None in column else None
        for demand, priced, stored in zip(flows, column, solution["scenarios"], strict=True):
            if priced is None:
                _require_ceiling(nominal, stored["targets"][s], demand @ margins)
                continue
            paid = nominal.sites.cost[checked_hubs(nominal.sites, priced)].sum()
            _require_close(
                dual_value(nominal, demand, revenue, priced) - paid,
                stored["targets"][s],
                nominal.shares @ revenue @ demand,
                "a best profit is not what its hubs earn",
            )
    return np.maximum(values, 0), measures | {"avg_profit": profits.mean()}


def _audit_sampled(problem: UncertainProblem, solution: Solution) -> tuple[Vector, float, Measures]:
    evaluation, is_regret = solution["evaluation"], problem.settings.model == "regret"
    values = np.array(evaluation["values"], dtype=float)
    require(solution["scenarios"], "no evaluated scenario has its flows stored")
    flows = problem.draw(Stream.EVALUATION, 0, len(solution["scenarios"]))
    recosted = _recost(problem, flows, solution)[0]
    if is_regret and "corrections" in evaluation:  # format 1 let a regret be negative
        recosted = np.maximum(recosted, 0)
        require(min([*values, *evaluation["corrections"]]) >= 0, "a regret is negative")
    for s, revenue in enumerate(
        problem.revenues if solution.get("best_profits") == "ceilings" else ()
    ):
        takings = flows @ _best_margins(problem.nominal, revenue)
        for stored, most in zip(solution["scenarios"], takings, strict=True):
            _require_ceiling(problem.nominal, stored["targets"][s], most)
    for demand, found, stored in zip(flows, recosted, values, strict=False):
        takings = (problem.nominal.shares @ problem.revenues @ demand).max()
        _require_close(
            found, stored, takings, "an evaluated scenario is not worth its stored value"
        )
    candidate = corrected_mean(values, np.array(evaluation.get("corrections", []), dtype=float))
    measures = _gap_measures(solution, candidate, maximises=not is_regret)
    measures |= service_measures(np.array(evaluation["served"]), np.array(evaluation["demand"]))
    if is_regret:
        measures["avg_profit"] = evaluation["profit"]
    return values, candidate.mean, measures


def _best_margins(nominal: CapacityProblem, revenue: Matrix) -> Vector:
    """By commodity: what a unit earns with every candidate open, and no limit on any."""
    legs, hubs = nominal.legs, nominal.sites.candidates
    cheapest = np.full((nominal.size, nominal.size), np.inf)
    for last in hubs:
        reach = (legs.collect[:, hubs] + legs.transfer[hubs, last]).min(axis=1)
        cheapest = np.minimum(cheapest, reach[:, None] + legs.deliver[last])
    return nominal.shares @ np.maximum(revenue - cheapest.ravel(), 0)


def _require_ceiling(nominal: CapacityProblem, target: float, earnings: float) -> None:
    is_sure = target + nominal.sites.required_cost >= earnings * (1 - TOLERANCE) or not earnings
    require(is_sure, "a best profit that is not proven may be larger than its stand-in")


def _gap_measures(solution: Solution, candidate: Estimate, *, maximises: bool) -> Measures:
    """A replication counts with its bound, as its optimum may be as good as that.

    One whose best profits were approximated understates its regret by about the candidate's
    correction, and whatever its hubs, by at least the least shortfall of a best profit.
    """
    replications, evaluation = solution["replications"], solution["evaluation"]
    if not replications:
        return {}
    found = np.array([each["value"] for each in replications], dtype=float)
    bounds = np.array([each.get("bound", each["value"]) for each in replications], dtype=float)
    unproven, unsure = float(np.abs(bounds - found).mean()), 0.0
    if corrections := evaluation.get("corrections"):
        is_rough = np.array([each["is_approximate"] for each in replications])
        bounds += is_rough * np.mean(corrections)
        unsure = is_rough.mean() * max(np.mean(corrections) - np.mean(evaluation["shortfalls"]), 0)
    optimum = mean_of(bounds)
    if "corrections" in evaluation:
        optimum = optimum._replace(mean=max(optimum.mean, 0.0))
    return gap_estimates(optimum, candidate, (unproven, unsure), maximises=maximises)


def _recost(
    problem: UncertainProblem, flows: Matrix, solution: Solution
) -> tuple[Vector, Vector, Vector]:
    """By scenario, the model's objective and the mean profit; and the flow served by class."""
    values, profits, served = [], [], np.zeros(len(problem.nominal.shares))
    for demand, stored in zip(flows, solution["scenarios"], strict=True):
        require(stored["hubs"] == solution["hubs"], "a scenario has hubs of its own")
        routing = check_routing(problem.nominal, demand, stored)
        profit = (problem.revenues * routing.served).sum(axis=(1, 2)) - _costs(problem, routing)
        if problem.settings.model == "regret":
            values.append((np.array(stored["targets"]) - profit).max())
        elif problem.budget:
            at_risk = np.sort(problem.deviation * routing.served, axis=None)
            values.append(profit[0] - at_risk[-problem.budget :].sum())
        else:
            values.append(profit[0])
        profits.append(profit.mean())
        served += routing.served.sum(axis=1)
    return np.array(values), np.array(profits), served


def _audit_comparison(problem: UncertainProblem, solution: Solution) -> Audit:
    nominal, plans = problem.nominal, solution["plans"]
    flows = problem.sample_flows().mean(axis=0)
    routings = [check_routing(nominal, flows, plan) for plan in plans.values()]
    at_nominal = np.array(
        [(nominal.revenue * r.served).sum() - _costs(problem, r) for r in routings]
    )
    at_risk = np.array([(problem.deviation * routing.served).ravel() for routing in routings])
    expected = dict(zip(plans, at_nominal - at_risk.sum(axis=1) / 2, strict=True))  # (5.109)
    random, wins = nominal.random(Stream.COMPARISON), np.zeros(len(plans))
    for _ in range(problem.settings.revenue_draws):
        profits = at_nominal - at_risk @ random.uniform(0, 1, at_risk.shape[1])
        is_best = profits >= profits.max() - 1e-9 * abs(profits.max())
        wins += is_best / is_best.sum()  # a tie is shared
    require(solution["hubs"] == plans[solution["winner"]]["hubs"], "the hubs are not the winner's")
    measures: Measures = {}
    for name, won in zip(plans, wins, strict=True):
        measures[f"{name}_profit"] = expected[name]
        measures[f"{name}_best_pct"] = 100 * won / wins.sum()
        measures[f"{name}_hubs"] = " ".join(map(str, plans[name]["hubs"]))
    stake = max((nominal.revenue * routing.served).sum() for routing in routings)
    return Audit(expected[solution["winner"]], measures, is_estimate=True, stake=float(stake))


def _costs(problem: UncertainProblem, routing: Routing) -> float:
    return routing.transport + problem.nominal.sites.cost[routing.hubs].sum()


def _require_close(found: float, stored: float, scale: float, rule: str) -> None:
    require(abs(found - stored) <= TOLERANCE * max(scale, abs(found)), rule)
