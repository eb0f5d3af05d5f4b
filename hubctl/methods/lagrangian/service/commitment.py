"""The share of pairs or of flow that must be served, kept by a penalty on idle pairs."""

from bisect import bisect_left

import numpy as np
from scipy.optimize import brentq
from scipy.special import expit

from hubctl.core.arrays import Mask, Vector
from hubctl.models.service.problem import ServiceProblem

CERTAIN = 20.0  # a pair that is so many heats ahead of idling is as good as served
ROUNDING = 1e-12  # the error of a sum of weights, as a share of it


class Commitment:
    """The rule that the pairs served must weigh at least beta. Arrays are by pair with flow.

    `po2` has no such rule: there, idling is among the routes, and each pair must take one.
    """

    def __init__(self, problem: ServiceProblem) -> None:
        self.weights = problem.commitment[problem.flows > 0]
        self.beta = problem.beta if problem.beta and len(self.weights) else 0.0
        self.may_idle = self.beta < 1 and not problem.serves_active_pairs

    def idle_profits(self, penalty: float) -> Vector:
        """What each pair earns by staying idle; -inf if it may not."""
        if not self.may_idle:
            return np.full(len(self.weights), -np.inf)
        return -penalty * self.weights

    def allowance(self, penalty: float) -> float:
        """The most that the penalties of a design come to, if it keeps the commitment."""
        return penalty * (1 - self.beta)

    def can_be_kept(self, has_route: Mask) -> bool:
        """Whether serving all pairs that have a route would be enough."""
        if not self.may_idle:
            return bool(has_route.all())
        return bool(self.weights[has_route].sum() >= self.beta * (1 - ROUNDING))

    def soft_shares(self, values: Vector, heat: Vector) -> tuple[float, Vector]:
        """The least penalty that keeps the rule if pairs choose softly, and the shares served.

        `values` is what each pair earns on a route, and `heat` is its temperature.
        """

        def served(penalty: float) -> Vector:
            return expit((values + penalty * self.weights) / heat)

        def surplus(penalty: float) -> float:
            return float(self.weights @ served(penalty) - self.beta)

        if not self.may_idle:
            return 0.0, np.ones(len(values))
        if not self.beta or surplus(0.0) >= 0:
            return 0.0, served(0.0)
        # Huge costs spread the penalties that matter over many orders, so first find the right one
        # among those that make each pair certain.
        to_be_certain = (CERTAIN * heat - values) / self.weights
        penalties = np.sort(to_be_certain[values > -np.inf]).clip(0)
        first_enough = bisect_left(penalties, 0.0, key=surplus)
        penalty = penalties[min(first_enough, len(penalties) - 1)]
        if surplus(penalty) > 0:
            penalty = brentq(surplus, 0.0, penalty, xtol=1e-12 * penalty)
        return float(penalty), served(penalty)

    def best_shares(self, profits: Vector) -> Vector:
        """The shares to serve: all that pay, and then those that lose least for their weight."""
        if not self.may_idle:
            return np.ones(len(profits))
        best_first = np.argsort(-profits / self.weights)
        weights = self.weights[best_first]
        owed = self.beta - (weights.cumsum() - weights)  # once all better pairs are served
        is_owed = owed > ROUNDING * self.beta
        shares = np.zeros(len(profits))
        shares[best_first] = np.where(is_owed, np.minimum(owed / weights, 1), 0)
        shares[profits > 0] = 1
        shares[profits == -np.inf] = 0
        return shares
