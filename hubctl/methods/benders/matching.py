"""Kernels of Phase II by maximum weighted matching (section 4.2.3.2)."""

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.methods.benders.knapsacks import Duals, Items
from hubctl.methods.common.jit import kernel
from hubctl.methods.transportation.transport import HubLegs


@kernel
def least_cover(weights: Matrix) -> Vector:
    """The least t >= 0 with t[a] + t[b] >= weights[a, b], for symmetric weights of at least 0.

    By Proposition 3 it is the mean of the two sides' duals of the bipartite matching, which the
    Hungarian method finds.
    """
    size = len(weights)
    root = size  # an extra column, which holds the row that is being matched
    row_duals = np.zeros(size)
    column_duals = np.zeros(size + 1)
    row_of = np.full(size + 1, -1)  # by column
    came_from = np.zeros(size + 1, np.int64)  # by column: the one before it on the path
    for new_row in range(size):
        row_of[root] = new_row
        slack = np.full(size, np.inf)
        is_reached = np.zeros(size + 1, np.bool_)

        # Grow a tree of tight edges until it reaches a column without a row.
        column = root
        while row_of[column] >= 0:
            is_reached[column] = True
            row = row_of[column]
            least_slack = np.inf
            nearest = 0
            for other in range(size):
                if is_reached[other]:
                    continue
                edge_slack = row_duals[row] + column_duals[other] - weights[row, other]
                if edge_slack < slack[other]:
                    slack[other] = edge_slack
                    came_from[other] = column
                if slack[other] < least_slack:
                    least_slack = slack[other]
                    nearest = other
            for other in range(size + 1):
                if is_reached[other]:
                    row_duals[row_of[other]] -= least_slack
                    column_duals[other] += least_slack
                else:
                    slack[other] -= least_slack
            column = nearest

        # Shift the matching along the path to that column.
        while column != root:
            row_of[column] = row_of[came_from[column]]
            column = came_from[column]
    return np.maximum((row_duals + column_duals[:size]) / 2, 0.0)


@kernel
def cover_pairs(legs: HubLegs, items: Items, duals: Duals, origin: int, open_count: int) -> None:
    """Raise one origin's multipliers just enough for the routes over two closed hubs (4.42)."""
    collect, transfer, deliver = legs
    prices = duals.prices
    multipliers = duals.multipliers
    closed = len(prices) - open_count  # a, b, k and l count among these hubs
    budget_after = np.empty(closed)  # what is left of the threshold after a first hub
    cost_from = np.empty(closed)  # of a last hub and the delivery
    shortfall = np.empty((closed, closed))
    for item in range(items.block_starts[origin, 0], items.block_starts[origin, -1]):
        threshold = items.threshold[item]
        destination = items.destination[item]
        for a in range(closed):
            hub = open_count + a
            multiplier = multipliers[hub, item]
            budget_after[a] = threshold - collect[origin, hub] - prices[hub] - multiplier
            cost_from[a] = deliver[hub, destination] + prices[hub] + multiplier

        is_involved = np.zeros(closed, np.bool_)
        for a in range(closed):
            for b in range(closed):
                between = transfer[open_count + a, open_count + b]
                shortfall[a, b] = budget_after[a] - between - cost_from[b] if a != b else 0.0
                if shortfall[a, b] > 0:
                    is_involved[a] = True
                    is_involved[b] = True

        involved = np.flatnonzero(is_involved)
        weights = np.empty((len(involved), len(involved)))
        for row, k in enumerate(involved):
            for column, l in enumerate(involved):
                weights[row, column] = max(shortfall[k, l], shortfall[l, k], 0.0)
        for row, rise in enumerate(least_cover(weights)):
            multipliers[open_count + involved[row], item] += rise
