"""Kernels of Phase I: the capacity prices of the open hubs, by cutting planes in a trust region.

The duals are the revenue scenarios' weights, then the hubs' prices. For any of them,

    score <= what is earned if capacity has these prices and no limit
             + prices * capacities - weights * targets,

so each trial gives an upper bound, and a routing. The LP of `mixing` mixes the routings so far; the
mix gives a lower bound, and the LP's duals the next trial. Both bounds are computed directly, so
neither rests on the LP's arithmetic. The *gross* bound is the upper one before the targets.
"""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, IndexMatrix, Indices, Matrix, Vector
from hubctl.methods.common.jit import kernel, routine
from hubctl.methods.transportation import mixing
from hubctl.methods.transportation.transport import (
    DemandScenario,
    HubLegs,
    blend,
    cheapest_routes,
    hub_loads,
    serve,
    total_revenues,
)

REFRESH = 10  # trials between two fresh inversions of the LP's basis
WIDENINGS = 40  # of the trust region after one trial, at most


class Goal(NamedTuple):
    """How far apart the bounds may be when a search ends. Meeting either condition is enough."""

    accuracy: float  # a share of the gross bound
    leniency: float  # a share of the amount by which the upper bound is under a cutoff


class Batch(NamedTuple):
    """What differs among the demand scenarios that one call prices. Each has a row."""

    flows: Matrix
    targets: Matrix
    risk_orders: IndexMatrix
    cutoffs: Vector


class BatchResults(NamedTuple):
    """What the search finds for each demand scenario of a batch."""

    lower: Vector
    upper: Vector
    gross: Vector
    duals: Matrix  # where to start; afterwards, those of the upper bound
    served: Matrix  # by class
    earnings: Matrix  # by revenue scenario
    mix: Matrix  # the weights of the routings behind the lower bound
    mixed_duals: Cube  # the duals that each of those routings answers


class Answer(NamedTuple):
    """The best routing for one trial of the duals."""

    gross: float
    unit_cost: float  # the mean of the served flow, with prices
    loads: Vector  # by hub
    earnings: Vector  # by revenue scenario
    served: Vector  # by class


class Routings(NamedTuple):
    """What is remembered of some answers. Each has a row."""

    duals: Matrix
    earnings: Matrix
    served: Matrix


class Scratch(NamedTuple):
    """The working arrays of `answer`."""

    cost: Matrix  # one row, by commodity
    route: Indices  # by commodity
    served: Matrix  # by class and commodity


@kernel
def new_scratch(demand: DemandScenario) -> Scratch:
    commodities = len(demand.flows)
    return Scratch(
        cost=np.empty((1, commodities)),
        route=np.empty(commodities, np.int64),
        served=np.empty((len(demand.shares), commodities)),
    )


@kernel
def answer(
    legs: HubLegs, capacity: Vector, demand: DemandScenario, duals: Vector, scratch: Scratch
) -> Answer:
    """The best routing if capacity has the prices among these duals, and no limit."""
    scenarios = len(demand.targets)
    weights = duals[:scenarios]
    prices = duals[scenarios:]
    cost, route, served = scratch
    cheapest_routes(legs, prices, cost[0], route)
    surplus = serve(demand, blend(demand.revenues, weights), cost, served)
    loads = hub_loads(served, route, len(prices))

    gross = surplus
    earned = surplus  # at the blended revenue, and without paying for capacity
    for hub in range(len(prices)):
        gross += prices[hub] * capacity[hub]
        earned += prices[hub] * loads[hub]
    # A scenario's earnings differ from those by as much as its revenue differs from the blend.
    earnings = total_revenues(demand.revenues, served) if scenarios > 1 else np.zeros(1)
    for scenario in range(scenarios):
        earned -= weights[scenario] * earnings[scenario]
    for scenario in range(scenarios):
        earnings[scenario] += earned

    by_class = np.zeros(len(served))
    paid = 0.0
    flow = 1e-300
    for m in range(len(served)):
        total = 0.0
        for commodity in range(len(route)):
            total += served[m, commodity]
            paid += served[m, commodity] * min(cost[0, commodity], 1e300)
        by_class[m] = total
        flow += total
    return Answer(
        gross=gross, unit_cost=paid / flow, loads=loads, earnings=earnings, served=by_class
    )


@routine
def _copy(source: Vector, target: Vector) -> None:
    """Copy by a loop, as Numba takes seconds to compile an assignment to a slice."""
    for at in range(len(source)):
        target[at] = source[at]


@routine
def _new_routings(count: int, dual_count: int, scenarios: int, classes: int) -> Routings:
    return Routings(
        duals=np.zeros((count, dual_count)),
        earnings=np.zeros((count, scenarios)),
        served=np.zeros((count, classes)),
    )


