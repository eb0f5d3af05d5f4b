"""Hub sets with their routings, and the best of them so far."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Mask, Vector
from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.transportation.phase_one import OpenHubs, Priced, price_each
from hubctl.models.capacity.sample import Sample

NOISE = 1e-9  # of the money that a plan moves
SMALLEST_PROFIT = 1e-3  # of the same; a gap is a share of at least this


class Box(NamedTuple):
    """The hub sets with all of `opened`, and nothing outside `allowed`."""

    opened: Mask
    allowed: Mask


class Plan(NamedTuple):
    hubs: Mask
    priced: list[Priced]  # by demand scenario

    @property
    def score(self) -> float:
        """Before the hubs' cost."""
        return sum(each.lower for each in self.priced) / len(self.priced)

    @property
    def ceiling(self) -> float:
        """No routing over these hubs scores more."""
        return sum(each.upper for each in self.priced) / len(self.priced)


class Standing(NamedTuple):
    """A search at one moment."""

    plan: Plan
    value: float
    bound: float
    scale: float  # the least that a gap is a share of


Listener = Callable[[Standing], None]


def unheard(_: Standing) -> None:
    pass


class BestPlan(Incumbent[Plan]):
    def __init__(self, sample: Sample, control: Control, listener: Listener = unheard) -> None:
        """Starts from the required hubs, so that there is a plan however early the run stops."""
        sites = sample.problem.sites
        targets = sample.targets
        self.scores = -targets.max(axis=1).mean(), sample.most_revenue - targets.mean(axis=0).min()
        # Revenue is often nearly fixed; a gap on the profit alone could then hide a hub.
        super().__init__(control, profit_bound=self.scores[1] - sites.required_cost)
        self.sample = sample
        self._listener = listener
        self.scale = 0.0
        self.known: dict[bytes, float] = {}  # a bound on each set that has been priced
        self.misses = 0  # sets that looked better on the mean demand than they were
        self.take(
            Plan(sites.required, price_each(OpenHubs(sample, np.flatnonzero(sites.required))))
        )

    @property
    def leader(self) -> Plan:
        assert self.plan is not None
        return self.plan

    @property
    def standing(self) -> Standing:
        return Standing(self.leader, self.value, max(self.bound, self.value), self.scale)

    def announce(self) -> None:
        self._listener(self.standing)

    def cost(self, hubs: Mask) -> float:
        return float(self.sample.problem.sites.cost[hubs].sum())

    def take(self, plan: Plan) -> bool:
        """Return whether it is the best so far."""
        paid = self.cost(plan.hubs)
        self.known[plan.hubs.tobytes()] = plan.ceiling - paid
        if plan.score - paid <= self.value:
            return False
        # Rounding goes with the earnings, of which a profit or a regret may be a tiny part. Revenue
        # that is out of reach has no say in it.
        moved = max(plan.score - self.scores[0], np.abs(self.sample.targets).max(axis=1).mean())
        self.scale = max(self.scale, SMALLEST_PROFIT * moved)
        self.ignore(NOISE * moved)
        return self.offer(plan.score - paid, plan)

    def consider(self, hubs: Mask, prices: Vector) -> float:
        """Price a set, only roughly if it is no better, and return a bound on its profit."""
        sample, key, paid = self.sample, hubs.tobytes(), self.cost(hubs)
        if key not in self.known:
            opened, cutoff = np.flatnonzero(hubs), self.value + paid
            start = np.append(self.leader.priced[0].weights, prices[hubs])
            typical = OpenHubs(sample.mean, opened, self.control).price(0, start, cutoff=cutoff)
            self.known[key] = typical.upper - paid
            if typical.upper >= cutoff and len(sample) == 1:
                self.take(Plan(hubs, [typical]))
            elif typical.upper >= cutoff:
                priced = price_each(OpenHubs(sample, opened, self.control), typical.duals)
                self.misses += not self.take(Plan(hubs, priced))
        return self.known[key]
