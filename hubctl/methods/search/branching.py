"""Branch and bound: improve a region's split, drop what its bounds rule out, divide the rest."""

import math
from typing import NamedTuple

import numpy as np

from hubctl.methods.common import cooling
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.common.tree import Tree
from hubctl.methods.search.batches import Batches
from hubctl.methods.search.bounds import Bounds, find_bounds
from hubctl.methods.search.capacities import Router, route_exactly
from hubctl.methods.search.effort import Effort
from hubctl.methods.search.heuristic import Heuristic
from hubctl.methods.search.hub_set import HubSet, Plan, ceiling
from hubctl.methods.search.market import Market
from hubctl.methods.search.region import OPEN, Region
from hubctl.methods.search.sharing import Split
from hubctl.solvers.clock import Stopped

ROUNDS = 10  # of bids between two bounds
REHEARSAL = 15  # rounds with free links, before the first real one
WIDTH = 200  # nodes that may wait with their parents' prices
STALE = 1e4  # prices from a temperature this far above the gap would never settle
URGENCY = 4.0, 0.0, 0.1, 1.0  # of branching on a hub, a spoke, an allocation and a link


class Node(NamedTuple):
    region: Region
    parent: Split | None


class Search:
    def __init__(self, market: Market, incumbent: Incumbent[Plan]) -> None:
        self.market, self.incumbent, control = market, incumbent, incumbent.control
        self.control = control
        self.effort = Effort(control)
        self.heuristic = Heuristic(market, self.incumbent, self.effort)
        self.tree: Tree[Node] = Tree(self.incumbent, control, WIDTH)
        self.batches = Batches(market.pairs, len(market.sites.candidates), control)
        self.statistics = {"hub_nodes": 0, "hub_sets": 0, "link_nodes": 0, "rounds": 0}
        self._flow = float(market.flows.sum()) or 1.0
        self._bound = math.inf  # of the node being worked on

    def run(self) -> None:
        """Leave the best network, and a bound on all, in the incumbent."""
        if not (whole := Region.whole(self.market)):
            return
        self.heuristic.start()
        self.tree.add(ceiling(self.market), Node(whole, None))
        self.incumbent.tighten(self.tree.bound)
        for bound, node in self.tree:
            self._bound, hubs_are_free = bound, node.region.parts(node.region.free)[0].any()
            self.statistics["hub_nodes" if hubs_are_free else "link_nodes"] += 1
            try:
                self._expand(node)
            except Stopped:
                self.incumbent.leave_open(self._bound)
        self.statistics["hub_sets"] = len(self.heuristic.visited)

    @property
    def _gap(self) -> float:
        """For each unit of flow: how far prices may still have to move."""
        return (self._bound - self.incumbent.value) / self._flow

    def _expand(self, node: Node) -> None:
        region: Region | None = node.region
        split, schedule = node.parent, cooling.Cooling(self._temperature(node))
        while region and region.free.any():
            if split is None or split.temperature > STALE * self._gap:
                split = Split(region, self.batches)
                schedule.temperature = min(schedule.temperature, self._gap)
                if region is node.region and not node.parent and self.market.chooses_links:
                    split.rehearse(REHEARSAL, schedule.temperature)
                    schedule.temperature *= cooling.COOLING
            elif region is not split.region:
                split = split.within(region)
            bounds = self._improve(split, schedule)
            if self.incumbent.discards(self._bound):
                return
            region = self._reduced(region, bounds)
            if region and region.free.any() and schedule.has_stalled(self._gap):
                self._branch(split if region is split.region else split.within(region))
                return
        if region:
            self._finish(region)

    def _temperature(self, node: Node) -> float:
        if self.incumbent.plan:
            return self._gap * (cooling.RESUMED if node.parent else cooling.FIRST)
        if node.parent:
            return node.parent.temperature / cooling.COOLING**cooling.PATIENCE
        cheapest = self.market.sites.cost[node.region.hubs].min(initial=abs(self._bound))
        return cooling.FIRST * (abs(self._bound) + cheapest) / self._flow or 1.0

    def _improve(self, split: Split, schedule: cooling.Cooling) -> Bounds:
        region, pairs = split.region, len(self.market.pairs.flow)
        split.improve(ROUNDS, schedule.temperature)
        bounds = find_bounds(split)
        self._bound = min(self._bound, bounds.profit)
        self.statistics["rounds"] += ROUNDS
        if self._bound > self.incumbent.cutoff:
            self.effort.earn(ROUNDS, pairs, len(region.hubs), split.size)
            self.heuristic.round(region, split.values)
            is_dense = split.size > 1.5 * pairs * len(region.hubs)
            schedule.record(bounds.profit / self._flow, self._gap, is_dense=is_dense)
        self.incumbent.tighten(max(self._bound, self.tree.bound))
        return bounds

    def _reduced(self, region: Region, bounds: Bounds) -> Region | None:
        closed, opened, free = np.zeros_like(region.free), np.zeros_like(region.free), region.free
        closed[free] = self.incumbent.discards_each(bounds.if_open[free])
        opened[free] = self.incumbent.discards_each(bounds.if_closed[free])
        return region.decided(closed, opened) if closed.any() or opened.any() else region

    def _branch(self, split: Split) -> None:
        region, values = split.region, split.values
        doubt = np.minimum(values, 1 - values) + 1e-9
        for part, urgency in zip(region.parts(doubt), URGENCY, strict=True):
            part *= urgency
        choice = np.arange(len(doubt)) == np.where(region.free, doubt, -1).argmax()
        none = np.zeros_like(choice)
        without, having = region.decided(choice, none), region.decided(none, choice)
        for child in (without, having) if values[choice] > 0.5 else (having, without):
            if child:
                self.tree.add(self._bound, Node(child, split))

    def _finish(self, region: Region) -> None:
        """Offer the one network of a region with nothing free."""
        market, hub_set = self.market, HubSet(self.market, region.hubs, self.effort)
        is_allocated = region.parts(region.states)[2] == OPEN
        uses = hub_set.allocate(is_allocated if market.limits_allocation else 0.0)
        plan = hub_set.plan(region.linked(OPEN), uses)
        if market.capacity is not None:
            route_exactly(Router(market, plan, self.control), self.incumbent)
        elif plan.profit > self.incumbent.value:
            plan = hub_set.with_link_count(plan)
            self.incumbent.offer(plan.profit, plan)
