"""Benders cuts, as numbers for the master and as per-unit prices that fit any demand.

Give each hub k a capacity price p[k] and each class of a commodity c a multiplier t[c, k], none
negative. Let threshold[c] be at most what any route costs c with its hubs' prices and multipliers.
Then hubs H earn at most

    sum over c of demand[c] * max(revenue[c] - threshold[c], 0)
    + sum over k in H of (capacity[k] * p[k] + sum over c of demand[c] * t[c, k]),

as a unit earns no more than its surplus, prices and multipliers, and a hub passes no more than its
capacity, nor more of c than c's demand. With revenue scenarios it holds for any blend of them, and
with an adversary for any one way of spending its budget.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hubctl.core.arrays import Mask, Matrix, Vector
from hubctl.methods.transportation.surplus import mean_surplus
from hubctl.models.capacity.sample import Sample


class Cut(NamedTuple):
    """A linear bound on the score of every hub set: `constant` plus its hubs' `gains`."""

    constant: float
    gains: Vector  # by node, before the hub's cost

    def score_bound(self, hubs: Mask) -> float:
        return float(self.constant + self.gains @ hubs)


@dataclass(frozen=True)
class UnitPrices:
    """Prices and multipliers with which every route costs at least its item's `threshold`.

    That statement involves neither demand nor revenue, so it gives a cut for any sample:
    Propositions 4 to 7 of the thesis at once, with no division by a demand.
    """

    threshold: Matrix  # by class and commodity
    prices: Vector  # by node
    multipliers: sparse.csr_array  # by node and commodity, weighted by the classes' shares
    weights: Vector  # of the revenue scenarios that it was made for

    def cut(self, sample: Sample) -> Cut:
        """The cut for a sample. For other revenue scenarios, it takes the one that bounds best."""
        scenarios = len(sample.revenues)
        blends = [self.weights] if len(self.weights) == scenarios else np.eye(scenarios)
        constant = min(mean_surplus(sample, self.threshold, weights) for weights in blends)
        gains = self.prices * sample.capacity + self.multipliers @ sample.mean.flows[0]
        return Cut(constant, gains)
