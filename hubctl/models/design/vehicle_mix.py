"""The cheapest whole vehicles for a load."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from hubctl.models.design.parts.commodities import ROUNDING
from hubctl.models.design.parts.fleet import Fleet, Leg


class Mix(NamedTuple):
    cost: float
    counts: tuple[int, ...]


class Offer(NamedTuple):
    """A kind of vehicle on one leg."""

    cost: float
    capacity: float
    kind: int

    @property
    def rate(self) -> float:
        """The cost of a unit in a full vehicle."""
        return self.cost / self.capacity


def offers_on(fleet: Fleet, leg: Leg) -> list[Offer]:
    """The kinds that may run there, the lowest rate first."""
    offers = (
        Offer(float(kind.cost[leg.start, leg.end]), kind.capacity, at)
        for at, kind in enumerate(fleet.kinds)
        if leg.kind in kind.legs
    )
    return sorted((one for one in offers if one.cost < math.inf), key=lambda one: one.rate)


def cheapest_mix(fleet: Fleet, leg: Leg, load: float) -> Mix:
    """As if any number of each kind were available. Where none may run, it costs infinity."""
    offers = offers_on(fleet, leg)
    cost, numbers = _cover(offers, load * (1 - ROUNDING / 10), math.inf)
    counts = [0] * len(fleet.kinds)
    for offer, number in zip(offers, numbers, strict=False):
        counts[offer.kind] = number
    return Mix(cost, tuple(counts))


def _cover(offers: Sequence[Offer], load: float, to_beat: float) -> Mix:
    """Branch and bound on the number of the first kind. The rest costs the next rate at least."""
    if load <= 0:
        return Mix(0.0, ())
    best = Mix(math.inf, ())
    if not offers:
        return best
    first, *others = offers
    most = math.ceil(load / first.capacity)
    best = Mix(most * first.cost, (most,))
    for number in range(most - 1, -1, -1) if others else ():
        paid, left = number * first.cost, load - number * first.capacity
        limit = min(best.cost, to_beat)
        if paid + left * others[0].rate >= limit:
            break
        rest = _cover(others, left, limit - paid)
        if paid + rest.cost < best.cost:
            best = Mix(paid + rest.cost, (number, *rest.counts))
    return best
