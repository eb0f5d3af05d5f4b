"""The vehicles of a solution: where they run, what they cost, and what they must carry."""

from itertools import pairwise
from typing import Any

import numpy as np

from hubctl.models.common.base import Solution
from hubctl.models.common.checks import positions, require
from hubctl.models.common.planning import Leg, LegKind, LegVehicles
from hubctl.models.common.routes import Routes
from hubctl.models.design.verify.terms import Terms

Counts = list[int]  # of each kind of vehicle

# What the `legs` of a vehicle call each kind of leg
_IN_SETTINGS = {
    LegKind.COLLECTION: "access",
    LegKind.LINK: "links",
    LegKind.DISTRIBUTION: "access",
    LegKind.DIRECT: "direct",
}


def listed_vehicles(terms: Terms, solution: Solution) -> dict[Leg, Counts]:
    kinds = terms.settings.vehicles
    listed: dict[Leg, Counts] = {}
    for leg_kind, *ends, counts in solution.get("vehicles", ()):
        leg = Leg(LegKind(leg_kind), *positions(ends, terms.size))
        require(leg not in listed, "a leg's vehicles are listed twice")
        require(leg == _as_listed(terms, leg), "a round trip is listed from its far end")
        require(len(counts) == len(kinds), "a leg has not one count for each kind of vehicle")
        for kind, count in zip(kinds, counts, strict=True):
            require(isinstance(count, int) and count >= 0, "vehicles are not whole")
            require(count == 0 or _may_run(kind, leg.kind), "a vehicle runs where it may not")
        listed[leg] = counts
    return listed


def vehicles_by_leg(terms: Terms, routes: Routes, listed: dict[Leg, Counts]) -> list[LegVehicles]:
    """Each leg that has vehicles, or needs some."""
    kinds = terms.settings.vehicles
    if not kinds:
        return []
    loads: dict[Leg, float] = {}
    for leg, flow in _flows_that_need_vehicles(terms, routes).items():
        shared = _as_listed(terms, leg)
        loads[shared] = max(loads.get(shared, 0.0), flow)

    legs = []
    for leg in sorted(listed.keys() | loads.keys()):
        counts = listed.get(leg, [0] * len(kinds))
        running = [(kind, count) for kind, count in zip(kinds, counts, strict=True) if count]
        capacity = sum(count * kind.capacity for kind, count in running)
        cost = sum(count * _trip_cost(terms, kind, leg) for kind, count in running)
        legs.append(LegVehicles(leg, tuple(counts), loads.get(leg, 0.0), capacity, cost))
    return legs


def _may_run(vehicle: Any, leg_kind: LegKind) -> bool:
    return _IN_SETTINGS[leg_kind] in vehicle.legs


def _as_listed(terms: Terms, leg: Leg) -> Leg:
    """The leg under which its vehicles are listed: itself, or for round trips maybe its reverse."""
    if not terms.settings.round_trips or leg.kind is LegKind.COLLECTION:
        return leg
    if leg.kind is LegKind.DISTRIBUTION:
        return leg.reverse
    return min(leg, leg.reverse)


def _trip_cost(terms: Terms, vehicle: Any, leg: Leg) -> float:
    """Infinite on a leg that is not available."""
    distances = [terms.network.distances[leg.start, leg.end]]
    if terms.settings.round_trips:
        distances.append(terms.network.distances[leg.end, leg.start])
    if np.inf in distances:
        return np.inf
    cost = sum(vehicle.cost + vehicle.cost_per_distance * distance for distance in distances)
    return float(terms.future.transport_scale * cost)


def _flows_that_need_vehicles(terms: Terms, routes: Routes) -> dict[Leg, float]:
    size = terms.size
    direct = routes.direct
    over_hubs = routes.only(routes.hub_at(0) >= 0)
    on_links = np.zeros((size, size))
    for path, flow in routes.by_path().items():
        for arc in pairwise(path):
            on_links[arc] += flow
    flows_by_kind = {
        LegKind.COLLECTION: over_hubs.by_ends(over_hubs.origin, over_hubs.hub_at(0), size),
        LegKind.LINK: on_links,
        LegKind.DISTRIBUTION: over_hubs.by_ends(over_hubs.hub_at(-1), over_hubs.destination, size),
        LegKind.DIRECT: direct.by_pair(size),
    }
    return {
        Leg(leg_kind, start, end): float(flows[start, end])
        for leg_kind, flows in flows_by_kind.items()
        if any(_may_run(vehicle, leg_kind) for vehicle in terms.settings.vehicles)
        for start, end in np.argwhere(flows).tolist()
        if start != end
    }
