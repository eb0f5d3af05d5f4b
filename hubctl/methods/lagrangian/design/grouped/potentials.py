"""The potentials of all edges, with the groups that share them."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Self, TypeVar

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, Matrix, ShortCube
from hubctl.core.clock import check_clock
from hubctl.core.control import Control
from hubctl.methods.common.threads import map_in_threads
from hubctl.methods.lagrangian.design.grouped import sinkhorn
from hubctl.methods.lagrangian.design.grouped.groups import Groups
from hubctl.methods.lagrangian.design.grouped.shortlists import (
    NEW,
    Origins,
    Shortlists,
    carried_over,
)
from hubctl.methods.lagrangian.design.pairwise.batches import LANES, batch_count
from hubctl.methods.lagrangian.family import Step

Done = TypeVar("Done")
Valid = Iterator[tuple[IndexMatrix, Matrix]]  # some edges, and their potentials by edge and hub

AT_ONCE = 1e5  # the valid potentials that are made in one call, few enough to stay in the cache


@dataclass(frozen=True)
class Potentials:
    """The potentials as the ascent moves them. They change in place, and need not be valid."""

    groups: Groups
    lists: Shortlists
    paths: Matrix  # the unit cost between hubs, without shortcuts
    value: ShortCube  # by group, slot and place on the group's shortlist
    velocity: ShortCube  # the last move of each value

    @classmethod
    def none(cls, groups: Groups, lists: Shortlists, paths: Matrix) -> Self:
        """Potentials that are all zero."""
        shape = (groups.size, groups.traffic.shape[1], lists.hubs.shape[1])
        return cls(groups, lists, paths, np.zeros(shape, np.float32), np.zeros(shape, np.float32))

    @property
    def effort(self) -> float:
        """The work of one round, in rough nanoseconds."""
        first, second = self.lists.length[self.groups.edges[:, ::2].T]
        return float(first @ second / 4 + 5 * (first + second).sum())

    def origins(self, lists: Shortlists, parents: Indices, kept: Indices) -> Origins:
        """For new groups, each of which comes from a parent, among the hubs that are `kept`."""
        old_groups, old_slots, _ = self.value.shape
        has_arriving_slots = old_slots > old_groups
        slots = np.append(parents, old_groups + parents) if has_arriving_slots else parents
        return Origins(parents, slots, lists.places_in(self.lists, parents, kept))

    def for_groups(
        self, groups: Groups, lists: Shortlists, paths: Matrix, origins: Origins
    ) -> "Potentials":
        """The potentials of new groups."""
        value = carried_over(self.value, origins, 0.0)
        sinkhorn.fill_in(value, lists, origins.places == NEW, groups.edges, paths)
        return Potentials(groups, lists, paths, value, carried_over(self.velocity, origins, 0.0))

    def ascend(self, wanted: ShortCube, step: Step, control: Control) -> None:
        """Take one step toward the shares of each edge's flow that the customers want."""
        transfer = sinkhorn.in_bits(self.paths, step.temperature)

        def move(edges: IndexMatrix) -> None:
            check_clock(control)
            sinkhorn.ascend(self.value, self.velocity, self.lists, edges, wanted, transfer, step)

        map_in_threads(move, self._batches(batch_count(4 * self.effort)), control.threads)

    def with_valid(self, work: Callable[[Valid], Done], control: Control) -> list[Done]:
        """Work through potentials near these that give a true bound, in double precision.

        They come in lanes that depend on the problem alone, so no result depends on the threads.
        """
        paths_back = self.paths.T.copy()
        at_once = math.ceil(AT_ONCE / len(self.paths))

        def valid(lane: IndexMatrix) -> Valid:
            for first in range(0, len(lane), at_once):
                check_clock(control)
                edges = lane[first : first + at_once]
                yield (
                    edges,
                    sinkhorn.validate(self.value, self.lists, edges, self.paths, paths_back),
                )

        lanes = min(batch_count(self.value.size * len(self.paths)), LANES)
        return map_in_threads(work, list(map(valid, self._batches(lanes))), control.threads)

    def _batches(self, count: int) -> list[IndexMatrix]:
        """The edges in so many parts, which share no potentials."""
        return np.array_split(self.groups.edges, count)
