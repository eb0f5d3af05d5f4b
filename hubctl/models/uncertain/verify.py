"""Check stored flows scenario by scenario, and derive every statistic from the stored values."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.models.capacity.problem import CapacityProblem
from hubctl.models.capacity.streams import Stream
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
    Allowance,
    Estimate,
    corrected_mean,
    gap_estimates,
    mean_of,
    value_of_stochastic_solution,
)
from hubctl.models.uncertain.problem import BestProfitKind, UncertainProblem


class Findings(NamedTuple):
    """What the hubs are worth by the model's criterion."""

    objective: float
    values: Vector  # by demand scenario
    measures: Measures


class Recosted(NamedTuple):
    """What the stored flows of some demand scenarios are worth."""

    values: Vector  # by scenario, in the model's criterion
    profits: Vector  # by scenario: the mean over the revenue scenarios
    served: Vector  # by class, over all scenarios


def describe(problem: UncertainProblem, solution: Solution) -> Design:
    if problem.is_comparison:
        winner = solution["winner"]
        flows = problem.sample_flows().mean(axis=0)
        design = describe_routing(problem.nominal, flows, solution["plans"][winner])
        shown_flows = f"the {winner} solution's mean flows, at the nominal revenue"
    else:
        design = describe_routing(problem.nominal, problem.expected_flows, solution)
        shown_flows = "the best flows over these hubs at the expected demand and nominal revenue"
    return replace(design, shown_flows=shown_flows)


def audit(problem: UncertainProblem, solution: Solution) -> Audit:
    if problem.is_comparison:
        return _audit_comparison(problem, solution)
    hubs = check_routing(problem.nominal, problem.expected_flows, solution).hubs
    if problem.is_sampled:
        findings = _audit_sampled(problem, solution)
    else:
        findings = _audit_given(problem, solution)

    measures: Measures = {"hub_count": len(hubs), **findings.measures}
    if problem.is_regret:
        measures["best_profit_used"] = _best_profit_used(problem, solution)
    if solution.get("mean_value"):
        measures |= _mean_value_measures(problem, solution, findings.values)

    largest_value = np.abs(findings.values).max()
    largest_target = np.abs(solution["scenarios"][0]["targets"]).max()
    stake = max(largest_value, largest_target) + problem.nominal.sites.cost[hubs].sum()
    is_estimate = problem.is_sampled or _has_rough_hindsight(solution)
    return Audit(findings.objective, measures, is_estimate=is_estimate, stake=float(stake))


def _has_rough_hindsight(solution: Solution) -> bool:
    """Whether this is a stopped run of release ad6fc21, whose best profits were not proven."""
    return solution.get("rough_hindsight", False)


def _best_profit_kind(problem: UncertainProblem, solution: Solution) -> BestProfitKind:
    if "best_profits" in solution:
        return BestProfitKind(solution["best_profits"])
    if problem.is_sampled:
        return BestProfitKind(problem.settings.best_profit)
    return BestProfitKind.EXACT


def _best_profit_used(problem: UncertainProblem, solution: Solution) -> str:
    kind = _best_profit_kind(problem, solution)
    if kind is BestProfitKind.UPPER_BOUNDS or _has_rough_hindsight(solution):
        return "unproven"
    return kind.value


def _mean_value_measures(problem: UncertainProblem, solution: Solution, values: Vector) -> Measures:
    """How the hubs compare with those that are best for the mean demand."""
    rival = solution["mean_value"]
    rival_values = values if rival["hubs"] == solution["hubs"] else np.array(rival["values"])
    measures = value_of_stochastic_solution(values, rival_values, is_sampled=problem.is_sampled)
    measures["mean_value_hubs"] = " ".join(map(str, rival["hubs"]))
    return measures


def _audit_given(problem: UncertainProblem, solution: Solution) -> Findings:
    """Audit a solution over given demand scenarios, all of which have their flows stored."""
    flows = problem.sample_flows()
    recosted = _recost(problem, flows, solution)
    values = recosted.values
    measures = service_measures(recosted.served, problem.nominal.shares * flows.sum())
    if problem.is_regret:
        _check_best_profits(problem, flows, solution)
        values = np.maximum(values, 0)
        measures["avg_profit"] = recosted.profits.mean()
    return Findings(float(values.mean()), values, measures)


