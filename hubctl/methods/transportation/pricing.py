"""Kernels of Phase I: the capacity prices of the open hubs, by cutting planes in a trust region.

The duals are the revenue scenarios' weights, then the hubs' prices. For any of them,

    score <= what is earned if capacity has these prices and no limit
             + prices * capacities - weights * targets,

so each trial gives an upper bound, and a routing. The LP of `mixing` mixes the routings so far; the
mix gives a lower bound, and the LP's duals the next trial. Both bounds are computed directly, so
neither rests on the LP's arithmetic.
"""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, IndexMatrix, Indices, Matrix, Vector
from hubctl.methods.common.jit import kernel, routine
from hubctl.methods.transportation import mixing
from hubctl.methods.transportation.mixing import Mixer
from hubctl.methods.transportation.transport import (
    Demand,
    HubLegs,
    blend,
    cheapest_routes,
    serve,
    takings,
    tally,
)


class Goal(NamedTuple):
    """Bounds may differ by `accuracy` of the earnings, or `leniency` of their way to a cutoff."""

    accuracy: float
    leniency: float


class Scenarios(NamedTuple):
    """What differs from one search to the next."""

    flows: Matrix
    targets: Matrix
    exposures: IndexMatrix
    cutoffs: Vector


class Routings(NamedTuple):
    """By routing."""

    duals: Matrix  # that it answers
    earnings: Matrix  # by revenue scenario
    served: Matrix  # by class


class Answer(NamedTuple):
    """The best routing for one trial of the duals."""

    gross: float  # the upper bound, before the targets
    unit_cost: float  # the mean of the served flow, with prices
    loads: Vector
    earnings: Vector
    served: Vector


class Scratch(NamedTuple):
    cost: Matrix  # one row, by commodity
    route: Indices
    served: Matrix


class Search(NamedTuple):
    """The arrays that change as the search goes on."""

    mixer: Mixer
    routings: Routings  # by column of the LP
    trial: Vector
    centre: Vector  # the duals of the upper bound
    mix: Vector  # of the lower bound
    mixed: Routings  # its routings


class Results(NamedTuple):
    """By demand scenario."""

    bounds: Matrix  # lower, upper, and the upper before the targets
    duals: Matrix  # where to start; then those of the upper bound
    served: Matrix
    earnings: Matrix
    mix: Matrix  # by routing
    mixed_duals: Cube


@kernel
def new_scratch(demand: Demand) -> Scratch:
    count = len(demand.flows)
    served = np.empty((len(demand.shares), count))
    return Scratch(np.empty((1, count)), np.empty(count, np.int64), served)


@kernel
def answer(legs: HubLegs, capacity: Vector, demand: Demand, duals: Vector, work: Scratch) -> Answer:
    count = len(demand.targets)
    weights, prices, (cost, route, served) = duals[:count], duals[count:], work
    cheapest_routes(legs, prices, cost[0], route)
    surplus = serve(demand, blend(demand.revenues, weights), cost, served)
    loads, by_class = tally(served, route, len(prices)), np.zeros(len(served))
    earned = gross = surplus
    for hub in range(len(prices)):
        earned += prices[hub] * loads[hub]
        gross += prices[hub] * capacity[hub]
    earnings = takings(demand.revenues, served) if count > 1 else np.zeros(1)
    for scenario in range(count):
        earned -= weights[scenario] * earnings[scenario]
    for scenario in range(count):
        earnings[scenario] += earned
    paid, flow = 0.0, 1e-300
    for m in range(len(served)):
        total = 0.0
        for k in range(served.shape[1]):
            total += served[m, k]
            paid += served[m, k] * min(cost[0, k], 1e300)
        by_class[m], flow = total, flow + total
    return Answer(gross, paid / flow, loads, earnings, by_class)


@routine
def _copy(source: Vector, target: Vector) -> None:
    """Numba takes seconds to compile an assignment to a slice."""
    for at in range(len(source)):
        target[at] = source[at]


@routine
def _store(routings: Routings, at: int, duals: Vector, earnings: Vector, served: Vector) -> None:
    _copy(duals, routings.duals[at])
    _copy(earnings, routings.earnings[at])
    _copy(served, routings.served[at])


