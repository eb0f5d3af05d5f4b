"""A domain as the graph that its pairs cross."""

import numpy as np

from hubctl.methods.common.shortest_paths import link_paths, min_plus
from hubctl.methods.lagrangian.design.pairwise.deadlines import Clock
from hubctl.methods.lagrangian.design.pairwise.routes import Graph
from hubctl.methods.lagrangian.design.tree.domain import CLOSED, FREE, OPEN, Domain


def graph_of(domain: Domain) -> Graph:
    problem, hubs, states = domain.problem, domain.hubs, domain.blocks(domain.states)
    barred = (
        np.where(states.allocations == CLOSED, np.inf, 0.0) if problem.limits_allocation else 0.0
    )
    collect, deliver = (legs.take(hubs, axis=1) + barred for legs in problem.access)
    by_level = problem.levels.transfer[:, hubs[:, None], hubs]
    by_level = np.where(
        np.arange(len(by_level))[:, None, None] < domain.linked(FREE), by_level, np.inf
    )
    transfer = by_level.min(axis=0)
    back = np.ascontiguousarray(transfer.T)
    if problem.needs_transit:
        back = min_plus(link_paths(back, np.isfinite(back), True), back)
    position = np.full(problem.size, -1)
    position[hubs] = np.arange(len(hubs))
    is_hub = np.zeros(problem.size, bool)
    is_hub[hubs] = states.hubs == OPEN
    first_link = len(domain.states) - states.links.size
    return Graph(
        collect=collect,
        deliver=deliver,
        beyond=min_plus(deliver, back),
        transfer=transfer,
        by_level=np.ascontiguousarray(by_level),
        position=position,
        is_hub=is_hub,
        may_go_direct=states.direct != CLOSED,
        first_direct=first_link - len(states.direct),
        first_link=first_link,
        transit=problem.needs_transit,
        two_way=problem.two_way,
    )


def clock_of(domain: Domain, graph: Graph) -> Clock | None:
    """The times of the graph's legs, if there is a deadline."""
    problem, hubs = domain.problem, domain.hubs
    if problem.max_time is None:
        return None
    legs = problem.time_legs
    first = np.where(graph.collect < np.inf, legs.collect.take(hubs, axis=1), np.inf)
    last = np.where(graph.deliver < np.inf, legs.deliver.T.take(hubs, axis=1), np.inf)
    forth = legs.transfer[hubs[:, None], hubs]
    between = link_paths(forth, graph.transfer < np.inf, problem.needs_transit)
    reach, onward = min_plus(first, between), min_plus(last, between.T.copy())
    return Clock(first, last, reach, onward, forth, forth.T.copy())