@routine
def _store(routings: Routings, at: int, duals: Vector, earnings: Vector, served: Vector) -> None:
    _copy(duals, routings.duals[at])
    _copy(earnings, routings.earnings[at])
    _copy(served, routings.served[at])


@routine
def _keep_basic(routings: Routings, basis: Indices, kept: Routings) -> None:
    """Copy the routings of the LP's basis, whose columns may later be overwritten."""
    duals, earnings, served = routings
    for row, column in enumerate(basis):
        _store(kept, row, duals[column], earnings[column], served[column])


@routine
def _write_mix(mix: Vector, mixed: Routings, results: BatchResults, at: int) -> None:
    """Add up the mixed routings in one row of the results. Those that serve nothing weigh 0."""
    for row, weight in enumerate(mix):
        _copy(mixed.duals[row], results.mixed_duals[at, row])
        for m, amount in enumerate(mixed.served[row]):
            results.served[at, m] += weight * amount
            if amount != 0:
                results.mix[at, row] = weight
        for scenario, earned in enumerate(mixed.earnings[row]):
            results.earnings[at, scenario] += weight * earned


@routine
def _less_targets(gross: float, duals: Vector, targets: Vector) -> float:
    for scenario, target in enumerate(targets):
        gross -= duals[scenario] * target
    return gross


@routine
def _first_region(prices: Vector, unit_cost: float, unit_money: float) -> tuple[float, float]:
    """The typical size of a price, and the trust region's first radius."""
    dearest = 0.0
    for price in prices:
        dearest = max(dearest, price)
    price_size = max(2 * unit_cost, dearest, 1e-4 * unit_money)
    return price_size, 0.1 * dearest + 0.02 * price_size


@kernel
def find_prices(
    legs: HubLegs,
    capacity: Vector,
    common: DemandScenario,
    batch: Batch,
    goal: Goal,
    trials: int,
    results: BatchResults,
) -> None:
    """Search the duals of each scenario in the batch, for at most so many trials.

    `common` has what the scenarios share. The search is one function, since Numba would optimise
    the simplex method again for each level of calls above it.
    """
    scratch = new_scratch(common)
    scenarios = len(common.targets)
    classes = len(common.shares)
    dual_count = scenarios + len(capacity)
    for at, cutoff in enumerate(batch.cutoffs):
        targets = batch.targets[at]
        demand = DemandScenario(
            flows=batch.flows[at],
            shares=common.shares,
            revenues=common.revenues,
            targets=targets,
            deviation=common.deviation,
            risk_order=batch.risk_orders[at],
            budget=common.budget,
        )
        mixer = mixing.new_mixer(dual_count, scenarios)
        routings = _new_routings(len(mixer.columns), dual_count, scenarios, classes)
        mix = np.empty(dual_count + 1)

        # The lower bound, and the mix that earns it. The first one serves nothing.
        lower = np.inf
        for target in targets:
            lower = min(lower, -target)
        best_mix = np.zeros(dual_count + 1)
        best_mixed = _new_routings(dual_count + 1, dual_count, scenarios, classes)

        # The upper bound, and the trust region around its duals
        upper = np.inf
        gross = 0.0
        centre = results.duals[at]
        radius = 0.0
        price_size = 0.0

        trial = centre.copy()
        predicted = 0.0  # the bound that the LP expects of the trial
        for count in range(trials):
            found = answer(legs, capacity, demand, trial, scratch)
            bound = _less_targets(found.gross, trial, targets)
            if count == 0:
                unit_money = mixing.start(mixer, capacity, targets, bound, found.gross)
                price_size, radius = _first_region(trial[scenarios:], found.unit_cost, unit_money)
            elif bound > upper:
                radius *= 0.8
            elif upper - bound > 0.5 * (upper - predicted):
                radius *= 2.0
            if bound < upper:
                upper = bound
                gross = found.gross
                _copy(trial, centre)

            column = mixing.add_routing(mixer, found.earnings, found.loads)
            _store(routings, column, trial, found.earnings, found.served)
            if count % REFRESH == 0 and not mixing.invert_basis(mixer):
                break

            tolerance = max(goal.accuracy * gross, goal.leniency * (cutoff - upper))
            is_worth_a_trial = False
            for _ in range(WIDENINGS):  # until the region holds a better point, or none is left
                predicted = mixing.best_duals(mixer, centre, 5 * radius / price_size, radius, trial)
                score = mixing.feasible_mix(mixer, mix)
                if score > lower:
                    lower = score
                    _copy(mix, best_mix)
                    _keep_basic(routings, mixer.basis, best_mixed)
                if upper - lower <= tolerance:
                    break
                if upper - predicted > 0.5 * tolerance:
                    is_worth_a_trial = True
                    break
                radius *= 3.0
            if not is_worth_a_trial:
                break

        results.lower[at] = lower
        results.upper[at] = upper
        results.gross[at] = gross
        _write_mix(best_mix, best_mixed, results, at)
