"""The share of pairs or of flow that must be served, kept by a penalty on idle pairs."""

from bisect import bisect_left

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit

from hubctl.core.arrays import Mask, Vector
from hubctl.models.service.problem import ServiceProblem

CERTAIN = 20.0  # temperatures ahead of idling, a pair is as good as served
ROUNDING = 1e-12  # of the sum of the weights


class Commitment:
    """Arrays are by pair. In `po2`, idling is among the routes."""

    def __init__(self, problem: ServiceProblem) -> None:
        self.weights = problem.commitment[problem.flows > 0]
        self.beta = (problem.beta or 0.0) if len(self.weights) else 0.0
        self.may_idle = self.beta < 1 and problem.model != "po2"

    def idling(self, penalty: float) -> Vector:
        """What a pair earns by it."""
        return -penalty * self.weights if self.may_idle else np.full(len(self.weights), -np.inf)

    def allowance(self, penalty: float) -> float:
        """The most that the penalties of a design come to."""
        return penalty * (1 - self.beta)

    def can_be_kept(self, has_route: Mask) -> bool:
        if not self.may_idle:
            return bool(has_route.all())
        return bool(self.weights[has_route].sum() >= self.beta * (1 - ROUNDING))

    def softly(self, values: Vector, heat: Vector) -> tuple[float, Vector]:
        """The least penalty that keeps it, and the shares served, if pairs choose softly."""

        def served(penalty: float) -> Vector:
            return expit((values + penalty * self.weights) / heat)

        def surplus(penalty: float) -> float:
            return float(self.weights @ served(penalty) - self.beta)

        if not self.may_idle:
            return 0.0, np.ones(len(values))
        if not self.beta or surplus(0.0) >= 0:
            return 0.0, served(0.0)
        # Huge costs spread the penalties that matter over many orders, so first find the right one.
        certain = np.sort(((CERTAIN * heat - values) / self.weights)[values > -np.inf]).clip(0)
        penalty = certain[min(bisect_left(certain, 0.0, key=surplus), len(certain) - 1)]
        if surplus(penalty) > 0:
            penalty = brentq(surplus, 0.0, penalty, xtol=1e-12 * penalty)
        return float(penalty), served(penalty)

    def exactly(self, profits: Vector) -> Vector:
        """The shares to serve: all that pay, and then those that lose least for their weight."""
        if not self.may_idle:
            return np.ones(len(profits))
        order = np.argsort(-profits / self.weights)
        weights, shares = self.weights[order], np.zeros(len(profits))
        owed = self.beta - (weights.cumsum() - weights)
        shares[order] = np.where(owed > ROUNDING * self.beta, np.minimum(owed / weights, 1), 0)
        return np.where(profits > 0, 1, shares) * (profits > -np.inf)
