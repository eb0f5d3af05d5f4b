"""The steps, such as sizes, that each hub may still take in one node of the tree."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.methods.lagrangian.design.presolve.refinements import LoadSteps

NEARLY = 0.03  # the share of the way to the next step within which a load counts as on a step


@dataclass(frozen=True)
class OpenSteps:
    given: LoadSteps
    lowest: Indices  # by node, like the next
    highest: Indices
    penalty: float  # for each step too high. Any amount gives a bound, and a finite one no NaN

    @classmethod
    def all(cls, steps: LoadSteps, penalty: float) -> Self:
        nodes, count = steps.costs.shape
        return cls(steps, np.zeros(nodes, int), np.full(nodes, count - 1), penalty)

    @property
    def levels(self) -> Vector:
        return self.given.levels

    @property
    def is_minimum(self) -> bool:
        return self.given.is_minimum

    @cached_property
    def costs(self) -> Matrix:
        """By node and step. One that is too low costs as much as the lowest, so none takes it."""
        steps = np.arange(len(self.levels))
        at_least_lowest = np.maximum(steps, self.lowest[:, None])
        too_high = np.maximum(steps - self.highest[:, None], 0)
        costs = np.take_along_axis(self.given.costs, at_least_lowest, axis=1)
        return costs + self.penalty * too_high

    @cached_property
    def takeover_prices(self) -> Matrix:
        """By node and step: the price on the load from which a higher step is the best."""
        costs, levels = self.costs, self.levels
        prices = np.full(costs.shape, np.inf)
        for at in range(len(levels) - 1):
            low, high = slice(at + 1), slice(at + 1, None)
            rises = costs[:, None, high] - costs[:, low, None]
            prices[:, at] = (rises / (levels[high] - levels[low, None])).min(axis=2).max(axis=1)
        return prices

    def above(self, node: int, step: int, *, is_true: bool) -> Self:
        """With only the steps above this one at a node, or only the others."""
        lowest, highest = self.lowest.copy(), self.highest.copy()
        if is_true:
            lowest[node] = step + 1
        else:
            highest[node] = step
        return replace(self, lowest=lowest, highest=highest)

    def straddled(self, hubs: Indices, loads: Vector) -> tuple[Indices, Indices, Vector, Vector]:
        """The hubs whose load lies between two open steps, at which they would pay for neither.

        With each come the lower step, the share of the way to the next, and what that costs more.
        """
        step = np.searchsorted(self.levels, loads) - 1
        is_between = (self.lowest[hubs] <= step) & (step < self.highest[hubs])
        hubs, loads, step = hubs[is_between], loads[is_between], step[is_between]
        share = (loads - self.levels[step]) / np.diff(self.levels)[step]
        rise = self.costs[hubs, step + 1] - self.costs[hubs, step]
        is_torn = (share > NEARLY) & (share < 1 - NEARLY) & (rise > 0)
        return hubs[is_torn], step[is_torn], share[is_torn], rise[is_torn]
