"""`profit`, `median` and `fixed-cost`: a first network and bound, or why there is plainly none.

The bound gives each pair its cheapest way with every candidate open, and pays for the fewest hubs.
"""

from collections.abc import Iterator
from functools import partial

import numpy as np

from hubctl.core.arrays import Matrix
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
from hubctl.models.incomplete.problem import why_no_network, why_no_route


def start(problem: DesignProblem, control: Control) -> Audited:
    cost = least_cost(
        problem.sites,
        problem.hub_count if problem.serves_all else 0,
        problem.flows,
        _cheapest(problem),
    )
    bound = cost if problem.serves_all else (problem.flows * problem.income).sum() - cost
    networks = _greedy(problem) if problem.serves_all else _single_hub(problem)
    return Audited(
        partial(audit, problem),
        control,
        maximise=not problem.serves_all,
        bound=bound,
        starts=(network.write(problem) for network in networks),
    )


def why_impossible(problem: DesignProblem) -> str:
    """Empty unless that is plain without a search."""
    sites, count, links = problem.sites, problem.hub_count, problem.link_count
    reason = why_no_network(sites, count, links if problem.two_way else None)
    if reason and (problem.serves_all or count is not None):
        return reason
    if max(sites.required.sum(), problem.serves_all) > problem.most_hubs:
        return f"more hubs must open than max_hubs = {problem.max_hubs}"
    most = problem.most_hubs * (problem.most_hubs - 1) // (1 + problem.two_way)
    if links is not None and links > most:
        return f"{problem.most_hubs} hubs have at most {most} links, not {links}"
    return why_no_route(sites, problem.flows, _cheapest(problem)) if problem.serves_all else ""


def _cheapest(problem: DesignProblem) -> Matrix:
    routed = least_unit_costs(problem.cheapest_legs, problem.sites.candidates)
    return np.minimum(routed, problem.otherwise([]))


def _greedy(problem: DesignProblem) -> Iterator[DesignSolution]:
    flows, legs = problem.flows, problem.route_legs
    sent, received = flows.sum(axis=1)[:, None], flows.sum(axis=0)[:, None]
    access = cost_of(sent, legs.collect) + cost_of(received, legs.deliver.T)
    for hubs in greedy_hub_sets(problem.sites, problem.hub_count, access, np.sum):
        links = spanning_links(hubs, problem.link_cost, problem.link_count)
        yield DesignSolution(
            hubs, links, nearest_hubs(hubs, access, problem.allocation or len(hubs))
        )


def _single_hub(problem: DesignProblem) -> Iterator[DesignSolution]:
    """The required hubs alone, and with the best one beside them; no links."""
    sites, legs = problem.sites, problem.route_legs

    def alone(k: int) -> float:
        margins = problem.income - legs.collect[:, k, None] - legs.deliver[k]
        return (problem.flows * np.maximum(margins, 0)).sum() - sites.cost[k]

    for centre in (
        [],
        sorted(central_sites(problem.flows, problem.income, legs, sites), key=alone)[-1:],
    ):
        hubs = sorted({*centre, *np.flatnonzero(sites.required).tolist()})
        links = [(k, l) for k, l in np.argwhere(problem.open_links).tolist()]
        yield DesignSolution(
            hubs, links, [[i] if i in hubs else centre for i in range(problem.size)]
        )
