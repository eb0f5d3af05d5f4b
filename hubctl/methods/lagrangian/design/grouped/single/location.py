"""The multipliers of the facility location problem that is left once the potentials are given."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, Indices, Matrix, Vector
from hubctl.methods.lagrangian.design.grouped.single.choices import Choices
from hubctl.methods.lagrangian.design.grouped.single.customers import Customers
from hubctl.methods.lagrangian.design.pairwise.subproblem import PairSums
from hubctl.methods.lagrangian.design.tree.domain import Domain
from hubctl.methods.lagrangian.design.tree.dual import dual_of
from hubctl.methods.lagrangian.design.tree.root_rows import leading_rows
from hubctl.methods.lagrangian.family import Dual, Step
from hubctl.methods.lagrangian.projection import FALL, Projection

NEWTON = 0.5  # the share of Newton's step that a capacity's price takes
MOST_GAIN = 100.0  # of that step, over a share's
MARGIN = 1e3  # steps by which a hub's own share may fall in one projection


class Location(NamedTuple):
    """Each table has a row of shares for each customer, and a last one of capacity prices."""

    multipliers: Matrix
    previous: Matrix
    projection: Projection  # of the hubs alone, and of the rows over them

    @classmethod
    def none(cls, domain: Domain, customers: Customers, depth: float) -> "Location":
        count, hubs = customers.cost.shape
        zero = np.zeros((count + 1, hubs))
        return cls(zero, zero, Projection.first(hubs, leading_rows(domain.problem), depth, 0.0))

    def within(self, domain: Domain, customers: Indices, hubs: Indices) -> "Location":
        """The multipliers of the customers and hubs that are kept. An open hub has no shares."""
        is_free, kept = domain.free_hubs, np.ix_(np.append(customers, -1), hubs)
        multipliers, previous = self.multipliers[kept], self.previous[kept]
        multipliers[:-1, ~is_free] = previous[:-1, ~is_free] = 0.0
        depth, logs, shifts, prices = self.projection
        has_terms = np.diff(domain.rows.start[: len(prices) + 1]) > 0
        projection = Projection(
            depth=depth,
            logs=np.where(is_free, logs[hubs], 0.0),
            shifts=np.where(is_free, shifts[hubs], 0.0),
            row_prices=np.where(has_terms, prices, 0.0),
        )
        return Location(multipliers, previous, projection)

    def trials(self, customers: Customers, choices: Choices, step: Step) -> Matrix:
        """The multipliers after one step, before their projection."""
        trials = self.multipliers + step.momentum * (self.multipliers - self.previous)
        trials[:-1] += step.size * choices.logs
        if customers.room is not None:
            tiny = 1e-30 * customers.weight.sum() + 1e-300
            loads, logs = choices.loads + tiny, self.projection.logs
            excess = np.log(loads / (np.maximum(customers.room, 0) + tiny)) - logs
            # Only the flow that is torn between hubs answers to a price.
            gain = np.minimum(loads / (choices.slopes + tiny), MOST_GAIN)
            trials[-1] += step.size * (logs + np.clip(NEWTON * gain * excess, -FALL, FALL))
        return trials

    def projected(
        self, trials: Matrix, domain: Domain, customers: Customers, size: float
    ) -> "Location":
        projection = self.projection
        if domain.free_hubs.any():
            projection = self._projection(trials.copy(), domain, customers, size)
        multipliers = trials - projection.shifts
        own_shares = multipliers[customers.own]  # only these may be negative
        np.maximum(multipliers, 0, out=multipliers)
        multipliers[customers.own] = own_shares
        multipliers[:-1, ~domain.free_hubs] = 0.0
        if customers.room is None:
            multipliers[-1] = 0.0
        return Location(multipliers, self.multipliers, projection)

    def costs(self, customers: Customers, transfer: Matrix) -> Matrix:
        """By customer and hub. `transfer` is what valid potentials come to."""
        shares, prices = self.multipliers[:-1], self.multipliers[-1]
        return customers.cost + transfer + shares + customers.load[:, None] * prices

    def dual(self, domain: Domain, customers: Customers, costs: Matrix) -> Dual:
        shares, prices = self.multipliers[:-1], self.multipliers[-1]
        best = np.arange(len(costs)), costs.argmin(axis=1)
        sums, detours = self._sums(domain, customers, costs, best)

        fixed_costs = domain.costs.copy()
        if customers.room is not None:
            domain.blocks(fixed_costs).hubs[:] -= prices * customers.room
        row_prices = np.zeros(len(domain.rows.limit))
        row_prices[: len(self.projection.row_prices)] = self.projection.row_prices
        dual = dual_of(domain, sums, fixed_costs, row_prices)
        domain.blocks(dual.closing).allocations[customers.nodes, best[1]] = detours
        # Negative terms hide some of the money that changes hands.
        hidden = -2 * np.minimum(shares, 0).sum(axis=1)
        return dual._replace(turnover=dual.turnover + customers.weight @ hidden)

    def _sums(
        self, domain: Domain, customers: Customers, costs: Matrix, best: tuple[Indices, Indices]
    ) -> tuple[PairSums, Vector]:
        """The sums over all customers, and what each would lose without its best hub."""
        shares, weight, hubs = self.multipliers[:-1], customers.weight, len(domain.hubs)
        slack = weight[:, None] * (costs - costs[best][:, None])
        forced = np.zeros((domain.problem.size, hubs))
        forced[customers.nodes] = slack
        spare = np.minimum(weight[:, None] * shares, slack)
        spare[customers.own] = slack[customers.own]  # an open hub uses itself
        paid, idle = np.zeros((2, len(domain.costs)))
        paid[:hubs] = weight @ shares
        idle[:hubs] = spare.sum(axis=0)
        slack[best] = np.inf
        detours = slack.min(axis=1)
        sums = PairSums(
            earnings=np.array([-customers.settled_cost - weight @ costs[best]]),
            paid=paid,
            idle=idle,
            avoiding=np.bincount(best[1], detours, hubs).astype(float),
            forced=forced,
        )
        return sums, detours

    def _projection(
        self, trials: Matrix, domain: Domain, customers: Customers, size: float
    ) -> Projection:
        """It knows no negative multipliers, so a hub's own share and its cost are raised alike."""
        hubs, weight = len(domain.hubs), customers.weight
        own_customers, own_hubs = customers.own
        raised = MARGIN * size - np.minimum(trials[customers.own], 0)
        trials[customers.own] += raised
        costs = domain.costs[:hubs].copy()
        costs[own_hubs] += raised * weight[own_customers]
        room = 0.0 if customers.room is None else customers.room
        top = trials.max(axis=0)

        def tallies(shifts: Vector) -> Cube:
            paid = np.maximum(trials - shifts, 0)
            sums = (weight @ each[:-1] + room * each[-1] for each in (paid, paid > 0))
            return np.column_stack([*sums, top])[None]

        rows = domain.rows.first(len(self.projection.row_prices))
        return self.projection.advanced(
            size, domain.free_hubs, costs, rows, tallies, weight, np.zeros(hubs)
        )
