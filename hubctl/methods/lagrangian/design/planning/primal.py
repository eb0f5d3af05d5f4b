"""Networks for the case, from local search in its relaxation."""

from collections.abc import Iterator

import numpy as np

from hubctl.core import case_clock
from hubctl.methods.common.best_hub_sets import Hubs
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.planning.networks import Networks
from hubctl.methods.lagrangian.design.planning.punctual import Punctual
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal.heuristic import Heuristic
from hubctl.methods.local_search.work import ALONE, WorkLimit
from hubctl.models.design.parts.load_limits import LateLimit

NEIGHBOURS = 12
LOADING_SHARE = 0.4  # of the time, for plans that come up by the way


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
        self._started = case_clock.now()
        self._loading_seconds = 0.0

    def try_quickly(self, plan: Plan) -> None:
        self.plans[hubs_of(plan)] = plan
        self.networks.try_quickly(self.relaxation, plan)

    def try_carefully(self, plan: Plan) -> None:
        """Load the plan's vehicles with a MILP, if quick rules fall short of its promise."""
        networks = self.networks
        self.plans[hubs_of(plan)] = plan
        network = networks.try_quickly(self.relaxation, plan)
        if networks.gains_by_loading and self.may_gain(plan):
            started = case_clock.now()
            if not networks.load(network) and self.punctual:
                nearest = self.punctual.plan(plan.hubs)
                if not np.array_equal(nearest.uses, plan.uses):
                    networks.load(networks.try_quickly(self.relaxation, nearest))
            self._loading_seconds += case_clock.now() - started

    def try_in_passing(self, plan: Plan) -> None:
        has_time = self._loading_seconds < LOADING_SHARE * (case_clock.now() - self._started)
        (self.try_carefully if has_time else self.try_quickly)(plan)

    def may_gain(self, plan: Plan) -> bool:
        return plan.score > self.networks.incumbent_of(hubs_of(plan)).cutoff

    def neighbours(self, start: Plan | None) -> Iterator[Plan]:
        """Plans that may gain, near the best network as it changes. Without one, near `start`."""
        control = self.networks.control
        centre = self.plans.get(self._leader, start) if self._leader is not None else start
        while centre and not control.expired:
            for plan in self._around(centre):
                if control.expired:
                    return
                if hubs_of(plan) not in self.plans and self.may_gain(plan):
                    yield plan
                    if self._leader not in (None, hubs_of(centre)):
                        break
            if self._leader == hubs_of(centre) or self._leader not in self.plans:
                return
            centre = self.plans[self._leader]

    @property
    def _leader(self) -> Hubs | None:
        return next(iter(self.networks.best.places), None)

    def _around(self, centre: Plan) -> list[Plan]:
        """Those with fewer hubs first, since hubs seem too cheap in the relaxation."""
        relaxation, control = self.relaxation, self.networks.control
        heuristic = Heuristic(relaxation, Incumbent(control.quiet()), WorkLimit(control, ALONE))
        trials, plans = heuristic.trials, []
        for move in heuristic.search.neighbours(centre, NEIGHBOURS):
            if not control.expired and (plan := trials.trial(centre, [move], None)):
                plans.append(trials.completed(plan, exactly=False))
        valid = (plan for plan in plans if not plan.violation)
        return sorted(valid, key=lambda plan: (len(plan.hubs), -plan.score))


def hubs_of(plan: Plan) -> Hubs:
    return frozenset(plan.hubs.tolist())
