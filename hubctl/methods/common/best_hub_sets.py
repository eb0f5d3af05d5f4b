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
    """One entry of the ranking: the best known plan of a hub set, and its profit."""

    value: float
    plan: Plan


class BestHubSets(Incumbent[Plan]):
    """The K best hub sets, where K is `control.ranks`. The search prunes against the K-th.

    So the inherited `plan`, `value` and `cutoff` are those of the K-th place, and there is no
    `plan` until all K places are taken.
    """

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
        self.set_bounds: dict[Hubs, float] = {}  # of the hub sets that were searched by themselves
        self._hubs_of = hubs_of

    def offer(self, value: float, plan: Plan) -> bool:
        """Rank a plan, and return whether it has taken a place."""
        hubs = self._hubs_of(plan)
        rival = self.to_beat(hubs)
        if rival is not None and value <= rival.value:
            return False
        entries = self.places | {hubs: Place(value, plan)}
        ranked = sorted(entries.items(), key=lambda entry: -entry[1].value)
        self.places = dict(ranked[: self.control.ranks])
        if self._is_full:
            last = list(self.places.values())[-1]
            super().offer(last.value, last.plan)
        self.announce()
        return True

    def to_beat(self, hubs: Hubs) -> Place[Plan] | None:
        """The place that a plan with these hubs has to beat: their own, or else the K-th."""
        if hubs in self.places:
            return self.places[hubs]
        if self.plan is None:
            return None
        return Place(self.value, self.plan)

    def announce(self) -> None:
        """Publish the first place as the progress of the search."""
        best_hubs = next(iter(self.places), None)
        leader = self._as_incumbent(best_hubs, self.bound)
        leader.control = self.control
        leader.announce()

    def ranking(self, statistics: Measures, why: str) -> Outcome:
        """The outcome of a finished search: the first place, with the others as its runners-up.

        `why` explains an infeasible case.
        """
        tree_bound = min(self.bound, self.left_open)
        ranks: list[Hubs | None] = [*self.places]
        if not self.places or self._may_miss_a_set(tree_bound):
            ranks.append(None)
        outcomes: list[Outcome] = []
        for hubs in ranks:
            own = self._as_incumbent(hubs, tree_bound)
            own.leave_open(own.bound)
            own_statistics = {} if outcomes else statistics
            outcomes.append(own.outcome(own.conclude(), own_statistics, why))
        return replace(outcomes[0], runners_up=outcomes[1:])

    @property
    def _is_full(self) -> bool:
        return len(self.places) == self.control.ranks

    def _may_miss_a_set(self, tree_bound: float) -> bool:
        """Whether a place is empty, with no proof that no hub set could take it."""
        if self._is_full:
            return False
        unplaced = [bound for hubs, bound in self.set_bounds.items() if hubs not in self.places]
        return max([tree_bound, *unplaced]) > self.cutoff

    def _as_incumbent(self, hubs: Hubs | None, tree_bound: float) -> Incumbent[Plan]:
        """One place as an incumbent, with a bound on every hub set but those ranked before it.

        None stands for the first empty place. `tree_bound` holds for all sets without a bound of
        their own.
        """
        own = Incumbent(self.control.quiet(), self._write, maximise=self.sign > 0)
        before = list(self.places)
        if hubs is None:
            own.cutoff = self.cutoff
        else:
            before = before[: before.index(hubs)]
            place = self.places[hubs]
            own.offer(place.value, place.plan)
        others = [bound for other, bound in self.set_bounds.items() if other not in before]
        own.bound = max([tree_bound, own.value, *others])
        return own


class OneSet(Incumbent[Plan]):
    """The incumbent for the search of a single hub set, which passes its plans on to the ranking.

    It prunes against that set's own place, or against the K-th while the set has none.
    """

    def __init__(self, best_sets: BestHubSets[Plan], hubs: Hubs, bound: float) -> None:
        super().__init__(best_sets.control.quiet(), maximise=best_sets.sign > 0)
        self.cutoff = best_sets.cutoff
        self.bound = bound
        self._best_sets = best_sets
        self._hubs = hubs
        self._catch_up()

    def offer(self, value: float, plan: Plan) -> bool:
        self._best_sets.offer(value, plan)
        return self._catch_up()

    def _catch_up(self) -> bool:
        """Take over the place to beat from the ranking, and return whether it has risen."""
        rival = self._best_sets.to_beat(self._hubs)
        return rival is not None and super().offer(rival.value, rival.plan)
