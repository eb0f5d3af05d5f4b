"""What chosen hubs are worth on scenarios that had no part in choosing them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.core.control import Control
from hubctl.methods.sampling.solution import write_scenario, write_typical
from hubctl.methods.sampling.solver import make_sample
from hubctl.methods.transportation.phase_one import OpenHubs, price_each
from hubctl.models.capacity.sample import Sample
from hubctl.models.capacity.streams import Stream
from hubctl.models.common.base import Solution, numbered
from hubctl.models.uncertain.estimates import corrected_mean
from hubctl.models.uncertain.problem import BATCH, Criterion, UncertainProblem

AUDITED = 2  # scenarios whose flows are stored for the verifier
HELD_FLOWS = 2_000_000  # drawn at a time

FindBestProfits = Callable[[Matrix], Matrix]  # from some demand scenarios


def rows_in_memory(problem: UncertainProblem) -> int:
    """The most demand scenarios that are drawn at a time."""
    return max(HELD_FLOWS // len(problem.nominal.flows), 1)


def evaluation_scenarios(problem: UncertainProblem, count: int, rows: int) -> Iterator[Matrix]:
    """The first `count` scenarios, at most `rows` at a time. They do not depend on `rows`."""
    rows = min(rows, rows_in_memory(problem))
    for batch, start in enumerate(range(0, count, BATCH)):
        yield from problem.draws(Stream.EVALUATION, batch, min(BATCH, count - start), rows)


def profits(sample: Sample, hubs: Indices, control: Control) -> Vector:
    """The hubs' profit in each demand scenario; for regret, minus the regret."""
    earned = np.array([each.lower for each in price_each(OpenHubs(sample, hubs, control))])
    return earned - sample.problem.sites.cost[hubs].sum()


@dataclass(frozen=True)
class Evaluation:
    """What some hubs were worth in the scenarios so far.

    Each step makes a new one, so that an earlier one can still be published.
    """

    problem: UncertainProblem
    hubs: Indices
    rival: Indices | None = None  # the hubs for the mean demand

    # By scenario
    values: tuple[float, ...] = ()
    rival_values: tuple[float, ...] = ()
    corrections: tuple[float, ...] = ()  # of the first regrets, to the exact best profits
    shortfalls: tuple[float, ...] = ()  # the least by which one of their best profits was short
    audited: tuple[Solution, ...] = ()

    # Sums over the scenarios
    served: Vector = field(default_factory=lambda: np.zeros(1))  # by class
    demand: float = 0.0
    earned: float = 0.0

    @property
    def objective(self) -> float:
        return corrected_mean(np.array(self.values), np.array(self.corrections)).mean

    def extended(
        self,
        flows: Matrix,
        control: Control,
        find_best_profits: FindBestProfits | None = None,
        find_exactly: FindBestProfits | None = None,
    ) -> "Evaluation":
        """The evaluation with these demand scenarios added.

        Regret needs `find_best_profits`. If those are approximate, `find_exactly` may correct them.
        """
        best_profits = find_best_profits(flows) if find_best_profits else None
        sample = make_sample(self.problem, self.problem.criterion, flows, best_profits)
        opened = OpenHubs(sample, self.hubs, control)
        priced = price_each(opened)
        values = np.array([each.lower for each in priced]) - self._hub_cost
        if self.problem.is_regret:
            values = np.maximum(-values, 0)  # hindsight could have chosen these hubs too

        to_audit = priced[: AUDITED - len(self.audited)]
        audited = [write_scenario(opened, each, at) for at, each in enumerate(to_audit)]
        extended = replace(
            self,
            values=(*self.values, *values.tolist()),
            rival_values=(*self.rival_values, *self._rival_profits(sample, control)),
            audited=(*self.audited, *audited),
            served=self.served + sum(each.served for each in priced),
            demand=self.demand + flows.sum(),
            earned=self.earned + sum(each.earnings.mean() for each in priced),
        )
        if find_exactly is None:
            return extended
        return extended._corrected(sample, values, find_exactly(flows), control)

    def write(self) -> Solution:
        count = len(self.values)
        evaluation = {
            "values": list(self.values),
            "served": (self.served / count).tolist(),
            "demand": (self.problem.nominal.shares * self.demand / count).tolist(),
            "profit": float(self.earned / count - self._hub_cost),
        }
        if self.problem.is_regret:
            evaluation["corrections"] = list(self.corrections)
            evaluation["shortfalls"] = list(self.shortfalls)
        solution = write_typical(self.problem, self.hubs)
        solution["evaluation"] = evaluation
        solution["scenarios"] = list(self.audited)
        if self.rival is not None:
            rival_values = list(self.rival_values) or None
            solution["mean_value"] = {"hubs": numbered(self.rival), "values": rival_values}
        return solution

    @property
    def _hub_cost(self) -> float:
        return float(self.problem.nominal.sites.cost[self.hubs].sum())

    def _rival_profits(self, sample: Sample, control: Control) -> list[float]:
        """The rival's profits by scenario; none if there is no rival with other hubs."""
        if self.rival is None or np.array_equal(self.rival, self.hubs):
            return []
        return profits(sample, self.rival, control).tolist()

    def _corrected(
        self, sample: Sample, regrets: Vector, exact: Matrix, control: Control
    ) -> "Evaluation":
        """The evaluation with corrections to a sample's regrets, from its `exact` best profits."""
        approximate = sample.targets
        exact = np.maximum(exact, approximate)
        exact_sample = make_sample(self.problem, Criterion.REGRET, sample.flows, exact)
        exact_regrets = -profits(exact_sample, self.hubs, control)
        corrections = np.maximum(exact_regrets - regrets, 0)
        shortfalls = (exact - approximate).min(axis=1)
        return replace(
            self,
            corrections=(*self.corrections, *corrections.tolist()),
            shortfalls=(*self.shortfalls, *shortfalls.tolist()),
        )
