"""Variable elimination for the formulation by pairs."""

from typing import Any

import numpy as np

from hubctl.models.design.problem import DesignProblem
from hubctl.network.arrays import Mask, MaskMatrix
from hubctl.network.geometry import shortest_paths


class UsefulLegs:
    """The legs that a pair may need, by position among the candidate hubs.

    A leg is useless if the cheapest route over it, with every hub and link open, does not cost less
    than the pair's revenue. Under multiple allocation a link from k to l is also useless if
    entering at l, or leaving at k, is no dearer than the cheapest way to do so over that link.
    """

    def __init__(self, problem: DesignProblem) -> None:
        legs, hubs, transit = problem.legs, problem.sites.candidates, problem.transit
        self.transit, self._unserved = transit, problem.unserved
        self._multiple = problem.allocation is None
        self._collect, self._deliver = legs.collect[:, hubs], legs.deliver[hubs].T
        self._transfer = legs.transfer[np.ix_(hubs, hubs)]
        between = shortest_paths(self._transfer) if transit else self._transfer
        self._to = [(row[:, None] + between).min(axis=0, initial=np.inf) for row in self._collect]
        self._from = [(between + row).min(axis=1, initial=np.inf) for row in self._deliver]

    def first(self, i: int, j: int) -> Mask:
        return self._pays(i, j, self._collect[i] + self._from[j])

    def last(self, i: int, j: int) -> Mask:
        return self._pays(i, j, self._to[i] + self._deliver[j])

    def links(self, i: int, j: int) -> MaskMatrix:
        """Without transit these are whole routes, and the diagonal has those through one hub."""
        collect, deliver = self._collect[i], self._deliver[j]
        before, after = (self._to[i], self._from[j]) if self.transit else (collect, deliver)
        arrival, onward = before[:, None] + self._transfer, self._transfer + after
        useful = self._pays(i, j, arrival + after)
        if self._multiple:
            useful &= (arrival < collect) & (onward < deliver[:, None])
        np.fill_diagonal(useful, not self.transit and self._pays(i, j, collect + deliver))
        return useful

    def _pays(self, i: int, j: int, cost: Any) -> Any:
        return cost < self._unserved[i, j]
