"""The part of the PuLP formulations that Alumur's models share."""

import numpy as np

from hubctl.models.common.base import Solution
from hubctl.models.common.formulation import chosen
from hubctl.models.common.linked import LinkedFormulation
from hubctl.models.common.sites import Sites
from hubctl.models.incomplete.problem import write_network
from hubctl.solvers.control import Control


class IncompleteFormulation(LinkedFormulation):
    """Two-way links, and one hub for each node."""

    def __init__(
        self,
        name: str,
        sites: Sites,
        hub_count: int | None,
        link_count: int | None,
        control: Control,
    ) -> None:
        super().__init__(name, sites, maximise=False, control=control)
        self.link_hubs(two_way=True)
        self.count(hub_count, link_count, fewest_hubs=1)
        self.allocate_nodes(1, everyone=True)

    def solution(self) -> Solution:
        return write_network(chosen(self.hub), chosen(self.link), self.hubs_of())


def clipped(times: np.ndarray, limit: float) -> np.ndarray:
    """A time beyond the limit rules a leg out, however long it is. Clipping keeps big Ms small."""
    return np.where(times > limit, 2 * limit or 1.0, times)
