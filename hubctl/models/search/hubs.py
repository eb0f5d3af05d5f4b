"""Level 1: which hubs to open."""

import heapq
import math
from typing import NamedTuple

import numpy as np

from hubctl.models.incumbent import Incumbent
from hubctl.models.search import hub_bounds, routing
from hubctl.models.search.allocations import Plan, Prices
from hubctl.models.search.facility import facility_prices
from hubctl.models.search.heuristic import find_start
from hubctl.models.search.links import LinkSearch
from hubctl.models.search.market import HubSet, Market
from hubctl.network.arrays import Indices, Matrix, Vector
from hubctl.network.geometry import shortest_paths
from hubctl.solvers.control import Control

BATCH = 2000  # hub sets that wait, so that the most promising are finished first


class _Node(NamedTuple):
    bound: float
    opened: Indices
    free: Indices  # the most promising first
    is_new: bool  # whether the open hubs, alone, have yet to be considered
    priced: tuple[Prices, Vector] | None = None  # for these open hubs, with the pairs' values


class _Estimate(NamedTuple):
    """The open hubs and any free ones together net at most `base` plus those hubs' `gains`."""

    alone: float  # a bound for the open hubs alone
    base: float
    gains: Vector
    appeal: Vector  # what to branch on
    priced: tuple[Prices, Vector] | None = None


