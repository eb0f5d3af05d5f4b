"""What vehicles and hub sizes cost at least, as costs for each unit of flow."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise, product

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.models.common.planning import LegKind
from hubctl.models.common.sites import Legs
from hubctl.models.design.parts.fleet import Fleet, Leg
from hubctl.models.design.parts.load_limits import SizeLimit
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.vehicle_mix import cheapest_mix


def with_added(problem: DesignProblem, extra: Legs) -> DesignProblem:
    """With more to pay on each leg, whatever a link's type."""
    legs, on_links = problem.commodities.legs, extra.transfer.copy()
    np.fill_diagonal(on_links, 0.0)
    link_types = tuple(
        one._replace(transfer=one.transfer + on_links) for one in problem.resources.link_types
    )
    legs = Legs(
        legs.collect + extra.collect, legs.transfer + on_links, legs.deliver + extra.deliver
    )
    return problem.with_commodities(legs=legs).with_resources(link_types=link_types)


def with_full_vehicles(problem: DesignProblem, *, on_access: bool = True) -> DesignProblem:
    """Without a fleet: each unit pays its share of a full vehicle of the cheapest kind."""
    if not (fleet := problem.fleet):
        return problem
    rates = {kind: full_vehicle_rates(fleet, kind) for kind in LegKind}
    collect, deliver = rates[LegKind.COLLECTION], rates[LegKind.DISTRIBUTION]
    if not on_access:
        collect = deliver = np.zeros_like(collect)
    problem = with_added(problem, Legs(collect, rates[LegKind.LINK], deliver))
    haulage = problem.commodities.haulage + rates[LegKind.DIRECT]
    return replace(problem, fleet=None).with_commodities(haulage=haulage)


def full_vehicle_rates(fleet: Fleet, leg_kind: LegKind) -> Matrix:
    """By leg: the least cost of a unit. The two directions of a round trip pay half each."""
    rates = [kind.cost / kind.capacity for kind in fleet.kinds if leg_kind in kind.legs]
    if not rates:
        return np.zeros_like(fleet.kinds[0].cost)
    least = np.min(rates, axis=0)
    if fleet.round_trips:
        least = np.minimum(least, least.T) / 2
    if leg_kind is not LegKind.DIRECT:
        np.fill_diagonal(least, 0.0)
    return least


def access_vehicle_costs(problem: DesignProblem, weights: Sequence[float]) -> Matrix:
    """By node and hub: the weighted cost of whole vehicles for all the node's flow."""
    costs = np.zeros_like(problem.flows)
    for certain, weight in zip(problem.by_scenario, weights, strict=True):
        if not (fleet := certain.fleet) or not weight:
            continue
        sent, received = certain.flows.sum(axis=1).tolist(), certain.flows.sum(axis=0).tolist()
        for i, k in product(range(problem.size), problem.sites.candidates.tolist()):
            loads: dict[Leg, float] = {}
            legs = Leg(LegKind.COLLECTION, i, k), Leg(LegKind.DISTRIBUTION, k, i)
            for leg, load in zip(legs, (sent[i], received[i]), strict=True):
                if fleet.serves(leg):
                    run = fleet.run_of(leg)
                    loads[run] = max(loads.get(run, 0.0), load)
            costs[i, k] += weight * sum(cheapest_mix(fleet, *run).cost for run in loads.items())
    return costs


def size_rates(problem: DesignProblem) -> list[Vector]:
    """Costs for each unit of a hub's load, by hub, that are worth a try. The first is zero."""
    rates = [np.zeros(problem.size)]
    for limit in problem.limits(SizeLimit):
        costs = [size.cost for size in problem.resources.hub_sizes]
        sizes = sorted(
            zip(room_of_sizes(problem, limit), costs, strict=True), key=lambda size: size[0]
        )
        nothing = 0.0, np.zeros(problem.size)
        steps = [*pairwise(sizes), (sizes[0], sizes[-1]), (nothing, sizes[-1])]
        for (small, its_cost), (large, cost) in steps:
            if large > small:
                rates.append(np.maximum(cost - its_cost, 0.0) / (large - small))
    return rates


def size_costs(problem: DesignProblem, rate: Vector) -> tuple[Vector, Legs]:
    """A line below the costs of a hub's sizes: its part for the hub, and that for the legs."""
    on_leg = np.zeros_like(problem.flows)
    for limit in problem.limits(SizeLimit):
        sizes = zip(problem.resources.hub_sizes, room_of_sizes(problem, limit), strict=True)
        fixed = np.min([size.cost - rate * room for size, room in sizes], axis=0)
        collection, arrival, departure = (weight * rate for weight in limit.load)
        return fixed, Legs(on_leg + collection, arrival + departure[:, None], on_leg)
    return np.zeros(problem.size), Legs(on_leg, on_leg, on_leg)


def most_flow(problem: DesignProblem) -> float:
    """In any scenario, at any prices."""
    return max(each.flows.sum() for certain in problem.by_scenario for each in certain.by_price)


def room_of_sizes(problem: DesignProblem, limit: SizeLimit) -> Vector:
    """By size. No load is greater than if all flow passed the hub."""
    load = limit.load
    passing = max(load.collection, load.arrival) + load.departure
    return np.minimum(limit.room, passing * most_flow(problem))
