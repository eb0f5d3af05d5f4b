"""Pairs with so little flow that they can do without multipliers while the gap is wide.

In a city most pairs are long trips that few people make, and those have the most routes to price.
A multiplier of zero is as valid as any, so only speed depends on this.
"""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Vector

LARGE = 1e9  # pairs times hubs squared, from which it pays
# The shares of all flow that go without, over the temperature's share of the stake
WITHOUT_ANY = 0.15
WITHOUT_LINKS = 1.5


class Light(NamedTuple):
    """The flows below which a pair has no multipliers at all, and none for links."""

    any: float
    links: float


class LightPairs:
    def __init__(self, flows: Vector, stake: float) -> None:
        self.stake, self._flows = stake, np.sort(flows)
        self._shares = self._flows.cumsum() / (flows.sum() or 1.0)

    def below(self, temperature: float, hubs: int) -> Light:
        if len(self._flows) * hubs**2 <= LARGE:
            return Light(0.0, 0.0)
        shares = np.array([WITHOUT_ANY, WITHOUT_LINKS]) * temperature / self.stake
        return Light(*self._flows[np.searchsorted(self._shares[:-1], shares)])
