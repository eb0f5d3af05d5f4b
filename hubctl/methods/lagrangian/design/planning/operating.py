"""A network's prices, routes, vehicles and sizes, by quick rules.

Pairs take their cheapest routes as if all vehicles were full. That is the best there is, unless a
limit binds or vehicles are left half empty. Of the limits, only lateness and `max_cost` are heeded.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from hubctl.core.arrays import IndexMatrix, MaskMatrix, Matrix
from hubctl.methods.lagrangian.design.planning.hurrying import hurried
from hubctl.methods.lagrangian.design.planning.rationing import most_fixed_cost, rationed
from hubctl.methods.lagrangian.design.planning.unit_costs import with_full_vehicles
from hubctl.models.common.planning import LegKind
from hubctl.models.design.parts.commodities import ROUNDING
from hubctl.models.design.parts.fleet import Fleet, Leg
from hubctl.models.design.parts.load_limits import CostLimit, SizeLimit
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.solution import DesignSolution, Operation, Route, Shipment
from hubctl.models.design.vehicle_mix import cheapest_mix

Loads = dict[Leg, float]


def operated(problem: DesignProblem, network: DesignSolution) -> DesignSolution:
    """If the network comes with routes, every scenario takes those."""
    is_direct = np.zeros(problem.flows.shape, bool)
    for pair in network.direct_links:
        is_direct[pair] = True
    futures = [Future(certain, network, is_direct) for certain in problem.by_scenario]
    weights = np.maximum(problem.probabilities, 1e-9)  # so that none is a matter of indifference
    levels = np.tensordot(weights, [future.earnings() for future in futures], 1).argmax(axis=0)
    operations, loads = [], []
    for future in futures:
        shipments = future.shipments(levels)
        loads.append(future.loads(shipments, levels))
        vehicles = _vehicles(future.problem.fleet, loads[-1])
        own_allocation = future.network.hubs_of if problem.reallocates else None
        operations.append(Operation(shipments, vehicles, own_allocation))
    pairs = np.argwhere(problem.has_flow).tolist() if problem.price_levels else []
    prices = {(i, j): int(levels[i, j]) for i, j in pairs}
    sizes = dict(_sizes(problem, network.hubs, loads))
    return replace(network, operations=operations, prices=prices, sizes=sizes)


class Future:
    """A network in one scenario."""

    def __init__(
        self, problem: DesignProblem, network: DesignSolution, is_direct: MaskMatrix
    ) -> None:
        self.problem = problem
        self._by_unit = by_unit = with_full_vehicles(problem)
        if problem.reallocates:
            network = replace(network, hubs_of=list(_nearest_hubs(by_unit, network)))
        self.network = network
        self._is_direct = is_direct
        haulage = by_unit.commodities.haulage
        self._routes: list[Route] = [
            (i, j, haulage[i, j], []) if is_direct[i, j] else (i, j, cost, path)
            for i, j, cost, path in network.cheapest_routes(by_unit)
        ]

    def earnings(self) -> list[Matrix]:
        """By price level and pair."""
        if not self.problem.price_levels:
            return [np.zeros_like(self.problem.flows)]
        costs = np.zeros_like(self.problem.flows)
        for i, j, cost, _ in self._routes:
            costs[i, j] = cost
        by_level = []
        for priced in self.problem.by_price:
            commodities = priced.commodities
            paid = np.where(self._is_direct, costs, np.minimum(costs, commodities.unserved))
            by_level.append(commodities.flows * (commodities.revenue - paid))
        return by_level

    def shipments(self, levels: IndexMatrix) -> list[Shipment]:
        has_flow = (self._flows(levels) > 0).tolist()
        if self.network.operations:
            return [one for one in self.network.operations[0].shipments if has_flow[one[0]][one[1]]]
        problem, unserved_cost = self.problem, self.problem.commodities.unserved_cost
        revenue = _at(levels, [priced.commodities.revenue for priced in problem.by_price])
        worth = revenue + (unserved_cost if problem.objective.counts_costs else np.inf)
        worth[self._is_direct] = np.inf
        too_dear = worth.tolist()
        routes = [
            (i, j, cost, path)
            for i, j, cost, path in self._routes
            if has_flow[i][j] and cost < too_dear[i][j]
        ]
        if (deadlines := problem.commodities.deadlines) and not deadlines.are_hard:
            routes = hurried(self._by_unit, self.network, routes, self._flows(levels), worth)
        for limit in problem.limits(CostLimit):
            money = limit.most - most_fixed_cost(problem, self.network)
            return list(rationed(routes, self._flows(levels), revenue, unserved_cost, money))
        return [(i, j, 1, path) for i, j, _, path in routes]

    def loads(self, shipments: Sequence[Shipment], levels: IndexMatrix) -> Loads:
        loads: Loads = defaultdict(float)
        if not self.problem.fleet and not self.problem.resources.hub_sizes:
            return loads
        flows = self._flows(levels).tolist()
        for i, j, share, path in shipments:
            for leg in _legs(i, j, path):
                loads[leg] += share * flows[i][j]
        return loads

    def _flows(self, levels: IndexMatrix) -> Matrix:
        return _at(levels, [priced.flows for priced in self.problem.by_price])


def _at(levels: IndexMatrix, by_level: list[Matrix]) -> Matrix:
    """Each pair's value at its own price level."""
    return np.take_along_axis(np.array(by_level), levels[None], axis=0)[0]


