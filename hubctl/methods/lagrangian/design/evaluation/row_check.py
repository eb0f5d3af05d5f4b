"""How the networks on one set of hubs stand in the side rows, without their direct links."""

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, LevelMatrix, MaskMatrix, Vector
from hubctl.methods.lagrangian.design.evaluation import slacks
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.models.design.parts.resources import Kind


class RowCheck:
    def __init__(self, problem: Presolved, hubs: Indices) -> None:
        self._hubs = hubs
        self._size = problem.size
        self._two_way = problem.two_way
        self._columns = problem.row_columns
        self._scale = _scale(problem)
        self._has_allocations = problem.side_rows.mentions(Kind.ALLOCATION)
        self._link_numbers = hubs[:, None] * problem.size + hubs
        self._after_hubs = slacks.slack_after(problem.side_rows.limit, *self._columns.hubs, hubs)

    def slack(self, links: LevelMatrix, uses: MaskMatrix) -> Vector:
        """By row; negative where it is broken."""
        built = self._link_numbers + links.astype(np.int64) * self._size**2
        slack = slacks.slack_after(self._after_hubs, *self._columns.links, built.ravel())
        if not self._has_allocations:
            return slack
        allocations = self._allocation_numbers(*np.nonzero(uses))
        return slacks.slack_after(slack, *self._columns.allocations, allocations)

    def violation(self, slack: Vector) -> float:
        return slacks.violation(slack, self._scale)

    def after_link_changes(self, slack: Vector, links: LevelMatrix, changes: IndexMatrix) -> Vector:
        """The violation after each change alone: a link's two ends, and its new level."""
        k, l, level = changes.T
        numbers = self._link_numbers[k, l]
        if self._two_way:
            numbers = np.minimum(numbers, self._link_numbers[l, k])
        removed = numbers + links[k, l].astype(np.int64) * self._size**2
        added = numbers + level * self._size**2
        return slacks.violations_after(slack, self._scale, *self._columns.links, removed, added)

    def after_reallocations(self, slack: Vector, changes: IndexMatrix) -> Vector:
        """The violation after each change alone: a node, its old hub and its new one, or NONE."""
        node, old, new = changes.T
        removed = np.where(old == slacks.NONE, old, self._allocation_numbers(node, old))
        added = np.where(new == slacks.NONE, new, self._allocation_numbers(node, new))
        columns = self._columns.allocations
        return slacks.violations_after(slack, self._scale, *columns, removed, added)

    def _allocation_numbers(self, nodes: Indices, places: Indices) -> Indices:
        return nodes * self._size + self._hubs[places]


def violations_with_each(problem: Presolved, hubs: Indices, candidates: Indices) -> Vector:
    """The least violation of any network on these hubs and each candidate; last, with none."""
    columns = problem.row_columns.hubs
    slack = slacks.slack_after(problem.side_rows.room_for_hubs, *columns, hubs)
    added = np.append(candidates, slacks.NONE)
    removed = np.full(len(added), slacks.NONE)
    return slacks.violations_after(slack, _scale(problem), *columns, removed, added)


def _scale(problem: Presolved) -> Vector:
    return np.maximum(np.abs(problem.side_rows.limit), problem.side_rows.unit)
