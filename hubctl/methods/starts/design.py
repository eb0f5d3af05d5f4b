"""A first network and bound for `profit`, `median` and `fixed-cost`.

The bound gives each pair its cheapest way with every candidate open, and pays for the fewest hubs.
"""

from collections.abc import Collection, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Audited
from hubctl.methods.starts.incomplete import (
    greedy_hub_sets,
    least_cost,
    nearest_hubs,
    spanning_links,
)
from hubctl.methods.starts.routes import central_sites, least_unit_costs
from hubctl.models.common.sites import cost_of
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.solution import DesignSolution
from hubctl.models.design.verify import audit


def start(problem: DesignProblem, control: Control) -> Audited:
    """Only a plain problem gets them."""
    best = partial(Audited, partial(audit, problem), control, maximise=not problem.minimises)
    if not problem.is_plain:
        return best(bound=np.nan, starts=())
    networks = _greedy(problem) if problem.minimises else _single_hub(problem)
    return best(bound=_bound(problem), starts=(network.write(problem) for network in networks))


def bound_on(problem: DesignProblem, hubs: Collection[int]) -> float:
    """A bound on the networks of a plain problem that have just these hubs."""
    is_hub = np.isin(np.arange(problem.size), list(hubs))
    sites = replace(problem.sites, allowed=is_hub, required=is_hub)
    return _bound(problem.with_resources(sites=sites))


def _bound(problem: DesignProblem) -> float:
    routed = least_unit_costs(problem.cheapest_legs, problem.sites.candidates)
    unit_cost = np.minimum(routed, problem.fallback_cost([]))
    if problem.minimises:
        return least_cost(problem.sites, problem.counts.hubs, problem.flows, unit_cost)
    revenue = (problem.flows * problem.commodities.revenue).sum()
    return revenue - least_cost(problem.sites, 0, problem.flows, unit_cost)


def _greedy(problem: DesignProblem) -> Iterator[DesignSolution]:
    legs, resources, counts = problem.commodities.route_legs, problem.resources, problem.counts
    sent, received = problem.flows.sum(axis=1)[:, None], problem.flows.sum(axis=0)[:, None]
    access = cost_of(sent, legs.collect) + cost_of(received, legs.deliver.T)
    for hubs in greedy_hub_sets(problem.sites, counts.hubs, access, np.sum):
        links = spanning_links(hubs, resources.links.cost, counts.links)
        hubs_of = nearest_hubs(hubs, access, resources.hubs_per_node or len(hubs))
        yield DesignSolution(hubs, links, hubs_of)


def _single_hub(problem: DesignProblem) -> Iterator[DesignSolution]:
    """What is required alone, and with the best single hub beside it."""
    sites, flows = problem.sites, problem.flows
    legs, revenue = problem.commodities.route_legs, problem.commodities.revenue

    def profit_alone(k: int) -> float:
        margins = revenue - legs.collect[:, k, None] - legs.deliver[k]
        return (flows * np.maximum(margins, 0)).sum() - sites.cost[k]

    best = sorted(central_sites(flows, revenue, legs, sites), key=profit_alone)[-1:]
    links = [(k, l) for k, l in np.argwhere(problem.resources.links.required).tolist()]
    for centre in [], best:
        hubs = sorted({*centre, *np.flatnonzero(sites.required).tolist()})
        hubs_of = [[node] if node in hubs else centre for node in range(problem.size)]
        yield DesignSolution(hubs, links, hubs_of)
