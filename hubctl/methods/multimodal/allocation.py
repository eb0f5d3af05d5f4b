"""Kernel: a bound on the cost of giving each node one hub, at given costs between the hubs.

The flows between nodes i and j cost c(k, l) if they are at hubs k and l. Give them shares with
share(i, j, k) + share(j, i, l) <= c(k, l). A node's table is its own cost plus its shares, and the
sum of each table's least entry is a bound. The shares are improved node by node, much as in the
star update of Sontag, Globerson and Jaakkola; two rounds mostly give the best allocation.
"""

import numpy as np

from hubctl.core.arrays import Cube, Matrix, Vector
from hubctl.methods.common.jit import kernel, step

CANCELLATION = 1e-14  # the most that a sum of shares is off by, over the sum of their sizes


@step
def _pair_cost(flows: Matrix, between: Matrix, i: int, j: int, k: int, l: int) -> float:
    """The cost between hubs of the flows both ways between i at hub k and j at hub l."""
    there = flows[i, j] * between[k, l] if flows[i, j] else 0.0
    back = flows[j, i] * between[l, k] if flows[j, i] else 0.0
    return there + back


@step
def _gather(
    flows: Matrix, between: Matrix, tables: Matrix, shares: Cube, i: int, k: int, offers: Vector
) -> None:
    """Set each other node's offer: the least that it and its flows with i cost, if i is at k."""
    size, hubs = tables.shape
    for j in range(size):
        if j == i:
            continue
        least = np.inf
        for l in range(hubs):
            without_i = tables[j, l] - shares[j, i, l]
            least = min(least, without_i + _pair_cost(flows, between, i, j, k, l))
        offers[j] = least


@step
def _raise_shares(
    flows: Matrix, between: Matrix, tables: Matrix, shares: Cube, i: int, j: int
) -> None:
    """Give node j, at each of its hubs, all of the pair's cost that the shares of i leave."""
    hubs = tables.shape[1]
    for l in range(hubs):
        share = np.inf
        if tables[j, l] < np.inf:
            for k in range(hubs):
                if tables[i, k] < np.inf:
                    share = min(share, _pair_cost(flows, between, i, j, k, l) - shares[i, j, k])
        tables[j, l] += share - shares[j, i, l]
        shares[j, i, l] = share if share < np.inf else 0.0


@kernel
def share_out(flows: Matrix, between: Matrix, own: Matrix, rounds: int) -> Matrix:
    """The nodes' tables, by node and hub, after so many rounds over all nodes.

    `own` is each node's own cost by hub, and infinite where that is not allowed. `between` is the
    unit cost between the hubs.
    """
    size, hubs = own.shape
    tables = own.copy()
    shares = np.zeros((size, size, hubs))
    offers = np.empty(size)
    for turn in range(rounds * size):
        i = turn % size
        for k in range(hubs):
            if tables[i, k] == np.inf:
                continue
            # Node i keeps half of all offers, and hands the other half back in equal parts.
            offers[i] = own[i, k]
            _gather(flows, between, tables, shares, i, k, offers)
            tables[i, k] = offers.sum() / 2
            if tables[i, k] < np.inf:
                for j in range(size):
                    shares[i, j, k] = 0.0 if j == i else offers[j] - tables[i, k] / (size - 1)
        for j in range(size):
            if j != i:
                _raise_shares(flows, between, tables, shares, i, j)

    # The tables have gathered rounding errors, so they are added up afresh.
    for i in range(size):
        for k in range(hubs):
            if tables[i, k] < np.inf:
                own_shares = shares[i, :, k]
                error = CANCELLATION * np.abs(own_shares).sum()
                tables[i, k] = own[i, k] + own_shares.sum() - error
    return tables
