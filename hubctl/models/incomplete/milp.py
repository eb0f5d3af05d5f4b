"""The part of the PuLP formulations that Alumur's models share."""

import numpy as np
from pulp import LpAffineExpression, lpSum

from hubctl.core.arrays import Matrix
from hubctl.core.control import Control
from hubctl.models.common.base import Solution
from hubctl.models.common.formulation import chosen, total
from hubctl.models.common.linked import LinkedFormulation
from hubctl.models.common.sites import Sites
from hubctl.models.incomplete.problem import write_network


class IncompleteFormulation(LinkedFormulation):
    """A MILP that opens hubs and two-way links between them, and gives each node one hub."""

    def __init__(
        self,
        name: str,
        sites: Sites,
        *,
        hub_count: int | None,
        link_count: int | None,
        control: Control,
    ) -> None:
        super().__init__(name, sites, maximise=False, control=control)
        self.link_hubs(two_way=True)
        self._require_counts(hub_count, link_count)
        self.allocate_nodes(1, everyone=True)

    def _require_counts(self, hub_count: int | None, link_count: int | None) -> None:
        """Fix the numbers of hubs and links that are given. There is at least one hub."""
        opened = lpSum(self.hub.values())
        self.require("hub_count", (), opened >= 1 if hub_count is None else opened == hub_count)
        if link_count is not None and self.link:
            self.require("link_count", (), lpSum(self.link.values()) == link_count)

    def link_costs(self, cost: Matrix) -> LpAffineExpression:
        """The fixed cost of the links that are built."""
        return total((is_built, cost[link]) for link, is_built in self.link.items())

    def solution(self) -> Solution:
        return write_network(chosen(self.hub), chosen(self.link), self.hubs_of())


def clipped(times: np.ndarray, limit: float) -> np.ndarray:
    """The times, with each one beyond the limit cut down to twice the limit.

    Such a time rules its leg out however long it is, and clipping keeps the big Ms small.
    """
    too_long = 2 * limit if limit else 1.0
    return np.where(times > limit, too_long, times)
