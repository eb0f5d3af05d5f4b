"""The multipliers of the facility location problem that is left once the potentials are given."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, Indices, Matrix, Vector
from hubctl.methods.lagrangian.design.grouped.choices import Choices
from hubctl.methods.lagrangian.design.grouped.customers import Customers
from hubctl.methods.lagrangian.design.pairwise.subproblem import PairSums
from hubctl.methods.lagrangian.design.tree.domain import HUB_ROWS, Domain
from hubctl.methods.lagrangian.design.tree.dual import dual_of
from hubctl.methods.lagrangian.family import Dual, Step
from hubctl.methods.lagrangian.projection import FALL, Projection

NEWTON = 0.5  # the share of Newton's step that a capacity's price takes
MOST_GAIN = 100.0  # of that step, over a share's
MARGIN = 1e3  # steps by which a hub's own share may fall in one projection


class Location(NamedTuple):
    """Each table has a row of shares for each customer, and a last one of capacity prices."""

    multipliers: Matrix
    previous: Matrix
    projection: Projection  # of the hubs alone

    @classmethod
    def none(cls, customers: Customers, depth: float) -> "Location":
        count, hubs = customers.cost.shape
        zero = np.zeros((count + 1, hubs))
        return cls(zero, zero, Projection.first(hubs, len(HUB_ROWS), depth, 0.0))

    def within(self, domain: Domain, customers: Indices, hubs: Indices) -> "Location":
        """For the customers and hubs that are kept. An open hub has no shares."""
        is_free, kept = domain.free[: len(hubs)], np.ix_(np.append(customers, -1), hubs)
        multipliers, previous = self.multipliers[kept], self.previous[kept]
        multipliers[:-1, ~is_free] = previous[:-1, ~is_free] = 0.0
        depth, logs, shifts, prices = self.projection
        prices = prices * (np.diff(domain.rows.start[: len(prices) + 1]) > 0)
        return Location(
            multipliers,
            previous,
            Projection(depth, logs[hubs] * is_free, shifts[hubs] * is_free, prices),
        )

    def trials(self, customers: Customers, choices: Choices, step: Step) -> Matrix:
        trials = self.multipliers + step.momentum * (self.multipliers - self.previous)
        trials[:-1] += step.size * choices.logs
        if customers.room is not None:  # only the flow that is torn between hubs answers to a price
            logs, tiny = self.projection.logs, 1e-30 * customers.weight.sum() + 1e-300
            excess = np.log((choices.loads + tiny) / (np.maximum(customers.room, 0) + tiny)) - logs
            gain = np.minimum((choices.loads + tiny) / (choices.slopes + tiny), MOST_GAIN)
            trials[-1] += step.size * (logs + np.clip(NEWTON * gain * excess, -FALL, FALL))
        return trials

    def projected(
        self, trials: Matrix, domain: Domain, customers: Customers, size: float
    ) -> "Location":
        is_free, projection = domain.free[: len(domain.hubs)], self.projection
        if is_free.any():
            projection = self._projection(trials.copy(), domain, customers, size)
        multipliers = trials - projection.shifts
        own = multipliers[customers.own]
        np.maximum(multipliers, 0, out=multipliers)
        multipliers[customers.own] = own
        multipliers[:-1] *= is_free
        multipliers[-1] *= customers.room is not None
        return Location(multipliers, self.multipliers, projection)

    def _projection(
        self, trials: Matrix, domain: Domain, customers: Customers, size: float
    ) -> Projection:
        """It knows no negative multipliers, so a hub's own share and its cost are raised alike."""
        hubs, weight = len(domain.hubs), customers.weight
        costs, raised = (
            domain.costs[:hubs].copy(),
            MARGIN * size - np.minimum(trials[customers.own], 0),
        )
        trials[customers.own] += raised
        costs[customers.own[1]] += raised * weight[customers.own[0]]
        room, top = 0.0 if customers.room is None else customers.room, trials.max(axis=0)

        def tallies(shifts: Vector) -> Cube:
            paid = np.maximum(trials - shifts, 0)
            sums = (weight @ each[:-1] + room * each[-1] for each in (paid, paid > 0))
            return np.column_stack([*sums, top])[None]

        rows, highest = domain.rows.first(len(HUB_ROWS)), np.zeros(hubs)
        return self.projection.advanced(
            size, domain.free[:hubs], costs, rows, tallies, weight, highest
        )

    def dual(self, domain: Domain, customers: Customers, transfer: Matrix) -> Dual:
        """`transfer` is what valid potentials come to, by customer and hub."""
        shares, prices, weight = self.multipliers[:-1], self.multipliers[-1], customers.weight
        costs = customers.cost + transfer + shares + customers.load[:, None] * prices
        best = np.arange(len(costs)), costs.argmin(axis=1)
        slack, hubs = weight[:, None] * (costs - costs[best][:, None]), len(prices)
        forced, (paid, idle) = (
            np.zeros((domain.problem.size, hubs)),
            np.zeros((2, len(domain.costs))),
        )
        forced[customers.nodes], spare = slack, np.minimum(weight[:, None] * shares, slack)
        spare[customers.own] = slack[customers.own]  # an open hub uses itself
        paid[:hubs], idle[:hubs] = weight @ shares, spare.sum(axis=0)
        slack[best] = np.inf
        detours, earned = slack.min(axis=1), -customers.settled_cost - weight @ costs[best]
        avoiding = np.bincount(best[1], detours, hubs).astype(float)
        solved = PairSums(np.array([earned]), paid, idle, avoiding, forced)

        fixed, row_prices = domain.costs.copy(), np.zeros(len(domain.rows.limit))
        if customers.room is not None:
            fixed[:hubs] -= prices * customers.room
        row_prices[: len(HUB_ROWS)] = self.projection.row_prices
        dual = dual_of(domain, solved, fixed, row_prices)
        domain.blocks(dual.closing).allocations[customers.nodes, best[1]] = detours
        # Negative terms hide some of the money that changes hands.
        hidden = weight @ (np.abs(transfer[best]) - 2 * np.minimum(shares, 0).sum(axis=1))
        return dual._replace(turnover=dual.turnover + hidden)
