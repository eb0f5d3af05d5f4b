"""Kernels: prices on the load limits of one hub set, and the bounds that they give.

At any prices, an allocation costs at least its access and its cheapest priced paths, less the worth
of all the room. Hubs are positions in the set.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, IndexMatrix, Indices, Matrix, Vector
from hubctl.methods.common.jit import kernel, routine, step
from hubctl.methods.lagrangian.design.enumeration.quadratic import (
    Clusters,
    cheapest_hubs,
    flows_between,
    own_parts,
    potentials_for,
    reallocate,
)

AIM = 1.5  # a step's length, over that which would just lift the bound to the budget
SHORTENING = 0.7  # the factor on it, whenever the bound has not risen
STEEPEST = 0.01  # the highest price, as a share of `Network.far`


class Network(NamedTuple):
    """One hub set with its links, and the nodes that have flow."""

    flows: Matrix
    access: Matrix  # by node and hub, for all its flow; infinite where it may not go
    transfer: Matrix  # by link; infinite where there is none
    usage: Cube  # by limit and link: the load of a unit. The diagonal is for its first hub
    room: Vector  # by limit
    transit: bool
    far: float  # a finite cost in place of a path that does not exist
    are_alike: bool  # whether nothing tells one hub from another


class Paths(NamedTuple):
    """The cheapest paths at some prices, by first and last hub."""

    cost: Matrix  # with the prices of collection
    before: IndexMatrix  # the last hub but one


@routine
def priced_paths(network: Network, prices: Vector, cost_weight: float) -> Paths:
    """Floyd and Warshall's algorithm, on the links' prices plus so many times their cost."""
    hubs = len(network.transfer)
    charges = np.zeros((hubs, hubs))
    for limit in range(len(prices)):
        if prices[limit] > 0:
            for k in range(hubs):
                for l in range(hubs):
                    charges[k, l] += prices[limit] * network.usage[limit, k, l]

    cost = np.empty((hubs, hubs))
    before = np.empty((hubs, hubs), np.int64)
    for k in range(hubs):
        for l in range(hubs):
            cost[k, l] = network.far
            if network.transfer[k, l] < np.inf:
                cost[k, l] = cost_weight * network.transfer[k, l] + charges[k, l]
            before[k, l] = k
        cost[k, k] = 0.0
    for via in range(hubs if network.transit else 0):
        for k in range(hubs):
            for l in range(hubs):
                if cost[k, via] + cost[via, l] < cost[k, l]:
                    cost[k, l] = cost[k, via] + cost[via, l]
                    before[k, l] = before[via, l]
    for k in range(hubs):
        for l in range(hubs):
            cost[k, l] += charges[k, k]
    return Paths(cost, before)


@step
def worth_of_room(network: Network, prices: Vector) -> float:
    worth = 0.0
    for limit in range(len(prices)):
        worth += prices[limit] * network.room[limit]
    return worth


@routine
def _excess(network: Network, paths: Paths, between: Matrix, prices: Vector) -> Vector:
    """By limit: how far these flows are over it, as far as its price can answer to that."""
    hubs = len(between)
    carried = np.zeros((hubs, hubs))
    for k in range(hubs):
        for l in range(hubs):
            carried[k, k] += between[k, l]
            at = l
            while at != k:
                carried[paths.before[k, at], at] += between[k, l]
                at = paths.before[k, at]

    excess = np.empty(len(prices))
    for limit in range(len(prices)):
        load = 0.0
        for k in range(hubs):
            for l in range(hubs):
                load += network.usage[limit, k, l] * carried[k, l]
        excess[limit] = load - network.room[limit]
        if prices[limit] == 0:
            excess[limit] = max(excess[limit], 0.0)
    return excess


@step
def _cost(network: Network, paths: Paths, between: Matrix, hub_of: Indices) -> float:
    cost = 0.0
    for node in range(len(hub_of)):
        cost += network.access[node, hub_of[node]]
    for k in range(len(between)):
        for l in range(len(between)):
            cost += between[k, l] * paths.cost[k, l]
    return cost


@routine
def raise_prices(
    network: Network, clusters: Clusters, may_move: bool, prices: Vector, budget: float, steps: int
) -> float:
    """Lift an allocation's bound toward the budget, by Polyak's subgradient steps.

    It leaves the best prices in `prices`, and returns their bound. If nodes `may_move`, they follow
    the prices, and the result is only an estimate for the hub set.
    """
    hubs = len(network.transfer)
    trial = prices.copy()
    best = -np.inf
    aim = AIM
    between = flows_between(network.flows, clusters.hub_of, hubs)
    for _ in range(steps):
        paths = priced_paths(network, trial, 1.0)
        if may_move:
            reallocate(clusters, network.flows, network.access, paths.cost)
            between = flows_between(network.flows, clusters.hub_of, hubs)
        bound = _cost(network, paths, between, clusters.hub_of) - worth_of_room(network, trial)
        if bound > best:
            best = bound
            for limit in range(len(prices)):
                prices[limit] = trial[limit]
        else:
            aim *= SHORTENING
        if bound >= budget:
            break

        excess = _excess(network, paths, between, trial)
        norm = 0.0
        for limit in range(len(prices)):
            norm += excess[limit] ** 2
        if norm == 0:
            break
        for limit in range(len(prices)):
            moved = trial[limit] + aim * (budget - bound) / norm * excess[limit]
            trial[limit] = min(max(moved, 0.0), STEEPEST * network.far)
    return best


@kernel
def unpriced_bounds(like: Network, access: Cube, transfer: Cube) -> Vector:
    """Lower bounds on the cost of many networks, which differ from `like` in these two tables."""
    bounds = np.zeros(len(access))
    no_prices = np.zeros(len(like.room))
    for at in range(len(access)):
        network = Network(
            like.flows,
            access[at],
            transfer[at],
            like.usage,
            like.room,
            like.transit,
            like.far,
            False,
        )
        paths = priced_paths(network, no_prices, 1.0).cost
        references = cheapest_hubs(network.flows, network.access)
        parts = own_parts(references, network.flows, paths, potentials_for(paths))
        for node in range(len(parts)):
            least = np.inf
            for k in range(len(paths)):
                least = min(least, network.access[node, k] + parts[node, k])
            bounds[at] += least
    return bounds
