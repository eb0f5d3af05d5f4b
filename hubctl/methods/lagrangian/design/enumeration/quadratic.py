"""Kernels: a lower bound on the sum over all pairs of flow * paths[first hub, last hub].

Each node has a *reference* hub. The flow between two references pays a *potential* at either end,
and the two potentials of any two hubs add up to at most the path between them. The sum is then at
least what the nodes pay one by one, and equal to that while all keep to their references.
"""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, Indices, Matrix
from hubctl.methods.common.jit import routine, step


class Clusters(NamedTuple):
    """An allocation, with each node's flows to and from the other nodes of each hub."""

    hub_of: Indices
    sent: Matrix  # by node and hub, like the next
    received: Matrix


class Potentials(NamedTuple):
    """Both are by the origin's reference, the destination's reference, and hub."""

    first: Cube
    last: Cube


@routine
def cheapest_hubs(flows: Matrix, access: Matrix) -> Clusters:
    """Each node at the hub where its access costs least."""
    nodes, hubs = access.shape
    clusters = Clusters(np.empty(nodes, np.int64), np.zeros((nodes, hubs)), np.zeros((nodes, hubs)))
    for node in range(nodes):
        cheapest = 0
        for k in range(hubs):
            if access[node, k] < access[node, cheapest]:
                cheapest = k
        clusters.hub_of[node] = cheapest
        _add_flows(clusters, flows, node, 1.0)
    return clusters


@step
def _add_flows(clusters: Clusters, flows: Matrix, node: int, sign: float) -> None:
    hub = clusters.hub_of[node]
    for other in range(len(flows)):
        if other != node:
            clusters.sent[other, hub] += sign * flows[other, node]
            clusters.received[other, hub] += sign * flows[node, other]


@routine
def reallocate(clusters: Clusters, flows: Matrix, access: Matrix, paths: Matrix) -> None:
    """Move each node in turn to the hub where its own flows cost least."""
    nodes, hubs = access.shape
    for node in range(nodes):
        choice = clusters.hub_of[node]
        least = np.inf
        for k in range(hubs):
            cost = access[node, k] + flows[node, node] * paths[k, k]
            for l in range(hubs):
                cost += clusters.sent[node, l] * paths[k, l]
                cost += clusters.received[node, l] * paths[l, k]
            if cost < least:
                choice = k
                least = cost
        if choice != clusters.hub_of[node]:
            _add_flows(clusters, flows, node, -1.0)
            clusters.hub_of[node] = choice
            _add_flows(clusters, flows, node, 1.0)


@routine
def flows_between(flows: Matrix, hub_of: Indices, hubs: int) -> Matrix:
    """The flow by first and last hub."""
    between = np.zeros((hubs, hubs))
    for i in range(len(flows)):
        for j in range(len(flows)):
            between[hub_of[i], hub_of[j]] += flows[i, j]
    return between


@routine
def potentials_for(paths: Matrix) -> Potentials:
    """Valid potentials, which are tight at the references if no detour is shorter than a path."""
    hubs = len(paths)
    first = np.empty((hubs, hubs, hubs))
    last = np.empty((hubs, hubs, hubs))
    for a in range(hubs):
        for b in range(hubs):
            for k in range(hubs):
                first[a, b, k] = (paths[k, b] - paths[a, k] + paths[k, k]) / 2
            for l in range(hubs):
                highest = np.inf
                for k in range(hubs):
                    highest = min(highest, paths[k, l] - first[a, b, k])
                last[a, b, l] = highest
    return Potentials(first, last)


@routine
def own_parts(references: Clusters, flows: Matrix, paths: Matrix, potentials: Potentials) -> Matrix:
    """By node and hub: the potentials of all its flows, and its flow to itself."""
    nodes, hubs = references.sent.shape
    parts = np.empty((nodes, hubs))
    for node in range(nodes):
        own = references.hub_of[node]
        for k in range(hubs):
            part = flows[node, node] * paths[k, k]
            for other in range(hubs):
                part += references.sent[node, other] * potentials.first[own, other, k]
                part += references.received[node, other] * potentials.last[other, own, k]
            parts[node, k] = part
    return parts
