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
from hubctl.models.uncertain.problem import BATCH, UncertainProblem

AUDITED = 2  # scenarios whose flows are stored for the verifier
HELD_FLOWS = 2_000_000  # drawn at a time

Targets = Callable[[Matrix], Matrix]  # the best profits of some demand scenarios


def scenarios(problem: UncertainProblem, stream: Stream, count: int, rows: int) -> Iterator[Matrix]:
    """At most `rows` at a time. The scenarios are the same whatever that is."""
    rows = min(rows, max(HELD_FLOWS // len(problem.nominal.flows), 1))
    for batch, start in enumerate(range(0, count, BATCH)):
        yield from problem.draws(stream, batch, min(BATCH, count - start), rows)


def profits(sample: Sample, hubs: Indices, control: Control, start: Vector | None = None) -> Vector:
    """By scenario; for regret, minus the regret."""
    earned = np.array([each.lower for each in price_each(OpenHubs(sample, hubs, control), start)])
    return earned - sample.problem.sites.cost[hubs].sum()


@dataclass(frozen=True)
class Evaluation:
    """Each step makes a new one, so that an earlier one can still be published."""

    problem: UncertainProblem
    hubs: Indices
    rival: Indices | None = None  # the hubs for the mean demand
    values: tuple[float, ...] = ()
    rival_values: tuple[float, ...] = ()
    corrections: tuple[float, ...] = ()  # of the first regrets, to the exact best profits
    shortfalls: tuple[float, ...] = ()  # the least by which one of their best profits was short
    audited: tuple[Solution, ...] = ()
    served: Vector = field(default_factory=lambda: np.zeros(1))  # this and the rest are totals
    demand: float = 0.0
    earned: float = 0.0

    @property
    def objective(self) -> float:
        return corrected_mean(np.array(self.values), np.array(self.corrections)).mean

    def extended(
        self, flows: Matrix, control: Control, targets: Targets | None, exact: Targets | None = None
    ) -> "Evaluation":
        """For regret, `targets` gives the best profits, and `exact` may correct them."""
        problem, best = self.problem, targets(flows) if targets else None
        sample = make_sample(problem, problem.settings.model, flows, best)
        opened, paid = OpenHubs(sample, self.hubs, control), self._paid
        priced = price_each(opened)
        values = np.array([each.lower - paid for each in priced])
        corrections = shortfalls = rivals = np.zeros(0)
        if best is not None:
            values = np.maximum(-values, 0)  # hindsight could have chosen these hubs too
        if best is not None and exact is not None:
            truth = np.maximum(exact(flows), best)
            true_sample = make_sample(problem, "regret", flows, truth)
            corrections = np.maximum(-profits(true_sample, self.hubs, control) - values, 0)
            shortfalls = (truth - best).min(axis=1)
        if self.rival is not None and not np.array_equal(self.rival, self.hubs):
            rivals = profits(sample, self.rival, control)
        audited = range(min(AUDITED - len(self.audited), len(flows)))
        return replace(
            self,
            values=(*self.values, *values.tolist()),
            rival_values=(*self.rival_values, *rivals.tolist()),
            corrections=(*self.corrections, *corrections.tolist()),
            shortfalls=(*self.shortfalls, *shortfalls.tolist()),
            audited=(*self.audited, *(write_scenario(opened, priced[n], n) for n in audited)),
            served=self.served + sum(each.served for each in priced),
            demand=self.demand + flows.sum(),
            earned=self.earned + sum(each.earnings.mean() for each in priced),
        )

    def write(self) -> Solution:
        count, problem = len(self.values), self.problem
        evaluation = {
            "values": list(self.values),
            "served": (self.served / count).tolist(),
            "demand": (problem.nominal.shares * self.demand / count).tolist(),
            "profit": float(self.earned / count - self._paid),
        }
        if problem.settings.model == "regret":
            evaluation |= {
                "corrections": list(self.corrections),
                "shortfalls": list(self.shortfalls),
            }
        solution = write_typical(problem, self.hubs)
        solution |= {"evaluation": evaluation, "scenarios": list(self.audited)}
        if self.rival is not None:
            values = list(self.rival_values) or None
            solution["mean_value"] = {"hubs": numbered(self.rival), "values": values}
        return solution

    @property
    def _paid(self) -> float:
        return float(self.problem.nominal.sites.cost[self.hubs].sum())
