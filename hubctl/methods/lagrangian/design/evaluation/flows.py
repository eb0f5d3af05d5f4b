"""The best flows on a given network, where load limits or rows over direct links couple the pairs.

It is an LP, solved by column generation. The bound comes from its prices alone: no flows earn more
than each pair's best option at those prices, plus the worth of all that is limited. The LP may
overrun a limit at a penalty, which rises until nothing does, or until the bound rules the network
out.
"""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Mask, Vector
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.common.tree import Tree
from hubctl.methods.lagrangian.design.evaluation.bundles import Bundles
from hubctl.methods.lagrangian.design.evaluation.hub_set import HubSet
from hubctl.methods.lagrangian.design.evaluation.master import Columns, solve_master
from hubctl.methods.lagrangian.design.evaluation.paths import Paths, add_loads, best_routes, hubs_on
from hubctl.methods.lagrangian.design.evaluation.plan import Plan, Prices
from hubctl.models.design.solution import Shipment

UNSERVED, DIRECT = range(2)  # the ways that pass no hub
FLOW_TOLERANCE = 1e-10  # of a pair's flow
OVERRUN = 1e-8  # of a load limit: what counts as rounding
MOST_ROUNDS = 200
PRICING_EFFORT = 30  # of one round, over that of costing a network
# The first penalties, beyond the prices
LOAD_PENALTY = 0.1  # times the cost of a typical leg
ROW_PENALTY = 0.5


class DirectLinks(NamedTuple):
    """By pair with flow: whether it must take its direct link, and whether it may."""

    forced: Mask
    allowed: Mask


class Routed(NamedTuple):
    plan: Plan | None  # with its shipments, if they keep every limit
    bound: float
    direct: Vector  # by pair: its share on a direct link, which the LP may leave fractional


