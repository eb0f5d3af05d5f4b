"""Which variable to branch on, by pseudo-costs. Only speed depends on this.

A pseudo-cost is how far branching on a variable has lowered the bound so far, for each unit that it
moved. A variable that has not been tried goes by the others of its kind.
"""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.methods.lagrangian.family import Variables

PRIOR = 0.3  # the pseudo-cost that is expected before any has been seen
SHORTLIST = 300  # the number of variables whose pseudo-costs are looked up
LEAST_MOVE = 0.05  # a smaller change in a variable's value counts as this
LEAST_FALL = 1e-6  # added to both falls, so that a zero in one does not hide the other
DOWN, UP = range(2)  # the directions of a branch


class Branch(NamedTuple):
    """One child of a node: a variable fixed at 1 or at 0. `Variables` explains the fields."""

    key: int
    is_up: bool
    kind: int
    name: int
    moved: float  # the variable's weight times the change in its value


@dataclass
class _Record:
    """The branches seen so far of one variable or one kind, by direction."""

    falls: Vector = field(default_factory=lambda: np.zeros(2))  # their sum, for each unit moved
    tries: Vector = field(default_factory=lambda: np.zeros(2))


class PseudoCosts:
    """The branching rule of one search, which learns from each node that it explores."""

    def __init__(self) -> None:
        self.nodes_by_kind: Counter[int] = Counter()
        self._by_kind: dict[int, _Record] = defaultdict(_Record)
        self._by_variable: dict[tuple[int, int], _Record] = defaultdict(_Record)

    def branches(self, variables: Variables, gap: float) -> list[Branch]:
        """Both branches of the most promising variable. The one that the LP prefers comes last."""
        distances = np.column_stack([variables.value, 1 - variables.value])
        moves = distances * variables.weight[:, None] / gap
        shortlist = np.argsort(-_scores(moves), kind="stable")[:SHORTLIST]
        costs = [self._expected(variables.kind[at], variables.name[at]) for at in shortlist]
        chosen = shortlist[_scores(moves[shortlist] * costs).argmax()]
        down = _branch(variables, chosen, is_up=False)
        up = _branch(variables, chosen, is_up=True)
        return [down, up] if variables.value[chosen] > 0.5 else [up, down]

    def learn(self, branch: Branch | None, fall: float) -> None:
        """Record how far a branch has lowered the bound. The root comes with no branch."""
        if branch is None:
            return
        self.nodes_by_kind[branch.kind] += 1
        if fall < np.inf:
            direction = UP if branch.is_up else DOWN
            for record in self._by_kind[branch.kind], self._by_variable[branch.kind, branch.name]:
                record.falls[direction] += fall / branch.moved
                record.tries[direction] += 1

    def _expected(self, kind: int, name: int) -> Vector:
        """A variable's pseudo-costs, by direction.

        The prior counts as one try of its kind, and the kind's mean as one try of the variable.
        """
        cost = np.full(2, PRIOR)
        for record in self._by_kind.get(kind), self._by_variable.get((kind, name)):
            if record is not None:
                cost = (record.falls + cost) / (record.tries + 1)
        return cost


def _scores(falls: Matrix) -> Vector:
    """The product rule: each variable's fall downwards times its fall upwards."""
    return (falls + LEAST_FALL).prod(axis=1)


def _branch(variables: Variables, at: int, *, is_up: bool) -> Branch:
    value = variables.value[at]
    change = 1 - value if is_up else value
    return Branch(
        key=variables.key[at],
        is_up=is_up,
        kind=variables.kind[at],
        name=variables.name[at],
        moved=variables.weight[at] * max(change, LEAST_MOVE),
    )
