"""The domain at the root: every resource with its state and its cost."""

import numpy as np

from hubctl.core.arrays import MaskMatrix, Matrix
from hubctl.methods.common.shortest_paths import link_paths, min_plus
from hubctl.methods.lagrangian.design.presolve import reductions
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.tree.domain import CLOSED, FREE, OPEN, Domain, layout_of
from hubctl.methods.lagrangian.design.tree.layout import Blocks
from hubctl.methods.lagrangian.design.tree.root_rows import root_rows
from hubctl.models.design.parts.resources import Kind


def root_domain(problem: Presolved) -> Domain | None:
    """None if propagation alone shows that there is no network."""
    if problem.fewest_hubs > problem.most_hubs:
        return None
    hubs = problem.sites.candidates
    layout = layout_of(problem, len(hubs))
    states, costs = np.full(layout.size, FREE, np.int8), np.zeros(layout.size)
    _fill_in(problem, layout.blocks(states), layout.blocks(costs))
    states[np.isinf(costs)] = CLOSED
    costs[states == CLOSED] = 0.0
    root_indices = np.arange(layout.size)
    rows, soft_rows = root_rows(problem, layout.blocks(root_indices))
    none = np.zeros(layout.size, bool)
    return Domain(problem, hubs, states, costs, root_indices, rows, soft_rows).decided(none, none)


def _fill_in(problem: Presolved, states: Blocks, costs: Blocks) -> None:
    hubs = problem.sites.candidates
    costs.hubs[:] = problem.sites.cost[hubs]
    states.hubs[problem.sites.required[hubs]] = OPEN
    if not problem.has_direct_links:
        states.not_hub[:] = OPEN
    if problem.limits_allocation:
        states.allocations[~_may_allocate(problem)] = CLOSED
        states.allocations[hubs, np.arange(len(hubs))] = OPEN
    if problem.buys_direct_links:
        _fill_in_direct_links(problem, states, costs)
    if problem.chooses_links:
        _fill_in_links(problem, states, costs)


def _fill_in_direct_links(problem: Presolved, states: Blocks, costs: Blocks) -> None:
    pairs = problem.pairs
    ends = pairs.origin, pairs.destination
    fixed_cost = problem.stated.resources.costs(Kind.DIRECT)[ends]
    costs.direct[:] = np.where(pairs.direct < np.inf, fixed_cost, np.inf)
    is_in_rows = np.any(problem.direct_weights, axis=0)[ends]
    states.direct[reductions.may_open_for_free(costs.direct, is_in_rows)] = OPEN


def _fill_in_links(problem: Presolved, states: Blocks, costs: Blocks) -> None:
    among = problem.among_candidates
    costs.links[:] = problem.levels.cost[:, *among]
    states.links[problem.levels.is_for_free[:, *among]] = OPEN
    if problem.counts_links:
        states.links[0] = FREE
    states.links[0, problem.stated.resources.links.required[among]] = OPEN
    if problem.two_way:
        states.links[:, np.tri(len(states.hubs), dtype=bool)] = CLOSED


def _may_allocate(problem: Presolved) -> MaskMatrix:
    """By node and candidate: whether a route can use the allocation, or a row may ask for it."""
    hubs = problem.sites.candidates
    collect, deliver = problem.access
    is_usable = np.isfinite(np.minimum(collect, deliver)[:, hubs])
    if problem.is_assignment and problem.commodities.deadlines:
        is_usable &= _keeps_all_deadlines(problem)
    return is_usable | problem.allocations_in_rows[:, hubs]


def _keeps_all_deadlines(problem: Presolved) -> MaskMatrix:
    """By node and candidate: whether each of the node's pairs can be in time through that hub."""
    hubs, among = problem.sites.candidates, problem.among_candidates
    times = problem.commodities.time_legs
    deadline = np.where(problem.flows > 0, problem.commodities.deadline, np.inf)
    between = link_paths(times.transfer[among], problem.linkable[among], True)
    outward = _longest_access(between, times.deliver[hubs], deadline)
    inward = _longest_access(between.T, times.collect.T[hubs], deadline.T)
    return (times.collect[:, hubs] <= outward) & (times.deliver.T[:, hubs] <= inward)


def _longest_access(between: Matrix, far_access: Matrix, deadline: Matrix) -> Matrix:
    """By node and hub: the most that its own access leg may take, for the tightest of its pairs."""
    onward = min_plus(between.copy(), far_access.copy())
    return min_plus(deadline.copy(), -np.minimum(onward, 1e300).T.copy())
