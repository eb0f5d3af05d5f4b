"""Solve many samples of one problem, each from what the first one left."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix
from hubctl.core.clock import Stopped
from hubctl.core.control import Control, Status
from hubctl.methods.benders.cuts import UnitPrices
from hubctl.methods.capacity.auto import Hybrid
from hubctl.methods.lagrangian.capacity.lists import State
from hubctl.methods.milp.capacity import solve_sample
from hubctl.methods.transportation.phase_one import MANY_HUBS
from hubctl.methods.transportation.plans import Listener, Standing, unheard
from hubctl.models.capacity.sample import Sample
from hubctl.models.uncertain.problem import UncertainProblem

ROBUST_CUTS = 150  # at least, with up to so many hubs or else candidates:
ROBUST_HUBS, ROBUST_CANDIDATES = 5, 12


class _AgainstAdversary(Hybrid):
    """The Lagrangian bound is looser here, as it must allow for any level of attack."""

    def _patience(self, proposal: Mask) -> float:
        hubs, candidates = self.best.leader.hubs.sum(), self.master.alive.sum()
        is_small = hubs <= ROBUST_HUBS or candidates <= ROBUST_CANDIDATES
        least = ROBUST_CUTS if is_small and proposal.sum() <= MANY_HUBS else 0
        return max(super()._patience(proposal), least)


class Solved(NamedTuple):
    status: Status
    standing: Standing
    history: list[dict[str, float]]

    @property
    def hubs(self) -> Indices:
        return np.flatnonzero(self.standing.plan.hubs)

    def finished(self) -> "Solved":
        if self.status in (Status.TIME_LIMIT, Status.INTERRUPTED):
            raise Stopped
        return self


class Solver:
    """Only the first sample leaves cuts, hubs and multipliers, so the order changes nothing."""

    def __init__(
        self, method: str, control: Control, *, reuse: bool, cuts: list[UnitPrices] | None = None
    ) -> None:
        self.method = method
        self.control = control.quiet()
        self.reuse = reuse
        self.cuts = list(cuts or [])
        self.is_precise = True  # no sample was left unproven for want of precision
        self._first_hubs: list[Mask] = []
        self._first_multipliers: State | None = None

    def solve(self, sample: Sample, listener: Listener = unheard) -> Solved:
        if self.method == "milp":
            solved = Solved(*solve_sample(sample, self.control, listener), [])
        else:
            solved = self._by_benders(sample, listener)
        self.is_precise &= solved.status is not Status.UNPROVEN
        return solved

    def _by_benders(self, sample: Sample, listener: Listener) -> Solved:
        is_first = self.reuse and not self._first_hubs
        kind = _AgainstAdversary if sample.budget else Hybrid
        benders = kind(sample, self.control, reuse=self.cuts, keep=is_first, listener=listener)
        benders.starts, benders.multipliers = self._first_hubs, self._first_multipliers
        status = benders.run()
        if is_first:
            self.cuts += benders.subproblem.kept or []
            self._first_hubs, self._first_multipliers = (
                [benders.best.leader.hubs],
                benders.multipliers,
            )
        return Solved(status, benders.best.standing, benders.history)


def make_sample(
    problem: UncertainProblem, model: str, flows: Matrix, best: Matrix | None = None
) -> Sample:
    """`best` holds the best profits, for regret. The sample's value is then minus the regret."""
    if best is not None:
        return Sample(problem.nominal, flows, problem.revenues, best)
    sample = Sample.of(problem.nominal, flows)
    if model == "maxmin":
        return replace(sample, deviation=problem.deviation, budget=problem.budget)
    return sample
