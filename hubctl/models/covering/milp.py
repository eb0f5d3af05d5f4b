"""The formulations of Alumur (2009), with her equation numbers.

With t(i, k) the time between two nodes, the variables are

    z(k)        `hub`       k is a hub, for the cost f(k)
    x(i, k)     `allocate`  node i is allocated to hub k
    y(k, l)     `link`      hubs k and l have a link, for the cost g(k, l)
    r(k)        `radius`    the longest time between hub k and one of its nodes
    d(k, l)     `span`      the discounted time between two hubs, over the links

and the model is

    minimise    sum of f z + g y, or for `center` beta                          (3.1), (5.1)
    subject to  each node has one hub, and each link joins two hubs
                r(k) >= t(i, k) x(i, k)                                                (3.7)
                r(k) + d(k, l) + r(l) <= beta, for all hubs k and l                    (5.8)

Chapter 5 measures d(k, l) along a spanning tree that is rooted at k, (5.2) to (5.5). Chapter 3,
for `three-stop`, gives each two hubs a link or one hub between them, (3.3) to (3.9).
"""

from itertools import permutations

import numpy as np
from pulp import LpVariable, lpSum

from hubctl.core.control import Control
from hubctl.core.geometry import shortest_paths
from hubctl.models.common.formulation import Variables, total
from hubctl.models.covering.problem import CoveringProblem
from hubctl.models.incomplete.milp import IncompleteFormulation, clipped
from hubctl.models.incomplete.problem import ROUNDING


class CoveringFormulation(IncompleteFormulation):
    """The MILP of `covering`, `three-stop` and `center`."""

    def __init__(self, problem: CoveringProblem, control: Control, journey_limit: float) -> None:
        """Build the model. `journey_limit` is beta, or for `center` that of a known network."""
        super().__init__(
            problem.settings.model,
            problem.sites,
            hub_count=problem.hub_count,
            link_count=problem.link_count,
            control=control,
        )
        self.problem = problem
        self.big_m = min(journey_limit, problem.longest_possible) * (1 + ROUNDING)
        self.legs = clipped(problem.legs, self.big_m)
        self.beta: LpVariable | float = self.big_m
        if problem.is_center:
            self.beta = self.amounts("beta", [()], high=self.big_m)[()]
            self.set_objective(lpSum([self.beta]))
        else:
            self.set_objective(self.hub_costs + self.link_costs(problem.link_cost))
        self._add_radii()
        if problem.is_three_stop:
            self._add_stops()
        else:
            span = self._add_spanning_trees()
            self._add_valid_inequalities(span)

    def _add_radii(self) -> None:
        access = clipped(self.problem.times, self.big_m)
        self.radius = self.amounts("radius", self.candidates, high=self.big_m / 2)
        for (i, k), is_allocated in self.allocate.items():
            covers = self.radius[k] >= float(access[i, k]) * is_allocated
            self.require("radius_covers", (i, k), covers)  # (3.7)
        for k, radius in self.radius.items():
            self.require("journey_within_hub", k, 2 * radius <= self.beta)

    def _add_spanning_trees(self) -> Variables:
        """Add a tree for each hub, and return the spans that are measured along it.

        tree[k, i, j] says that the tree rooted at hub k has the arc from i to j.
        """
        hubs = self.candidates
        span = self.amounts("span", self.arcs, high=self.big_m)
        tree = self.binaries("tree", ((k, i, j) for k in hubs for i, j in self.arcs if j != k))
        self.connect_hubs()  # the spans rule out cycles only over links that take time
        for k, j in self.arcs:
            entering = lpSum(tree[k, i, j] for i in hubs if i != j)
            open_ends = self.hub[k] + self.hub[j]
            self.require("tree_reaches_hub", (k, j), entering >= open_ends - 1)  # (5.2)
            self.require("tree_enters_once", (k, j), entering <= self.hub[k])  # (5.3)
            journey = self.radius[k] + span[k, j] + self.radius[j]
            limit = self.beta + self.big_m * (2 - open_ends)
            self.require("journey_within_beta", (k, j), journey <= limit)  # (5.8)
        for (k, i, j), in_tree in tree.items():
            either_way = in_tree + tree.get((k, j, i), 0)
            self.require("tree_needs_link", (k, i, j), either_way <= self.link_of(i, j))  # (5.4)
            leg = float(self.legs[i, j])
            arrival = span.get((k, i), 0) + leg - (self.big_m + leg) * (1 - in_tree)
            self.require("span_adds_up", (k, i, j), span[k, j] >= arrival)  # (5.5*)
        return span

    def _add_valid_inequalities(self, span: Variables) -> None:
        """Add section 5.1's A to D, with shortest paths so that they hold without a metric."""
        letters = self.problem.settings.inequalities
        hubs = self.candidates
        legs = self.legs[np.ix_(hubs, hubs)]
        least = shortest_paths(legs)
        for (a, k), (b, l) in permutations(enumerate(hubs), 2):
            is_unlinked = 1 - self.link_of(k, l)
            if "A" in letters:
                direct = min(float(least[a, b]), self.big_m)
                self.require("span_at_least_direct", (k, l), span[k, l] >= direct)
            if "B" in letters and len(hubs) > 2:
                by_third_hub = np.delete(least[a] + least[b], [a, b])
                detour = min(float(by_third_hub.min()), self.big_m)
                self.require("span_at_least_detour", (k, l), span[k, l] >= detour * is_unlinked)
            if "D" in letters:
                over_link = float(legs[a, b]) + self.big_m * is_unlinked
                self.require("span_at_most_link", (k, l), span[k, l] <= over_link)
        if "C" in letters:
            links_of_tree = lpSum(self.hub.values()) - 1
            self.require("enough_links", (), lpSum(self.link.values()) >= links_of_tree)

    def _add_stops(self) -> None:
        """Give each two hubs a way with at most one hub between them.

        stop[k, m, l] says that the way from k to l is over m; m = k is the direct link.
        """
        radius = self.radius
        for k, l in self.arcs:
            stop = self.binaries("stop", ((k, m, l) for m in self.candidates if m != l))
            both_open = self.hub[k] + self.hub[l] - 1
            self.require("choose_stop", (k, l), lpSum(stop.values()) >= both_open)  # (3.3)
            for key, is_stop in stop.items():
                _, m, _ = key
                self.require("last_leg_needs_link", key, is_stop <= self.link_of(m, l))  # (3.4)
                if m == k:
                    continue
                self.require("first_leg_needs_link", key, is_stop <= self.link_of(k, m))  # (3.4)
                after_waiting = radius[m] + float(self.legs[m, l]) * is_stop + radius[l]
                self.require("wait_within_beta", key, after_waiting <= self.beta)  # (3.9)
            driven = total((y, self.legs[k, m] + self.legs[m, l]) for (_, m, _), y in stop.items())
            journey = radius[k] + driven + radius[l]
            self.require("journey_within_beta", (k, l), journey <= self.beta)  # (3.8), (3.9)
