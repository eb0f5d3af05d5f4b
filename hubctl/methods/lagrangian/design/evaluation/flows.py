"""The best flows on a given network where capacities or a budget couple the pairs.

It is an LP, solved by column generation. The bound comes from its prices alone: no flows earn more
than each pair's best option at those prices, plus the worth of all that is limited. The LP may
overrun a limit at a penalty, which rises until nothing does, or until the bound rules the network
out.
"""

from typing import Any, NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Mask, Vector
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.common.tree import Tree
from hubctl.methods.lagrangian.design.evaluation.hub_set import HubSet, Plan, Prices
from hubctl.methods.lagrangian.design.evaluation.master import Columns, solve_master
from hubctl.methods.lagrangian.design.evaluation.paths import Paths, add_loads, best_routes, hubs_on
from hubctl.models.design.problem import ROUNDING

UNSERVED, DIRECT = range(2)  # the ways that pass no hub
FLOW_TOLERANCE = 1e-10  # of a pair's flow
OVERRUN = 1e-8  # of a limit: what counts as rounding
MOST_ROUNDS = 200


class Routed(NamedTuple):
    plan: Plan | None  # with its shipments, if they keep every limit
    bound: float
    direct: Vector  # by pair: its share on a direct link, which the LP may leave fractional


class Router:
    """Arrays are by pair with flow. The last limit is what is left of the investment."""

    def __init__(self, hub_set: HubSet, plan: Plan, prices: Prices | None = None) -> None:
        """`prices` are a guess to start from."""
        self.problem = problem = hub_set.problem
        self.plan, self.work, self.limited = (
            plan,
            hub_set.work,
            hub_set.limits(plan.links),
        )
        self._ends = ends = np.nonzero(problem.flows)
        self._flow, self._fixed = problem.flows[ends], hub_set.investment(plan.links)
        self._direct = problem.otherwise(plan.hubs)[ends]
        self._direct[self._direct >= problem.unserved[ends]] = np.inf
        self._spending, left = np.zeros(len(self._flow)), 0.0  # by unit on a direct link
        if problem.buys_direct_links and problem.direct_cost is not None:
            self._spending = (
                np.where(self._direct < np.inf, problem.direct_cost[ends], 0) / self._flow
            )
            left = max((problem.max_investment or 0) * (1 + ROUNDING / 2) - self._fixed, 0.0)
        self.room, self.prices = np.append(self.limited.room, left), self._from(prices)
        self._ways: dict[tuple[int, ...] | None, int] = {None: UNSERVED, (): DIRECT}
        self._usage: list[Any] = [np.zeros(len(self.room))] * 2  # by way

    def route(
        self, forced_direct: Mask, allowed_direct: Mask, cutoff: float, *, whole: bool = False
    ) -> Routed:
        """The masks decide some pairs' direct links. With `whole`, a MILP decides the others."""
        problem, prices = self.problem, self.prices
        income = float(self._flow @ problem.income[self._ends]) - self._fixed
        usual = np.append(np.full(len(prices) - 1, 0.1 * problem.unit_cost), 0.5)
        penalties, bound, shares = 1.5 * prices + usual, np.inf, np.zeros(0)
        columns: Columns | None = None
        for _ in range(MOST_ROUNDS):
            cheapest, cost = self._cheapest(prices, forced_direct, allowed_direct)
            at_prices = income - self._flow @ cost + prices @ self.room
            if at_prices + 1e-14 * (prices @ self.room) < bound:
                bound, self.prices = at_prices + 1e-14 * (prices @ self.room), prices
            if bound <= cutoff or bound == -np.inf:
                return Routed(None, bound, np.zeros(len(cost)))
            columns = cheapest if columns is None else columns.joined(cheapest)
            if len(columns.pair) == len(shares):
                if not (over := self._overrun(columns, shares)).any():
                    break
                penalties = np.where(over, 8, 2) * penalties
            solved = solve_master(columns, self._flow, self.room, penalties, self.work)
            if solved is None or penalties.max() > 1e100:
                return Routed(None, bound, np.zeros(len(cost)))
            shares, prices, _ = solved
        assert columns is not None
        if whole:
            return self._route_whole(columns, income, bound, forced_direct, allowed_direct)
        return self._routed(columns, shares, income, bound)

    def rounded(self, cutoff: float) -> Plan | None:
        """Good flows. A direct link that the LP takes in part is left out."""
        none = np.zeros(len(self._flow), bool)
        plan, bound, direct = self.route(none, ~none, cutoff)
        if plan is None and bound > cutoff and direct.any():
            return self.route(direct > 1 - FLOW_TOLERANCE, direct > 1 - FLOW_TOLERANCE, cutoff).plan
        return plan

    def offer_the_best(self, incumbent: Incumbent[Plan]) -> None:
        """Branch on the pairs that are torn between hubs and a direct link."""
        tree: Tree[tuple[Mask, Mask]] = Tree(incumbent, incumbent.control)
        none = np.zeros(len(self._flow), bool)
        tree.add(np.inf, (none, ~none))
        for _, (must, may) in tree:
            plan, bound, direct = self.route(must, may, incumbent.cutoff, whole=len(self.room) == 1)
            if plan:
                incumbent.offer(plan.score, plan)
            doubt = np.minimum(direct, 1 - direct) * self._flow
            if plan or bound <= incumbent.cutoff or not (doubt > FLOW_TOLERANCE * self._flow).any():
                incumbent.leave_open(bound)
            else:
                torn = np.arange(len(none)) == doubt.argmax()
                tree.add(bound, (must | torn, may))
                tree.add(bound, (must, may & ~torn))

    def by_node(self, prices: Vector) -> Prices:
        (_, of_hub, of_link, *_), hubs = self.limited, self.plan.hubs
        priced, padded = Prices.none(self.problem.size), np.append(prices, 0.0)
        priced.hubs[hubs], priced.links[hubs[:, None], hubs] = padded[of_hub], padded[of_link]
        return priced._replace(investment=prices[-1])

    def _from(self, prices: Prices | None) -> Vector:
        (_, of_hub, of_link, *_), hubs, own = (
            self.limited,
            self.plan.hubs,
            np.zeros(len(self.limited.room) + 2),
        )
        if prices:
            own[of_hub], own[of_link] = prices.hubs[hubs], prices.links[hubs[:, None], hubs]
            own[-2] = prices.investment
        return own[:-1]

    def _cheapest(
        self, prices: Vector, forced_direct: Mask, allowed_direct: Mask
    ) -> tuple[Columns, Vector]:
        """Each pair's best option at these prices, and its unit cost with them."""
        problem, priced = self.problem, self.by_node(prices)._replace(investment=0.0)
        hub_set = HubSet(problem, self.plan.hubs, self.work, priced)
        self.work.spend(30, *self.plan.uses.shape)
        paths = hub_set.paths(self.plan.links)
        routes = best_routes(hub_set.network.access, hub_set.timing, paths, self.plan.uses)
        cost, path = routes[0][self._ends], routes[1][self._ends]
        taken, places = np.unique(path, return_inverse=True)
        way = np.array(
            [self._way(paths, at) if at >= 0 else UNSERVED for at in taken.tolist()], int
        )[places]
        unserved, flown = problem.unserved[self._ends], self._direct + prices[-1] * self._spending
        way, cost = np.where(cost < unserved, way, UNSERVED), np.minimum(cost, unserved)
        flies = forced_direct | (allowed_direct & (flown < cost))
        way, cost = np.where(flies, DIRECT, way), np.where(flies, flown, cost)
        return self._columns(np.arange(len(way)), way, cost, prices), cost

    def _way(self, paths: Paths, path: int) -> int:
        if (hubs := hubs_on(paths, path)) not in self._ways:
            self._ways[hubs] = len(self._usage)
            self._usage.append(np.zeros(len(self.room)))
            add_loads(
                paths, self.limited, 1.0 * (np.arange(paths.cost.size) == path), self._usage[-1]
            )
        return self._ways[hubs]

    def _columns(self, pair: Indices, way: Indices, cost: Vector, prices: Vector) -> Columns:
        """From their costs with prices."""
        usage = np.array(self._usage)[way]
        usage[:, -1] = np.where(way == DIRECT, self._spending[pair], 0.0)
        return Columns(pair, way, cost - usage @ prices, usage)

    def _overrun(self, columns: Columns, shares: Vector) -> Mask:
        loads, allowed = (
            (shares * self._flow[columns.pair]) @ columns.usage,
            self.room * (1 + OVERRUN),
        )
        allowed[:-1] += 1e-13 * self._flow.sum()
        allowed[-1] = self.room[-1] + ROUNDING / 2 * (self._fixed + self.room[-1])
        return loads > allowed

    def _route_whole(
        self,
        columns: Columns,
        income: float,
        bound: float,
        forced_direct: Mask,
        allowed_direct: Mask,
    ) -> Routed:
        """Without capacities it is a knapsack over the direct links, with two columns a pair."""
        none, free = np.zeros(1), np.flatnonzero(allowed_direct & (self._direct < np.inf))
        grounded, cost = self._cheapest(none, forced_direct, forced_direct)
        flown = self._columns(free, np.full(len(free), DIRECT), self._direct[free], none)
        columns = columns.joined(flown).joined(
            Columns._make(each[cost < np.inf] for each in grounded)
        )
        solved = solve_master(columns, self._flow, self.room, None, self.work, scale=abs(bound))
        if solved is None:
            return Routed(None, bound, 0 * self._flow)
        return self._routed(columns, solved.shares, income, min(bound, income - solved.least_cost))

    def _routed(self, columns: Columns, shares: Vector, income: float, bound: float) -> Routed:
        direct = np.bincount(
            columns.pair, shares * (columns.way == DIRECT), len(self._flow)
        ).astype(float)
        if (np.minimum(direct, 1 - direct) > FLOW_TOLERANCE).any() or self._overrun(
            columns, shares
        ).any():
            return Routed(None, bound, direct)
        hubs, taken = self.plan.hubs, (shares > FLOW_TOLERANCE * 1e-3) & (columns.way != UNSERVED)
        taken &= (columns.way != DIRECT) | (shares > 0.5)
        paths = [hubs[list(path or ())].tolist() for path in self._ways]
        origins, ends = (each[columns.pair[taken]].tolist() for each in self._ends)
        listed = zip(
            origins, ends, shares[taken].tolist(), columns.way[taken].tolist(), strict=True
        )
        shipments = [
            (i, j, 1 if way == DIRECT else share, paths[way]) for i, j, share, way in listed
        ]
        profit = income - (shares * self._flow[columns.pair]) @ columns.cost
        return Routed(self.plan._replace(score=float(profit), shipments=shipments), bound, direct)
