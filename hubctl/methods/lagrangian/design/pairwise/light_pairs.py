"""Pairs with so little flow that they can do without multipliers while the gap is wide.

In a city most pairs are long trips that few people make, and those have the most routes to price.
A multiplier of zero is as valid as any, so only speed depends on this.
"""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Vector

LARGE = 1e9  # the number of pairs times hubs squared from which leaving pairs out pays
# The share of flow that gets no multipliers is this factor * temperature / initial gap.
WITHOUT_ANY = 0.15
# The same factor for the share of flow that gets no multipliers for links.
WITHOUT_LINKS = 1.5


class Light(NamedTuple):
    """The flows below which a pair counts as light."""

    without_any: float  # below this it has no multipliers at all
    without_links: float  # below this it has none for links


class LightPairs:
    """The rule for which pairs are light. They get fewer as the temperature falls."""

    def __init__(self, flows: Vector, first_gap: float) -> None:
        """`first_gap` is how far the bound has to fall in all."""
        self.first_gap = first_gap
        self._flows = np.sort(flows)
        self._cumulative_shares = self._flows.cumsum() / (flows.sum() or 1.0)

    def below(self, temperature: float, hubs: int) -> Light:
        """The flows below which pairs are light at this temperature, among so many hubs."""
        if len(self._flows) * hubs**2 <= LARGE:
            return Light(without_any=0.0, without_links=0.0)
        return Light(
            without_any=self._quantile(WITHOUT_ANY * temperature / self.first_gap),
            without_links=self._quantile(WITHOUT_LINKS * temperature / self.first_gap),
        )

    def _quantile(self, share: float) -> float:
        """The flow below which the pairs carry this share of all flow; at most the greatest."""
        return self._flows[np.searchsorted(self._cumulative_shares[:-1], share)]
