"""Networks for a case with single allocation, from annealing under its own costs."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import TypeVar

import numpy as np

from hubctl.core import case_clock
from hubctl.core.arrays import Indices
from hubctl.methods.common.best_hub_sets import Hubs
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.planning.networks import Networks
from hubctl.methods.lagrangian.design.planning.primal import LOADING_SECONDS, Primal
from hubctl.methods.lagrangian.design.planning.single.descent import Descent
from hubctl.methods.lagrangian.design.planning.single.reallocating import Reallocator
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved

Done = TypeVar("Done")

TRUST = 0.7  # the share of the least shortfall so far that the next plan is expected to have
LONGER = 3.0  # the factor on a MILP's time, whenever a plan comes back for another


class AnnealingPrimal(Primal):
    """Annealing is quick and loading is slow, so only the most promising plans are loaded."""

    def __init__(self, networks: Networks, relaxation: Presolved) -> None:
        super().__init__(networks, relaxation)
        self._descent = Descent(Reallocator(networks.problem, relaxation), networks.control)
        self._shortfalls: list[float] = []
        self._seconds_for: dict[Hubs, float] = {}  # the next MILP of plans that have had one

    def search_from(self, plans: Iterable[Plan], tries: int) -> bool:
        for plan in plans:
            self._descent.judge(plan)
        self._descent.descend()
        for _ in range(tries):
            self._try_best()
        return bool(self.networks.best.places)

    def search_near(self, hubs: Indices) -> bool:
        if self._has_time:
            self._timed(partial(self._descent.judge_hubs, hubs))
        while self._has_time and (self._try_best() or self._timed(self._descent.widen)):
            pass
        return bool(self.networks.best.places)

    def try_in_passing(self, plan: Plan) -> None:
        self.search_near(plan.hubs)

    def _try_best(self) -> bool:
        """Operate the most promising plan, if it is likely to gain; and return whether it was.

        A plan whose MILP runs out of time comes back for a longer one, with half its promise.
        """
        best = self.networks.best
        if not (plan := self._descent.take_above(best.cutoff + self._shortfall)):
            return False
        seconds = self._seconds_for.get(plan.hub_set, LOADING_SECONDS)
        started = case_clock.now()
        self.try_carefully(plan, seconds)
        reached = self.networks.incumbent_of(plan.hub_set).value
        if plan.hub_set in best.places and plan.hub_set not in self._seconds_for:
            self._shortfalls.append(max(plan.score - reached, 0.0))
        if case_clock.now() >= started + seconds and reached > -np.inf:
            self._seconds_for[plan.hub_set] = LONGER * seconds
            promise = (plan.score + reached + self._shortfall) / 2
            self._descent.put_back(plan._replace(score=promise))
        return True

    @property
    def _shortfall(self) -> float:
        """What a plan is expected to earn less than its estimate."""
        return TRUST * min(self._shortfalls, default=0.0)

    def _timed(self, work: Callable[[], Done]) -> Done:
        started = case_clock.now()
        done = work()
        self._busy_seconds += case_clock.now() - started
        return done
