"""Kernels: the transport cost of some hubs with each of several candidates added.

What the hubs alone determine is computed once. Costs are finite, and tables are by hub and node.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.methods.common.jit import kernel
from hubctl.network.arrays import Indices, Matrix, ShortMatrix, Vector


@kernel
def with_any_hubs(
    flows: ShortMatrix,
    otherwise: ShortMatrix,
    hubs: tuple[ShortMatrix, ShortMatrix],
    candidates: tuple[ShortMatrix, ShortMatrix],
) -> Vector:
    """Under multiple allocation; last, without any candidate.

    Hubs and candidates each come with their costs from every origin, and to every destination.
    """
    (origins, size), count = flows.shape, len(candidates[0])
    totals, cost = np.zeros(count + 1), np.empty(size, np.float32)
    for i in range(origins):
        for j in range(size):
            cost[j] = otherwise[i, j]
        for k in range(len(hubs[0])):
            lead = hubs[0][k, i]
            for j in range(size):
                cost[j] = min(cost[j], lead + hubs[1][k, j])
        for c in range(count):
            lead, total = candidates[0][c, i], np.float32(0)
            for j in range(size):
                total += flows[i, j] * min(cost[j], lead + candidates[1][c, j])
            totals[c] += total
        total = np.float32(0)
        for j in range(size):
            total += flows[i, j] * cost[j]
        totals[count] += total
    return totals


class Assigned(NamedTuple):
    hub_of: Indices
    access: Vector  # by node, for all its flow
    paths: Matrix
    sent: Matrix  # by node and hub: to the nodes of that hub
    received: Matrix


@kernel
def with_nearest_hub(
    flows: Matrix, given: Assigned, access: Matrix, there: Matrix, back: Matrix
) -> Vector:
    """If a node goes over to a candidate that it has cheaper `access` to; last, without any.

    `there` and `back` are the costs between each candidate and each hub.
    """
    (size, hubs), paths, hub_of = given.sent.shape, given.paths, given.hub_of
    own, moved, whole = given.access.copy(), np.empty(size + 1, np.int64), 0.0
    for i in range(size):
        for l in range(hubs):
            own[i] += given.sent[i, l] * paths[hub_of[i], l]
        whole += own[i]
        for l in range(hubs):
            own[i] += given.received[i, l] * paths[l, hub_of[i]]
    totals = np.full(len(access) + 1, whole)
    for c in range(len(access)):
        count, change = 0, 0.0
        for i in range(size):
            moved[count] = i
            count += access[c, i] < given.access[i]
        for i in moved[:count]:
            change += access[c, i] - own[i]
            for l in range(hubs):
                change += given.sent[i, l] * there[c, l] + given.received[i, l] * back[c, l]
            k = hub_of[i]
            for j in moved[:count]:  # these flows stay at the candidate
                l = np.uint64(hub_of[np.uint64(j)])
                change += flows[i, np.uint64(j)] * (paths[k, l] - there[c, l] - back[c, k])
        totals[c] += change
    return totals
