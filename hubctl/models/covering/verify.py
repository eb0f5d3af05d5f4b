"""Check a network, and time its journeys afresh from the allocation."""

from itertools import product

from hubctl.models.base import Audit, Design, Measures, Solution
from hubctl.models.checks import TOLERANCE, cost_parts, require
from hubctl.models.covering.problem import CoveringProblem, CoveringSettings
from hubctl.models.trunk.verify import Paths, Trunk, check_trunk


def longest_journey(problem: CoveringProblem, solution: Solution) -> float:
    return max(time for time, _ in _journeys(problem, solution)[1].values())


def describe(problem: CoveringProblem, solution: Solution) -> Design:
    trunk, journeys = _journeys(problem, solution)
    money = {
        "hubs": -problem.sites.cost[trunk.hubs].sum(),
        "links": -sum(problem.link_cost[link] for link in trunk.links),
    }
    routes = trunk.routes(problem.flows, lambda i, j, k, l: (0.0, journeys[k, l][1]))
    notes = {hub: f"longest access {trunk.radius(hub, problem.times):,.1f}" for hub in trunk.hubs}
    return Design(trunk.hubs, trunk.links, routes, money, notes)


def audit(problem: CoveringProblem, solution: Solution) -> Audit:
    design, longest = describe(problem, solution), longest_journey(problem, solution)
    measures: Measures = {"hub_count": len(design.hubs), "links": len(design.links)}
    if not isinstance(settings := problem.settings, CoveringSettings):
        return Audit(longest, measures)
    beta = problem.beta
    if beta is None:
        center = problem.as_center(settings.beta_hubs or 0)
        beta = settings.beta_scale * longest_journey(center, solution["center"])
    require(longest <= beta * (1 + TOLERANCE), f"a journey takes {longest:g}, more than {beta:g}")
    measures |= {
        "beta_used": beta,
        "longest_journey": longest,
        **cost_parts(design),
    }
    return Audit(-sum(design.money.values()), measures)


def _journeys(problem: CoveringProblem, solution: Solution) -> tuple[Trunk, Paths]:
    """For each two hubs: the longest time between their nodes, and the hubs passed."""
    trunk = check_trunk(problem.sites, solution, problem.hub_count, problem.link_count)
    legs, radius = (
        problem.alpha * problem.times,
        {k: trunk.radius(k, problem.times) for k in trunk.hubs},
    )
    paths = trunk.paths(legs)
    if not problem.is_three_stop:
        return trunk, {
            (k, l): (radius[k] + time + radius[l], path) for (k, l), (time, path) in paths.items()
        }
    linked = {*trunk.links, *(link[::-1] for link in trunk.links)}
    journeys: Paths = {}
    for k, l in product(trunk.hubs, repeat=2):
        ways: list[tuple[float, tuple[int, ...]]] = [
            (max(radius[m], radius[k] + legs[k, m]) + legs[m, l], (k, m, l))
            for m in trunk.hubs
            if (k, m) in linked and (m, l) in linked
        ]
        if k == l or (k, l) in linked:
            ways.append((radius[k] + legs[k, l], tuple(dict.fromkeys((k, l)))))
        require(ways, f"hubs {k + 1} and {l + 1} are more than one stop apart")
        time, path = min(ways, key=lambda way: (way[0], len(way[1])))
        journeys[k, l] = time + radius[l], path
    return trunk, journeys
