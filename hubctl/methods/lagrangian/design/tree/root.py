"""The domain at the root: every resource with its cost, and every row over the resources.

A row gets a price in the relaxation, and is propagated whenever a resource is fixed.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from hubctl.core.arrays import MaskMatrix
from hubctl.methods.common.shortest_paths import link_paths, min_plus
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.tree.domain import CLOSED, FREE, OPEN, Domain
from hubctl.methods.lagrangian.projection import Rows
from hubctl.models.design.problem import ROUNDING


class Block(NamedTuple):
    """Rows of equal length: sum(weights * resources) <= limit, along the last axis."""

    resources: Any
    weights: Any
    limit: Any
    is_equality: bool = False
    is_soft: bool = False


_NO_ROW = Block(np.zeros(0, int), 0.0, 0.0)  # so that the first rows always have their places


def root_domain(problem: Presolved) -> Domain | None:
    """None if propagation alone shows that there is no network."""
    if problem.fewest_hubs > problem.most_hubs:
        return None
    hubs, (states, costs) = problem.sites.candidates, _resources(problem)
    bare = Domain(problem, hubs, states, costs, np.arange(len(states)), *_stacked([]))
    rows, soft_rows = _stacked(list(_rows(bare)))
    none = np.zeros(len(states), bool)
    return replace(bare, rows=rows, soft_rows=soft_rows).decided(none, none)


def investment_unit(problem: Presolved) -> float:
    """The money that a weight of 1 stands for in its row."""
    return (problem.max_investment or 1.0) / 4


def _rows(domain: Domain) -> Iterator[Block]:
    """Those that only links bring come last, since the warm-up goes without them."""
    problem, own = domain.problem, (domain.hubs, np.arange(len(domain.hubs)))
    hubs, not_hub, allocations, _, links = domain.blocks(domain.root_indices.copy())
    yield Block(hubs, 1.0, problem.most_hubs, is_equality=problem.hub_count is not None)
    yield Block(
        hubs, -1.0 * (problem.hub_count is None), -problem.fewest_hubs * (problem.hub_count is None)
    )
    if (most := problem.max_investment) is None:
        yield _NO_ROW
    else:
        unit = investment_unit(problem)
        yield Block(domain.root_indices, domain.costs / unit, most * (1 + ROUNDING) / unit)
    volume = problem.flows.sum()
    room = volume if problem.capacity is None else problem.capacity[domain.hubs] * (1 + ROUNDING)
    needs_room = problem.capacity is not None and problem.must_collect_all
    yield Block(hubs, -room / volume, -1.0) if needs_room else _NO_ROW
    if problem.limits_allocation:  # a hub is one of its own
        allocations[own] = hubs
        yield Block(allocations, 1.0, problem.allocation, is_soft=True)
    if problem.direct_cost is not None:
        yield Block(np.column_stack([hubs, not_hub]), 1.0, 1.0)
    if problem.has_knapsack_rows:
        loads = np.tile(problem.outflow[:, None], len(hubs))
        loads[own] -= room
        yield Block(allocations.T, (loads / np.maximum(room, 1e-9 * volume)).T, 0.0)
    if problem.counts_links:
        is_exact = problem.needs_exact_count
        yield Block(links[0].ravel(), 1.0, problem.link_count, is_exact, is_soft=not is_exact)
    if problem.two_way and problem.chooses_links:  # it takes so many to join the hubs
        weights = np.repeat([1.0, -1.0], [len(hubs), links[0].size])
        yield Block(np.append(hubs, links[0]), weights, 1.0)


def _stacked(blocks: list[Block]) -> tuple[Rows, np.ndarray]:
    columns: list[list] = [[np.zeros(0, kind)] for kind in (int, int, float, float, bool, bool)]
    for resources, weights, limit, *flags in blocks:
        resources = np.atleast_2d(resources)
        weights = np.broadcast_to(weights, resources.shape)
        kept = weights != 0
        by_row = (np.full(len(resources), each) for each in (float(limit), *flags))
        parts = kept.sum(axis=1), resources[kept], weights[kept], *by_row
        for column, part in zip(columns, parts, strict=True):
            column.append(part)
    sizes, resource, weight, limit, is_equality, is_soft = map(np.concatenate, columns)
    return Rows(np.append(0, sizes.cumsum()), resource, weight, limit, is_equality), is_soft


def _resources(problem: Presolved) -> tuple[np.ndarray, np.ndarray]:
    """Their states and costs. One that is not available, or that no budget buys, is closed."""
    sites, hubs, pairs = problem.sites, problem.sites.candidates, problem.pairs
    allocations = np.zeros((0, len(hubs)))
    if problem.limits_allocation:
        allocations = np.where(_may_allocate(problem), FREE, CLOSED)
        allocations[hubs, np.arange(len(hubs))] = OPEN
    direct = np.zeros(0)
    if problem.buys_direct_links and problem.direct_cost is not None:
        direct = problem.direct_cost[pairs.origin, pairs.destination]
        direct = np.where(pairs.direct < np.inf, direct, np.inf)
    among: Any = np.ix_(hubs, hubs)
    link_costs = problem.levels.cost[:, *among][: len(problem.levels.cost) * problem.chooses_links]
    links = np.where(link_costs > 0, FREE, OPEN)
    links[:1] = np.where(
        problem.open_links[among], OPEN, FREE if problem.counts_links else links[:1]
    )
    states = np.concatenate(
        (
            np.where(sites.required[hubs], OPEN, FREE),
            np.full(len(hubs), OPEN if problem.direct_cost is None else FREE),
            allocations,
            np.where(direct > 0, FREE, OPEN),
            np.triu(links) if problem.two_way else links,
        ),
        axis=None,
    ).astype(np.int8)
    costs = np.concatenate(
        (sites.cost[hubs], np.zeros(len(hubs) + allocations.size), direct, link_costs), axis=None
    )
    states[np.isinf(costs)] = CLOSED
    if problem.max_investment is not None:
        states[(states == FREE) & (costs > problem.max_investment * (1 + ROUNDING))] = CLOSED
    return states, np.where(states == CLOSED, 0.0, costs)


def _may_allocate(problem: Presolved) -> MaskMatrix:
    """By node and candidate. In an assignment, all of a node's pairs must be in time."""
    hubs, (collect, deliver) = problem.sites.candidates, problem.access
    possible = np.isfinite(np.minimum(collect, deliver)[:, hubs])
    if problem.is_assignment and problem.max_time is not None:
        legs, deadline = problem.time_legs, np.where(problem.flows > 0, problem.deadline, np.inf)
        between = link_paths(
            legs.transfer[np.ix_(hubs, hubs)], problem.linkable[np.ix_(hubs, hubs)], True
        )
        for first, last, ways, limit in (
            (legs.collect, legs.deliver, between, deadline),
            (legs.deliver.T, legs.collect.T, between.T, deadline.T),
        ):
            onward = min_plus(ways.copy(), last[hubs].copy())
            latest = min_plus(limit.copy(), -np.minimum(onward, 1e300).T.copy())
            possible &= first[:, hubs] <= latest
    return possible
