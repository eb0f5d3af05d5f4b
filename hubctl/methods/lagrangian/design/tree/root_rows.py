"""Every row over the resources at the root.

A row gets a price in the relaxation, and is propagated whenever a resource is fixed.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Mask, Vector
from hubctl.methods.lagrangian.design.presolve import reductions
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.tree.domain import FIRST_SIDE_ROW
from hubctl.methods.lagrangian.design.tree.layout import Blocks
from hubctl.methods.lagrangian.projection import Rows
from hubctl.models.design.parts.commodities import ROUNDING
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.parts.rows import Terms

NO_RESOURCE = -1


class Batch(NamedTuple):
    """Some rows, each sum(weight * resource) <= limit. Their terms come row by row."""

    sizes: Indices
    resource: Indices
    weight: Vector
    limit: Vector
    is_equality: Mask
    is_soft: Mask


def root_rows(problem: Presolved, resources: Blocks) -> tuple[Rows, Mask]:
    """The rows over these numbers of the resources, and which of them are soft."""
    batches = _batches(problem, resources)
    every = Batch._make(map(np.concatenate, zip(*batches, strict=True)))
    start = np.append(0, every.sizes.cumsum())
    return Rows(start, every.resource, every.weight, every.limit, every.is_equality), every.is_soft


def leading_rows(problem: Presolved) -> int:
    """How many rows come first, of which only the side rows may be over more than hubs."""
    return FIRST_SIDE_ROW + len(problem.side_rows) + 1


def _batches(problem: Presolved, resources: Blocks) -> Iterator[Batch]:
    """Those that only links bring come last, since the warm-up goes without them."""
    hubs = resources.hubs
    if problem.hub_count is None:
        yield _dense(hubs, 1.0, problem.most_hubs)
        yield _dense(hubs, -1.0, -problem.fewest_hubs)
    else:
        yield _dense(hubs, 1.0, problem.most_hubs, is_equality=True)
        yield _empty_row()
    yield _side_rows(problem, resources)
    yield _enough_room(problem, resources)
    if problem.limits_allocation:
        is_soft = bool(reductions.may_open_for_free(np.zeros(()), np.zeros((), bool)))
        yield _dense(_allocations(problem, resources), 1.0, problem.hubs_per_node, is_soft=is_soft)
    if problem.has_direct_links:
        yield _dense(np.column_stack([hubs, resources.not_hub]), 1.0, 1.0)
    if problem.knapsack_room is not None:
        yield _knapsacks(problem, resources, problem.knapsack_room)
    if problem.counts_links:
        is_soft = reductions.may_fill_up_links(problem)
        links = resources.links[0].ravel()
        yield _dense(links, 1.0, problem.link_count, is_equality=not is_soft, is_soft=is_soft)
    if problem.two_way and problem.chooses_links:  # it takes so many links to join the hubs
        weights = np.repeat([1.0, -1.0], [len(hubs), resources.links[0].size])
        yield _dense(np.append(hubs, resources.links[0]), weights, 1.0)


def _allocations(problem: Presolved, resources: Blocks) -> np.ndarray:
    """By node and hub. A hub stands for its allocation to itself."""
    allocations = resources.allocations.copy()
    allocations[problem.sites.candidates, np.arange(len(resources.hubs))] = resources.hubs
    return allocations


def _enough_room(problem: Presolved, resources: Blocks) -> Batch:
    if problem.collection_room is None:
        return _empty_row()
    room = problem.collection_room[problem.sites.candidates] * (1 + ROUNDING)
    return _dense(resources.hubs, -room / problem.flows.sum(), -1.0)


def _knapsacks(problem: Presolved, resources: Blocks, room: Vector) -> Batch:
    """For each hub: what its nodes send is at most its room, if it is open."""
    hubs = problem.sites.candidates
    room = room[hubs] * (1 + ROUNDING)
    loads = np.tile(problem.outflow[:, None], len(hubs))
    loads[hubs, np.arange(len(hubs))] -= room
    weights = loads / np.maximum(room, 1e-9 * problem.flows.sum())
    return _dense(_allocations(problem, resources).T, weights.T, 0.0)


def _side_rows(problem: Presolved, resources: Blocks) -> Batch:
    rows = problem.side_rows
    no_terms = Terms(np.zeros(0, int), np.zeros(0, int), np.zeros(0))
    parts = list(_side_terms(problem, resources)) if rows else []
    terms = Terms._make(map(np.concatenate, zip(no_terms, *parts, strict=True)))
    row, resource, weight = terms.only(terms.resource != NO_RESOURCE)
    order = np.lexsort((resource, row))
    return Batch(
        sizes=np.bincount(row, minlength=len(rows)),
        resource=resource[order],
        weight=(weight / rows.unit[row])[order],
        limit=rows.limit / rows.unit,
        is_equality=np.zeros(len(rows), bool),
        is_soft=np.zeros(len(rows), bool),
    )


def _side_terms(problem: Presolved, resources: Blocks) -> Iterator[Terms]:
    """The terms of each block, over the domain's numbers of the resources."""
    hubs, by_kind = problem.sites.candidates, problem.side_rows.terms

    def renumbered(terms: Terms, places: Any, numbers: np.ndarray) -> Terms:
        table = np.full(problem.flows.shape, NO_RESOURCE)
        table[places] = numbers
        return terms._replace(resource=table.ravel()[terms.resource])

    yield renumbered(by_kind[Kind.HUB], (0, hubs), resources.hubs)
    if problem.limits_allocation:
        yield renumbered(by_kind[Kind.ALLOCATION], (slice(None), hubs), resources.allocations)
    if problem.buys_direct_links:
        ends = problem.pairs.origin, problem.pairs.destination
        yield renumbered(by_kind[Kind.DIRECT], ends, resources.direct)
    if problem.chooses_links:
        for terms, links in zip(problem.levels.terms, resources.links, strict=True):
            yield renumbered(terms, problem.among_candidates, links)


def _dense(
    resources: np.ndarray,
    weights: Any,
    limit: Any,
    *,
    is_equality: bool = False,
    is_soft: bool = False,
) -> Batch:
    """One row along the last axis of the resources, or several of equal length."""
    resources = np.atleast_2d(resources)
    weights = np.broadcast_to(weights, resources.shape)
    is_term, count = weights != 0, len(resources)
    return Batch(
        sizes=is_term.sum(axis=1),
        resource=resources[is_term],
        weight=weights[is_term],
        limit=np.full(count, float(limit)),
        is_equality=np.full(count, is_equality),
        is_soft=np.full(count, is_soft),
    )


def _empty_row() -> Batch:
    """It keeps the rows that follow in their places."""
    return _dense(np.zeros(0, int), 0.0, 0.0)
