"""Networks for the case, from local search in its relaxation."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TypeVar

import numpy as np

from hubctl.core import case_clock
from hubctl.core.arrays import Indices
from hubctl.methods.common.best_hub_sets import Hubs
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.planning.descent import Descent, plans_around
from hubctl.methods.lagrangian.design.planning.networks import Networks
from hubctl.methods.lagrangian.design.planning.punctual import Punctual
from hubctl.methods.lagrangian.design.planning.reallocating import Reallocator, gains_by_annealing
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.models.design.parts.load_limits import LateLimit
from hubctl.models.design.solution import DesignSolution

Done = TypeVar("Done")

TRUST = 0.7  # the share of the least shortfall so far that the next plan is expected to have
LOADING_SECONDS = 1.5  # for a plan's first MILP
LONGER = 3.0  # the factor on that for each further one
PASSING_SHARE = 0.4  # of the time, for plans that come up by the way


class Primal:
    def __init__(self, networks: Networks, relaxation: Presolved) -> None:
        self.networks = networks
        self.relaxation = relaxation
        self.plans: dict[Hubs, Plan] = {}  # the latest that was tried with these hubs
        problem = networks.problem
        must_be_punctual = problem.serves_all and problem.limits(LateLimit)
        self.punctual = (
            Punctual(problem, relaxation, networks.control) if must_be_punctual else None
        )
        self.descent = None
        if gains_by_annealing(problem, relaxation):
            self.descent = Descent(Reallocator(problem, relaxation), networks.control)
        self._started = case_clock.now()
        self._busy_seconds = 0.0
        self._shortfalls: list[float] = []
        self._seconds_for: dict[Hubs, float] = {}  # the next MILP of plans that have had one

    def try_quickly(self, plan: Plan) -> DesignSolution:
        """Offer the plan as quick rules operate it, and return its network."""
        self.plans[plan.hub_set] = plan
        return self.networks.try_quickly(self.relaxation, plan)

    def try_carefully(self, plan: Plan, seconds: float = LOADING_SECONDS) -> None:
        """Load the plan's vehicles with a MILP, if quick rules fall short of its promise."""
        networks = self.networks
        network = self.try_quickly(plan)
        if networks.gains_by_loading and self.may_gain(plan):
            started = case_clock.now()
            if not networks.load(network, seconds) and self.punctual:
                nearest = self.punctual.plan(plan.hubs)
                if not np.array_equal(nearest.uses, plan.uses):
                    networks.load(networks.try_quickly(self.relaxation, nearest), seconds)
            self._busy_seconds += case_clock.now() - started

    def anneal_near(self, hubs: Indices) -> None:
        """Judge these hubs, and go on with the search by annealing while there is time to spare."""
        assert self.descent is not None
        if self._has_time:
            self._timed(partial(self.descent.judge_hubs, hubs))
        while self._has_time and (self.try_best_annealed() or self._timed(self.descent.widen)):
            pass

    def try_best_annealed(self) -> bool:
        """Operate the most promising plan, if it is likely to gain; and return whether it was.

        A plan whose MILP runs out of time comes back for a longer one, with half its promise.
        """
        assert self.descent is not None
        best = self.networks.best
        if not (plan := self.descent.take_above(best.cutoff + self._shortfall)):
            return False
        seconds = self._seconds_for.get(plan.hub_set, LOADING_SECONDS)
        started = case_clock.now()
        self.try_carefully(plan, seconds)
        reached = self.networks.incumbent_of(plan.hub_set).value
        if plan.hub_set in best.places and plan.hub_set not in self._seconds_for:
            self._shortfalls.append(max(plan.score - reached, 0.0))
        if case_clock.now() >= started + seconds and reached > -np.inf:
            self._seconds_for[plan.hub_set] = LONGER * seconds
            self.descent.put_back(plan._replace(score=(plan.score + reached + self._shortfall) / 2))
        return True

    @property
    def _shortfall(self) -> float:
        """What an annealed plan is expected to earn less than its estimate."""
        return TRUST * min(self._shortfalls, default=0.0)

    def _timed(self, work: Callable[[], Done]) -> Done:
        started = case_clock.now()
        done = work()
        self._busy_seconds += case_clock.now() - started
        return done

    def try_in_passing(self, plan: Plan) -> None:
        if self.descent:
            self.anneal_near(plan.hubs)
        elif self._has_time:
            self.try_carefully(plan)
        else:
            self.try_quickly(plan)

    @property
    def _has_time(self) -> bool:
        share = PASSING_SHARE * (case_clock.now() - self._started)
        return self._busy_seconds < share and not self.networks.control.expired

    def may_gain(self, plan: Plan) -> bool:
        return plan.score > self.networks.incumbent_of(plan.hub_set).cutoff

    def neighbours(self, start: Plan | None) -> Iterator[Plan]:
        """Plans that may gain, near the best network as it changes. Without one, near `start`."""
        control = self.networks.control
        centre = self.plans.get(self._leader, start) if self._leader is not None else start
        while centre and not control.expired:
            for plan in self._around(centre):
                if control.expired:
                    return
                if plan.hub_set not in self.plans and self.may_gain(plan):
                    yield plan
                    if self._leader not in (None, centre.hub_set):
                        break
            if self._leader == centre.hub_set or self._leader not in self.plans:
                return
            centre = self.plans[self._leader]

    @property
    def _leader(self) -> Hubs | None:
        return next(iter(self.networks.best.places), None)

    def _around(self, centre: Plan) -> list[Plan]:
        """Those with fewer hubs first, since hubs seem too cheap in the relaxation."""
        plans = plans_around(centre, self.relaxation, self.networks.control)
        return sorted(plans, key=lambda plan: (len(plan.hubs), -plan.score))
