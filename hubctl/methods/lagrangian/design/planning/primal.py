"""Networks for the case, from local search in its relaxation."""

from collections.abc import Iterable, Iterator

import numpy as np

from hubctl.core import case_clock
from hubctl.core.arrays import Indices
from hubctl.methods.common.best_hub_sets import Hubs
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.planning.networks import Networks
from hubctl.methods.lagrangian.design.planning.punctual import Punctual
from hubctl.methods.lagrangian.design.planning.sketches import plans_around
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.models.design.parts.load_limits import LateLimit
from hubctl.models.design.solution import DesignSolution

LOADING_SECONDS = 1.5  # for a plan's first MILP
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
        self._started = case_clock.now()
        self._busy_seconds = 0.0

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

    def try_in_passing(self, plan: Plan) -> None:
        if self._has_time:
            self.try_carefully(plan)
        else:
            self.try_quickly(plan)

    def search_from(self, plans: Iterable[Plan], tries: int) -> bool:
        """Search in a way of its own, if it has one, and return whether there is a network then."""
        return False

    def search_near(self, hubs: Indices) -> bool:
        """Likewise from hubs that the tree suggests, if there is time to spare."""
        return False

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
