"""Kernel: the transport cost of a single allocation, with each of several candidates added.

What the present hubs determine is computed once. Costs are finite.
"""

# mypy: disable-error-code="assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.methods.common.jit import kernel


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
