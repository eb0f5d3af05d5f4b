"""Kernel: a bound on the cost of giving each node one hub, at given costs between the hubs.

The flows between nodes i and j cost c(k, l) if they are at hubs k and l. Give them shares with
share(i, j, k) + share(j, i, l) <= c(k, l). A node's table is its own cost plus its shares, and the
sum of each table's least entry is a bound. The shares are improved node by node, much as in the
star update of Sontag, Globerson and Jaakkola; two rounds mostly give the best allocation.
"""

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.methods.common.jit import kernel, step

CANCELLATION = 1e-14  # of the shares' size: the most that their sum is off by


@step
def _pair_cost(flows: Matrix, between: Matrix, i: int, j: int, k: int, l: int) -> float:
    out = flows[i, j] * between[k, l] if flows[i, j] else 0.0
    return out + (flows[j, i] * between[l, k] if flows[j, i] else 0.0)


@kernel
def share_out(flows: Matrix, between: Matrix, own: Matrix, rounds: int) -> Matrix:
    """The nodes' tables. `own` is by node and hub, and infinite where that is not allowed."""
    (size, hubs), tables = own.shape, own.copy()
    shares, offers = np.zeros((size, size, hubs)), np.empty(size)
    for turn in range(rounds * size):
        i = turn % size
        for k in range(hubs):  # node i gathers what each other node would lose if it were at k
            if tables[i, k] < np.inf:
                for j in range(size):
                    offers[j] = own[i, k] if j == i else np.inf
                    for l in range(hubs * (j != i)):
                        rest = tables[j, l] - shares[j, i, l]
                        offers[j] = min(offers[j], rest + _pair_cost(flows, between, i, j, k, l))
                tables[i, k] = offers.sum() / 2  # and hands half of the sum back
                for j in range(size if tables[i, k] < np.inf else 0):
                    shares[i, j, k] = offers[j] - tables[i, k] / (size - 1) if j != i else 0.0
        for j in range(size):
            for l in range(hubs * (j != i)):
                most = np.inf
                for k in range(hubs if tables[j, l] < np.inf else 0):
                    if tables[i, k] < np.inf:
                        most = min(most, _pair_cost(flows, between, i, j, k, l) - shares[i, j, k])
                tables[j, l] += most - shares[j, i, l]
                shares[j, i, l] = most if most < np.inf else 0.0
    for i in range(size):
        for k in range(hubs):
            if tables[i, k] < np.inf:
                each = shares[i, :, k]
                tables[i, k] = own[i, k] + each.sum() - CANCELLATION * np.abs(each).sum()
    return tables
