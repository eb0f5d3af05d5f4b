"""Solve many samples of one problem, each from what the first one left."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from hubctl.core.arrays import Indices, Mask, Matrix
from hubctl.core.clock import Stopped
from hubctl.core.control import Control, Status
from hubctl.methods.benders.cuts import UnitPrices
from hubctl.methods.capacity.auto import Hybrid
from hubctl.methods.lagrangian.capacity.lists import Multipliers
from hubctl.methods.milp.capacity import solve_sample
from hubctl.methods.transportation.plans import Listener, Standing, unheard
from hubctl.models.capacity.sample import Sample
from hubctl.models.uncertain.problem import Criterion, UncertainProblem


class SampleResult(NamedTuple):
    """How the search of one sample ended."""

    status: Status
    standing: Standing
    history: list[dict[str, float]]

    @property
    def hubs(self) -> Indices:
        return self.standing.plan.open_hubs

    def require_finished(self) -> None:
        """Raise Stopped if the search was cut short."""
        if self.status in (Status.TIME_LIMIT, Status.INTERRUPTED):
            raise Stopped


class Solver:
    """Solves samples by the problem's `method`, each starting with the given `cuts`.

    With `reuse`, the first sample leaves its cuts, hubs and multipliers to the later ones. No other
    does, so their order changes nothing.
    """

    def __init__(
        self,
        problem: UncertainProblem,
        control: Control,
        *,
        reuse: bool,
        cuts: Sequence[UnitPrices] = (),
    ) -> None:
        self._uses_milp = problem.settings.method == "milp"
        self.control = control.quiet()
        self.reuses = reuse and not self._uses_milp
        self.cuts = list(cuts)
        self.is_precise = True  # no sample was left unproven for want of precision
        self._first_hubs: list[Mask] = []
        self._first_multipliers: Multipliers | None = None

    def solve(self, sample: Sample, listener: Listener = unheard) -> SampleResult:
        if self._uses_milp:
            status, standing = solve_sample(sample, self.control, listener)
            result = SampleResult(status, standing, history=[])
        else:
            result = self._by_benders(sample, listener)
        if result.status is Status.UNPROVEN:
            self.is_precise = False
        return result

    def _by_benders(self, sample: Sample, listener: Listener) -> SampleResult:
        is_first = self.reuses and not self._first_hubs
        benders = Hybrid(sample, self.control, reuse=self.cuts, keep=is_first, listener=listener)
        benders.starts = self._first_hubs
        benders.multipliers = self._first_multipliers
        status = benders.run()
        if is_first:
            self.cuts += benders.subproblem.kept
            self._first_hubs = [benders.best.leader.hubs]
            self._first_multipliers = benders.multipliers
        return SampleResult(status, benders.best.standing, benders.history)


def make_sample(
    problem: UncertainProblem,
    criterion: Criterion,
    flows: Matrix,
    best_profits: Matrix | None = None,
) -> Sample:
    """The sample of these demand scenarios under a criterion.

    Regret needs the `best_profits`, by demand and revenue scenario. Its sample's value is minus the
    regret.
    """
    if criterion is Criterion.REGRET:
        assert best_profits is not None
        return Sample(problem.nominal, flows, revenues=problem.revenues, targets=best_profits)
    sample = Sample.of(problem.nominal, flows)
    if criterion is Criterion.WORST_CASE_PROFIT:
        return replace(sample, deviation=problem.deviation, budget=problem.budget)
    return sample
