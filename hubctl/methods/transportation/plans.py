"""Hub sets with their routings, and the best of them so far.

A set's *score* is what its routings earn, as `Sample` defines it. Its *value* is that less the cost
of its hubs.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Mask, Vector
from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.transportation.phase_one import UNLIMITED, OpenHubs, price_each
from hubctl.methods.transportation.priced import Priced
from hubctl.models.capacity.sample import Sample

NOISE = 1e-9  # of the money that a plan moves
SMALLEST_PROFIT = 1e-3  # of the same; a gap is a share of at least this


def as_mask(hubs: Indices | list[int], size: int) -> Mask:
    """A mask over `size` nodes that is true at these hubs."""
    mask = np.zeros(size, bool)
    mask[hubs] = True
    return mask


class Box(NamedTuple):
    """The hub sets that have all of `opened`, and nothing outside `allowed`."""

    opened: Mask
    allowed: Mask

    @property
    def free(self) -> Mask:
        """The hubs that some of these sets have, and some do not."""
        return self.allowed & ~self.opened

    @property
    def is_empty(self) -> bool:
        return bool((self.opened & ~self.allowed).any())


class Plan(NamedTuple):
    """A hub set, priced for every demand scenario of a sample."""

    hubs: Mask
    priced: list[Priced]

    @classmethod
    def of(
        cls, sample: Sample, hubs: Mask, control: Control = UNLIMITED, start: Vector | None = None
    ) -> "Plan":
        """Price the hubs. `start` is a guess of the duals."""
        return cls(hubs, price_each(OpenHubs(sample, np.flatnonzero(hubs), control), start))

    @property
    def open_hubs(self) -> Indices:
        return np.flatnonzero(self.hubs)

    @property
    def score(self) -> float:
        """The mean score of the plan's routings, before the hubs' cost."""
        return sum(each.lower for each in self.priced) / len(self.priced)

    @property
    def score_bound(self) -> float:
        """An upper bound on the score of any routings over these hubs."""
        return sum(each.upper for each in self.priced) / len(self.priced)


class Standing(NamedTuple):
    """The best plan of a search at one moment, and the bound on all others."""

    plan: Plan
    value: float
    bound: float
    scale: float  # the least that a gap is a share of


Listener = Callable[[Standing], None]


def unheard(_: Standing) -> None:
    """The listener of a search that nobody follows."""


class BestPlan(Incumbent[Plan]):
    """The incumbent of one sample. It starts from the required hubs, so there is always a plan."""

    def __init__(self, sample: Sample, control: Control, listener: Listener = unheard) -> None:
        sites = sample.problem.sites
        self.idle_score = -sample.targets.max(axis=1).mean()  # of serving nothing
        self.score_bound = sample.most_revenue - sample.targets.mean(axis=0).min()
        # Revenue is often nearly fixed; a gap on the profit alone could then hide a hub.
        super().__init__(control, profit_bound=self.score_bound - sites.required_cost)
        self.sample = sample
        self.scale = 0.0
        self.known: dict[bytes, float] = {}  # a bound on the value of each set that was priced
        self.misses = 0  # sets that looked better on the mean demand than they were
        self._listener = listener
        self.take(Plan.of(sample, sites.required))

    @property
    def leader(self) -> Plan:
        """The best plan so far."""
        assert self.plan is not None
        return self.plan

    @property
    def standing(self) -> Standing:
        bound = max(self.bound, self.value)
        return Standing(plan=self.leader, value=self.value, bound=bound, scale=self.scale)

    def announce(self) -> None:
        self._listener(self.standing)

    def cost(self, hubs: Mask | Indices) -> float:
        """The fixed cost of these hubs."""
        return float(self.sample.problem.sites.cost[hubs].sum())

    def guess_duals(self, prices: Vector) -> Vector:
        """A start for Phase I: these prices, with the best plan's blend of revenue scenarios."""
        return np.append(self.leader.priced[0].weights, prices)

    def take(self, plan: Plan) -> bool:
        """Offer a priced plan, and return whether it is the best so far."""
        hub_cost = self.cost(plan.hubs)
        self.known[plan.hubs.tobytes()] = plan.score_bound - hub_cost
        value = plan.score - hub_cost
        if value <= self.value:
            return False
        # Rounding goes with the earnings, of which a profit or a regret may be a tiny part. Revenue
        # that is out of reach has no say in it.
        targets = np.abs(self.sample.targets).max(axis=1).mean()
        money_moved = max(plan.score - self.idle_score, targets)
        self.scale = max(self.scale, SMALLEST_PROFIT * money_moved)
        self.ignore(NOISE * money_moved)
        return self.offer(value, plan)

    def consider(self, hubs: Mask, prices: Vector) -> float:
        """Price a set unless it is known, and return a bound on its value.

        `prices` is a guess, by node. A set that cannot be the best is only priced roughly.
        """
        if hubs.tobytes() not in self.known:
            self._price(hubs, prices)
        return self.known[hubs.tobytes()]

    def _price(self, hubs: Mask, prices: Vector) -> None:
        hub_cost = self.cost(hubs)
        cutoff = self.value + hub_cost
        opened = OpenHubs(self.sample.mean, np.flatnonzero(hubs), self.control)
        on_mean = opened.price(start=self.guess_duals(prices[hubs]), cutoff=cutoff)
        self.known[hubs.tobytes()] = on_mean.upper - hub_cost
        if on_mean.upper < cutoff:
            return
        if len(self.sample) == 1:
            self.take(Plan(hubs, [on_mean]))
        elif not self.take(Plan.of(self.sample, hubs, self.control, on_mean.duals)):
            self.misses += 1
