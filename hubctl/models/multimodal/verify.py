"""Follow each stored path link by link, for its cost and its time."""

from itertools import pairwise, product

from hubctl.models.common.base import Audit, Design, Solution
from hubctl.models.common.checks import TOLERANCE, checked_links, cost_parts, positions, require
from hubctl.models.incomplete.verify import check_network
from hubctl.models.multimodal.problem import MultimodalProblem


def describe(
    problem: MultimodalProblem, solution: Solution, tolerance: float = TOLERANCE
) -> Design:
    size = len(problem.flows)
    built = check_network(problem.sites, solution, problem.hub_count, None)
    air = checked_links(solution["air_links"], built.hubs, size)
    require(set(air) <= set(built.links), "an air link is not among the links")
    require(
        len(air) == problem.air_count, f"there are {len(air)} air links, not {problem.air_count}"
    )
    modes = {arc: int(link in air) for link in built.links for arc in (link, link[::-1])}
    listed = [tuple(positions(path, size)) for path in solution["paths"]] + [
        (k,) for k in built.hubs
    ]
    paths = {(path[0], path[-1]): path for path in listed}
    require(set(paths) == set(product(built.hubs, repeat=2)), "two hubs have no path")
    require(
        all(arc in modes for path in listed for arc in pairwise(path)), "a path uses a missing link"
    )
    is_direct = all(len(path) <= 2 for path in listed)
    require(is_direct or not problem.is_complete, "a path of a complete network has a stop")
    cost, time = (
        {
            ends: sum(table[modes[arc]][arc] for arc in pairwise(path))
            for ends, path in paths.items()
        }
        for table in (problem.unit_cost, problem.link_time)
    )
    for members, bound in problem.services:
        radius = {hub: built.radius(hub, problem.access_time, members) for hub in built.hubs}
        used = [hub for hub in built.hubs if radius[hub] >= 0]
        longest = max(radius[k] + time[k, l] + radius[l] for k, l in product(used, used))
        require(
            longest <= bound * (1 + tolerance), f"a journey takes {longest:g}, more than {bound:g}"
        )
    priced = {ends: (cost[ends], path) for ends, path in paths.items()}
    routes = built.routes(problem.flows, problem.access_cost, priced, problem.access_cost)
    airports = {end for link in air for end in link}
    money = {
        "transport": -routes.cost.sum(),
        "hubs": -sum(
            (problem.air_hub_cost if k in airports else problem.sites.cost)[k] for k in built.hubs
        ),
        "links": -sum(problem.link_cost[modes[link]][link] for link in built.links),
    }
    notes = {hub: "air hub" if hub in airports else "ground hub" for hub in built.hubs}
    return Design(built.hubs, built.links, routes, money, notes, air)


def audit(problem: MultimodalProblem, solution: Solution, tolerance: float = TOLERANCE) -> Audit:
    design = describe(problem, solution, tolerance)
    return Audit(
        -sum(design.money.values()),
        {
            "air_links": " ".join(f"{k + 1}-{l + 1}" for k, l in design.air_links),
            "ground_links": len(design.links) - len(design.air_links),
            **cost_parts(design),
        },
    )
