"""The shortcuts that the search may take, each with the premise that makes it exact.

Each is off unless the problem's parts grant it. The search is right with any of them off.
"""

from typing import TYPE_CHECKING

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.methods.common.shortest_paths import link_paths
from hubctl.models.design.parts.resources import Kind

if TYPE_CHECKING:
    from hubctl.methods.lagrangian.design.presolve.presolved import Presolved

WIDEST_RANGE = 1e3  # of transfer costs over a typical leg's, that single precision can follow
SHORTCUTS = 0.1  # the share of the transfer costs that passing further hubs may save


def may_open_for_free(cost: np.ndarray, is_in_rows: np.ndarray) -> np.ndarray:
    """By resource: whether a network may as well have it, wherever it has what that needs.

    Premise: it costs nothing, and no row mentions it. Routes can only gain by it.
    """
    return (cost == 0) & ~is_in_rows


def may_replace_link_type(
    *, is_as_cheap_to_cross: bool, is_as_cheap_to_build: bool, added_weights: Vector
) -> bool:
    """Whether one way to build a link makes another needless.

    Premise: on every link it is no dearer, and weighs no more in any row.
    """
    return is_as_cheap_to_cross and is_as_cheap_to_build and not (added_weights > 0).any()


def may_build_all_links(problem: "Presolved") -> bool:
    """Whether links need not be resources, as every one that is possible may as well exist.

    Premise: they are for free, have one level and no load limit, and their number is not held down.
    """
    among, levels = problem.among_candidates, problem.levels
    return (
        len(levels.cost) == 1
        and problem.loads.link_room is None
        and not problem.counts_links
        and bool(levels.is_for_free[0][among][problem.linkable[among]].all())
    )


def may_fill_up_links(problem: "Presolved") -> bool:
    """Whether an exact number of links may be searched as a mere limit, and filled up afterwards.

    Premise: each two candidates can have a link for free.
    """
    is_for_free = problem.levels.is_for_free[0][problem.among_candidates]
    return bool((is_for_free | np.eye(len(is_for_free), dtype=bool)).all())


def may_use_all_hubs(problem: "Presolved") -> bool:
    """Whether a limit on a node's hubs may be ignored, so that allocations need not be resources.

    Premise: no network has more hubs than that, and no row mentions an allocation.
    """
    most = problem.hubs_per_node or problem.size
    return most >= problem.most_hubs and not problem.side_rows.mentions(Kind.ALLOCATION)


def may_average_access(problem: "Presolved") -> bool:
    """Whether a node's collection and distribution may both cost their mean, by flow.

    Premise: all of its flow takes both legs to one hub, so that only their total counts.
    """
    return problem.is_assignment


def may_pack_nodes(problem: "Presolved") -> bool:
    """Whether a limit on what a hub collects may be a knapsack row over its allocations.

    Premise: a hub collects all that its nodes send.
    """
    return problem.is_assignment and problem.limits_allocation


def may_mirror_pairs(problem: "Presolved", by_pair: list[Matrix]) -> bool:
    """Whether the way back always mirrors the way there, so that two pairs may count as one.

    Premise: both directions have the same links, costs, times and loads, and the same values in
    the tables `by_pair`. No row tells their direct links apart.
    """
    if problem.buys_direct_links or (problem.chooses_links and not problem.two_way):
        return False
    if not all(problem.loads.hub_loads[limit].is_symmetric for limit in problem.priced_hub_limits):
        return False
    if not all(steps.load.is_symmetric for steps in problem.refinements.load_steps):
        return False
    times = problem.timed.time_legs
    if not np.array_equal(*problem.access) or not np.array_equal(times.collect, times.deliver.T):
        return False
    tables = *problem.levels.transfer, times.transfer, *by_pair
    return all(np.array_equal(one, one.T) for one in tables)


def may_skip_transit(problem: "Presolved") -> bool:
    """Whether routes of more than two hubs may be left out.

    Premise: all links exist, and no way over a further hub is cheaper or faster than a link.
    Skipping a hub then adds to no load.
    """
    if problem.chooses_links:
        return False
    if problem.timed.deadlines and has_shortcuts(problem, problem.timed.time_legs.transfer):
        return False
    return not problem.has_shortcuts


def may_group_nodes(problem: "Presolved") -> bool:
    """Whether the grouped relaxation bounds the case.

    Premise: each pair is served, and what it costs follows from its first and last hub. A node has
    one hub or all, and all rows but knapsacks of nodes are over hubs. The bound is only tight
    enough if transfers are of one size, and nearly direct.
    """
    has_one_hub = may_average_access(problem) and problem.limits_allocation
    uses_hubs = problem.serves_all and not problem.has_direct_links
    has_all_hubs = uses_hubs and not problem.limits_allocation
    depends_on_two_hubs = (
        (has_one_hub or has_all_hubs)
        and not problem.commodities.deadlines
        and problem.refinements.are_none
        and not problem.chooses_links
        and not problem.couples_pairs
        and not problem.side_rows.mentions(Kind.ALLOCATION)
    )
    if not depends_on_two_hubs:
        return False
    transfer = problem.paths(problem.sites.candidates, transit=False)
    if transfer.max() > WIDEST_RANGE * problem.scales.unit_cost:
        return False
    paths = problem.paths(problem.sites.candidates, transit=problem.has_shortcuts)
    return bool(paths.sum() >= (1 - SHORTCUTS) * transfer.sum())


def may_enumerate(problem: "Presolved") -> bool:
    """Whether networks may be tried one by one, with bounds from the flows between their hubs.

    Premise: what the pairs cost and load follows from those flows, and a link has one level.
    """
    return (
        problem.is_assignment
        and problem.is_as_stated
        and problem.limits_allocation
        and problem.refinements.are_none
        and len(problem.levels.cost) == 1
        and not problem.commodities.deadlines
        and not problem.side_rows.mentions(Kind.ALLOCATION)
    )


def has_shortcuts(problem: "Presolved", by_link: Matrix) -> bool:
    """Whether some way over further candidates is shorter than a link."""
    lengths = np.where(problem.linkable, by_link, np.inf)[problem.among_candidates]
    np.fill_diagonal(lengths, 0)
    return bool((link_paths(lengths, np.isfinite(lengths), True) < lengths * (1 - 1e-14)).any())
