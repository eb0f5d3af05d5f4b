"""A network as the search holds it, and the prices under which it may be scored."""

from operator import attrgetter
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, LevelMatrix, MaskMatrix, Matrix, Vector
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.models.design.solution import Shipment

score_of = attrgetter("score")


class Plan(NamedTuple):
    score: float  # the profit less a penalty for the violation; an estimate, if pairs are coupled
    violation: float  # zero if it keeps all rules except the counts and those that couple pairs
    hubs: Indices
    links: LevelMatrix  # between positions in `hubs`: the number of levels built
    uses: MaskMatrix  # by node and position in `hubs`
    shipments: list[Shipment] | None = None  # where pairs are coupled; else each takes its best

    @property
    def hub_set(self) -> frozenset[int]:
        return frozenset(self.hubs.tolist())


class Prices(NamedTuple):
    """The prices of all that couples the pairs. At any such prices, a plan's score is a bound."""

    hubs: Matrix  # by load limit and node
    links: Matrix
    rows: Vector  # of the side rows that have direct links

    @classmethod
    def none(cls, problem: Presolved) -> "Prices":
        return cls(
            hubs=np.zeros(problem.loads.hub_room.shape),
            links=np.zeros(problem.flows.shape),
            rows=np.zeros(len(problem.side_rows.with_direct_links)),
        )
