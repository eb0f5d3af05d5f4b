"""Local search over hubs, in which each set is judged by the allocation that annealing finds."""

import numpy as np

from hubctl.core.arrays import Indices
from hubctl.core.control import Control
from hubctl.methods.common.best_hub_sets import Hubs
from hubctl.methods.lagrangian.design.evaluation.plan import Plan, score_of
from hubctl.methods.lagrangian.design.planning.single.reallocating import Reallocator
from hubctl.methods.lagrangian.design.planning.sketches import plan_on, plans_around

# Annealing is a matter of luck, so a plan within this share of the best gets further runs.
CLOSE = 0.003
FURTHER_RUNS = 2
PROMISING = 0.006  # likewise, for a look at its neighbours


class Descent:
    """A best-first search. Its plans' scores are estimates, which `take_above` hands on."""

    def __init__(self, reallocator: Reallocator, control: Control) -> None:
        self._reallocator = reallocator
        self._control = control
        self._best_score = -np.inf
        self._seen: set[Hubs] = set()
        self._centres: list[Plan] = []  # whose neighbours have not all been judged
        self._waiting: list[Plan] = []

    def judge_hubs(self, hubs: Indices) -> None:
        if len(hubs) and frozenset(hubs.tolist()) not in self._seen:
            self.judge(plan_on(hubs, self._reallocator.relaxation, self._control))

    def judge(self, plan: Plan) -> bool:
        """Anneal a plan with new hubs, and return whether it is the best so far."""
        if plan.violation or plan.hub_set in self._seen or self._control.expired:
            return False
        self._seen.add(plan.hub_set)
        plan = self._reallocator.improved(plan)
        if self._is_within(plan, CLOSE):
            further = (self._reallocator.improved(plan) for _ in range(FURTHER_RUNS))
            plan = max(plan, *further, key=score_of)
        self._centres.append(plan)
        self._waiting.append(plan)
        is_best = plan.score > self._best_score
        self._best_score = max(self._best_score, plan.score)
        return is_best

    def descend(self) -> None:
        """Go on to the first better neighbour of the best plan, for as long as there is one."""
        while self.widen(0.0):
            pass

    def widen(self, share: float = PROMISING) -> bool:
        """Judge the neighbours of one more plan within a share of the best; False if none is."""
        self._centres.sort(key=score_of)
        if not self._centres or not self._is_within(self._centres[-1], share):
            return False
        centre = self._centres.pop()
        if any(map(self.judge, plans_around(centre, self._reallocator.relaxation, self._control))):
            self._centres.append(centre)
        return True

    def take_above(self, score: float) -> Plan | None:
        """The most promising plan that has not been taken yet, if it promises more than this."""
        self._waiting.sort(key=score_of)
        return self._waiting.pop() if self._waiting and self._waiting[-1].score > score else None

    def put_back(self, plan: Plan) -> None:
        self._waiting.append(plan)

    def _is_within(self, plan: Plan, share: float) -> bool:
        return plan.score >= self._best_score - share * abs(plan.score)
