"""For regret: the most profit that hindsight allows, by demand and revenue scenario.

The first sample's best profits are solved exactly, by one solver for each revenue scenario. The hub
sets that were best there make the `shortlist` for later scenarios.

A stopped run must not understate a regret. What it has not solved, it replaces by upper bounds.
"""

import hashlib
from collections import Counter
from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.core.control import Control, Status
from hubctl.methods.benders.cuts import UnitPrices
from hubctl.methods.sampling.solver import SampleResult, Solver
from hubctl.methods.starts.routes import least_unit_costs
from hubctl.methods.transportation.plans import Listener, Standing, unheard
from hubctl.models.capacity.sample import Sample
from hubctl.models.uncertain.problem import UncertainProblem

SHORTLIST = 12  # the hub sets that were best most often
GAP = 1e-9  # a regret is a small difference of profits, so those are solved as closely as can be

Scenario = tuple[int, int]  # of demand, and of revenue
Votes = Counter[tuple[int, ...]]  # by hub set


class Witness(NamedTuple):
    """A best profit, with the hubs behind it and the prices that show what they earn."""

    profit: float
    hubs: Indices
    prices: Vector


class BestProfits(NamedTuple):
    """The best profits of a sample. One that has no witness is only an upper bound."""

    values: Matrix  # by demand and revenue scenario
    witnesses: dict[Scenario, Witness]


def _ignore(_: Indices) -> None:
    pass


class Hindsight:
    """Solves a problem's best profits exactly."""

    def __init__(self, problem: UncertainProblem, control: Control) -> None:
        self.problem = problem
        self.control = control
        self.proven: dict[Scenario, Witness] = {}  # of the first sample
        self._solvers: list[Solver] = []  # by revenue scenario
        self._votes = [Votes() for _ in problem.revenues]
        self._exact: dict[bytes, list[float]] = {}  # by a digest of the demand scenario

    @property
    def cuts(self) -> list[UnitPrices]:
        """All the solvers' cuts, which also hold for the regret problem (Proposition 7)."""
        distinct = {id(cut): cut for solver in self._solvers for cut in solver.cuts}
        return list(distinct.values())

    @property
    def is_precise(self) -> bool:
        """Whether no best profit was left unproven for want of precision."""
        return all(solver.is_precise for solver in self._solvers)

    def favourites(self) -> list[list[Indices]]:
        """For each revenue scenario, the hub sets that were best most often in the first sample."""
        return [most_voted(votes, SHORTLIST) for votes in self._votes]

    def solve_first(
        self, flows: Matrix, suggest: Callable[[Indices], None] = _ignore
    ) -> BestProfits:
        """Solve the first sample's best profits.

        `suggest` is given the likeliest hubs so far, for an answer if the run is stopped.
        """
        all_votes = Votes()

        def listen(standing: Standing) -> None:
            if not all_votes and has_own_hubs(self.problem, standing):
                suggest(standing.plan.open_hubs)

        best = BestProfits(values=np.empty((len(flows), len(self._votes))), witnesses={})
        for revenue_scenario, votes in enumerate(self._votes):
            self.control.report(f"best profits under revenue scenario {revenue_scenario + 1}")
            self._add_solver()
            for demand_scenario, demand in enumerate(flows):
                result = self._solve(demand, revenue_scenario, listen)
                standing = result.standing
                witness = Witness(standing.value, result.hubs, standing.plan.priced[0].prices)
                scenario = (demand_scenario, revenue_scenario)
                best.values[scenario] = witness.profit
                best.witnesses[scenario] = witness
                if result.status is Status.OPTIMAL:
                    self.proven[scenario] = witness

                winner = tuple(result.hubs.tolist())
                votes[winner] += 1
                all_votes[winner] += 1
                suggest(most_voted(all_votes, 1)[0])
        return best

    def exact(self, flows: Matrix) -> Matrix:
        """The best profits of further demand scenarios. `solve_first` must have come before."""
        return np.array([self._exact_row(demand) for demand in flows])

    def _add_solver(self) -> None:
        """Add the next revenue scenario's. The first one's cuts hold for it (Proposition 6)."""
        control = replace(self.control, gap=min(self.control.gap, GAP))
        cuts = self._solvers[0].cuts if self._solvers else []
        reuse = self.problem.settings.reuse_cuts
        self._solvers.append(Solver(self.problem, control, reuse=reuse, cuts=cuts))

    def _solve(
        self, demand: Vector, revenue_scenario: int, listener: Listener = unheard
    ) -> SampleResult:
        revenue = self.problem.revenues[revenue_scenario]
        sample = Sample.of(self.problem.nominal, demand[None], revenue)
        result = self._solvers[revenue_scenario].solve(sample, listener)
        result.require_finished()
        return result

    def _exact_row(self, demand: Vector) -> list[float]:
        digest = hashlib.blake2b(demand.tobytes()).digest()
        if digest not in self._exact:
            self._exact[digest] = [
                self._solve(demand, revenue_scenario).standing.value
                for revenue_scenario in range(len(self._solvers))
            ]
        return self._exact[digest]


def most_voted(votes: Votes, count: int) -> list[Indices]:
    """The hub sets with the most votes. Of equals, the one that had a vote first comes first."""
    return [np.array(hubs, dtype=np.int64) for hubs, _ in votes.most_common(count)]


def has_own_hubs(problem: UncertainProblem, standing: Standing) -> bool:
    """Whether a search has got beyond its first plan, which has only the required hubs."""
    return bool((standing.plan.hubs & ~problem.nominal.sites.required).any())


def best_profit_bounds(problem: UncertainProblem, flows: Matrix) -> Matrix:
    """Upper bounds on the best profits: every candidate is a hub, without cost or capacity."""
    nominal = problem.nominal
    unit_cost = least_unit_costs(nominal.legs, nominal.sites.candidates).ravel()
    margins = nominal.shares @ np.maximum(problem.revenues - unit_cost, 0)
    return flows @ margins.T - nominal.sites.required_cost