def _legs(origin: int, destination: int, path: list[int]) -> Iterator[Leg]:
    if not path:
        yield Leg(LegKind.DIRECT, origin, destination)
        return
    yield Leg(LegKind.COLLECTION, origin, path[0])
    yield from (Leg(LegKind.LINK, k, l) for k, l in pairwise(path))
    yield Leg(LegKind.DISTRIBUTION, path[-1], destination)


def _nearest_hubs(problem: DesignProblem, network: DesignSolution) -> Iterator[list[int]]:
    """For each node, of the hubs that work: itself, those that it had, and then the nearest."""
    legs, failed = problem.commodities.legs, problem.failed
    assert failed is not None
    access = legs.collect + legs.deliver.T
    for i, own in enumerate(network.hubs_of):
        rank = {k: (failed[k], k != i, k not in own, access[i, k]) for k in network.hubs}
        yield sorted(sorted(rank, key=rank.__getitem__)[: problem.resources.hubs_per_node])


def _vehicles(fleet: Fleet | None, loads: Loads) -> dict[Leg, Sequence[int]]:
    if fleet is None:
        return {}
    heaviest: Loads = defaultdict(float)
    for leg in filter(fleet.serves, loads):
        run = fleet.run_of(leg)
        heaviest[run] = max(heaviest[run], loads[leg])
    return {run: cheapest_mix(fleet, run, load).counts for run, load in heaviest.items()}


def _sizes(
    problem: DesignProblem, hubs: Sequence[int], by_scenario: list[Loads]
) -> Iterator[tuple[int, int]]:
    """For each hub the cheapest size that is large enough, or else the largest."""
    for _, weights, room in problem.limits(SizeLimit):
        at_hubs = np.zeros((len(by_scenario), problem.size))
        for at_hub, loads in zip(at_hubs, by_scenario, strict=True):
            for (kind, start, end), load in loads.items():
                if kind is LegKind.COLLECTION:
                    at_hub[end] += weights.collection * load
                elif kind is LegKind.LINK:
                    at_hub[end] += weights.arrival * load
                    at_hub[start] += weights.departure * load
        for k in hubs:
            fits = room * (1 + ROUNDING) >= min(at_hubs[:, k].max(), room.max())
            costs = [size.cost[k] for size in problem.resources.hub_sizes]
            yield k, int(np.where(fits, costs, np.inf).argmin())