@routine
def _new_search(start: Vector, scenarios: int, classes: int) -> Search:
    mixer, count = mixing.new_mixer(len(start), scenarios), len(start)
    both = [
        Routings(np.zeros((rows, count)), np.zeros((rows, scenarios)), np.zeros((rows, classes)))
        for rows in (len(mixer.columns), count + 1)
    ]
    return Search(mixer, both[0], start.copy(), start.copy(), np.zeros(count + 1), both[1])


@routine
def _keep_mix(search: Search, mix: Vector) -> None:
    _copy(mix, search.mix)
    duals, earnings, served = search.routings
    for row, column in enumerate(search.mixer.basis):
        _store(search.mixed, row, duals[column], earnings[column], served[column])


@routine
def _note_mix(search: Search, results: Results, at: int) -> None:
    _, duals, served, earnings, mix, mixed_duals = results
    _copy(search.centre, duals[at])
    for row, weight in enumerate(search.mix):
        _copy(search.mixed.duals[row], mixed_duals[at, row])
        for m, amount in enumerate(search.mixed.served[row]):
            served[at, m] += weight * amount
            mix[at, row] = weight if amount else mix[at, row]
        for scenario, earned in enumerate(search.mixed.earnings[row]):
            earnings[at, scenario] += weight * earned


@routine
def _net(gross: float, duals: Vector, targets: Vector) -> float:
    for scenario, target in enumerate(targets):
        gross -= duals[scenario] * target
    return gross


@routine
def _first_region(prices: Vector, unit_cost: float, unit_money: float) -> tuple[float, float]:
    """The size of a price, and the trust region's radius."""
    dearest = 0.0
    for price in prices:
        dearest = max(dearest, price)
    size = max(2 * unit_cost, dearest, 1e-4 * unit_money)
    return size, 0.1 * dearest + 0.02 * size


@kernel
def find_prices(
    legs: HubLegs,
    capacity: Vector,
    common: Demand,
    scenarios: Scenarios,
    goal: Goal,
    trials: int,
    results: Results,
) -> None:
    """Search each scenario's duals, for at most so many trials."""
    (_, shares, revenues, _, deviation, _, budget), work = common, new_scratch(common)
    for n, cutoff in enumerate(scenarios.cutoffs):
        flows, targets, exposure = scenarios.flows[n], scenarios.targets[n], scenarios.exposures[n]
        demand = Demand(flows, shares, revenues, targets, deviation, exposure, budget)
        search = _new_search(results.duals[n], len(targets), len(shares))
        mixer, trial, mix = search.mixer, search.trial, np.empty(len(search.mix))
        lower, upper, gross, hoped, price_size, radius = np.inf, np.inf, 0.0, 0.0, 0.0, 0.0
        for target in targets:
            lower = min(lower, -target)
        for count in range(trials):
            found = answer(legs, capacity, demand, trial, work)
            value = _net(found.gross, trial, targets)
            if count == 0:
                money = mixing.start(mixer, capacity, targets, value, found.gross)
                price_size, radius = _first_region(trial[len(targets) :], found.unit_cost, money)
            elif value > upper:
                radius *= 0.8
            elif upper - value > 0.5 * (upper - hoped):
                radius *= 2.0
            if value < upper:
                upper, gross = value, found.gross
                _copy(trial, search.centre)
            column = mixing.add_routing(mixer, found.earnings, found.loads)
            _store(search.routings, column, trial, found.earnings, found.served)
            if count % 10 == 0 and not mixing.invert_basis(mixer):
                break
            enough = max(goal.accuracy * gross, goal.leniency * (cutoff - upper))
            for _ in range(40):  # widen the region until it holds a better point, or none is left
                widths = 5 * radius / price_size, radius
                hoped = mixing.best_duals(mixer, search.centre, widths, trial)
                score = mixing.feasible_mix(mixer, mix)
                if score > lower:
                    lower = score
                    _keep_mix(search, mix)
                if upper - lower <= enough or upper - hoped > 0.5 * enough:
                    break
                radius *= 3.0
            if upper - lower <= enough or upper - hoped <= 0.5 * enough:
                break
        results.bounds[n, 0], results.bounds[n, 1], results.bounds[n, 2] = lower, upper, gross
        _note_mix(search, results, n)
