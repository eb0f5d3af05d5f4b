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
from typing import Any, NamedTuple

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.methods.transportation.surplus import surplus
from hubctl.models.capacity.sample import Sample


class Cut(NamedTuple):
    """No set of hubs scores more than `constant` plus its hubs' `gains`, before their cost."""

    constant: float
    gains: Vector  # by node


@dataclass(frozen=True)
class UnitPrices:
    """Every route costs at least `threshold`, once it pays its hubs' prices and multipliers.

    That statement involves neither demand nor revenue, so it gives a cut for any sample:
    Propositions 4 to 7 of the thesis at once, with no division by a demand.
    """

    threshold: Matrix  # by class and commodity
    prices: Vector  # by node
    multipliers: Any  # sparse, by node and commodity, already weighted by the classes' shares
    weights: Vector  # of the revenue scenarios that it was made for

    def cut(self, sample: Sample) -> Cut:
        gains = self.prices * sample.capacity + self.multipliers @ sample.mean.flows[0]
        count = len(sample.revenues)
        choices = [self.weights] if len(self.weights) == count else np.eye(count)
        return Cut(min(surplus(sample, self.threshold, weights) for weights in choices), gains)
