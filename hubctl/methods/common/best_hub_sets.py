"""The best solution of each of the best few hub sets."""

from collections.abc import Callable
from dataclasses import replace
from typing import Generic, NamedTuple

from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Incumbent, Plan
from hubctl.methods.common.outcome import Outcome
from hubctl.models.common.base import Measures, Solution

Hubs = frozenset[int]


class Place(NamedTuple, Generic[Plan]):
    value: float
    plan: Plan


class BestHubSets(Incumbent[Plan]):
    """As an incumbent it is its last place, since a search must keep all that beats that."""

    def __init__(
        self,
        control: Control,
        write: Callable[[Plan], Solution],
        hubs_of: Callable[[Plan], Hubs],
        *,
        maximise: bool,
    ) -> None:
        super().__init__(control, write, maximise=maximise)
        self.places: dict[Hubs, Place[Plan]] = {}  # the best first
        self.set_bounds: dict[Hubs, float] = {}  # of those that were searched by themselves
        self._hubs_of = hubs_of

    def offer(self, value: float, plan: Plan) -> bool:
        hubs = self._hubs_of(plan)
        if (rival := self.to_beat(hubs)) and value <= rival.value:
            return False
        entries = (self.places | {hubs: Place(value, plan)}).items()
        ranked = sorted(entries, key=lambda entry: -entry[1].value)[: self.control.ranks]
        self.places = dict(ranked)
        if len(ranked) == self.control.ranks:
            super().offer(*ranked[-1][1])
        self.announce()
        return True

    def to_beat(self, hubs: Hubs) -> Place[Plan] | None:
        last = None if self.plan is None else Place(self.value, self.plan)
        return self.places.get(hubs, last)

    def announce(self) -> None:
        leader = self._as_incumbent(next(iter(self.places), None), self.bound)
        leader.control = self.control
        leader.announce()

    def ranking(self, statistics: Measures, why: str) -> Outcome:
        """Once all is accounted for: the best, with the others as its runners-up."""
        rest = min(self.bound, self.left_open)
        outcomes: list[Outcome] = []
        is_open = (
            len(self.places) < self.control.ranks and max([rest, *self._unplaced]) > self.cutoff
        )
        for hubs in [*self.places, *[None] * (is_open or not self.places)]:
            own = self._as_incumbent(hubs, rest)
            own.leave_open(own.bound)
            outcomes.append(own.outcome(own.conclude(), {} if outcomes else statistics, why))
        return replace(outcomes[0], runners_up=outcomes[1:])

    @property
    def _unplaced(self) -> list[float]:
        return [bound for hubs, bound in self.set_bounds.items() if hubs not in self.places]

    def _as_incumbent(self, hubs: Hubs | None, rest: float) -> Incumbent[Plan]:
        """One place, with a bound on every hub set but those before it."""
        own = Incumbent(self.control.quiet(), self._write, maximise=self.sign > 0)
        order = list(self.places)
        before = order[: order.index(hubs)] if hubs is not None else order
        if hubs is None:
            own.cutoff = self.cutoff
        else:
            own.offer(*self.places[hubs])
        others = (bound for other, bound in self.set_bounds.items() if other not in before)
        own.bound = max([rest, own.value, *others])
        return own


class OneSet(Incumbent[Plan]):
    """For the search of one hub set: its place on the best_sets, or else the last place."""

    def __init__(self, best_sets: BestHubSets[Plan], hubs: Hubs, bound: float) -> None:
        super().__init__(best_sets.control.quiet(), maximise=best_sets.sign > 0)
        self._podium, self._hubs, self.cutoff, self.bound = best_sets, hubs, best_sets.cutoff, bound
        self._catch_up()

    def offer(self, value: float, plan: Plan) -> bool:
        self._podium.offer(value, plan)
        return self._catch_up()

    def _catch_up(self) -> bool:
        rival = self._podium.to_beat(self._hubs)
        return rival is not None and super().offer(*rival)
