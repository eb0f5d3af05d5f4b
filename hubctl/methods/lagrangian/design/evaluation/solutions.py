"""From a plan to the solution that is stored, and from a solution's links to a plan's."""

import numpy as np

from hubctl.core.arrays import LevelMatrix
from hubctl.core.control import Control
from hubctl.methods.lagrangian.design.evaluation.flows import Router
from hubctl.methods.lagrangian.design.evaluation.hub_set import HubSet
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.local_search.work import WorkLimit
from hubctl.models.common.base import Solution
from hubctl.models.design.solution import DesignSolution, Operation, allocated_pairs


def stored(problem: Presolved, plan: Plan) -> Solution:
    return solution_of(problem, plan).write(problem.stated)


def solution_of(problem: Presolved, plan: Plan) -> DesignSolution:
    if problem.commodities.deadlines and plan.shipments is None:  # the cheapest route may be late
        hub_set = HubSet(problem, plan.hubs, WorkLimit(Control()))
        plan = Router(hub_set, plan).rounded(-np.inf) or plan
    hubs, link_types = plan.hubs.tolist(), problem.stated.resources.link_types
    links, types = [], {}
    for k, l in np.argwhere(plan.links).tolist():
        links.append(link := (hubs[k], hubs[l]))
        at = problem.levels.link_types[plan.links[k, l] - 1]
        if at is not None and link_types[at].cost[link] < np.inf:
            types[link] = at
    hubs_of = [plan.hubs[own].tolist() for own in plan.uses]
    operations = [] if plan.shipments is None else [Operation(plan.shipments)]
    return DesignSolution(hubs, links, hubs_of, operations, types)


def read_back(solution: Solution, size: int) -> DesignSolution:
    """The hubs, links and allocation of a stored solution."""
    hubs_of: list[list[int]] = [[] for _ in range(size)]
    for node, hub in allocated_pairs(solution):
        hubs_of[node - 1].append(hub - 1)
    return DesignSolution(
        hubs=[hub - 1 for hub in solution["hubs"]],
        links=[(k - 1, l - 1) for k, l in solution["links"]],
        hubs_of=hubs_of,
        link_types={(k - 1, l - 1): at - 1 for k, l, at in solution.get("link_types", ())},
    )


def levels_built(hub_set: HubSet, network: DesignSolution) -> LevelMatrix:
    """A plan's `links` for a network on these hubs. A type that is no level counts as plain."""
    problem, by_level = hub_set.problem, hub_set.problem.levels.link_types
    links = np.zeros(problem.flows.shape, np.int8)
    for link in network.links:
        link_type = network.link_types.get(link)
        links[link] = 1 + by_level.index(link_type if link_type in by_level else None)
    if problem.two_way:
        links = np.maximum(links, links.T)
    return links[hub_set.among]
