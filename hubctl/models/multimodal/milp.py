"""A path formulation of chapter 6 of Alumur (2009).

We could not obtain that chapter's formulas, so this follows its prose, and has no equation numbers.
Beside the hubs, the links and the allocation, the variables are

    air_link[a, b]              the link is flown
    air_hub[k]                  k is an air hub
    step[k, l, a, b, mode]      the path from hub k to hub l goes from a to b by that mode
    between[c, k, l]            the share of commodity c that has the first hub k and the last hub l
    carry[g, k, l, a, b, mode]  the share of group g's flow that takes that step
    radius[s, k]                the longest access to hub k among the nodes of service s

and the model is

    minimise    the cost of hubs, links, access and the flow on the steps
    subject to  p hubs, and q air links, each between two air hubs
                each two hubs have one path, over links of its steps' modes
                all flow between two hubs follows their path
                radius[s, k] + the time of the path + radius[s, l] <= the beta of service s

A commodity is the flow from one origin. Unless volumes differ by orders of magnitude, one group has
all commodities.
"""

from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from itertools import permutations, product
from typing import NamedTuple

import numpy as np
from pulp import LpAffineExpression, lpSum

from hubctl.core.control import Control
from hubctl.models.common.base import Solution, numbered
from hubctl.models.common.formulation import (
    Commodity,
    Variables,
    by_magnitude,
    chosen,
    commodities,
    total,
)
from hubctl.models.incomplete.milp import IncompleteFormulation, clipped
from hubctl.models.incomplete.problem import ROUNDING
from hubctl.models.multimodal.problem import AIR, GROUND, MultimodalProblem, Service
from hubctl.solvers.milp import require_room

LEAVES = 1
ARRIVES = -1


class _Step(NamedTuple):
    """One arc of the path between two hubs, in one mode."""

    first_hub: int
    last_hub: int
    tail: int
    head: int
    mode: int


