"""Kernels: each node's access edges, given the hubs and theirs. Without any it is not served.

Hubs are positions among the open ones. `uses` says, by node and hub, which access edges are built.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, MaskMatrix, Matrix, Vector
from hubctl.methods.common.extremes import greater, lesser
from hubctl.methods.common.jit import kernel, routine, step

MOST_SWEEPS = 8
NO_ROUTE_COST = 1e150  # stands in for an infinite cost, which times no flow would be NaN


class PairRevenues(NamedTuple):
    """What serving each pair brings in."""

    flows: Matrix
    revenue: Matrix  # for each unit
    reward: Matrix  # for serving the pair, on top of that
    demand_levels: Vector
    price_levels: Vector
    unserved_loss: float  # what a pair loses if both its ends are served, and it is not


class Edges(NamedTuple):
    """The costs of a design's edges and legs, for one set of hubs."""

    hubs: Indices  # the nodes that they are
    transfer: Matrix  # by two hubs: the unit cost, infinite without a hub edge
    collect: Matrix  # by node and hub: the unit cost, like the next
    deliver: Matrix
    access_cost: Matrix  # by node and hub: the fixed cost
    served_cost: Vector  # by node


class _NodePairs(NamedTuple):
    """The pairs of the node at hand: first those to each node, and then those from each."""

    beyond_hub: Matrix  # by hub and pair: the unit cost between the hub and the pair's other end
    flow: Vector
    revenue: Vector
    reward: Vector
    cost: Vector  # for each unit, on the cheapest route
    gain: Vector  # at the best level


@step
def _update_costs_beyond(edges: Edges, uses: MaskMatrix, node: int, beyond_hub: Matrix) -> None:
    """Set the unit costs from each hub to a node, and back, over the node's access edges."""
    size, count = uses.shape
    for k in range(count):
        there = np.inf
        back = np.inf
        for l in range(count):
            if uses[node, l]:
                there = min(there, edges.transfer[k, l] + edges.deliver[node, l])
                back = min(back, edges.collect[node, l] + edges.transfer[l, k])
        beyond_hub[k, node] = there
        beyond_hub[k, size + node] = back


@routine
def _worth(
    revenues: PairRevenues, edges: Edges, pairs: _NodePairs, uses: MaskMatrix, node: int
) -> float:
    """What a node's pairs earn over its present access edges, less its own fixed costs."""
    beyond_hub, flow, revenue, reward, cost, gain = pairs
    size, count = uses.shape
    _update_costs_beyond(edges, uses, node, beyond_hub)
    for pair in range(2 * size):
        cost[pair] = np.inf
        gain[pair] = -revenues.unserved_loss
    access_cost = 0.0
    for k in range(count):
        if uses[node, k]:
            access_cost += edges.access_cost[node, k]
            for pair in range(size):
                cost[pair] = lesser(cost[pair], edges.collect[node, k] + beyond_hub[k, pair])
            for pair in range(size, 2 * size):
                cost[pair] = lesser(cost[pair], edges.deliver[node, k] + beyond_hub[k, pair])
    for level in range(len(revenues.demand_levels)):
        demand = revenues.demand_levels[level]
        price = revenues.price_levels[level]
        for pair in range(2 * size):
            margin = price * revenue[pair] - min(cost[pair], NO_ROUTE_COST)
            gain[pair] = greater(gain[pair], flow[pair] * demand * margin + reward[pair])
    return gain.sum() - access_cost - edges.served_cost[node]


@step
def _flip(uses: MaskMatrix, node: int, one: int, other: int) -> None:
    """Build or drop a node's edges to two hubs, which may be the same one."""
    uses[node, one] = not uses[node, one]
    if other != one:
        uses[node, other] = not uses[node, other]


@routine
def _improve_node(
    revenues: PairRevenues, edges: Edges, pairs: _NodePairs, uses: MaskMatrix, node: int
) -> bool:
    """Add, drop or swap one of a node's edges at a time, and drop all if the node does not pay.

    Returns whether its edges have changed.
    """
    hubs = edges.hubs
    own = uses[node]
    before = own.copy()
    best = _worth(revenues, edges, pairs, uses, node) if own.any() else -np.inf
    for one in range(len(hubs)):
        for other in range(one, len(hubs)):
            is_move = one == other or own[one] != own[other]
            if not is_move or node in (hubs[one], hubs[other]):  # a hub always uses itself
                continue
            _flip(uses, node, one, other)
            worth = _worth(revenues, edges, pairs, uses, node) if own.any() else -np.inf
            if worth > best:
                best = worth
            else:
                _flip(uses, node, one, other)
    stays = best > 0 or (hubs == node).any()
    has_changed = False
    for k in range(len(hubs)):
        own[k] &= stays
        has_changed |= own[k] != before[k]
    _update_costs_beyond(edges, uses, node, pairs.beyond_hub)
    return has_changed


@step
def _copy_pair(
    revenues: PairRevenues, i: int, j: int, counts: bool, pairs: _NodePairs, pair: int
) -> None:
    """Make the pair from i to j one of the node at hand. It earns nothing unless it counts."""
    pairs.flow[pair] = revenues.flows[i, j] if counts else 0.0
    pairs.revenue[pair] = revenues.revenue[i, j]
    pairs.reward[pair] = revenues.reward[i, j] if counts else 0.0


@kernel
def reconnect(revenues: PairRevenues, edges: Edges, uses: MaskMatrix) -> int:
    """Improve each node's access edges in turn, in place. Returns the sweeps that it took."""
    size, count = uses.shape
    pairs = _NodePairs(
        beyond_hub=np.empty((count, 2 * size)),
        flow=np.empty(2 * size),
        revenue=np.empty(2 * size),
        reward=np.empty(2 * size),
        cost=np.empty(2 * size),
        gain=np.empty(2 * size),
    )
    for node in range(size):
        _update_costs_beyond(edges, uses, node, pairs.beyond_hub)
    is_served = uses.sum(axis=1) > 0
    for sweep in range(MOST_SWEEPS):
        has_changed = False
        for node in range(size):
            for j in range(size):
                is_partner = is_served[j] and j != node
                # The flow within the node counts once, among what it sends.
                _copy_pair(revenues, node, j, is_partner or j == node, pairs, j)
                _copy_pair(revenues, j, node, is_partner, pairs, size + j)
            has_changed |= _improve_node(revenues, edges, pairs, uses, node)
            is_served[node] = uses[node].any()
        if not has_changed:
            return sweep + 1
    return MOST_SWEEPS


@kernel
def cheapest_routes(edges: Edges, uses: MaskMatrix) -> tuple[Matrix, IndexMatrix]:
    """By pair: the least unit cost, and its route as first hub * number of hubs + last hub."""
    size, count = uses.shape
    cost = np.full((size, size), np.inf)
    route = np.zeros((size, size), np.int64)
    last_leg = np.empty((count, size))
    for j in range(size):
        for l in range(count):
            last_leg[l, j] = edges.deliver[j, l] if uses[j, l] else np.inf
    for i in range(size):
        for l in range(count):
            to_last_hub = np.inf
            way = 0
            for k in range(count):
                over_k = edges.collect[i, k] + edges.transfer[k, l]
                if uses[i, k] and over_k < to_last_hub:
                    to_last_hub = over_k
                    way = k * count + l
            if to_last_hub == np.inf:
                continue
            for j in range(size):  # without branches, so that it vectorises
                is_better = to_last_hub + last_leg[l, j] < cost[i, j]
                cost[i, j] = to_last_hub + last_leg[l, j] if is_better else cost[i, j]
                route[i, j] = way if is_better else route[i, j]
    return cost, route
