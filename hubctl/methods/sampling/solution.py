"""The parts that the stored solutions of all the uncertain models have."""

from hubctl.core.arrays import Indices
from hubctl.core.control import Control, Status
from hubctl.methods.capacity.auto import Hybrid
from hubctl.methods.transportation.phase_one import OpenHubs
from hubctl.methods.transportation.priced import Priced
from hubctl.methods.transportation.solution import write_routing
from hubctl.models.capacity.sample import Sample
from hubctl.models.common.base import Solution
from hubctl.models.uncertain.problem import Criterion, UncertainProblem

OVERSTATED = "bounds stand in for best profits that are not proven, so the true regret may be less"


def write_typical(problem: UncertainProblem, hubs: Indices) -> Solution:
    """The hubs, with their best flows at the expected demand and nominal revenue."""
    opened = OpenHubs(expected_sample(problem), hubs)
    return write_routing(opened, opened.price())


def write_scenario(opened: OpenHubs, priced: Priced, scenario: int) -> Solution:
    """The flows of one demand scenario, with the targets that they are measured against."""
    targets = opened.sample.targets[scenario].tolist()
    return write_routing(opened, priced, scenario) | {"targets": targets}


def mean_value_hubs(problem: UncertainProblem, control: Control) -> Indices | None:
    """The hubs of a planner who ignores uncertainty, for the value of the stochastic solution.

    They are None under another criterion than the expected profit, or if they are not proven.
    """
    if problem.criterion is not Criterion.EXPECTED_PROFIT:
        return None
    benders = Hybrid(expected_sample(problem), control.quiet())
    if benders.run() is not Status.OPTIMAL:
        return None
    return benders.best.leader.open_hubs


def expected_sample(problem: UncertainProblem) -> Sample:
    """The sample whose only scenario is the expected demand, at the nominal revenue."""
    return Sample.of(problem.nominal, problem.expected_flows[None])
