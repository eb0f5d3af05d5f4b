"""A first network and bound for `multimodal`.

The bound pays for the p cheapest hubs, and gives each pair its cheapest route in either mode.
"""

from functools import partial
from itertools import permutations

import numpy as np

from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Audited
from hubctl.methods.starts.incomplete import (
    Links,
    greedy_hub_sets,
    least_cost,
    nearest_hubs,
    spanning_links,
)
from hubctl.methods.starts.routes import least_unit_costs
from hubctl.models.common.base import Solution, numbered
from hubctl.models.common.sites import Legs
from hubctl.models.design.routes import hub_paths
from hubctl.models.incomplete.problem import ROUNDING, write_network
from hubctl.models.multimodal.problem import AIR, GROUND, MultimodalProblem
from hubctl.models.multimodal.verify import audit


def start(problem: MultimodalProblem, control: Control) -> Audited:
    """An incumbent with the first bound, and the cheaper of two greedy networks that is in time."""
    sites = problem.sites
    cheapest_legs = Legs(
        collect=problem.access_cost,
        transfer=problem.unit_cost.min(axis=0),
        deliver=problem.access_cost,
    )
    unit_costs = least_unit_costs(cheapest_legs, sites.candidates)
    cheap = greedy_hub_sets(sites, problem.hub_count, problem.allocation_cost, combine=np.sum)
    fast = greedy_hub_sets(sites, problem.hub_count, problem.access_time, combine=np.max)
    return Audited(
        partial(audit, problem, tolerance=2 * ROUNDING),
        control,
        maximise=False,
        bound=least_cost(sites, problem.hub_count, problem.flows, unit_costs),
        starts=(_network(problem, hubs) for hubs in [*cheap, *fast]),
    )


def _network(problem: MultimodalProblem, hubs: list[int]) -> Solution:
    """These hubs with all their links, of which the longest are flown."""
    links = spanning_links(hubs, problem.link_cost[GROUND], count=None)
    longest_first = sorted(links, key=lambda link: -problem.access_time[link])
    air_links = longest_first[: problem.air_count]
    paths = _fastest_paths(problem, hubs, links, air_links)
    return write_network(hubs, links, nearest_hubs(hubs, problem.access_time)) | {
        "air_links": [numbered(link) for link in sorted(air_links)],
        "paths": sorted(numbered(path) for path in paths),
    }


def _fastest_paths(
    problem: MultimodalProblem, hubs: list[int], links: Links, air_links: Links
) -> list[list[int]]:
    """The hubs passed between each two different hubs."""
    if problem.is_complete:
        return [[k, l] for k, l in permutations(hubs, 2)]
    times = problem.link_time[GROUND].copy()
    for k, l in air_links:
        times[k, l] = times[l, k] = problem.link_time[AIR, k, l]
    arcs = links + [(l, k) for k, l in links]
    return [path for _, path in hub_paths(times, hubs, arcs).values() if len(path) > 1]
