"""The networks of one node: the resources that all of them have, and those that none has.

A resource is whatever a route may need and a network may lack: a hub, a link at some level, the
allocation of a node to a hub, or, for a direct link, a node's not being a hub. If direct links
compete in a row, each is one too.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, LevelMatrix, Mask, Vector
from hubctl.core.late_imports import csgraph
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.tree.layout import Blocks, Layout
from hubctl.methods.lagrangian.projection import Projection, Rows

CLOSED, FREE, OPEN = range(3)
MOST_HUBS, FEWEST_HUBS, FIRST_SIDE_ROW = range(3)  # places among the rows
DEAR = 1e8  # pairs times hubs squared
TOLERANCE = 1e-11  # of a row, whose weights are about 1 at most


class Consequences(NamedTuple):
    """What the rows say about the free resources."""

    closed: Mask
    opened: Mask
    redundant: Mask  # those that compete with nothing any more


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
    root_indices: Indices
    rows: Rows
    soft_rows: Mask  # their resources are for free, once such a row cannot bind

    @cached_property
    def layout(self) -> Layout:
        return layout_of(self.problem, len(self.hubs))

    def blocks(self, values: np.ndarray) -> Blocks:
        return self.layout.blocks(values)

    @cached_property
    def free(self) -> Mask:
        return self.states == FREE

    @property
    def open_hubs(self) -> Mask:
        return self.states[: len(self.hubs)] == OPEN

    @property
    def free_hubs(self) -> Mask:
        return self.free[: len(self.hubs)]

    @property
    def has_dear_rounds(self) -> bool:
        """Whether a round over all pairs and hubs takes a tenth of a second or so."""
        return len(self.problem.pairs.flow) * len(self.hubs) ** 2 > DEAR

    @property
    def hub_range(self) -> tuple[int, int]:
        """The fewest and the most hubs that its networks can have."""
        opened, limit = np.count_nonzero(self.open_hubs), self.rows.limit
        most = round(opened + limit[MOST_HUBS])
        if self.rows.is_equality[MOST_HUBS]:
            return most, most
        return round(opened - limit[FEWEST_HUBS]), most

    def decided(self, closed: Mask, opened: Mask) -> "Domain | None":
        """The networks with these resources and without those, after propagation; or None."""
        domain: Domain | None = self
        while domain := domain and domain._with(closed, opened):
            if (consequences := domain._consequences()) is None:
                return None
            closed, opened, redundant = consequences
            if closed.any() or opened.any():
                continue
            if not redundant.any():
                return domain if domain._can_connect() else None
            domain = replace(domain, states=np.where(redundant, np.int8(OPEN), domain.states))
        return None

    def with_more_hubs_than(self, count: int, *, is_true: bool) -> "Domain":
        """The networks that have more than so many hubs, or the others, before propagation."""
        fewest, most = self.hub_range
        limit = self.rows.limit.copy()
        if is_true:
            limit[FEWEST_HUBS] -= count + 1 - fewest
        else:
            limit[MOST_HUBS] -= most - count
        return replace(self, rows=self.rows._replace(limit=limit))

    def places_in(self, wider: "Domain") -> Indices:
        """Where each resource stands in a domain that includes this one."""
        return np.searchsorted(wider.root_indices, self.root_indices)

    def narrowed(self, projection: Projection, wider: "Domain") -> Projection:
        """A wider domain's projection for this one. Only free resources are paid for."""
        places = self.places_in(wider)
        return projection._replace(
            logs=np.where(self.free, projection.logs[places], 0.0),
            shifts=np.where(self.free, projection.shifts[places], np.inf),
            row_prices=np.where(np.diff(self.rows.start) > 0, projection.row_prices, 0.0),
        )

    def linked(self, least: int) -> LevelMatrix:
        """By hub and hub: how many of the link's levels have at least this state."""
        if not self.problem.chooses_links:
            return self.problem.linkable[np.ix_(self.hubs, self.hubs)].astype(np.int8)
        is_in = np.logical_and.accumulate(self.blocks(self.states).links >= least)
        levels = is_in.sum(axis=0, dtype=np.int8)
        return levels + levels.T if self.problem.two_way else levels

    def least_fixed_cost(self) -> float:
        """A lower bound on the cost of hubs and links, once no hub is free."""
        is_paid = (self.states == OPEN) | (self.free & (self.costs < 0))
        paid = self.blocks(np.where(is_paid, self.costs, 0.0))
        total = self.problem.base_cost + float(paid.hubs.sum() + paid.links.sum())
        if not self.problem.two_way or not self.problem.chooses_links:
            return total
        # Two-way links must include a spanning tree.
        costs = self.blocks(np.where(self.free, self.costs, 0.0)).links[0]
        is_possible = self.blocks(self.states).links[0] != CLOSED
        ranks = 1 + np.searchsorted(np.unique(costs), costs)  # SciPy takes a cost of 0 for no link
        tree = csgraph.minimum_spanning_tree(np.where(is_possible, ranks, 0))
        return total + costs[tree.nonzero()].sum()

    def _with(self, closed: Mask, opened: Mask) -> "Domain | None":
        """These resources fixed, with what they need. The hubs that close are dropped."""
        closed, opened = self._with_needs(closed, opened)
        is_open, is_closed = self.states == OPEN, self.states == CLOSED
        if (closed & (opened | is_open)).any() or (opened & is_closed).any():
            return None
        states = self.states.copy()
        states[closed] = CLOSED
        states[opened] = OPEN

        hub_is_left = self.blocks(states).hubs != CLOSED
        is_left = np.ones(len(states), bool)
        left = self.blocks(is_left)
        left.hubs[:] = left.not_hub[:] = left.allocations[:] = hub_is_left
        left.links[:] = hub_is_left & hub_is_left[:, None]
        states[~is_left] = CLOSED
        return Domain(
            problem=self.problem,
            hubs=self.hubs[hub_is_left],
            states=states[is_left],
            costs=self.costs[is_left],
            root_indices=self.root_indices[is_left],
            rows=_net_of_fixed(self.rows, states, is_left.cumsum() - 1),
            soft_rows=self.soft_rows,
        )

    def _with_needs(self, closed: Mask, opened: Mask) -> tuple[Mask, Mask]:
        """A resource opens what it needs, and a closed one closes what needs it."""
        closed, opened = closed.copy(), opened.copy()
        closing, opening = self.blocks(closed), self.blocks(opened)
        closing.hubs[:] |= opening.not_hub
        opening.hubs[:] |= closing.not_hub | opening.allocations.any(axis=0)
        opening.hubs[:] |= opening.links.any(axis=(0, 1)) | opening.links.any(axis=(0, 2))
        for level in range(1, len(opening.links)):
            closing.links[level] |= closing.links[level - 1] & self.blocks(self.free).links[level]
            opening.links[-level - 1] |= opening.links[-level]
        return closed, opened

    def _consequences(self) -> Consequences | None:
        """None if some row cannot be kept."""
        start, resource, weight, limit, is_equality = self.rows
        row = np.repeat(np.arange(len(limit)), np.diff(start))
        # How far the least activity is below the limit, and how far the greatest is above it
        room = limit + TOLERANCE - np.bincount(row, np.minimum(weight, 0), len(limit))
        excess = np.bincount(row, np.maximum(weight, 0), len(limit)) - limit + TOLERANCE
        if (room < 0).any() or (excess[is_equality] < 0).any():
            return None
        closed, opened, redundant = np.zeros((3, len(self.states)), bool)
        closed[resource[weight > room[row]]] = True
        opened[resource[-weight > room[row]]] = True
        opened[resource[is_equality[row] & (weight > excess[row])]] = True

        may_bind = excess >= 2 * TOLERANCE
        redundant[resource[(self.soft_rows & ~may_bind)[row]]] = True
        side_rows = slice(FIRST_SIDE_ROW, FIRST_SIDE_ROW + len(self.problem.side_rows))
        in_side_rows = slice(start[side_rows.start], start[side_rows.stop])
        redundant[resource[in_side_rows][may_bind[row[in_side_rows]]]] = False
        redundant[: len(self.hubs)] = False
        return Consequences(closed, opened, redundant)

    def _can_connect(self) -> bool:
        problem, is_open = self.problem, self.open_hubs
        if not problem.two_way or is_open.sum() <= 1 or problem.groups_nodes:
            return True
        may_link = self.linked(FREE)
        first, *others = np.flatnonzero(is_open)
        if may_link[first, others].all():  # the usual case, and far quicker to tell
            return True
        _, groups = csgraph.connected_components(may_link, directed=False)
        return len(set(groups[is_open])) <= 1


def layout_of(problem: Presolved, hubs: int) -> Layout:
    return Layout(
        hubs=hubs,
        nodes=problem.size if problem.limits_allocation else 0,
        pairs=len(problem.pairs.flow) if problem.buys_direct_links else 0,
        levels=len(problem.levels.cost) if problem.chooses_links else 0,
    )


def _net_of_fixed(rows: Rows, states: np.ndarray, places: Indices) -> Rows:
    """The rows over the free resources alone, at their new `places`."""
    start, resource, weight, limit, is_equality = rows
    row = np.repeat(np.arange(len(limit)), np.diff(start))
    state = states[resource]
    limit = limit - np.bincount(row, np.where(state == OPEN, weight, 0.0), len(limit))
    is_free = state == FREE
    start = np.append(0, is_free.cumsum())[start]
    return Rows(start, places[resource[is_free]], weight[is_free], limit, is_equality)