class HubSearch:
    def __init__(self, market: Market, control: Control) -> None:
        self.market = market
        self.control = control
        self.incumbent: Incumbent[Plan] = Incumbent(control.gap)
        self.statistics = {"hub_nodes": 0, "hub_sets": 0, "link_nodes": 0}
        self._waiting: list[tuple[float, list[int]]] = []
        transfer = market.legs.transfer
        self._has_shortcuts = market.transit and (shortest_paths(transfer) < transfer).any()

    def run(self) -> None:
        """Leave the best network and a bound on all others in the incumbent."""
        sites = self.market.sites
        find_start(self.market, self.incumbent, self.control)
        free = np.flatnonzero(sites.allowed & ~sites.required)
        stack = self._expand(_Node(self._ceiling(), np.flatnonzero(sites.required), free, True))
        while stack and not self.control.expired:
            node = stack.pop()
            if not self.incumbent.discards(node.bound):
                stack += self._expand(node)
            if len(self._waiting) >= BATCH:
                self._finish_waiting()
        self._finish_waiting()
        for node in stack:
            self.incumbent.leave_open(node.bound)

    def _ceiling(self) -> float:
        """All candidates open at no cost."""
        market, hubs = self.market, self.market.sites.candidates
        return market.pair_gains(hubs, len(hubs), market.direct, self._paths(hubs))[0]

    def _expand(self, node: _Node) -> list[_Node]:
        self.statistics["hub_nodes"] += 1
        opened, free, incumbent = node.opened, node.free, self.incumbent
        count = self.market.hub_count
        missing = None if count is None else count - len(opened)
        if missing == 0:
            free = free[:0]
        elif missing is not None and missing > len(free):
            return []
        estimate = self._estimate(node, free, missing)
        if node.is_new and not missing and len(opened) >= self.market.connected:
            alone = min(estimate.alone, node.bound)
            if not incumbent.discards(alone):
                heapq.heappush(self._waiting, (-alone, opened.tolist()))
        if len(free) == 0:
            return []
        # The best choice takes every hub that gains more than the margin.
        gains = estimate.gains
        margin = 0.0 if missing is None else np.sort(gains)[-missing]
        bound = estimate.base + np.maximum(gains - margin, 0).sum() + margin * (missing or 0)
        if_opened = np.minimum(bound + np.minimum(gains - margin, 0), node.bound)
        order = np.argsort(-estimate.appeal, kind="stable")
        order = order[~incumbent.discards_each(if_opened[order])]
        if missing == 1:
            for at in order:
                heapq.heappush(self._waiting, (-if_opened[at], [*opened.tolist(), free[at]]))
            return []
        if len(order) == 0:
            return []
        best, rest = order[0], order[1:]
        with_best = _Node(if_opened[best], np.append(opened, free[best]), free[rest], True)
        if len(rest) == 0:
            return [with_best]
        if_closed = min(if_opened[rest].max(), bound - max(gains[best] - margin, 0))
        return [_Node(if_closed, opened, free[rest], False, estimate.priced), with_best]

    def _estimate(self, node: _Node, free: Indices, missing: int | None) -> _Estimate:
        market, opened = self.market, node.opened
        hubs, count = np.concatenate([opened, free]), len(opened)
        paths, cost, together = self._paths(hubs), market.sites.cost[hubs], missing != 1
        if market.allocation > 1 or count == 0:
            earnings, gains = market.pair_gains(hubs, count, market.floor(opened), paths, together)
            alone, gains = earnings - cost[:count].sum(), gains - cost[count:]
            return _Estimate(alone, alone, gains, gains)
        cost = cost + hub_bounds.outlet_costs(
            market.hub_stakes, market.flows, market.link_cost, paths, hubs, count
        )
        prices, values = node.priced or self._price(opened, paths[:count, :count].copy())
        moves = hub_bounds.node_gains(
            market.flows,
            market.revenue,
            prices.hub_set.floor,
            market.legs.collect,
            market.legs.deliver,
            paths,
            hubs,
            market.shares,
            prices.out_price,
            prices.in_price,
            values,
            together,
        )
        alone, appeal = values.sum() - cost[:count].sum(), moves.sum(axis=1) - cost[count:]
        if missing == 1 or len(free) == 0:
            return _Estimate(alone, alone, appeal, appeal)
        shared, gains = _share_out(moves, cost[count:], missing)
        return _Estimate(alone, alone + shared, gains, appeal, (prices, values))

    def _price(self, opened: Indices, paths: Matrix) -> tuple[Prices, Vector]:
        prices = Prices(HubSet(self.market, opened))
        prices.tighten(paths, -math.inf, sweeps=2)
        return prices, routing.pair_values(*prices.tables(), prices.hub_set.flows, paths)

    def _paths(self, hubs: Indices) -> Matrix:
        """Without the triangle inequality, a leg may pass through any hub not yet closed."""
        transfer = self.market.legs.transfer[hubs[:, None], hubs]
        if not self._has_shortcuts:
            return transfer
        return routing.link_paths(transfer, np.ones(transfer.shape, bool), True)

    def _finish_waiting(self) -> None:
        incumbent = self.incumbent
        while self._waiting:
            key, hubs = heapq.heappop(self._waiting)
            if self.control.expired or incumbent.discards(-key):
                incumbent.leave_open(-key)
                self._waiting.clear()
                return
            self.statistics["hub_sets"] += 1
            hub_set = HubSet(self.market, np.array(sorted(hubs), dtype=np.int64))
            self.statistics["link_nodes"] += LinkSearch(hub_set, incumbent, self.control).run(-key)
            self.control.report(f"best {abs(incumbent.value):,.2f}")


def _share_out(moves: Matrix, cost: Vector, missing: int | None) -> tuple[float, Vector]:
    """A node moves to one hub only. Returns a common part, and each hub's gain beyond it."""
    if missing is None:
        prices, slack = facility_prices(moves, cost)
        return prices.sum(), -slack
    best, toll = (math.inf, 0.0, cost), np.sort(moves.sum(axis=1))[-missing]
    for _ in range(6):  # lower the Lagrangian price of opening a hub while that helps
        prices, slack = facility_prices(moves, cost + toll)
        gains = toll - slack
        bound = prices.sum() + np.sort(gains)[-missing:].sum()
        if bound >= best[0]:
            break
        best, toll = (bound, prices.sum(), gains), toll * 0.6
    return best[1:]
