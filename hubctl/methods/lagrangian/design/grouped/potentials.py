"""The potentials of all edges, with the groups that share them."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from hubctl.core.arrays import Cube, IndexMatrix, Indices, MaskMatrix, Matrix, ShortCube
from hubctl.core.clock import check_clock
from hubctl.core.control import Control
from hubctl.methods.common.threads import map_in_threads
from hubctl.methods.lagrangian.design.grouped import sinkhorn
from hubctl.methods.lagrangian.design.grouped.groups import Groups, membership
from hubctl.methods.lagrangian.design.pairwise.batches import batch_count
from hubctl.methods.lagrangian.family import Step


@dataclass(frozen=True)
class Potentials:
    """The potentials as the ascent moves them. They change in place, and need not be valid."""

    groups: Groups
    paths: Matrix  # the unit cost between hubs
    value: ShortCube  # by group, slot and hub
    velocity: ShortCube  # the last move of each value

    @classmethod
    def none(cls, groups: Groups, paths: Matrix) -> Self:
        """Potentials that are all zero."""
        shape = (groups.size, groups.traffic.shape[1], len(paths))
        return cls(
            groups=groups,
            paths=paths,
            value=np.zeros(shape, np.float32),
            velocity=np.zeros(shape, np.float32),
        )

    def copy(self) -> Self:
        return replace(self, value=self.value.copy(), velocity=self.velocity.copy())

    def for_hubs(self, kept: Indices, paths: Matrix) -> Self:
        """The potentials of the hubs that are kept, between which the costs are now `paths`."""
        return replace(
            self,
            paths=paths,
            value=self.value.take(kept, axis=2),
            velocity=self.velocity.take(kept, axis=2),
        )

    def for_groups(self, groups: Groups, parents: Indices) -> Self:
        """The potentials of new groups, each of which starts from those of its parent."""
        old_groups, old_slots, _ = self.value.shape
        slots = parents
        has_arriving_slots = old_slots > old_groups
        if has_arriving_slots:
            slots = np.append(parents, old_groups + parents)
        return replace(
            self,
            groups=groups,
            value=self.value.take(parents, axis=0).take(slots, axis=1),
            velocity=self.velocity.take(parents, axis=0).take(slots, axis=1),
        )

    def ascend(self, wanted: ShortCube, step: Step, control: Control) -> None:
        """Take one step toward the shares of each edge's flow that the customers want."""
        transfer = sinkhorn.in_bits(self.paths, step.temperature)

        def move(edges: IndexMatrix) -> None:
            sinkhorn.ascend(self.value, self.velocity, edges, wanted, transfer, step)

        self._by_edges(move, control)

    def valid(self, is_allowed: MaskMatrix, control: Control) -> Cube:
        """Potentials near these that give a true bound, in double precision.

        They hold while each customer keeps to the hubs that it `is_allowed`.
        """
        valid = np.zeros(self.value.shape)
        paths_back = self.paths.T.copy()
        is_used = membership(self.groups.of).T @ is_allowed > 0  # by group and hub

        def validate(edges: IndexMatrix) -> None:
            sinkhorn.validate(self.value, edges, self.paths, paths_back, is_used, valid)

        self._by_edges(validate, control)
        return valid

    def _by_edges(self, work: Callable[[IndexMatrix], None], control: Control) -> None:
        """Work on all edges in batches. They share nothing, so no result depends on the threads."""
        edges = self.groups.edges
        batches = batch_count(len(edges) * self.paths.size)
        batch_size = max(math.ceil(len(edges) / batches), 1)

        def run(first: int) -> None:
            check_clock(control)
            work(edges[first : first + batch_size])

        map_in_threads(run, range(0, len(edges), batch_size), control.threads)
