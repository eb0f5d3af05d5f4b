"""Follow each stored path link by link, for its cost and its time."""

from itertools import pairwise, product

from hubctl.core.arrays import Cube
from hubctl.models.common.base import Audit, Design, Measures, Solution
from hubctl.models.common.checks import TOLERANCE, checked_links, cost_parts, positions, require
from hubctl.models.incomplete.verify import HubNetwork, check_network
from hubctl.models.multimodal.problem import AIR, GROUND, MultimodalProblem

Arc = tuple[int, int]
Path = tuple[int, ...]


def describe(
    problem: MultimodalProblem, solution: Solution, tolerance: float = TOLERANCE
) -> Design:
    """A solution's network, routes and money. A journey may be late by the share `tolerance`."""
    built = check_network(problem.sites, solution, hub_count=problem.hub_count, link_count=None)
    air_links = _checked_air_links(problem, solution, built)
    modes: dict[Arc, int] = {}
    for k, l in built.links:
        modes[k, l] = modes[l, k] = AIR if (k, l) in air_links else GROUND
    paths = _checked_paths(problem, solution, built)
    times = {ends: _along(path, problem.link_time, modes) for ends, path in paths.items()}
    _check_services(problem, built, times, tolerance)

    priced = {ends: (_along(path, problem.unit_cost, modes), path) for ends, path in paths.items()}
    routes = built.routes(
        problem.flows, collect=problem.access_cost, paths=priced, deliver=problem.access_cost
    )
    air_hubs = {end for link in air_links for end in link}
    hub_costs = [
        problem.air_hub_cost[k] if k in air_hubs else problem.sites.cost[k] for k in built.hubs
    ]
    return Design(
        hubs=built.hubs,
        links=built.links,
        routes=routes,
        money={
            "transport": -routes.cost.sum(),
            "hubs": -sum(hub_costs),
            "links": -sum(problem.link_cost[modes[link]][link] for link in built.links),
        },
        hub_notes={k: "air hub" if k in air_hubs else "ground hub" for k in built.hubs},
        air_links=air_links,
    )


def audit(problem: MultimodalProblem, solution: Solution, tolerance: float = TOLERANCE) -> Audit:
    """What a solution costs. Raises VerificationError if it breaks a rule."""
    design = describe(problem, solution, tolerance)
    measures: Measures = {
        "air_links": " ".join(f"{k + 1}-{l + 1}" for k, l in design.air_links),
        "ground_links": len(design.links) - len(design.air_links),
        **cost_parts(design),
    }
    return Audit(-sum(design.money.values()), measures)


def _checked_air_links(
    problem: MultimodalProblem, solution: Solution, built: HubNetwork
) -> list[Arc]:
    air_links = checked_links(solution["air_links"], built.hubs, len(problem.flows))
    require(set(air_links) <= set(built.links), "an air link is not among the links")
    count = len(air_links)
    require(count == problem.air_count, f"there are {count} air links, not {problem.air_count}")
    return air_links


def _checked_paths(
    problem: MultimodalProblem, solution: Solution, built: HubNetwork
) -> dict[Arc, Path]:
    """The path between each two hubs, by its ends. A hub's path to itself is that hub alone."""
    listed = [tuple(positions(path, len(problem.flows))) for path in solution["paths"]]
    listed += [(k,) for k in built.hubs]
    paths = {(path[0], path[-1]): path for path in listed}
    require(set(paths) == set(product(built.hubs, repeat=2)), "two hubs have no path")
    used_arcs = {arc for path in listed for arc in pairwise(path)}
    require(used_arcs <= set(built.arcs), "a path uses a missing link")
    if problem.is_complete:
        require(all(len(path) <= 2 for path in listed), "a path of a complete network has a stop")
    return paths


def _along(path: Path, table: Cube, modes: dict[Arc, int]) -> float:
    """The sum of a table's entries over a path's links, each in its mode."""
    return sum(table[modes[arc]][arc] for arc in pairwise(path))


def _check_services(
    problem: MultimodalProblem, built: HubNetwork, times: dict[Arc, float], tolerance: float
) -> None:
    """Check each service's longest journey, given the times of the paths between the hubs."""
    for members, beta in problem.services:
        radius = {k: built.radius(k, problem.access_time, among=members) for k in built.hubs}
        used = [k for k in built.hubs if radius[k] >= 0]
        longest = max(radius[k] + times[k, l] + radius[l] for k, l in product(used, used))
        is_in_time = longest <= beta * (1 + tolerance)
        require(is_in_time, f"a journey takes {longest:g}, more than {beta:g}")
