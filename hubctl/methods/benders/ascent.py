"""Kernel: how far the open hubs' multipliers can rise before any commodity would leave them.

The thesis keeps those multipliers at zero, so its cuts claim that closing a hub costs nothing.
Raising them keeps a cut tight at its own hub set and makes it bite on that set's neighbours.
"""

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.methods.common.jit import kernel, step
from hubctl.methods.transportation.transport import HubLegs

RIVALS = 3  # first hubs for each last one; of any three, one is off a given route


@step
def _fill_least(values: Vector, positions: Indices) -> None:
    """Fill in the positions of the least values, in order, by insertion."""
    for at in range(len(values)):
        rank = min(at, len(positions))
        while rank > 0 and values[at] < values[positions[rank - 1]]:
            if rank < len(positions):
                positions[rank] = positions[rank - 1]
            rank -= 1
        if rank < len(positions):
            positions[rank] = at


@kernel
def multiplier_room(legs: HubLegs, prices: Vector, cost: Vector, route: Indices) -> Matrix:
    """The multipliers at each commodity's first and last hub that leave its route the cheapest.

    `cost` and `route` are the commodities' at these prices. The result has a row for either end.
    """
    collect, transfer, deliver = legs
    size, hubs = collect.shape
    room = np.zeros((2, len(cost)))
    to_last = np.empty((hubs, hubs))  # from one origin, by last and first hub
    best_firsts = np.empty((hubs, min(hubs, RIVALS)), np.int64)
    for i in range(size):
        for l in range(hubs):
            for k in range(hubs):
                first_price = prices[k] if k != l else 0.0
                to_last[l, k] = collect[i, k] + transfer[k, l] + prices[l] + first_price
            _fill_least(to_last[l], best_firsts[l])

        for j in range(size):
            commodity = i * size + j
            own_cost = cost[commodity]
            if own_cost == np.inf:
                continue
            first, last = divmod(route[commodity], hubs)

            # The cheapest rival routes. One at twice the cost is not worth guarding against.
            without_first = without_last = without_both = 2 * own_cost
            for l in range(hubs):
                for k in best_firsts[l]:
                    rival = to_last[l, k] + deliver[l, j]
                    avoids_last = last != k and last != l
                    if first != k and first != l:
                        without_first = min(without_first, rival)
                        if avoids_last:
                            without_both = min(without_both, rival)
                    if avoids_last:
                        without_last = min(without_last, rival)

            at_first = max(without_first - own_cost, 0.0)
            at_last = max(without_last - own_cost, 0.0) if last != first else 0.0
            if at_first + at_last > 0:
                at_both = max(without_both - own_cost, 0.0)
                fit = min(1.0, at_both / (at_first + at_last))
                room[0, commodity] = fit * at_first
                room[1, commodity] = fit * at_last
    return room
