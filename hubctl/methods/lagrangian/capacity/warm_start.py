"""The first multipliers and temperature, from the best plan so far."""

import numpy as np

from hubctl.core.arrays import Mask, Vector
from hubctl.methods.lagrangian.capacity.aggregation import Aggregation
from hubctl.methods.lagrangian.capacity.heuristic import spread
from hubctl.methods.lagrangian.capacity.lists import Shifts, Slots, State, empty_slots
from hubctl.methods.transportation.phase_one import OpenHubs
from hubctl.methods.transportation.plans import BestPlan
from hubctl.models.capacity.sample import Sample

HUB_HEAT = 0.06  # the first temperature: this share of what a unit pays toward the hubs,
ROUTE_HEAT = 0.008  # and this share of what its route costs
SHORT = 0.15  # of the capacity prices; with more above break-even, hubs are short of capacity
SCARCE = 0.7  # of the candidates; with more of them open, capacity may be short in the LP too
NEWCOMER = 0.2  # how far a hub counts as open before it has had trials
CHUNK = 100_000  # commodities times nodes in one task


def first_heat(best: BestPlan) -> tuple[float, float]:
    """The flow that the best plan serves, or else all demand; and a temperature for that flow."""
    (hubs, priced), mean, problem = best.leader, best.sample.mean, best.sample.problem
    demand, revenue = np.outer(problem.shares, mean.flows[0]), mean.revenues.max(axis=0)
    cost = OpenHubs(mean, np.flatnonzero(hubs)).routes(priced[0].prices)[0]
    served = demand * (cost < revenue) if (demand * (cost < revenue)).any() else demand
    unit_cost = (served * np.minimum(cost, revenue)).sum() / (served.sum() or 1.0)
    flow = float(np.mean([each.served.sum() for each in priced])) or demand.sum() or 1.0
    paid = best.cost(hubs & ~problem.sites.required)
    return flow, float(HUB_HEAT * paid + ROUTE_HEAT * unit_cost * flow) or flow


def first_state(aggregation: Aggregation, best: BestPlan) -> State:
    """No multipliers yet, and the thresholds and prices of the plan behind the aggregation."""
    hubs = best.leader.hubs
    (_, classes, count), size = aggregation.thresholds.shape, len(aggregation.sample.capacity)
    sample, rows = aggregation.sample, max(CHUNK // size, 1)
    slots = [_unlisted(at, min(rows, count - at), classes) for at in range(0, count, rows)]
    shifts, lists = (
        Shifts(np.zeros(size), aggregation.prices, aggregation.prices),
        [slots] * len(aggregation.groups),
    )
    state = State(*first_heat(best), hubs.astype(float), shifts, aggregation.thresholds, lists)
    state = widened(state, hubs, sample)
    # A poor plan leaves whole regions far from a hub, and their lists would hold every route.
    even = np.flatnonzero(spread(sample, sample.problem.sites.allowed, max(hubs.sum(), 1)))
    cost, _ = OpenHubs(sample, even).routes(state.shifts.price[0, even])
    return state._replace(thresholds=np.minimum(state.thresholds, cost))


def break_even_prices(sample: Sample) -> Vector:
    """At which each hub's capacity pays for it, or at the most revenue there is."""
    prices = sample.problem.sites.cost / np.maximum(sample.capacity, 1e-200)
    return np.minimum(prices, sample.revenues.max())


def widened(state: State, known: Mask, sample: Sample) -> State:
    """Each hub that is not known starts from the capacity price of the nearest one that is."""
    used, thresholds = known & (state.opening > NEWCOMER), state.thresholds
    nearest = np.where(used, np.minimum(sample.problem.distances, 1e300), np.inf).argmin(axis=1)
    source = np.where(known, np.arange(len(known)), nearest)
    full, prices = (each.take(source, axis=1) for each in state.shifts[1:])
    capped, slots = np.minimum(prices, break_even_prices(sample)), state.slots
    is_short = (prices - capped)[:, used].sum() > SHORT * prices[:, used].sum()
    if is_short and used.sum() < SCARCE * sample.problem.sites.allowed.sum():
        # Where these hubs are short of capacity, the LP opens more rather than pay such prices.
        cost, _ = OpenHubs(sample, np.flatnonzero(used)).routes(capped[0, used])
        prices, thresholds = capped, np.minimum(thresholds, cost)
        slots = [[_unlisted(each.first, *each.item.shape) for each in group] for group in slots]
    opening, shifts = (
        np.where(known, state.opening, NEWCOMER),
        Shifts(state.shifts.shift, full, prices),
    )
    return State(state.flow, state.temperature, opening, shifts, thresholds, slots)


def _unlisted(first: int, rows: int, classes: int) -> Slots:
    slots = empty_slots(first, rows, classes, 0)
    slots.item[:], slots.start[0] = -1, 0
    return slots
