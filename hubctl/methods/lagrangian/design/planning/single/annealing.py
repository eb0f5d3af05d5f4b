"""Kernel: simulated annealing on a single allocation, under the case's own costs and limits.

A relaxation smooths away the steps between sizes, and the room that runs empty in a round trip.
Here both count, and so does lateness. Vehicles on links still count as full in the heavier
direction, since detours can fill nearly all of them. Hubs are positions in the set.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, IndexMatrix, Indices, Matrix, Vector
from hubctl.methods.common.jit import kernel, step
from hubctl.methods.lagrangian.design.evaluation.paths import ARRIVAL, COLLECTION, DEPARTURE

NO_PARTNER = -1


class Traffic(NamedTuple):
    """The flows and what they cost for each unit. The flow between two hubs has a given path."""

    flows: Cube  # by scenario
    probability: Vector
    access: Matrix  # by node and hub: the expected cost, with vehicles
    hops: IndexMatrix  # for each link of each path: its first and last hub, and the link's ends
    transfer: Cube  # by scenario and link, like the next; with full vehicles
    running_empty: Cube  # for each unit by which the two directions differ


class Rooms(NamedTuple):
    """The limits on loads. Each family has steps, of which a hub takes one for all scenarios."""

    weights: Matrix  # by family: the three of its load
    room: Cube  # by family, hub and step, like the next
    cost: Cube
    least_collected: float
    of_links: Matrix  # for both directions together
    penalty: float  # for each unit over a limit or under one, or too late


class Timing(NamedTuple):
    collect: Matrix  # by node and hub, like the next
    deliver: Matrix
    paths: Matrix
    deadline: Matrix  # by pair; empty without deadlines
    late_cost: float
    most_late: Vector  # by scenario


class Moves(NamedTuple):
    """The moves to try, in order."""

    node: Indices
    hub: Indices  # its new one
    partner: Indices  # a node that goes the other way if it has that hub, or NO_PARTNER
    tolerance: Vector  # the rise in cost that is accepted


@step
def _count(
    flows: Cube, timing: Timing, hub_of: Indices, i: int, j: int, sign: float, between: Cube
) -> None:
    """Add a pair's flow to that between its hubs. A further row of each scenario has the late."""
    k, l = hub_of[i], hub_of[j]
    is_late = len(timing.deadline) > 0 and (
        timing.collect[i, k] + timing.paths[k, l] + timing.deliver[j, l] > timing.deadline[i, j]
    )
    for scenario in range(len(flows)):
        between[scenario, k, l] += sign * flows[scenario, i, j]
        if is_late:
            between[scenario, -1, 0] += sign * flows[scenario, i, j]


@step
def _move(flows: Cube, timing: Timing, hub_of: Indices, node: int, hub: int, between: Cube) -> None:
    for sign in (-1.0, 1.0):
        if sign > 0:
            hub_of[node] = hub
        for other in range(len(hub_of)):
            _count(flows, timing, hub_of, node, other, sign, between)
            if other != node:
                _count(flows, timing, hub_of, other, node, sign, between)


@step
def _link_cost(traffic: Traffic, rooms: Rooms, scenario: int, carried: Matrix) -> float:
    cost = 0.0
    for k in range(len(carried)):
        for l in range(k + 1, len(carried)):
            there, back = carried[k, l], carried[l, k]
            cost += there * traffic.transfer[scenario, k, l]
            cost += back * traffic.transfer[scenario, l, k]
            cost += abs(there - back) * traffic.running_empty[scenario, k, l]
            cost += rooms.penalty * max(there + back - rooms.of_links[k, l], 0.0)
    return cost


@step
def _hub_cost(rooms: Rooms, carried: Cube, k: int) -> float:
    """The diagonal of `carried` has what each hub collects."""
    scenarios, hubs, _ = carried.shape
    cost = 0.0
    for scenario in range(scenarios):
        cost += rooms.penalty * max(rooms.least_collected - carried[scenario, k, k], 0.0)
    for family in range(len(rooms.weights)):
        weights = rooms.weights[family]
        greatest = 0.0
        for scenario in range(scenarios):
            load = weights[COLLECTION] * carried[scenario, k, k]
            for l in range(hubs):
                if l != k:
                    load += weights[ARRIVAL] * carried[scenario, l, k]
                    load += weights[DEPARTURE] * carried[scenario, k, l]
            greatest = max(greatest, load)
        least = np.inf
        for at in range(rooms.room.shape[2]):
            over = max(greatest - rooms.room[family, k, at], 0.0)
            least = min(least, rooms.cost[family, k, at] + rooms.penalty * over)
        cost += least
    return cost


@step
def _cost(traffic: Traffic, rooms: Rooms, timing: Timing, between: Cube, carried: Cube) -> float:
    """All but the access. `carried` is room for the flows by scenario and link."""
    scenarios, hubs, _ = carried.shape
    cost = 0.0
    for scenario in range(scenarios):
        own = carried[scenario]
        for k in range(hubs):
            collected = 0.0
            for l in range(hubs):
                own[k, l] = 0.0
                collected += between[scenario, k, l]
            own[k, k] = collected
        for hop in range(len(traffic.hops)):
            first, last = traffic.hops[hop, 0], traffic.hops[hop, 1]
            own[traffic.hops[hop, 2], traffic.hops[hop, 3]] += between[scenario, first, last]

        late = between[scenario, -1, 0]
        running = _link_cost(traffic, rooms, scenario, own) + timing.late_cost * late
        cost += traffic.probability[scenario] * running
        cost += rooms.penalty * max(late - timing.most_late[scenario], 0.0)
    for k in range(hubs):
        cost += _hub_cost(rooms, carried, k)
    return cost


@kernel
def anneal(
    traffic: Traffic, rooms: Rooms, timing: Timing, moves: Moves, start: Indices
) -> tuple[Indices, float]:
    """The cheapest allocation that these moves lead to from a start, and its cost."""
    flows = traffic.flows
    nodes, hubs = traffic.access.shape
    hub_of = start.copy()
    between = np.zeros((len(flows), hubs + 1, hubs))
    carried = np.zeros((len(flows), hubs, hubs))
    access = 0.0
    for i in range(nodes):
        access += traffic.access[i, hub_of[i]]
        for j in range(nodes):
            _count(flows, timing, hub_of, i, j, 1.0, between)
    cost = access + _cost(traffic, rooms, timing, between, carried)
    best = start.copy()
    least = cost

    for at in range(len(moves.node)):
        node, new, partner = moves.node[at], moves.hub[at], moves.partner[at]
        old = hub_of[node]
        if old == new:
            continue
        swaps = partner != NO_PARTNER and hub_of[partner] == new
        change = traffic.access[node, new] - traffic.access[node, old]
        _move(flows, timing, hub_of, node, new, between)
        if swaps:
            change += traffic.access[partner, old] - traffic.access[partner, new]
            _move(flows, timing, hub_of, partner, old, between)

        trial = access + change + _cost(traffic, rooms, timing, between, carried)
        if trial > cost + moves.tolerance[at]:
            _move(flows, timing, hub_of, node, old, between)
            if swaps:
                _move(flows, timing, hub_of, partner, new, between)
            continue
        access += change
        cost = trial
        if cost < least:
            least = cost
            for i in range(nodes):
                best[i] = hub_of[i]
    return best, least
