"""Pairs with so little flow that their multipliers can move less often, or be left out for now.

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
RESTING = 0.1  # the share of flow whose multipliers move in every other round only
RESTING_PAIRS = 0.6  # the least share of the pairs that must then rest, for it to pay


class Light(NamedTuple):
    """The flows below which a pair counts as light."""

    without_any: float  # below this it has no multipliers at all
    without_links: float  # below this it has none for links
    resting: float  # below this they move in every other round


class LightPairs:
    """The rule for which pairs are light. They get fewer as the temperature falls."""

    def __init__(self, flows: Vector, first_gap: float, *, may_rest: bool) -> None:
        """`first_gap` is how far the bound has to fall in all."""
        self.first_gap = first_gap
        self._flows = np.sort(flows)
        self._cumulative_shares = self._flows.cumsum() / (flows.sum() or 1.0)
        resting_pairs = np.searchsorted(self._cumulative_shares, RESTING)
        self._some_rest = may_rest and resting_pairs > RESTING_PAIRS * len(flows)

    def below(self, temperature: float, hubs: int) -> Light:
        """The flows below which pairs are light at this temperature, among so many hubs."""
        if len(self._flows) * hubs**2 <= LARGE:
            return Light(without_any=0.0, without_links=0.0, resting=0.0)
        return Light(
            without_any=self._quantile(WITHOUT_ANY * temperature / self.first_gap),
            without_links=self._quantile(WITHOUT_LINKS * temperature / self.first_gap),
            resting=self._quantile(RESTING) if self._some_rest else 0.0,
        )

    def _quantile(self, share: float) -> float:
        """The flow below which the pairs carry this share of all flow; at most the greatest."""
        return self._flows[np.searchsorted(self._cumulative_shares[:-1], share)]