def _check_best_profits(problem: UncertainProblem, flows: Matrix, solution: Solution) -> None:
    """Each best profit must be what its stored hubs earn. One without hubs must be a bound."""
    nominal = problem.nominal
    by_revenue_scenario = zip(problem.revenues, solution["hindsight"], strict=True)
    for index, (revenue, witnesses) in enumerate(by_revenue_scenario):
        margins = _best_margins(nominal, revenue) if None in witnesses else None
        for demand, witness, stored in zip(flows, witnesses, solution["scenarios"], strict=True):
            best_profit = stored["targets"][index]
            if witness is None:
                _require_upper_bound(nominal, best_profit, demand @ margins)
                continue
            hub_cost = nominal.sites.cost[checked_hubs(nominal.sites, witness)].sum()
            _require_close(
                found=dual_value(nominal, demand, revenue, witness) - hub_cost,
                stored=best_profit,
                scale=nominal.shares @ revenue @ demand,
                rule="a best profit is not what its hubs earn",
            )


def _audit_sampled(problem: UncertainProblem, solution: Solution) -> Findings:
    """Audit an evaluation on drawn scenarios, the first few of which have their flows stored."""
    evaluation = solution["evaluation"]
    values = np.array(evaluation["values"], dtype=float)
    corrections = np.array(evaluation.get("corrections", []), dtype=float)
    require(solution["scenarios"], "no evaluated scenario has its flows stored")
    flows = problem.draw(Stream.EVALUATION, 0, len(solution["scenarios"]))
    recosted = _recost(problem, flows, solution).values

    if problem.is_regret and "corrections" in evaluation:  # format 1 let a regret be negative
        recosted = np.maximum(recosted, 0)
        require(np.append(values, corrections).min() >= 0, "a regret is negative")
    if problem.is_regret and _best_profit_kind(problem, solution) is BestProfitKind.UPPER_BOUNDS:
        _check_upper_bounds(problem, flows, solution)
    for demand, found, stored in zip(flows, recosted, values, strict=False):
        _require_close(
            found=found,
            stored=stored,
            scale=(problem.nominal.shares @ problem.revenues @ demand).max(),
            rule="an evaluated scenario is not worth its stored value",
        )

    candidate = corrected_mean(values, corrections)
    measures = _gap_measures(solution, candidate, maximises=not problem.is_regret)
    measures |= service_measures(np.array(evaluation["served"]), np.array(evaluation["demand"]))
    if problem.is_regret:
        measures["avg_profit"] = evaluation["profit"]
    return Findings(candidate.mean, values, measures)


def _check_upper_bounds(problem: UncertainProblem, flows: Matrix, solution: Solution) -> None:
    """Every stored target must be an upper bound on the best profit that it stands in for."""
    for index, revenue in enumerate(problem.revenues):
        most_earnings = flows @ _best_margins(problem.nominal, revenue)
        for stored, most in zip(solution["scenarios"], most_earnings, strict=True):
            _require_upper_bound(problem.nominal, stored["targets"][index], most)


def _best_margins(nominal: CapacityProblem, revenue: Matrix) -> Vector:
    """What a unit of each commodity earns with every candidate open, and no limit on any."""
    legs = nominal.legs
    hubs = nominal.sites.candidates
    cheapest = np.full((nominal.size, nominal.size), np.inf)
    for last in hubs:
        to_last = (legs.collect[:, hubs] + legs.transfer[hubs, last]).min(axis=1)
        cheapest = np.minimum(cheapest, to_last[:, None] + legs.deliver[last])
    return nominal.shares @ np.maximum(revenue - cheapest.ravel(), 0)


def _require_upper_bound(nominal: CapacityProblem, target: float, most_earnings: float) -> None:
    allowed_for = target + nominal.sites.required_cost
    require(
        most_earnings == 0 or allowed_for >= most_earnings * (1 - TOLERANCE),
        "a best profit that is not proven may be larger than its stand-in",
    )


