"""The parts that the stored solutions of all the uncertain models have."""

import numpy as np

from hubctl.core.arrays import Indices
from hubctl.core.control import Control, Status
from hubctl.methods.capacity.auto import Hybrid
from hubctl.methods.transportation.phase_one import OpenHubs
from hubctl.methods.transportation.priced import Priced
from hubctl.methods.transportation.solution import write_routing
from hubctl.models.capacity.sample import Sample
from hubctl.models.common.base import Solution
from hubctl.models.uncertain.problem import UncertainProblem

OVERSTATED = "bounds stand in for best profits that are not proven, so the true regret may be less"


def write_typical(problem: UncertainProblem, hubs: Indices) -> Solution:
    """The hubs, with their best flows at the expected demand and nominal revenue."""
    opened = OpenHubs(expected_sample(problem), hubs)
    return write_routing(opened, opened.price())


def write_scenario(opened: OpenHubs, priced: Priced, scenario: int) -> Solution:
    targets = opened.sample.targets[scenario].tolist()
    return write_routing(opened, priced, scenario) | {"targets": targets}


def mean_value_hubs(problem: UncertainProblem, control: Control) -> Indices | None:
    """For the value of the stochastic solution: the hubs of a planner who ignores uncertainty."""
    if problem.settings.model != "stochastic":
        return None
    benders = Hybrid(expected_sample(problem), control.quiet())
    is_solved = benders.run() is Status.OPTIMAL
    return np.flatnonzero(benders.best.leader.hubs) if is_solved else None


def expected_sample(problem: UncertainProblem) -> Sample:
    return Sample.of(problem.nominal, problem.expected_flows[None])
