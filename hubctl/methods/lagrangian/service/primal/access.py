"""Kernels: each node's access edges, given the hubs and theirs. Without any it is not served."""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, MaskMatrix, Matrix, Vector
from hubctl.methods.common.jit import kernel, routine, step

SWEEPS = 8


class Demand(NamedTuple):
    flows: Matrix
    revenue: Matrix  # for each unit
    reward: Matrix  # for serving the pair, on top of that
    levels: Matrix  # the factors on flow and on revenue, by level
    unserved: float  # what a pair loses if both its ends are served, and it is not


class Edges(NamedTuple):
    """By node and hub, but for the first two."""

    hubs: Indices
    transfer: Matrix  # infinite without a hub edge
    collect: Matrix
    deliver: Matrix
    cost: Matrix
    served_cost: Vector  # by node


class _Pairs(NamedTuple):
    """Those of one node: to each node, and then from each."""

    ways: Matrix  # by hub: the cost between it and the other end
    flow: Vector
    revenue: Vector
    reward: Vector
    cost: Vector
    gain: Vector


@step
def _note_ways(edges: Edges, uses: MaskMatrix, node: int, ways: Matrix) -> None:
    for k in range(len(ways)):
        there = back = np.inf
        for l in range(len(ways)):
            if uses[node, l]:
                there = min(there, edges.transfer[k, l] + edges.deliver[node, l])
                back = min(back, edges.collect[node, l] + edges.transfer[l, k])
        ways[k, node], ways[k, len(uses) + node] = there, back


@routine
def _worth(demand: Demand, edges: Edges, pairs: _Pairs, uses: MaskMatrix, node: int) -> float:
    """Of a node's pairs, less its own costs."""
    (ways, flow, revenue, reward, cost, gain), size, paid = pairs, len(uses), 0.0
    _note_ways(edges, uses, node, ways)
    for at in range(2 * size):
        cost[at], gain[at] = np.inf, -demand.unserved
    for k in range(len(ways)):
        if uses[node, k]:
            paid += edges.cost[node, k]
            for j in range(size):
                cost[j] = min(cost[j], edges.collect[node, k] + ways[k, j])
            for j in range(size, 2 * size):
                cost[j] = min(cost[j], edges.deliver[node, k] + ways[k, j])
    for level in range(demand.levels.shape[1]):
        volume, price = demand.levels[0, level], demand.levels[1, level]
        for at in range(2 * size):
            margin = price * revenue[at] - min(cost[at], 1e150)
            gain[at] = max(gain[at], flow[at] * volume * margin + reward[at])
    return gain.sum() - paid - edges.served_cost[node]


@routine
def _choose(demand: Demand, edges: Edges, pairs: _Pairs, uses: MaskMatrix, node: int) -> bool:
    """Add, drop or swap one edge at a time; and drop all if the node does not pay."""
    own, hubs, before = uses[node], edges.hubs, uses[node].copy()
    best = _worth(demand, edges, pairs, uses, node) if own.any() else -np.inf
    for one in range(len(hubs)):
        for other in range(one, len(hubs)):
            if node in (hubs[one], hubs[other]) or (one != other and own[one] == own[other]):
                continue
            own[one], own[other] = not own[one], not own[other]
            worth = _worth(demand, edges, pairs, uses, node) if own.any() else -np.inf
            if worth > best:
                best = worth
            else:
                own[one], own[other] = not own[one], not own[other]
    has_changed, stays = False, best > 0 or (hubs == node).any()
    for k in range(len(hubs)):
        own[k] &= stays
        has_changed |= own[k] != before[k]
    _note_ways(edges, uses, node, pairs.ways)
    return has_changed


@kernel
def reconnect(demand: Demand, edges: Edges, uses: MaskMatrix) -> int:
    """In place, each node in turn. Returns the sweeps that it took."""
    size, count = uses.shape
    rows = np.empty((5, 2 * size))
    pairs = _Pairs(np.empty((count, 2 * size)), rows[0], rows[1], rows[2], rows[3], rows[4])
    for node in range(size):
        _note_ways(edges, uses, node, pairs.ways)
    for sweep in range(SWEEPS):
        has_changed, is_served = False, uses.sum(axis=1) > 0
        for node in range(size):
            for j in range(size):
                counts = is_served[j] and j != node
                for at, pair in ((j, (node, j)), (size + j, (j, node))):
                    is_counted = counts or at == node
                    pairs.flow[at] = demand.flows[pair] * is_counted
                    pairs.revenue[at] = demand.revenue[pair]
                    pairs.reward[at] = demand.reward[pair] * is_counted
            has_changed |= _choose(demand, edges, pairs, uses, node)
            is_served[node] = uses[node].any()
        if not has_changed:
            return sweep + 1
    return SWEEPS


@kernel
def cheapest_routes(edges: Edges, uses: MaskMatrix) -> tuple[Matrix, IndexMatrix]:
    """By pair: the unit cost, and the first hub's place times the hubs' number plus the last's."""
    size, count = uses.shape
    cost, route = np.full((size, size), np.inf), np.zeros((size, size), np.int64)
    deliver = np.empty((count, size))
    for j in range(size):
        for l in range(count):
            deliver[l, j] = edges.deliver[j, l] if uses[j, l] else np.inf
    for i in range(size):
        for l in range(count):
            lead, own = np.inf, 0
            for k in range(count):
                if uses[i, k] and edges.collect[i, k] + edges.transfer[k, l] < lead:
                    lead, own = edges.collect[i, k] + edges.transfer[k, l], k * count + l
            for j in range(size if lead < np.inf else 0):
                is_better = lead + deliver[l, j] < cost[i, j]
                cost[i, j] = lead + deliver[l, j] if is_better else cost[i, j]
                route[i, j] = own if is_better else route[i, j]
    return cost, route


@kernel
def fill(nodes: IndexMatrix, loads: Vector, room: Vector) -> Vector:
    """The shares of routes that fit in turn. Each loads its `nodes`, and `room` falls in place."""
    shares = np.ones(len(loads))
    for route, load in enumerate(loads):
        for node in nodes[route]:
            times = 0
            for other in nodes[route]:
                times += other == node
            shares[route] = min(shares[route], max(room[node], 0.0) / (times * load))
        for node in nodes[route]:
            room[node] -= shares[route] * load
    return shares
