"""The scenarios and the price levels, as segments of the pairs' flows.

A unit in a scenario earns r - t c, where t is its factor on the transport cost c. That is t times
r / t - c, so the scenario is a segment with t times the flow and the revenue over t.

At its best price a pair earns a convex function of c, made of one line for each price. That is a
sum of hinges, and each hinge is a segment that is turned away where the next price takes over.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.methods.lagrangian.design.presolve.segments import Segment, merged
from hubctl.models.design.parts.load_limits import HubLoad
from hubctl.models.design.problem import DesignProblem


class WeightedDemand:
    """The scenarios' demand under weights that add up to 1."""

    def __init__(
        self, problem: DesignProblem, weights: Sequence[float], *, has_direct_routes: bool = False
    ) -> None:
        """With `has_direct_routes`, a relaxation may as well send no flow over a third hub."""
        self.problem = problem
        self.weights = np.array(weights)
        self._has_direct_routes = has_direct_routes
        self._scales = np.array([one.transport_scale for one in problem.scenarios] or [1.0])
        self.transport_scale = float(self.weights @ self._scales)

    @property
    def handling_scale(self) -> float:
        """A factor on costs that no scenario scales, at which no segment pays too much of them."""
        if not self.transport_scale:
            return 0.0
        return self.transport_scale / self._scales[self.weights > 0].max()

    @property
    def bonus(self) -> float:
        """The most revenue in the scenarios where transport is free, which have no segments."""
        is_free = self._scales == 0
        revenues = [
            np.max([each.flows * each.commodities.revenue for each in certain.by_price], axis=0)
            for certain in self.problem.by_scenario
        ]
        return float(self.weights[is_free] @ np.sum(revenues, axis=(1, 2))[is_free])

    @property
    def is_uniform(self) -> bool:
        """Whether the scenarios differ only by a factor on all flows, or on all costs."""
        has_failures = any(scenario.failed.any() for scenario in self.problem.scenarios)
        return self._has_proportional_flows and not has_failures

    def in_mean_flows(self, load: HubLoad, *, is_minimum: bool = False) -> float:
        """A factor that turns a limit on each scenario's load into one on the weighted flows.

        It is 1, unless a hub's load is what its nodes send, or what its pairs do. Then the hardest
        scenario tells more.
        """
        if not (self.problem.is_assignment and self.transport_scale):
            return 1.0
        if load.is_collection:
            sent = np.array([each.flows.sum(axis=1) for each in self.problem.by_scenario])
        elif self._has_direct_routes and not is_minimum:
            sent = np.array([each.flows.ravel() for each in self.problem.by_scenario])
        else:
            return 1.0
        mean = self.weights * self._scales @ sent / self.transport_scale
        if is_minimum:
            ratios = np.divide(mean, sent, out=np.full_like(sent, np.inf), where=sent > 0)
            return float(np.nan_to_num(ratios.min(axis=1), posinf=1.0).max(initial=1.0))
        ratios = np.divide(mean, sent, out=np.where(mean > 0, np.inf, 0 * sent), where=sent > 0)
        return float(ratios.max(axis=1).min(initial=1.0)) or 1.0

    def segments(self, *, with_failures: bool) -> list[Segment]:
        found = []
        scenarios = zip(self.problem.by_scenario, self.weights, self._scales, strict=True)
        for certain, weight, scale in scenarios:
            if weight and scale:
                factor = scale / self.transport_scale
                failed = _failed_hubs(certain) if with_failures else ()
                found += [
                    Segment(weight * factor * flows, revenue / factor, lost / factor, failed)
                    for flows, revenue, lost, _ in _hinges(certain)
                ]
        no_flow = Segment.of_all(self.problem.commodities)._replace(flows=0 * self.problem.flows)
        return merged(found) or [no_flow]

    @property
    def _has_proportional_flows(self) -> bool:
        first, *others = (each.flows for each in self.problem.by_scenario)
        return all(
            np.allclose(first * other.sum(), other * first.sum(), rtol=1e-13, atol=0)
            for other in others
        )


def _failed_hubs(certain: DesignProblem) -> tuple[int, ...]:
    return () if certain.failed is None else tuple(np.flatnonzero(certain.failed).tolist())


def _hinges(certain: DesignProblem) -> Iterator[Segment]:
    whole = Segment.of_all(certain.commodities)
    if not certain.price_levels:
        yield whole
        return
    # Each line is what a unit of the stated flow earns: its height at no cost, by its slope.
    lines: dict[float, Matrix] = {}
    least_flow = min(level.flow_scale for level in certain.price_levels)
    lines[0.0] = np.full_like(whole.revenue, -least_flow * whole.unserved_cost)
    for level in sorted(certain.price_levels):  # at one flow, the highest revenue comes last
        lines[level.flow_scale] = level.flow_scale * level.revenue_scale * whole.revenue
    slopes = sorted(lines)
    for at, slope in enumerate(slopes[1:], start=1):
        bend = _bend(lines, flatter=slopes[:at], steeper=slopes[at:])
        unserved_cost = whole.unserved_cost if slope == least_flow else 0.0
        yield Segment((slope - slopes[at - 1]) * whole.flows, bend - unserved_cost, unserved_cost)


def _bend(lines: dict[float, Matrix], flatter: list[float], steeper: list[float]) -> Matrix:
    """By pair: the unit cost up to which one of the steeper lines is the highest."""

    def leads_up_to(steep: float) -> Matrix:
        return np.min([(lines[steep] - lines[flat]) / (steep - flat) for flat in flatter], axis=0)

    return np.maximum(np.max([leads_up_to(steep) for steep in steeper], axis=0), 0.0)
