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
    """The arrays are by group, slot and hub. They change in place, and need not be valid."""

    groups: Groups
    paths: Matrix
    value: ShortCube
    velocity: ShortCube

    @classmethod
    def none(cls, groups: Groups, paths: Matrix) -> Self:
        shape = groups.size, groups.traffic.shape[1], len(paths)
        return cls(groups, paths, *np.zeros((2, *shape), np.float32))

    def copy(self) -> Self:
        return self._each(np.copy)

    def for_hubs(self, kept: Indices, paths: Matrix) -> Self:
        return replace(self._each(lambda table: table.take(kept, 2)), paths=paths)

    def for_groups(self, groups: Groups, parents: Indices) -> Self:
        """Each new group starts from its parent's."""
        slots = np.add.outer(
            np.arange(0, self.value.shape[1], len(self.value) or 1), parents
        ).ravel()
        return replace(
            self._each(lambda table: table.take(parents, 0).take(slots, 1)), groups=groups
        )

    def ascend(self, wanted: ShortCube, step: Step, control: Control) -> None:
        state, bits = (self.value, self.velocity), sinkhorn.in_bits(self.paths, step.temperature)
        self._by_edges(lambda edges: sinkhorn.ascend(state, edges, wanted, bits, step), control)

    def valid(self, is_allowed: MaskMatrix, control: Control) -> Cube:
        """In double precision, for customers that keep to the hubs that they are allowed."""
        valid, both_ways = np.zeros(self.value.shape), (self.paths, self.paths.T.copy())
        is_used = membership(self.groups.of).T @ is_allowed > 0
        self._by_edges(
            lambda edges: sinkhorn.validate(self.value, edges, both_ways, is_used, valid), control
        )
        return valid

    def _each(self, change: Callable[[ShortCube], ShortCube]) -> Self:
        return replace(self, value=change(self.value), velocity=change(self.velocity))

    def _by_edges(self, work: Callable[[IndexMatrix], None], control: Control) -> None:
        """Edges share nothing, so no result depends on the threads."""
        edges = self.groups.edges
        size = max(math.ceil(len(edges) / batch_count(len(edges) * self.paths.size)), 1)

        def run(first: int) -> None:
            check_clock(control)
            work(edges[first : first + size])

        map_in_threads(run, range(0, len(edges), size), control.threads)
