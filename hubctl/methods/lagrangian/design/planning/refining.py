"""What the bounds can heed of a case, beyond its plain relaxation."""

from collections.abc import Iterator, Sequence

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.methods.lagrangian.design.planning.demand import WeightedDemand
from hubctl.methods.lagrangian.design.planning.unit_costs import room_of_sizes
from hubctl.methods.lagrangian.design.presolve.refinements import (
    LoadSteps,
    Refinements,
    SoftDeadlines,
)
from hubctl.methods.lagrangian.design.presolve.segments import Segment
from hubctl.models.design.parts.load_limits import COLLECTED, HubMinimum, LateLimit, SizeLimit


def refinements_of(demand: WeightedDemand, segments: Sequence[Segment]) -> Refinements:
    if not demand.transport_scale:  # then no flow counts
        return Refinements()
    problem = demand.problem
    return Refinements(
        load_steps=(*_sizes(demand), *_minimums(demand)),
        soft_deadlines=_soft_deadlines(demand),
        failures=_failures(segments, problem.size),
    )


def _sizes(demand: WeightedDemand) -> Iterator[LoadSteps]:
    """The cost of the cheapest size is in the hub's own."""
    problem = demand.problem
    for limit in problem.limits(SizeLimit):
        costs = np.array([size.cost for size in problem.resources.hub_sizes])
        room = room_of_sizes(problem, limit) * demand.in_mean_flows(limit.load)
        levels = np.unique(room)
        by_level = np.array([costs[room >= level].min(axis=0) for level in levels])
        yield LoadSteps(limit.load, levels, (by_level - costs.min(axis=0)).T, is_minimum=False)


def _minimums(demand: WeightedDemand) -> Iterator[LoadSteps]:
    """A hub that has failed has no minimum, so any failure leaves the matter to the MILP."""
    problem = demand.problem
    if any(scenario.failed.any() for scenario in problem.scenarios):
        return
    for limit in problem.limits(HubMinimum):
        no_cost = np.zeros((problem.size, 1))
        least = limit.least * demand.in_mean_flows(COLLECTED, is_minimum=True)
        yield LoadSteps(COLLECTED, np.array([least]), no_cost, is_minimum=True)


def _soft_deadlines(demand: WeightedDemand) -> SoftDeadlines | None:
    """A share that holds for each origin holds for all of them together."""
    deadlines = demand.problem.commodities.deadlines
    if deadlines is None or deadlines.are_hard:
        return None
    late_share = min((limit.share for limit in demand.problem.limits(LateLimit)), default=np.inf)
    late_cost = demand.handling_scale * deadlines.late_cost
    return SoftDeadlines(deadlines._replace(late_cost=late_cost), late_share)


def _failures(segments: Sequence[Segment], size: int) -> Matrix | None:
    failures = np.zeros((len(segments), size))
    for own, segment in zip(failures, segments, strict=True):
        own[list(segment.failed)] = np.inf
    return failures if failures.any() else None
