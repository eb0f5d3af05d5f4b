"""Solve many samples of one problem, each from what the first one left."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hubctl.methods.benders.cuts import UnitPrices
from hubctl.methods.benders.loop import Benders
from hubctl.methods.benders.plans import Listener, Standing, unheard
from hubctl.methods.benders.split import State
from hubctl.methods.milp.capacity import solve_sample
from hubctl.models.capacity.sample import Sample
from hubctl.models.uncertain.problem import UncertainProblem
from hubctl.network.arrays import Indices, Mask, Matrix
from hubctl.solvers.clock import Stopped
from hubctl.solvers.control import Control, Status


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
    """Only the first sample leaves cuts, hubs and a split, so no result depends on the order."""

    def __init__(
        self, method: str, control: Control, *, reuse: bool, cuts: list[UnitPrices] | None = None
    ) -> None:
        self.method = method
        self.control = control.quiet()
        self.reuse = reuse
        self.cuts = list(cuts or [])
        self.is_precise = True  # no sample was left unproven for want of precision
        self._first_hubs: list[Mask] = []
        self._first_split: State | None = None

    def solve(self, sample: Sample, listener: Listener = unheard) -> Solved:
        if self.method == "milp":
            solved = Solved(*solve_sample(sample, self.control, listener), [])
        else:
            solved = self._by_benders(sample, listener)
        self.is_precise &= solved.status is not Status.UNPROVEN
        return solved

    def _by_benders(self, sample: Sample, listener: Listener) -> Solved:
        is_first = self.reuse and not self._first_hubs
        benders = Benders(sample, self.control, reuse=self.cuts, keep=is_first, listener=listener)
        status = benders.run(self._first_hubs, self._first_split)
        if is_first:
            self.cuts += benders.subproblem.kept or []
            self._first_hubs, self._first_split = [benders.best.leader.hubs], benders.split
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
