"""The tightest of a case's relaxations, as far as local search can tell."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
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
    value: float


def tuned(problem: DesignProblem, control: Control) -> Trial:
    """Each kind of multiplier is chosen in turn."""

    def tightest(best: Trial, others: Iterable[Multipliers]) -> Trial:
        for multipliers in others:
            if not control.expired:
                best = min(best, _trial(problem, multipliers, control), key=lambda one: one.value)
        return best

    no_rate, *rates = size_rates(problem)
    best = _trial(problem, Multipliers(tuple(problem.probabilities), 1.0, no_rate), control)
    if problem.objective.takes_worst:
        alone = np.eye(len(problem.scenarios)).tolist()
        best = tightest(best, (best.multipliers._replace(weights=tuple(one)) for one in alone))
    best = tightest(best, (best.multipliers._replace(size_rate=rate) for rate in rates))
    if problem.limits(CostLimit):
        best = _with_best_price(best, tightest, least=float(problem.objective.counts_costs))
    return best


def _with_best_price(
    best: Trial, tightest: Callable[[Trial, Iterable[Multipliers]], Trial], least: float
) -> Trial:
    """The bound is convex in the factor on the costs, which must be `least` or more."""
    tried = {best.multipliers.cost_factor}
    for step in STEPS:
        for _ in range(MOST_STEPS):
            present = best.multipliers
            factors = {present.cost_factor * step, max(present.cost_factor / step, least)} - tried
            tried |= factors
            best = tightest(best, (present._replace(cost_factor=one) for one in sorted(factors)))
    return best


def _trial(problem: DesignProblem, multipliers: Multipliers, control: Control) -> Trial:
    relaxation = relaxed(problem, multipliers)
    best: Incumbent[Plan] = Incumbent(control.quiet())
    if relaxation.fewest_hubs <= relaxation.most_hubs:
        effort = round_effort(len(relaxation.pairs.flow), len(relaxation.sites.candidates))
        Heuristic(relaxation, best, WorkLimit(control, ROUNDS * effort)).start()
    return Trial(multipliers, relaxation, best.plan, np.inf if best.plan is None else best.value)
