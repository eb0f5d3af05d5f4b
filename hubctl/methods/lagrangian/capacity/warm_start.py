"""The first multipliers and temperature, from the best plan so far."""

import numpy as np

from hubctl.core.arrays import Mask, Vector
from hubctl.methods.lagrangian.capacity.aggregation import Aggregation
from hubctl.methods.lagrangian.capacity.lists import Multipliers, Shifts, Slots
from hubctl.methods.transportation.phase_one import OpenHubs
from hubctl.methods.transportation.plans import BestPlan, as_mask
from hubctl.models.capacity.sample import Sample

HUB_HEAT = 0.06  # the first temperature: this share of what a unit pays toward the hubs,
ROUTE_HEAT = 0.008  # and this share of what its route costs
SHORT = 0.15  # of the capacity prices; with more above break-even, hubs are short of capacity
SCARCE = 0.7  # of the candidates; with more of them open, capacity may be short in the LP too
NEWCOMER = 0.2  # how far a hub counts as open before it has had trial prices
CHUNK = 100_000  # commodities times nodes in one task


def first_heat(best: BestPlan) -> tuple[float, float]:
    """The flow that the best plan serves, or else all demand; and a temperature for that flow."""
    plan = best.leader
    mean = best.sample.mean
    demand = np.outer(mean.problem.shares, mean.flows[0])
    flow = float(np.mean([each.served.sum() for each in plan.priced])) or demand.sum() or 1.0

    revenue = mean.revenues.max(axis=0)
    cost = OpenHubs(mean, plan.open_hubs).unit_costs(plan.priced[0].prices)
    served = np.where(cost < revenue, demand, 0.0)
    if not served.any():
        served = demand
    unit_cost = (served * np.minimum(cost, revenue)).sum() / (served.sum() or 1.0)
    hub_cost = best.cost(plan.hubs & ~mean.problem.sites.required)
    temperature = float(HUB_HEAT * hub_cost + ROUTE_HEAT * unit_cost * flow)
    return flow, temperature or flow


def first_multipliers(aggregation: Aggregation, best: BestPlan) -> Multipliers:
    """Zero multipliers, with the thresholds and prices of the plan behind the aggregation."""
    sample = aggregation.sample
    hubs = best.leader.hubs
    groups, classes, commodities = aggregation.thresholds.shape
    per_chunk = max(CHUNK // len(hubs), 1)
    chunks = [
        Slots.without_items(first, min(per_chunk, commodities - first), classes)
        for first in range(0, commodities, per_chunk)
    ]
    flow, temperature = first_heat(best)
    of_plan = Multipliers(
        flow=flow,
        temperature=temperature,
        opening=hubs.astype(float),
        shifts=Shifts(shift=np.zeros(len(hubs)), full=aggregation.prices, price=aggregation.prices),
        thresholds=aggregation.thresholds,
        slots=[chunks] * groups,
    )
    start = widened(of_plan, hubs, sample)

    # A poor plan leaves whole regions far from a hub, and their lists would hold every route.
    spread = spread_hubs(sample, sample.problem.sites.allowed, max(hubs.sum(), 1))
    cost = OpenHubs(sample, np.flatnonzero(spread)).unit_costs(start.shifts.price[0, spread])
    return start._replace(thresholds=np.minimum(start.thresholds, cost))


def spread_hubs(sample: Sample, allowed: Mask, count: int) -> Mask:
    """From each of `count` neighbourhoods, the site with the most flow of its own for its cost."""
    problem = sample.problem
    flows = sample.mean.flows.reshape(problem.size, -1)
    own_flow = np.minimum(flows.sum(axis=0) + flows.sum(axis=1), sample.capacity)
    flow_per_cost = own_flow / np.maximum(problem.sites.cost, 1e-200)
    neighbourhoods = np.array_split(problem.tour[allowed[problem.tour]], count)
    chosen = [sites[flow_per_cost[sites].argmax()] for sites in neighbourhoods if len(sites)]
    return as_mask(chosen, problem.size)


def break_even_prices(sample: Sample) -> Vector:
    """The price at which each hub's capacity pays for it, but no more than the top revenue."""
    prices = sample.problem.sites.cost / np.maximum(sample.capacity, 1e-200)
    return np.minimum(prices, sample.revenues.max())


def widened(multipliers: Multipliers, known: Mask, sample: Sample) -> Multipliers:
    """Extend the multipliers of the `known` hubs: each other one gets its nearest one's prices."""
    is_used = known & (multipliers.opening > NEWCOMER)
    distances = np.minimum(sample.problem.distances, 1e300)
    nearest_used = np.where(is_used, distances, np.inf).argmin(axis=1)
    source = np.where(known, np.arange(len(known)), nearest_used)
    shifts = Shifts(
        shift=multipliers.shifts.shift,
        full=multipliers.shifts.full.take(source, axis=1),
        price=multipliers.shifts.price.take(source, axis=1),
    )
    opening = np.where(known, multipliers.opening, NEWCOMER)
    return _without_scarcity(multipliers._replace(opening=opening, shifts=shifts), is_used, sample)


def _without_scarcity(multipliers: Multipliers, is_used: Mask, sample: Sample) -> Multipliers:
    """The multipliers, or a fresh start at break-even prices if the used hubs lack capacity.

    The LP then opens more hubs rather than pay such prices, unless there are few left to open.
    """
    prices = multipliers.shifts.price
    capped = np.minimum(prices, break_even_prices(sample))
    is_short = (prices - capped)[:, is_used].sum() > SHORT * prices[:, is_used].sum()
    more_can_open = is_used.sum() < SCARCE * sample.problem.sites.allowed.sum()
    if not (is_short and more_can_open):
        return multipliers
    cost = OpenHubs(sample, np.flatnonzero(is_used)).unit_costs(capped[0, is_used])
    emptied = [
        [Slots.without_items(chunk.first_commodity, *chunk.item.shape) for chunk in group]
        for group in multipliers.slots
    ]
    return multipliers._replace(
        shifts=multipliers.shifts._replace(price=capped),
        thresholds=np.minimum(multipliers.thresholds, cost),
        slots=emptied,
    )
