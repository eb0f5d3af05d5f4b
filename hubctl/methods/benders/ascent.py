"""Kernel: how far the open hubs' multipliers can rise before any commodity would leave them.

The thesis keeps those multipliers at zero, so its cuts claim that closing a hub costs nothing.
Raising them keeps a cut tight at its own hub set and makes it bite on that set's neighbours.
"""

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.methods.common.jit import kernel, step
from hubctl.methods.transportation.transport import HubLegs


@step
def _fill_least(values: Vector, positions: Indices) -> None:
    """The positions of the least values, in order."""
    for at in range(len(values)):
        rank = min(at, len(positions))
        while rank and values[at] < values[positions[rank - 1]]:
            if rank < len(positions):
                positions[rank] = positions[rank - 1]
            rank -= 1
        if rank < len(positions):
            positions[rank] = at


@kernel
def multiplier_room(legs: HubLegs, prices: Vector, cost: Vector, route: Indices) -> Matrix:
    """By commodity: multipliers at its first and last hub that leave its route the cheapest."""
    collect, transfer, deliver = legs
    size, hubs = collect.shape
    room = np.zeros((2, len(cost)))
    leads, nearest = np.empty((hubs, hubs)), np.empty((hubs, min(hubs, 3)), np.int64)
    for i in range(size):
        for l in range(hubs):
            for k in range(hubs):
                leads[l, k] = collect[i, k] + transfer[k, l] + prices[l] + prices[k] * (k != l)
            _fill_least(leads[l], nearest[l])
        for j in range(size):
            commodity = i * size + j
            first, last = divmod(route[commodity], hubs)
            here = cost[commodity]
            if here == np.inf:
                continue
            no_first = no_last = neither = 2 * here  # further than any rival worth guarding against
            for l in range(hubs):
                for k in nearest[l]:  # one of any three first hubs is off the route
                    rival = leads[l, k] + deliver[l, j]
                    if first != k and first != l:
                        no_first = min(no_first, rival)
                        neither = min(neither, rival) if last != k and last != l else neither
                    if last != k and last != l:
                        no_last = min(no_last, rival)
            at_first = max(no_first - here, 0.0)
            at_last = max(no_last - here, 0.0) if last != first else 0.0
            if at_first + at_last > 0:
                fit = min(1.0, max(neither - here, 0.0) / (at_first + at_last))
                room[0, commodity], room[1, commodity] = fit * at_first, fit * at_last
    return room
