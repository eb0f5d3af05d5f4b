"""A domain as the graph that its pairs cross."""

import numpy as np

from hubctl.core.arrays import Cube, Matrix
from hubctl.methods.common.shortest_paths import link_paths, min_plus
from hubctl.methods.lagrangian.design.pairwise.deadlines import Clock
from hubctl.methods.lagrangian.design.pairwise.routes import Graph
from hubctl.methods.lagrangian.design.presolve.load_limits import LoadLimits
from hubctl.methods.lagrangian.design.tree.domain import CLOSED, FREE, Domain


def graph_of(domain: Domain) -> Graph:
    problem, hubs = domain.problem, domain.hubs
    collect, deliver = (_access(domain, legs) for legs in problem.access)
    by_level = _transfer_by_level(domain)
    transfer = by_level.min(axis=0)
    back = np.ascontiguousarray(transfer.T)  # from the last hub of a way over one link or more
    if problem.needs_transit:
        back = min_plus(link_paths(back, np.isfinite(back), True), back)
    position = np.full(problem.size, -1)
    position[hubs] = np.arange(len(hubs))
    is_hub = np.zeros(problem.size, bool)
    is_hub[hubs] = domain.open_hubs
    failures = problem.refinements.failures
    return Graph(
        collect=collect,
        deliver=deliver,
        beyond=min_plus(deliver, back),
        transfer=transfer,
        by_level=by_level,
        position=position,
        is_hub=is_hub,
        failures=np.zeros((0, 0)) if failures is None else failures.take(hubs, axis=1),
        may_go_direct=domain.blocks(domain.states).direct != CLOSED,
        first_direct=domain.layout.first_direct,
        first_link=domain.layout.first_link,
        transit=problem.needs_transit,
        two_way=problem.two_way,
    )


def clock_of(domain: Domain, graph: Graph) -> Clock | None:
    """The times of the graph's legs, if there is a deadline."""
    problem, hubs = domain.problem, domain.hubs
    if problem.timed.deadlines is None:
        return None
    times = problem.timed.time_legs
    collect = np.where(graph.collect < np.inf, times.collect.take(hubs, axis=1), np.inf)
    deliver = np.where(graph.deliver < np.inf, times.deliver.T.take(hubs, axis=1), np.inf)
    forth = times.transfer[hubs[:, None], hubs]
    between = link_paths(forth, graph.transfer < np.inf, problem.needs_transit)
    return Clock(
        collect=collect,
        deliver=deliver,
        reach=min_plus(collect, between),
        onward=min_plus(deliver, between.T.copy()),
        forth=forth,
        back=forth.T.copy(),
        late_cost=float(problem.timed.deadlines.late_cost),
        served_bonus=0.0,
    )


def _access(domain: Domain, legs: Matrix) -> Matrix:
    legs = legs.take(domain.hubs, axis=1)
    if domain.problem.limits_allocation:
        legs[domain.blocks(domain.states).allocations == CLOSED] = np.inf
    return legs


def _transfer_by_level(domain: Domain) -> Cube:
    by_level = domain.problem.levels.transfer[:, domain.hubs[:, None], domain.hubs]
    may_be_built = np.arange(len(by_level))[:, None, None] < domain.linked(FREE)
    return np.ascontiguousarray(np.where(may_be_built, by_level, np.inf))


def with_load_prices(graph: Graph, loads: LoadLimits, at_hubs: Matrix, on_links: Matrix) -> Graph:
    """With the prices of the loads that each leg adds. Those `at_hubs` are by limit and hub."""
    legs = graph.collect, graph.by_level, graph.deliver
    collect, by_level, deliver = loads.priced_legs(legs, at_hubs, on_links)
    transfer = by_level.min(axis=0)
    return graph._replace(collect=collect, deliver=deliver, by_level=by_level, transfer=transfer)
