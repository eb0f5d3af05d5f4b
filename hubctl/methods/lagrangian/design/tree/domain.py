"""The networks of one node: the resources that all of them have, and those that none has.

A resource is whatever a route may need and a network may lack: a hub, a link at some level, the
allocation of a node to a hub, or, for a direct link, a node's being a spoke and not a hub. Under a
limit on the investment, the direct link is one too.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.sparse.csgraph import connected_components, minimum_spanning_tree

from hubctl.core.arrays import Indices, LevelMatrix, Mask, Vector
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.tree.layout import Blocks, Layout
from hubctl.methods.lagrangian.projection import Rows

CLOSED, FREE, OPEN = range(3)
HUB_ROWS = MOST_HUBS, FEWEST_HUBS, INVESTMENT, ROOM = range(4)  # the first rows
TOLERANCE = 1e-11  # of a row, whose weights are about 1 at most


@dataclass(frozen=True)
class Domain:
    """Hubs are positions in `hubs`.

    A resource that costs nothing and competes with nothing is OPEN even while its hubs are FREE.
    So is a hub's allocation to itself, for which the hub answers.
    """

    problem: Presolved
    hubs: Indices  # the candidates that are left
    states: np.ndarray  # by resource, like the next two
    costs: Vector
    root_indices: Indices  # their places at the root
    rows: Rows
    soft_rows: Mask  # once such a row cannot bind, its links or allocations compete with nothing

    @cached_property
    def layout(self) -> Layout:
        problem = self.problem
        return Layout(
            hubs=len(self.hubs),
            nodes=problem.size if problem.limits_allocation else 0,
            pairs=len(problem.pairs.flow) if problem.buys_direct_links else 0,
            levels=len(problem.levels.cost) if problem.chooses_links else 0,
        )

    def blocks(self, values: np.ndarray) -> Blocks:
        return self.layout.blocks(values)

    @cached_property
    def free(self) -> Mask:
        return self.states == FREE

    def decided(self, closed: Mask, opened: Mask) -> "Domain | None":
        """The networks with these resources and without those, after propagation; or None."""
        domain: Domain | None = self
        while domain := domain and domain._with(closed, opened):
            if (forced := domain._forced()) is None:
                return None
            closed, opened, redundant = forced
            if not closed.any() and not opened.any():
                if not redundant.any():
                    return domain if domain._can_connect() else None
                domain = replace(domain, states=np.where(redundant, np.int8(OPEN), domain.states))
        return None

    @property
    def hub_range(self) -> tuple[int, int]:
        states, limit = self.blocks(self.states).hubs, self.rows.limit
        opened = np.count_nonzero(states == OPEN)
        return round(opened - limit[FEWEST_HUBS]), round(opened + limit[MOST_HUBS])

    def with_more_hubs_than(self, count: int, *, is_true: bool) -> "Domain":
        """Before propagation."""
        (fewest, most), limit = self.hub_range, self.rows.limit.copy()
        limit[FEWEST_HUBS if is_true else MOST_HUBS] -= (
            count + 1 - fewest if is_true else most - count
        )
        return replace(self, rows=self.rows._replace(limit=limit))

    def places_in(self, wider: "Domain") -> Indices:
        """Where each resource stands in a domain that includes this one."""
        return np.searchsorted(wider.root_indices, self.root_indices)

    def linked(self, least: int) -> LevelMatrix:
        """By hub and hub: how many of the link's levels have at least this state."""
        if not self.problem.chooses_links:
            return self.problem.linkable[np.ix_(self.hubs, self.hubs)].astype(np.int8)
        is_in = np.logical_and.accumulate(self.blocks(self.states).links >= least)
        levels = is_in.sum(axis=0, dtype=np.int8)
        return levels + levels.T if self.problem.two_way else levels

    def least_investment(self) -> float:
        """In hubs and links, once no hub is free. Two-way links must form a spanning tree."""
        paid = self.blocks(self.costs * (self.states == OPEN))
        total = float(paid.hubs.sum() + paid.links.sum())
        if not self.problem.two_way or not self.problem.chooses_links:
            return total
        costs, states = (
            self.blocks(self.costs * self.free).links[0],
            self.blocks(self.states).links[0],
        )
        ranks = 1 + np.searchsorted(np.unique(costs), costs)  # SciPy takes a cost of 0 for no link
        return total + costs[minimum_spanning_tree(ranks * (states != CLOSED)).nonzero()].sum()

    def _with(self, closed: Mask, opened: Mask) -> "Domain | None":
        """A resource opens what it needs, and a closed one closes what needs it."""
        closed, opened = closed.copy(), opened.copy()
        shut, (hubs, not_hub, allocations, _, links) = self.blocks(closed), self.blocks(opened)
        shut.hubs[:] |= not_hub
        hubs |= (
            shut.not_hub | allocations.any(axis=0) | links.any(axis=(0, 1)) | links.any(axis=(0, 2))
        )
        for level in range(1, len(links)):
            shut.links[level] |= shut.links[level - 1] & self.blocks(self.free).links[level]
            links[-level - 1] |= links[-level]
        if (closed & (opened | (self.states == OPEN))).any() or (
            opened & (self.states == CLOSED)
        ).any():
            return None
        states = np.where(closed, CLOSED, np.where(opened, OPEN, self.states)).astype(np.int8)
        kept, is_left = self.blocks(states).hubs != CLOSED, np.ones(len(states), bool)
        hubs, not_hub, allocations, _, links = self.blocks(is_left)
        hubs[:] = not_hub[:] = allocations[:] = kept
        links[:] = kept & kept[:, None]
        states[~is_left] = CLOSED
        rows = _net_of_fixed(self.rows, states, is_left.cumsum() - 1)
        left = states[is_left], self.costs[is_left], self.root_indices[is_left]
        return Domain(self.problem, self.hubs[kept], *left, rows, self.soft_rows)

    def _forced(self) -> tuple[Mask, Mask, Mask] | None:
        """What the rows close, what they open, and what they no longer keep from opening."""
        start, resource, weight, limit, is_equality = self.rows
        row = np.repeat(np.arange(len(limit)), np.diff(start))
        room = limit + TOLERANCE - np.bincount(row, np.minimum(weight, 0), len(limit))
        spare = np.bincount(row, np.maximum(weight, 0), len(limit)) - limit + TOLERANCE
        if (room < 0).any() or (spare[is_equality] < 0).any():
            return None
        is_owed = is_equality[row] & (weight > spare[row])
        closed, opened, redundant = np.zeros((3, len(self.states)), bool)
        closed[resource[weight > room[row]]] = opened[resource[is_owed | (-weight > room[row])]] = (
            True
        )
        redundant[resource[(self.soft_rows & (spare < 2 * TOLERANCE))[row]]] = True
        redundant[: len(self.hubs)] = False
        return closed, opened, redundant

    def _can_connect(self) -> bool:
        problem, is_open = self.problem, self.blocks(self.states).hubs == OPEN
        if not problem.two_way or is_open.sum() <= 1 or problem.is_quadratic_assignment:
            return True
        groups = connected_components(self.linked(FREE), directed=False)[1]
        return len(set(groups[is_open])) <= 1


def _net_of_fixed(rows: Rows, states: np.ndarray, places: Indices) -> Rows:
    """Over the free resources alone, at their new `places`."""
    start, resource, weight, limit, is_equality = rows
    row, state = np.repeat(np.arange(len(limit)), np.diff(start)), states[resource]
    limit, free = limit - np.bincount(row, weight * (state == OPEN), len(limit)), state == FREE
    start = np.append(0, free.cumsum())[start]
    return Rows(start, places[resource[free]], weight[free], limit, is_equality)
