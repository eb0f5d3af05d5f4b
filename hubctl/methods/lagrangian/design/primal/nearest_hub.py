"""Kernel: the transport cost of a single allocation, with each of several candidates added.

What the present hubs determine is computed once. All costs are finite.
"""

# mypy: disable-error-code="assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.methods.common.jit import kernel


class Assigned(NamedTuple):
    """A single allocation to the present hubs, with its flows summed by hub."""

    hub_of: Indices
    access: Vector  # by node: the cost of the access legs for all its flow
    paths: Matrix  # the unit cost between hubs
    sent: Matrix  # by node and hub: its flow to the nodes of that hub
    received: Matrix  # by node and hub: its flow from them


@kernel
def with_nearest_hub(
    flows: Matrix, given: Assigned, access: Matrix, there: Matrix, back: Matrix
) -> Vector:
    """The transport cost with each candidate as one more hub. A last entry has none of them.

    A node goes over to the candidate if its `access`, by candidate and node, is cheaper there.
    `there` and `back` are the unit costs from each candidate to each hub, and back.
    """
    nodes, hubs = given.sent.shape
    paths = given.paths
    hub_of = given.hub_of
    node_cost = given.access.copy()  # of all the flow that a node sends or receives
    present_cost = 0.0
    for i in range(nodes):
        for l in range(hubs):
            node_cost[i] += given.sent[i, l] * paths[hub_of[i], l]
        present_cost += node_cost[i]  # now, so that each transfer counts once
        for l in range(hubs):
            node_cost[i] += given.received[i, l] * paths[l, hub_of[i]]

    totals = np.full(len(access) + 1, present_cost)
    movers = np.empty(nodes + 1, np.int64)
    for c in range(len(access)):
        count = 0
        for i in range(nodes):
            # Write each node and keep only some, since a branch here would be unpredictable.
            movers[count] = i
            count += access[c, i] < given.access[i]

        change = 0.0
        for i in movers[:count]:
            change += access[c, i] - node_cost[i]
            for l in range(hubs):
                change += given.sent[i, l] * there[c, l] + given.received[i, l] * back[c, l]
            # That took the other movers to stay, but flows between two need no transfer at all.
            k = hub_of[i]
            for mover in movers[:count]:
                j = np.uint64(mover)  # unsigned indices spare Numba's check for negative ones
                l = np.uint64(hub_of[j])
                change += flows[i, j] * (paths[k, l] - there[c, l] - back[c, k])
        totals[c] += change
    return totals
