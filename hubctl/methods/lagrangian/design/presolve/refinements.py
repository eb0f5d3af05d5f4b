"""Parts of a case that only the bounds heed. Local search sees an easier problem without them."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.models.design.parts.commodities import Deadlines
from hubctl.models.design.parts.load_limits import HubLoad


class LoadSteps(NamedTuple):
    """An open hub takes one step. It pays the step's cost, and keeps its load to the step's."""

    load: HubLoad
    levels: Vector  # by step, rising
    costs: Matrix  # by node and step
    is_minimum: bool  # whether the load is at least the level, and not at most


class SoftDeadlines(NamedTuple):
    deadlines: Deadlines
    late_share: float = np.inf  # the most of the served flow that may be late


class Refinements(NamedTuple):
    load_steps: tuple[LoadSteps, ...] = ()
    soft_deadlines: SoftDeadlines | None = None
    failures: Matrix | None = None  # by segment and node: infinity if it has failed as a hub, or 0

    @property
    def are_none(self) -> bool:
        return not self.load_steps and self.soft_deadlines is None and self.failures is None


NO_REFINEMENTS = Refinements()
