"""The prices with which the refinements are relaxed. Any of the right sign give a valid bound.

A hub that pays a price on each unit of its load earns that price on its step's level, so it takes
the step whose cost less those earnings is least. A minimum has a negative price. Under a share on
time, a late unit pays a price, and every served unit earns the share of it that may be late.
"""

from typing import NamedTuple, Self

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.methods.lagrangian.design.pairwise.ascent import LATE, SERVED, Loads
from hubctl.methods.lagrangian.design.pairwise.deadlines import Clock
from hubctl.methods.lagrangian.design.pairwise.gains import GainRule
from hubctl.methods.lagrangian.design.pairwise.graph import with_load_prices
from hubctl.methods.lagrangian.design.pairwise.open_steps import OpenSteps
from hubctl.methods.lagrangian.design.pairwise.routes import Graph
from hubctl.methods.lagrangian.design.presolve.load_limits import LoadLimits
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.tree.domain import Domain
from hubctl.methods.lagrangian.family import Step
from hubctl.methods.lagrangian.projection import GREATEST_LOG

GAINS = GainRule(growth=1.3, most=300.0)
MOST_EXCESS = 1.0  # of the logarithm of a load over its level, that counts in one round


class Pace(NamedTuple):
    """Prices that move by their excess, with a gain that grows while the direction stays."""

    prices: np.ndarray
    gains: np.ndarray  # with the sign of the last excess

    @classmethod
    def at_rest(cls, *shape: int) -> "Pace":
        return cls(np.zeros(shape), np.ones(shape))

    def gains_after(self, excess: np.ndarray) -> np.ndarray:
        return GAINS.after(self.gains, self.prices, excess)


class RefinementPrices(NamedTuple):
    of_loads: Pace  # by family of steps and node
    of_lateness: Pace  # a single one
    steps: tuple[OpenSteps, ...]  # by family
    loads: Matrix  # by family and node: in the last round, for each unit of the hub's value

    @classmethod
    def of(cls, problem: Presolved) -> "RefinementPrices":
        families = problem.refinements.load_steps
        return cls(
            of_loads=Pace.at_rest(len(families), problem.size),
            of_lateness=Pace.at_rest(),
            steps=tuple(OpenSteps.all(steps, problem.scales.penalty) for steps in families),
            loads=np.zeros((len(families), problem.size)),
        )

    def added_to(self, graph: Graph, domain: Domain) -> Graph:
        if not self.of_loads.prices.any():
            return graph
        at_hubs = self.of_loads.prices[:, domain.hubs]
        return with_load_prices(graph, _loads(domain), at_hubs, np.zeros_like(graph.transfer))

    def on_clock(self, clock: Clock | None, domain: Domain) -> Clock | None:
        soft, price = domain.problem.refinements.soft_deadlines, float(self.of_lateness.prices)
        if clock is None or soft is None or not price:
            return clock
        return clock._replace(
            late_cost=clock.late_cost + price, served_bonus=soft.late_share * price
        )

    def costs(self, domain: Domain) -> Vector:
        """By resource: its cost, with each hub's best step at the prices."""
        if not self.steps:
            return domain.costs
        costs = domain.costs.copy()
        for steps, prices in zip(self.steps, self.of_loads.prices, strict=True):
            net = steps.costs - prices[:, None] * steps.levels
            domain.blocks(costs).hubs[:] += net[domain.hubs].min(axis=1)
        return costs

    def with_step_above(self, family: int, node: int, step: int, *, is_true: bool) -> Self:
        """For the networks in which a hub at this node takes a higher step, or for the others."""
        steps = list(self.steps)
        steps[family] = steps[family].above(node, step, is_true=is_true)
        return self._replace(steps=tuple(steps))

    def moved(self, domain: Domain, loads: Loads, logs: Vector, step: Step) -> "RefinementPrices":
        """`logs` are those of the resources' values."""
        refinements, moved = domain.problem.refinements, self
        if refinements.load_steps:
            values = np.exp(np.clip(domain.blocks(logs).hubs, -GREATEST_LOG, GREATEST_LOG))
            when_open = loads.by_hub(_loads(domain).hub_weights) / values
            prices, gains = self.of_loads.prices.copy(), self.of_loads.gains.copy()
            for at, steps in enumerate(self.steps):
                own = at, domain.hubs
                before = Pace(prices[own], gains[own])
                prices[own], gains[own] = _moved_at_hubs(before, steps, domain, when_open[at], step)
            by_node = np.zeros(prices.shape)
            by_node[:, domain.hubs] = when_open
            moved = moved._replace(of_loads=Pace(prices, gains), loads=by_node)
        if refinements.soft_deadlines and refinements.soft_deadlines.late_share < 1:
            allowed = refinements.soft_deadlines.late_share * loads.service[SERVED]
            excess = _excess(loads.service[LATE], allowed)
            gain = self.of_lateness.gains_after(excess)
            price = np.maximum(self.of_lateness.prices + step.size * abs(gain) * excess, 0.0)
            moved = moved._replace(of_lateness=Pace(price, gain))
        return moved


def _moved_at_hubs(pace: Pace, steps: OpenSteps, domain: Domain, load: Vector, step: Step) -> Pace:
    """A price stops where the next step takes over, unless the load exceeds that one too."""
    excess = _excess(load[:, None], steps.levels)
    limits = steps.takeover_prices[domain.hubs]

    def reached(gains: Vector | float) -> Vector:
        wanted = pace.prices[:, None] + step.size * np.abs(gains)[..., None] * excess
        prices = np.minimum(wanted, limits).max(axis=1)
        return np.minimum(prices, 0.0) if steps.is_minimum else np.maximum(prices, 0.0)

    gains = pace.gains_after(reached(pace.gains) - pace.prices)
    return Pace(reached(gains), gains)


def _excess(load: np.ndarray, level: np.ndarray) -> np.ndarray:
    tiny = 1e-300
    return np.clip(np.log(load + tiny) - np.log(level + tiny), -MOST_EXCESS, MOST_EXCESS)


def _loads(domain: Domain) -> LoadLimits:
    loads = [steps.load for steps in domain.problem.refinements.load_steps]
    return LoadLimits(loads, hub_room=np.zeros((len(loads), 0)), link_room=None)
