"""Which variable to branch on, by pseudo-costs. Only speed depends on this.

A pseudo-cost is how far branching on a variable has lowered the bound so far, for each unit that it
moved. A variable that has not been tried goes by the others of its kind.
"""

from collections import Counter, defaultdict
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Vector
from hubctl.methods.lagrangian.family import Variables

PRIOR = 0.3  # the pseudo-cost that is expected before any has been seen
SHORTLIST = 300  # variables whose pseudo-costs are looked up
LEAST_MOVE = 0.05


class Branch(NamedTuple):
    key: int
    is_up: bool
    kind: int
    name: int
    moved: float  # the variable's weight times the change in its value


class PseudoCosts:
    def __init__(self) -> None:
        self.nodes_by_kind: Counter[int] = Counter()
        # Sums of falls and their counts, each down and up; by kind, and by kind and name
        self._records: dict[tuple[int, ...], np.ndarray] = defaultdict(lambda: np.zeros((2, 2)))

    def branches(self, variables: Variables, gap: float) -> list[Branch]:
        """Those with the greatest product of expected falls. The one the LP prefers comes last."""
        key, value, weight, kind, name = variables
        moves = np.column_stack([value, 1 - value]) * weight[:, None] / gap
        shortlist = np.argsort(-(moves + 1e-6).prod(axis=1), kind="stable")[:SHORTLIST]
        costs = [self._expected(kind[at], name[at]) for at in shortlist]
        at = shortlist[(moves[shortlist] * costs + 1e-6).prod(axis=1).argmax()]
        down, up = (
            Branch(key[at], is_up, kind[at], name[at], weight[at] * move)
            for is_up, move in zip(
                (False, True), np.maximum([value[at], 1 - value[at]], LEAST_MOVE), strict=True
            )
        )
        return [down, up] if value[at] > 0.5 else [up, down]

    def learn(self, branch: Branch | None, fall: float) -> None:
        if branch:
            self.nodes_by_kind[branch.kind] += 1
        if branch and fall < np.inf:
            for key in (branch.kind,), (branch.kind, branch.name):
                self._records[key][:, int(branch.is_up)] += fall / branch.moved, 1

    def _expected(self, kind: int, name: int) -> Vector:
        cost = np.full(2, PRIOR)
        for key in (kind,), (kind, name):
            if key in self._records:
                falls, tries = self._records[key]
                cost = (falls + cost) / (tries + 1)
        return cost
