"""The side rows by resource, for telling quickly how a whole network stands in them."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Vector
from hubctl.methods.lagrangian.design.presolve.side_rows import SideRows, summed
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.parts.rows import Terms

# The terms of resource r lie from start[r] to start[r + 1]. Those beyond `start` have none.
Columns = tuple[Indices, Indices, Vector]  # start, row and weight


class RowColumns(NamedTuple):
    hubs: Columns
    allocations: Columns  # by node and hub
    links: Columns  # by the number of levels built, and link: the weight of those levels together

    @classmethod
    def of(cls, rows: SideRows, steps: list[Terms], size: int) -> "RowColumns":
        by_levels_built = [
            step._replace(resource=step.resource + built * size**2)
            for level, step in enumerate(steps)
            for built in range(level + 1, len(steps) + 1)
        ]
        return cls(
            hubs=_columns(rows.terms[Kind.HUB]),
            allocations=_columns(rows.terms[Kind.ALLOCATION]),
            links=_columns(summed(by_levels_built)),
        )


def _columns(terms: Terms) -> Columns:
    return np.append(0, np.bincount(terms.resource).cumsum()), terms.row, terms.weight
