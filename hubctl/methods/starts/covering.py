"""A first network and bound for `covering`, `three-stop` and `center`.

The cost is at least that of the required hubs, or of the cheapest hub. Beta is at least the longest
of the pairs' least times.
"""

from dataclasses import replace
from functools import partial

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Audited
from hubctl.methods.starts.incomplete import (
    greedy_hub_sets,
    least_hub_cost,
    nearest_hubs,
    spanning_links,
)
from hubctl.methods.starts.routes import least_unit_costs
from hubctl.models.common.base import Solution
from hubctl.models.common.sites import Legs
from hubctl.models.covering.problem import CoveringProblem
from hubctl.models.covering.verify import audit
from hubctl.models.incomplete.problem import ROUNDING, write_network


def start(problem: CoveringProblem, control: Control) -> Audited:
    """An incumbent with the first bound, and the best greedy network if any is in time."""
    if problem.is_center:
        bound = least_times(problem).max()
    else:
        bound = least_hub_cost(problem.sites, count=None)
    hub_sets = greedy_hub_sets(problem.sites, problem.hub_count, problem.times, combine=np.max)
    without_flows = replace(problem, flows=np.zeros((0, 0)))  # which is quicker to verify
    return Audited(
        partial(audit, without_flows, tolerance=2 * ROUNDING),
        control,
        maximise=False,
        bound=bound,
        starts=(_network(problem, hubs) for hubs in hub_sets),
    )


def least_times(problem: CoveringProblem) -> Matrix:
    """By pair: the time of its fastest journey, with every candidate and link open."""
    legs = Legs(collect=problem.times, transfer=problem.legs, deliver=problem.times)
    return least_unit_costs(legs, problem.sites.candidates)


def _network(problem: CoveringProblem, hubs: list[int]) -> Solution:
    links = spanning_links(hubs, problem.link_cost, problem.link_count)
    return write_network(hubs, links, nearest_hubs(hubs, problem.times))
