"""For regret: the most profit that hindsight allows, by demand and revenue scenario.

The first sample's are solved exactly, by one solver for each revenue scenario. For later scenarios
the hub sets that were best there make a shortlist, as in Algorithm 5 of the thesis. What one of
them earns is at most the best profit, so a regret against it is at most the true regret.

A stopped run must not understate a regret. What it has not solved, it replaces by `ceilings`.
"""

import hashlib
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.core.control import Control, Status
from hubctl.methods.benders.cuts import UnitPrices
from hubctl.methods.sampling.solver import Solver
from hubctl.methods.starts.routes import least_unit_costs
from hubctl.methods.transportation.phase_one import EXACT, OpenHubs
from hubctl.methods.transportation.plans import Standing
from hubctl.models.capacity.sample import Sample
from hubctl.models.uncertain.problem import UncertainProblem

SHORTLIST = 12  # the hub sets that were best most often
TRIED = 2  # of those on one scenario: the ones with the highest bounds


class Witness(NamedTuple):
    """The hubs behind a best profit, and the prices that show what they earn."""

    hubs: Indices
    prices: Vector


class BestProfits(NamedTuple):
    values: Matrix  # by demand and revenue scenario
    witnesses: dict[tuple[int, int], Witness]  # the same; none for a value that is only a ceiling


class Shortlist:
    """Approximates best profits with a few hub sets."""

    def __init__(self, problem: UncertainProblem, sets: Sequence[Sequence[Indices]]) -> None:
        """`sets` is by revenue scenario."""
        self._problem = problem
        self._listed = [
            [self._bounded(revenue, hubs) for hubs in own]
            for revenue, own in zip(problem.revenues, sets, strict=True)
        ]

    def best_profits(self, flows: Matrix, control: Control) -> Matrix:
        values = np.full((len(flows), len(self._listed)), -np.inf)
        for s, listed in enumerate(self._listed):
            sample = Sample.of(self._problem.nominal, flows, self._problem.revenues[s])
            bounds = np.array([flows @ margins + rest for *_, margins, rest in listed]).T
            for choice in np.argsort(-bounds, axis=1, kind="stable").T[:TRIED]:
                for at, (hubs, duals, paid, *_) in enumerate(listed):
                    rows = np.flatnonzero((choice == at) & (bounds[:, at] > values[:, s]))
                    if not len(rows):
                        continue
                    opened = OpenHubs(sample, hubs, control)
                    priced = opened.price_some(rows.tolist(), duals, EXACT, values[rows, s] + paid)
                    earned = [each.lower - paid for each in priced]
                    values[rows, s] = np.maximum(values[rows, s], earned)
        return values

    def _bounded(self, revenue: Matrix, hubs: Indices) -> "_Listed":
        nominal = self._problem.nominal
        opened = OpenHubs(Sample.of(nominal, self._problem.expected_flows[None], revenue), hubs)
        priced, paid = opened.price(), float(nominal.sites.cost[hubs].sum())
        margins = nominal.shares @ np.maximum(revenue - opened.routes(priced.prices)[0], 0)
        rest = float(priced.prices @ opened.capacity) - paid
        return _Listed(hubs, priced.duals, paid, margins, rest)


class _Listed(NamedTuple):
    """At the expected demand's prices, a demand earns about `margins` times it plus `rest`."""

    hubs: Indices
    duals: Vector
    paid: float
    margins: Vector
    rest: float


class Hindsight:
    def __init__(self, problem: UncertainProblem, control: Control) -> None:
        self.problem = problem
        self.control = control
        self._solvers: list[Solver] = []
        self._wins: list[Counter[tuple[int, ...]]] = [Counter() for _ in problem.revenues]
        self._exact: dict[bytes, list[float]] = {}  # by a digest of the demand scenario
        # Of the first sample, by demand and revenue scenario
        self.proven: dict[tuple[int, int], tuple[float, Witness]] = {}

    @property
    def cuts(self) -> list[UnitPrices]:
        """They also hold for the regret problem (Proposition 7)."""
        return list({id(cut): cut for solver in self._solvers for cut in solver.cuts}.values())

    @property
    def is_precise(self) -> bool:
        return all(solver.is_precise for solver in self._solvers)

    def favourites(self) -> list[list[Indices]]:
        """By revenue scenario: the sets that were best most often in the first sample."""
        return [
            [np.array(hubs, dtype=np.int64) for hubs, _ in wins.most_common(SHORTLIST)]
            for wins in self._wins
        ]

    def solve_first(
        self, flows: Matrix, suggest: Callable[[Indices], None] = lambda hubs: None
    ) -> BestProfits:
        """`suggest` is given the likeliest hubs so far, for an answer if the run is stopped."""
        settings, everywhere = self.problem.settings, Counter[tuple[int, ...]]()
        # A regret is a small difference of profits, so these are solved as closely as they can be.
        inner = replace(self.control, gap=min(self.control.gap, 1e-9))

        def listen(standing: Standing) -> None:
            if not everywhere and (standing.plan.hubs > self.problem.nominal.sites.required).any():
                suggest(np.flatnonzero(standing.plan.hubs))

        values, witnesses = np.empty((len(flows), len(self._wins))), {}
        for s, revenue in enumerate(self.problem.revenues):
            self.control.report(f"best profits under revenue scenario {s + 1}")
            earlier = self._solvers[0].cuts if self._solvers else []  # Proposition 6
            solver = Solver(settings.method, inner, reuse=settings.reuse_cuts, cuts=earlier)
            self._solvers.append(solver)
            for n, row in enumerate(flows):
                solved = solver.solve(Sample.of(self.problem.nominal, row[None], revenue), listen)
                values[n, s], hubs = solved.finished().standing.value, solved.hubs
                witnesses[n, s] = Witness(hubs, solved.standing.plan.priced[0].prices)
                if solved.status is Status.OPTIMAL:
                    self.proven[n, s] = values[n, s], witnesses[n, s]
                for wins in (self._wins[s], everywhere):
                    wins[tuple(hubs.tolist())] += 1
                suggest(np.array(everywhere.most_common(1)[0][0], dtype=np.int64))
        return BestProfits(values, witnesses)

    def exact(self, flows: Matrix) -> Matrix:
        """After `solve_first`."""
        return np.array([self._solve_exactly(row) for row in flows])

    def _solve_exactly(self, flows: Vector) -> list[float]:
        if (key := hashlib.blake2b(flows.tobytes()).digest()) not in self._exact:
            samples = (
                Sample.of(self.problem.nominal, flows[None], r) for r in self.problem.revenues
            )
            self._exact[key] = [
                solver.solve(sample).finished().standing.value
                for solver, sample in zip(self._solvers, samples, strict=True)
            ]
        return self._exact[key]


def ceilings(problem: UncertainProblem, flows: Matrix) -> Matrix:
    """On the best profits: every candidate is a hub, without cost or capacity."""
    nominal = problem.nominal
    unit_cost = least_unit_costs(nominal.legs, nominal.sites.candidates).ravel()
    margins = nominal.shares @ np.maximum(problem.revenues - unit_cost, 0)
    return flows @ margins.T - nominal.sites.required_cost
