"""From the hubs' values in the LP to a set of hubs."""

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector

TIE_BREAK = 1e-3  # the weight of a hub's first value, beside what is left of it


def round_hubs(values: Vector, apart: Matrix, count: int) -> Indices:
    """The `count` hubs that the LP's values suggest, given the distances between the hubs.

    While the multipliers are warm, one hub's value is spread over its neighbours. So the highest
    value is taken first, and is filled up to 1 from the nearest hubs that are fractional.
    """
    left = values.copy()
    is_chosen = np.zeros(len(values), bool)
    for _ in range(count):
        hub = np.where(is_chosen, -1, left + TIE_BREAK * values).argmax()
        is_chosen[hub] = True
        by_distance = np.argsort(apart[hub])
        donors = by_distance[~is_chosen[by_distance] & (left[by_distance] < 1)]
        missing = max(1 - left[hub], 0)
        taken_so_far = np.minimum(np.cumsum(left[donors]), missing)
        left[donors] -= np.diff(taken_so_far, prepend=0)
    return np.flatnonzero(is_chosen)