def _gap_measures(solution: Solution, candidate: Estimate, *, maximises: bool) -> Measures:
    """The estimated gap, and its intervals; nothing if no replication has been stored.

    A replication counts with its bound, as its optimum may be as good as that. One whose best
    profits were approximated understates its regret by about the candidate's correction, and
    whatever its hubs, by at least the least shortfall of a best profit.
    """
    replications = solution["replications"]
    evaluation = solution["evaluation"]
    if not replications:
        return {}
    found = np.array([each["value"] for each in replications], dtype=float)
    bounds = np.array([each.get("bound", each["value"]) for each in replications], dtype=float)
    left_open = float(np.abs(bounds - found).mean())

    overcorrection = 0.0
    if evaluation.get("corrections"):
        correction = np.mean(evaluation["corrections"])
        is_approximate = np.array([each["is_approximate"] for each in replications], dtype=bool)
        bounds[is_approximate] += correction
        least_correction = np.mean(evaluation["shortfalls"])
        overcorrection = is_approximate.mean() * max(correction - least_correction, 0)

    optimum = mean_of(bounds)
    if "corrections" in evaluation:  # then it is a regret, which is never negative
        optimum = optimum._replace(mean=max(optimum.mean, 0.0))
    allowance = Allowance(below=left_open, above=overcorrection)
    return gap_estimates(optimum, candidate, allowance, maximises=maximises)


def _recost(problem: UncertainProblem, flows: Matrix, solution: Solution) -> Recosted:
    """Check the stored flows of these demand scenarios, and find what they are worth."""
    values = []
    mean_profits = []
    served = np.zeros(len(problem.nominal.shares))
    for demand, stored in zip(flows, solution["scenarios"], strict=True):
        require(stored["hubs"] == solution["hubs"], "a scenario has hubs of its own")
        routing = check_routing(problem.nominal, demand, stored)
        revenues = (problem.revenues * routing.served).sum(axis=(1, 2))
        profits = revenues - _costs(problem, routing)  # by revenue scenario
        if problem.is_regret:
            values.append((np.array(stored["targets"]) - profits).max())
        elif problem.budget:
            at_risk = np.sort(problem.deviation * routing.served, axis=None)
            values.append(profits[0] - at_risk[-problem.budget :].sum())
        else:
            values.append(profits[0])
        mean_profits.append(profits.mean())
        served += routing.served.sum(axis=1)
    return Recosted(np.array(values), np.array(mean_profits), served)


def _audit_comparison(problem: UncertainProblem, solution: Solution) -> Audit:
    nominal = problem.nominal
    plans = solution["plans"]
    flows = problem.sample_flows().mean(axis=0)
    routings = [check_routing(nominal, flows, plan) for plan in plans.values()]
    require(solution["hubs"] == plans[solution["winner"]]["hubs"], "the hubs are not the winner's")

    revenues = np.array([(nominal.revenue * routing.served).sum() for routing in routings])
    profits = revenues - [_costs(problem, routing) for routing in routings]
    at_risk = np.array([(problem.deviation * routing.served).ravel() for routing in routings])
    expected = dict(zip(plans, profits - at_risk.sum(axis=1) / 2, strict=True))  # (5.109)
    wins = _count_wins(problem, profits, at_risk)

    measures: Measures = {}
    for name, won in zip(plans, wins, strict=True):
        measures[f"{name}_profit"] = expected[name]
        measures[f"{name}_best_pct"] = 100 * won / wins.sum()
        measures[f"{name}_hubs"] = " ".join(map(str, plans[name]["hubs"]))
    objective = expected[solution["winner"]]
    return Audit(objective, measures, is_estimate=True, stake=float(revenues.max()))


def _count_wins(problem: UncertainProblem, nominal_profits: Vector, at_risk: Matrix) -> Vector:
    """How often each plan earns most at random revenues. `at_risk` is by plan and item."""
    random = problem.nominal.random(Stream.COMPARISON)
    wins = np.zeros(len(nominal_profits))
    for _ in range(problem.settings.revenue_draws):
        profits = nominal_profits - at_risk @ random.uniform(0, 1, at_risk.shape[1])
        is_best = profits >= profits.max() - 1e-9 * abs(profits.max())
        wins[is_best] += 1 / np.count_nonzero(is_best)  # a tie is shared
    return wins


def _costs(problem: UncertainProblem, routing: Routing) -> float:
    """The cost of a routing's transport and hubs."""
    return routing.transport_cost + problem.nominal.sites.cost[routing.hubs].sum()


def _require_close(*, found: float, stored: float, scale: float, rule: str) -> None:
    require(abs(found - stored) <= TOLERANCE * max(scale, abs(found)), rule)