class MultimodalFormulation(IncompleteFormulation):
    """The MILP of `multimodal`."""

    def __init__(self, problem: MultimodalProblem, control: Control) -> None:
        super().__init__(
            "multimodal",
            problem.sites,
            hub_count=problem.hub_count,
            link_count=None,
            control=control,
        )
        self.problem = problem
        self._add_air_links()
        self.step = self.binaries("step", self._possible_steps())
        self._trace_paths()
        for number, service in enumerate(problem.services):
            self._meet_time_bound(number, service)
        transfer_costs = self._send_flows()
        self.set_objective(transfer_costs + self._fixed_and_access_costs())

    def solution(self) -> Solution:
        next_stop = {(k, l, tail): head for k, l, tail, head, _ in chosen(self.step)}
        paths = []
        for k, l in permutations(chosen(self.hub), 2):
            path = [k]
            while path[-1] != l:
                path.append(next_stop[k, l, path[-1]])
            paths.append(numbered(path))
        air_links = [numbered(link) for link in chosen(self.air_link)]
        return super().solution() | {"air_links": air_links, "paths": paths}

    def _add_air_links(self) -> None:
        self.air_link = self.binaries("air_link", self.link)
        self.air_hub = self.binaries("air_hub", self.candidates)
        for link, is_flown in self.air_link.items():
            self.require("air_link_is_link", link, is_flown <= self.link[link])
            for end in link:
                self.require("air_link_needs_air_hub", (*link, end), is_flown <= self.air_hub[end])
        if self.link:
            flown = lpSum(self.air_link.values())
            self.require("air_link_count", (), flown == self.problem.air_count)

    def _possible_steps(self) -> Iterator[_Step]:
        """The steps that paths may take. None returns to its first hub, or leaves its last."""
        for (k, l), (tail, head), mode in product(self.arcs, self.arcs, (GROUND, AIR)):
            if self.problem.is_complete:
                is_possible = (tail, head) == (k, l)
            else:
                is_possible = head != k and tail != l
            if is_possible:
                yield _Step(k, l, tail, head, mode)

    @cached_property
    def _steps_at(self) -> dict[tuple[int, int, int], list[tuple[_Step, int]]]:
        """By a path's two hubs and a node before its end: the steps there, each with its sign."""
        steps = defaultdict(list)
        for step in self.step:
            steps[step.first_hub, step.last_hub, step.tail].append((step, LEAVES))
            steps[step.first_hub, step.last_hub, step.head].append((step, ARRIVES))
        return {(k, l, node): signed for (k, l, node), signed in steps.items() if node != l}

    def _trace_paths(self) -> None:
        """Make the steps of each two hubs one path over the links."""
        for step, is_taken in self.step.items():
            link = min(step.tail, step.head), max(step.tail, step.head)
            is_flown = self.air_link[link]
            has_mode = is_flown if step.mode == AIR else self.link[link] - is_flown
            self.require("step_needs_link", step, is_taken <= has_mode)
        for (k, l, node), steps in self._steps_at.items():
            net_leaving = total((self.step[step], sign) for step, sign in steps)
            leaving = lpSum(self.step[step] for step, sign in steps if sign == LEAVES)
            if node == k:
                self.require("path_starts", (k, l), net_leaving >= self.hub[k] + self.hub[l] - 1)
            else:
                self.require("path_goes_on", (k, l, node), net_leaving == 0)
            self.require("path_never_forks", (k, l, node), leaving <= 1)

    def _meet_time_bound(self, number: int, service: Service) -> None:
        """Keep the journeys among a service's nodes within its beta."""
        problem = self.problem
        beta = service.beta * (1 + ROUNDING)
        access = clipped(problem.access_time, beta)
        link_time = clipped(problem.link_time, beta)
        keys = [(number, k) for k in self.candidates]
        radius = self.amounts("radius", keys, high=min(beta / 2, float(access.max())))
        is_used = self.amounts("used", keys, high=1)
        for (i, k), is_allocated in self.allocate.items():
            if service.members[i]:
                covers = radius[number, k] >= float(access[i, k]) * is_allocated
                self.require("radius_covers", (number, i, k), covers)
                self.require("service_uses_hub", (number, i, k), is_used[number, k] >= is_allocated)

        timed_steps = defaultdict(list)
        for (k, l, tail, head, mode), is_taken in self.step.items():
            timed_steps[k, l].append((is_taken, link_time[mode, tail, head]))
        # The first service has all nodes, so it uses every open hub and needs no big M.
        big_m = 0.0 if number == 0 else float(link_time.max() * (problem.hub_count - 1))
        for (k, l), terms in timed_steps.items():
            journey = radius[number, k] + total(terms) + radius[number, l]
            unused_ends = 2 - is_used[number, k] - is_used[number, l]
            limit = beta + big_m * unused_ends
            self.require("journey_within_bound", (number, k, l), journey <= limit)

    def _send_flows(self) -> LpAffineExpression:
        """Send all flow along the paths, and return its cost between the hubs."""
        everything = list(commodities(self.problem.flows))
        groups = by_magnitude(np.array([commodity.volume for commodity in everything]))
        return lpSum(
            self._send_group(number, [everything[at] for at in group])
            for number, group in enumerate(groups)
        )

    def _send_group(self, number: int, group: list[Commodity]) -> LpAffineExpression:
        """Send commodities of like volume along the paths, and return the cost."""
        volume = sum(commodity.volume for commodity in group)
        splits = [(self._split(commodity), commodity.volume / volume) for commodity in group]
        carry = self.amounts("carry", ((number, *step) for step in self.step))
        carried = dict(zip(self.step, carry.values(), strict=True))
        for step, share in carried.items():
            self.require("carry_needs_step", (number, *step), share <= self.step[step])
        for (k, l, node), steps in self._steps_at.items():
            net_leaving = total((carried[step], sign) for step, sign in steps)
            starting = LpAffineExpression()
            if node == k:
                starting = total((between[k, l], weight) for between, weight in splits)
            self.require("flow_balance", (number, k, l, node), net_leaving == starting)
        unit_cost = self.problem.unit_cost
        return total(
            (share, volume * unit_cost[step.mode, step.tail, step.head])
            for step, share in carried.items()
        )

    def _split(self, commodity: Commodity) -> Variables:
        """A commodity's shares by first and last hub, linearised as by Ernst and Krishnamoorthy."""
        hubs = self.candidates
        name = commodity.name
        between = self.amounts("between", product([name], hubs, hubs))
        for k in hubs:
            leaving = lpSum(between[name, k, l] for l in hubs)
            arriving = lpSum(between[name, l, k] for l in hubs)
            bound_for = total((self.allocate[j, k], share) for j, share in commodity.shares.items())
            self.require("leave_own_hub", (name, k), leaving == self.allocate[commodity.origin, k])
            self.require("reach_their_hub", (name, k), arriving == bound_for)
        return {(k, l): share for (_, k, l), share in between.items()}

    def _fixed_and_access_costs(self) -> LpAffineExpression:
        """The cost of hubs, links and allocations. Air costs the surcharge over ground."""
        problem = self.problem
        ground = problem.link_cost[GROUND]
        air = problem.link_cost[AIR]
        surcharge = np.subtract(air, ground, out=air.copy(), where=ground < np.inf)
        access = problem.allocation_cost
        terms = [
            (is_air_hub, problem.air_hub_cost[k] - problem.sites.cost[k])
            for k, is_air_hub in self.air_hub.items()
        ]
        terms += [(is_built, ground[link]) for link, is_built in self.link.items()]
        terms += [(is_flown, surcharge[link]) for link, is_flown in self.air_link.items()]
        terms += [(is_allocated, access[key]) for key, is_allocated in self.allocate.items()]
        return self.hub_costs + total(terms)


def formulate(problem: MultimodalProblem, control: Control) -> MultimodalFormulation:
    """The MILP of a problem. Raises TooLargeError if it would not fit in memory."""
    nodes = len(problem.flows)
    hubs = len(problem.sites.candidates)
    require_room(24 * hubs**4 + nodes * hubs * (3 * hubs + nodes), control)
    return MultimodalFormulation(problem, control)
