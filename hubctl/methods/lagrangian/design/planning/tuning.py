"""The tightest of a case's relaxations, as far as local search can tell."""

from typing import NamedTuple

import numpy as np

from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.kernels import prepare_kernels
from hubctl.methods.lagrangian.design.planning.relaxation import Multipliers, relaxed
from hubctl.methods.lagrangian.design.planning.unit_costs import size_rates
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal.heuristic import Heuristic
from hubctl.methods.local_search.work import WorkLimit, round_effort
from hubctl.models.design.parts.load_limits import CostLimit
from hubctl.models.design.problem import DesignProblem

ROUNDS = 50  # of multipliers, whose work each trial may take
STEPS = 4.0, 2.0, 2**0.5, 2**0.25, 2**0.125  # factors on the price of `max_cost`
MOST_STEPS = 4  # of one size


class Trial(NamedTuple):
    multipliers: Multipliers
    relaxation: Presolved
    plan: Plan | None  # the best that local search found

    @property
    def value(self) -> float:
        return np.inf if self.plan is None else self.plan.score


class Tuning:
    """Each kind of multiplier is chosen in turn."""

    def __init__(self, problem: DesignProblem, control: Control) -> None:
        self._problem = problem
        self._control = control
        no_rate, *rates = size_rates(problem)
        first = Multipliers(tuple(problem.probabilities), 1.0, no_rate)
        self.trials = [_trial(problem, first, control)]  # the tightest first
        if problem.objective.takes_worst:
            each_alone = map(tuple, np.eye(len(problem.scenarios)).tolist())
            self._try_each([first._replace(weights=weights) for weights in each_alone])
        self._try_each([self.best.multipliers._replace(size_rate=rate) for rate in rates])
        if problem.limits(CostLimit):
            self._price_the_costs()

    @property
    def best(self) -> Trial:
        return self.trials[0]

    def _try_each(self, choices: list[Multipliers]) -> None:
        for multipliers in choices:
            if not self._control.expired:
                self.trials.append(_trial(self._problem, multipliers, self._control))
        self.trials.sort(key=lambda trial: trial.value)

    def _price_the_costs(self) -> None:
        """The bound is convex in the factor on the costs. It is at least the objective's own."""
        least = float(self._problem.objective.counts_costs)
        tried = {self.best.multipliers.cost_factor}
        for step in STEPS:
            for _ in range(MOST_STEPS):
                present = self.best.multipliers
                factor = present.cost_factor
                factors = {factor * step, max(factor / step, least)} - tried
                tried |= factors
                self._try_each([present._replace(cost_factor=one) for one in sorted(factors)])


def _trial(problem: DesignProblem, multipliers: Multipliers, control: Control) -> Trial:
    relaxation = relaxed(problem, multipliers)
    best: Incumbent[Plan] = Incumbent(control.quiet())
    if relaxation.fewest_hubs <= relaxation.most_hubs:
        prepare_kernels(relaxation)
        effort = round_effort(len(relaxation.pairs.flow), len(relaxation.sites.candidates))
        Heuristic(relaxation, best, WorkLimit(control, ROUNDS * effort)).start()
    return Trial(multipliers, relaxation, best.plan)
