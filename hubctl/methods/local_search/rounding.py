"""From the hubs' values in the LP to a set of hubs."""

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector


def round_hubs(values: Vector, apart: Matrix, count: int) -> Indices:
    """While the multipliers are warm, one hub's value is spread over its neighbours.

    So the highest value is taken first, and makes itself whole from the nearest that are not yet.
    """
    left, chosen = values.copy(), np.zeros(len(values), bool)
    for _ in range(count):
        hub = np.where(chosen, -1, left + 1e-3 * values).argmax()
        chosen[hub] = True
        others = np.argsort(apart[hub])
        others = others[~chosen[others] & (left[others] < 1)]
        taken = np.minimum(np.cumsum(left[others]), max(1 - left[hub], 0))
        left[others] -= np.diff(taken, prepend=0)
    return np.flatnonzero(chosen)
