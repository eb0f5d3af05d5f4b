"""Check a network, and time its journeys afresh from the allocation."""

from itertools import product

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.models.common.base import Audit, Design, Measures, Solution
from hubctl.models.common.checks import TOLERANCE, cost_parts, require
from hubctl.models.covering.problem import CoveringProblem, CoveringSettings
from hubctl.models.incomplete.verify import HubNetwork, Paths, check_network


def longest_journey(problem: CoveringProblem, solution: Solution) -> float:
    """The longest time between two nodes in this network: the least beta that it meets."""
    journeys = _journeys(problem, _checked_network(problem, solution))
    return max(time for time, _ in journeys.values())


def describe(problem: CoveringProblem, solution: Solution) -> Design:
    """A solution's network, routes and money. Transport costs nothing in these models."""
    built = _checked_network(problem, solution)
    free_legs = np.zeros_like(problem.times)
    free_paths = {ends: (0.0, path) for ends, (_, path) in _journeys(problem, built).items()}
    return Design(
        hubs=built.hubs,
        links=built.links,
        routes=built.routes(problem.flows, collect=free_legs, paths=free_paths, deliver=free_legs),
        money={
            "hubs": -problem.sites.cost[built.hubs].sum(),
            "links": -sum(problem.link_cost[link] for link in built.links),
        },
        hub_notes={k: f"longest access {built.radius(k, problem.times):,.1f}" for k in built.hubs},
    )


def audit(problem: CoveringProblem, solution: Solution, tolerance: float = TOLERANCE) -> Audit:
    """What a solution is worth. A journey may exceed beta by the share `tolerance`."""
    design = describe(problem, solution)
    longest = longest_journey(problem, solution)
    measures: Measures = {"hub_count": len(design.hubs), "links": len(design.links)}
    if problem.is_center:
        return Audit(longest, measures)
    beta = _derived_beta(problem, solution) if problem.beta is None else problem.beta
    require(longest <= beta * (1 + tolerance), f"a journey takes {longest:g}, more than {beta:g}")
    measures |= {"beta_used": beta, "longest_journey": longest, **cost_parts(design)}
    return Audit(-sum(design.money.values()), measures)


def _derived_beta(problem: CoveringProblem, solution: Solution) -> float:
    """The value of `beta: center`, from the network that is stored with the solution."""
    settings = problem.settings
    assert isinstance(settings, CoveringSettings) and settings.beta_hubs
    center = problem.as_center(settings.beta_hubs)
    return settings.beta_scale * longest_journey(center, solution["center"])


def _checked_network(problem: CoveringProblem, solution: Solution) -> HubNetwork:
    return check_network(problem.sites, solution, problem.hub_count, problem.link_count)


def _journeys(problem: CoveringProblem, built: HubNetwork) -> Paths:
    """For each two hubs: the longest time between their nodes, and the hubs passed."""
    radius = {k: built.radius(k, problem.times) for k in built.hubs}
    paths = built.paths(problem.legs)  # which also checks that the links join all hubs
    if problem.is_three_stop:
        return _three_stop_journeys(built, problem.legs, radius)
    return {(k, l): (radius[k] + time + radius[l], path) for (k, l), (time, path) in paths.items()}


def _three_stop_journeys(built: HubNetwork, legs: Matrix, radius: dict[int, float]) -> Paths:
    """The journeys over at most one hub in between, where trucks wait for that hub's own nodes."""
    arcs = set(built.arcs)
    journeys: Paths = {}
    for k, l in product(built.hubs, repeat=2):
        ways: list[tuple[float, tuple[int, ...]]] = []  # the arrival at l, and the hubs passed
        if k == l:
            ways.append((radius[k] + legs[k, l], (k,)))
        elif (k, l) in arcs:
            ways.append((radius[k] + legs[k, l], (k, l)))
        for stop in built.hubs:
            if (k, stop) in arcs and (stop, l) in arcs:
                departure = max(radius[stop], radius[k] + legs[k, stop])
                ways.append((departure + legs[stop, l], (k, stop, l)))
        require(ways, f"hubs {k + 1} and {l + 1} are more than one stop apart")
        arrival, path = min(ways, key=lambda way: (way[0], len(way[1])))
        journeys[k, l] = arrival + radius[l], path
    return journeys