class Router:
    """Arrays are by pair, or by limit: first those on loads, and then the rows.

    A pair here stands for its bundle.
    """

    def __init__(self, hub_set: HubSet, plan: Plan, prices: Prices | None = None) -> None:
        """`prices` are a guess to start from."""
        self.problem = problem = hub_set.problem
        self.plan = plan
        self.work = hub_set.work
        self._bundles = Bundles.of(problem, plan)
        self._ends = ends = self._bundles.first_pairs
        self._flow = self._bundles.flow
        self._unserved = problem.commodities.unserved[ends]
        revenue = float(self._flow @ problem.commodities.revenue[ends])
        # Before the running costs of the bundles
        self._margin = revenue - hub_set.fixed_cost(plan.links) - self._bundles.further_access
        self._direct = problem.stated.fallback_cost(plan.hubs)[ends]
        self._direct[self._direct >= self._unserved] = np.inf
        # By pair and row, for each unit on a direct link
        self._direct_weights = (problem.direct_weights[:, *ends] / self._flow).T

        self._loads = hub_set.limits(plan.links)
        self._first_row = len(self._loads.room)
        rows = problem.side_rows.with_direct_links
        slack = hub_set.rows.slack(plan.links, plan.uses)[rows] if hub_set.rows else np.zeros(0)
        allowance = problem.side_rows.allowance[rows] / 2  # half for the LP, and half beyond it
        row_room = np.maximum(slack - allowance, 0.0)
        self.room = np.append(self._loads.room, row_room)
        most_loads = self._loads.room * (1 + OVERRUN) + 1e-13 * self._flow.sum()
        self._tolerated = np.append(most_loads, row_room + allowance)
        self.prices = self._by_limit(prices or Prices.none(problem))

        self._ways: dict[tuple[int, ...] | None, int] = {None: UNSERVED, (): DIRECT}
        self._usage = [np.zeros(len(self.room)) for _ in self._ways]

    def rounded(self, cutoff: float) -> Plan | None:
        """Good flows. A direct link that the LP takes in part is left out."""
        plan, bound, direct = self._route(self._undecided(), cutoff)
        if plan is None and bound > cutoff and direct.any():
            is_whole = direct > 1 - FLOW_TOLERANCE
            return self._route(DirectLinks(is_whole, is_whole), cutoff).plan
        return plan

    def offer_the_best(self, incumbent: Incumbent[Plan]) -> None:
        """Branch on the pairs that are torn between hubs and a direct link."""
        is_knapsack = len(self.room) > self._first_row == 0
        tree: Tree[DirectLinks] = Tree(incumbent, incumbent.control)
        tree.add(np.inf, self._undecided())
        for _, links in tree:
            plan, bound, direct = self._route(links, incumbent.cutoff, whole=is_knapsack)
            if plan:
                incumbent.offer(plan.score, plan)
            doubt = np.minimum(direct, 1 - direct)
            if plan or bound <= incumbent.cutoff or not (doubt > FLOW_TOLERANCE).any():
                incumbent.leave_open(bound)
            else:
                torn = np.arange(len(doubt)) == (doubt * self._flow).argmax()
                tree.add(bound, DirectLinks(links.forced | torn, links.allowed))
                tree.add(bound, DirectLinks(links.forced, links.allowed & ~torn))

    def by_node(self, prices: Vector) -> Prices:
        hubs, of_loads = self.plan.hubs, np.append(prices[: self._first_row], 0.0)
        priced = Prices.none(self.problem)
        priced.hubs[:, hubs] = of_loads[self._loads.of_hub]
        priced.links[hubs[:, None], hubs] = of_loads[self._loads.of_link]
        priced.rows[:] = prices[self._first_row :]
        return priced

    def _by_limit(self, prices: Prices) -> Vector:
        hubs, of_loads = self.plan.hubs, np.zeros(self._first_row + 1)
        of_loads[self._loads.of_hub] = prices.hubs[:, hubs]
        of_loads[self._loads.of_link] = prices.links[hubs[:, None], hubs]
        return np.append(of_loads[:-1], prices.rows)

    def _undecided(self) -> DirectLinks:
        return DirectLinks(np.zeros(len(self._flow), bool), np.ones(len(self._flow), bool))

    def _route(self, links: DirectLinks, cutoff: float, *, whole: bool = False) -> Routed:
        """With `whole`, a MILP decides the direct links that `links` leaves open."""
        prices, penalties = self.prices, self._first_penalties()
        bound, shares = np.inf, np.zeros(0)
        columns: Columns | None = None
        for _ in range(MOST_ROUNDS):
            cheapest, cost = self._cheapest(prices, links)
            worth_of_room = (1 + 1e-14) * (prices @ self.room)
            if (at_prices := float(self._margin - self._flow @ cost + worth_of_room)) < bound:
                bound, self.prices = at_prices, prices
            if bound <= cutoff or bound == -np.inf:
                return self._without_flows(bound)
            columns = cheapest if columns is None else columns.joined(cheapest)
            if len(columns.pair) == len(shares):  # none is new
                if not (is_overrun := self._overrun(columns, shares)).any():
                    break
                penalties = np.where(is_overrun, 8, 2) * penalties
            solved = solve_master(columns, self._flow, self.room, penalties, self.work)
            if solved is None or (penalties > 1e100).any():
                return self._without_flows(bound)
            shares, prices, _ = solved
        assert columns is not None
        if whole:
            return self._route_whole(columns, bound, links)
        return self._routed(columns, shares, bound)

    def _first_penalties(self) -> Vector:
        usual = np.full(len(self.room), ROW_PENALTY)
        usual[: self._first_row] = LOAD_PENALTY * self.problem.scales.unit_cost
        return 1.5 * self.prices + usual

    def _cheapest(self, prices: Vector, links: DirectLinks) -> tuple[Columns, Vector]:
        """Each pair's best option at these prices, and its unit cost with them."""
        way, cost = self._cheapest_over_hubs(prices)
        way = np.where(cost < self._unserved, way, UNSERVED)
        cost = np.minimum(cost, self._unserved)
        direct_cost = self._direct + self._direct_weights @ prices[self._first_row :]
        goes_direct = links.forced | (links.allowed & (direct_cost < cost))
        way = np.where(goes_direct, DIRECT, way)
        cost = np.where(goes_direct, direct_cost, cost)
        return self._columns(np.arange(len(way)), way, cost, prices), cost

    def _cheapest_over_hubs(self, prices: Vector) -> tuple[Indices, Vector]:
        of_loads = self.by_node(prices)
        of_loads.rows[:] = 0.0
        hub_set = HubSet(self.problem, self.plan.hubs, self.work, of_loads)
        self.work.spend(PRICING_EFFORT, *self.plan.uses.shape)
        paths = hub_set.paths(self.plan.links)
        cost, path = best_routes(hub_set.network.access, hub_set.timing, paths, self.plan.uses)
        taken, places = np.unique(path[self._ends], return_inverse=True)
        ways = [self._way(paths, at) if at >= 0 else UNSERVED for at in taken.tolist()]
        return np.array(ways, int)[places], cost[self._ends]

    def _way(self, paths: Paths, path: int) -> int:
        if (hubs := hubs_on(paths, path)) not in self._ways:
            on_path, loads = np.zeros(paths.cost.size), np.zeros(self._first_row + 1)
            on_path[path] = 1.0
            add_loads(paths, self._loads, on_path, loads)
            self._ways[hubs] = len(self._usage)
            self._usage.append(np.zeros(len(self.room)))
            self._usage[-1][: self._first_row] = loads[:-1]
        return self._ways[hubs]

    def _columns(self, pair: Indices, way: Indices, priced_cost: Vector, prices: Vector) -> Columns:
        usage, is_direct = np.array(self._usage)[way], way == DIRECT
        usage[is_direct, self._first_row :] = self._direct_weights[pair[is_direct]]
        return Columns(pair, way, priced_cost - usage @ prices, usage)

    def _overrun(self, columns: Columns, shares: Vector) -> Mask:
        return (shares * self._flow[columns.pair]) @ columns.usage > self._tolerated

    def _route_whole(self, columns: Columns, bound: float, links: DirectLinks) -> Routed:
        """Without load limits it is a knapsack over the direct links, with two columns a pair."""
        no_prices = np.zeros(len(self.room))
        pairs = np.flatnonzero(links.allowed & (self._direct < np.inf))
        direct = self._columns(pairs, np.full(len(pairs), DIRECT), self._direct[pairs], no_prices)
        others, cost = self._cheapest(no_prices, DirectLinks(links.forced, links.forced))
        others = Columns._make(each[cost < np.inf] for each in others)
        columns = columns.joined(direct).joined(others)
        solved = solve_master(columns, self._flow, self.room, None, self.work, scale=abs(bound))
        if solved is None:
            return self._without_flows(bound)
        return self._routed(columns, solved.shares, min(bound, self._margin - solved.least_cost))

    def _without_flows(self, bound: float) -> Routed:
        return Routed(None, bound, np.zeros(len(self._flow)))

    def _routed(self, columns: Columns, shares: Vector, bound: float) -> Routed:
        is_direct = columns.way == DIRECT
        direct = np.zeros(len(self._flow))
        np.add.at(direct, columns.pair[is_direct], shares[is_direct])
        is_fractional = np.minimum(direct, 1 - direct) > FLOW_TOLERANCE
        if is_fractional.any() or self._overrun(columns, shares).any():
            return Routed(None, bound, direct)
        profit = self._margin - (shares * self._flow[columns.pair]) @ columns.cost
        plan = self.plan._replace(score=float(profit), shipments=self._shipments(columns, shares))
        return Routed(plan, bound, direct)

    def _shipments(self, columns: Columns, shares: Vector) -> list[Shipment]:
        least_share = np.where(columns.way == DIRECT, 0.5, FLOW_TOLERANCE * 1e-3)
        is_taken = (shares > least_share) & (columns.way != UNSERVED)
        paths = [self.plan.hubs[list(path or ())].tolist() for path in self._ways]
        column, origins, destinations = self._bundles.members(columns.pair[is_taken])
        parts = origins, destinations, shares[is_taken][column], columns.way[is_taken][column]
        listed = zip(*(part.tolist() for part in parts), strict=True)
        return [(i, j, 1 if way == DIRECT else share, paths[way]) for i, j, share, way in listed]
