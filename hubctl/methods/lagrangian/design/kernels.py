"""The kernels that a design problem is likely to call, so that they compile side by side.

One that is missing here is compiled by itself, at its first call.
"""

from hubctl.methods.common import shortest_paths
from hubctl.methods.common.compilation import make_ready
from hubctl.methods.common.jit import Kernel, kernels_in
from hubctl.methods.lagrangian import projection
from hubctl.methods.lagrangian.design.enumeration import allocations, prices
from hubctl.methods.lagrangian.design.evaluation import costing, paths, slacks
from hubctl.methods.lagrangian.design.grouped import shortlists, sinkhorn
from hubctl.methods.lagrangian.design.grouped.multiple import choices as multiple_choices
from hubctl.methods.lagrangian.design.grouped.single import choices as single_choices
from hubctl.methods.lagrangian.design.pairwise import ascent, subproblem
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal import assignment, nearest_hub, rebalancing
from hubctl.methods.local_search import insertion


def prepare_kernels(problem: Presolved) -> None:
    """Make the kernels ready that a search of this problem needs."""
    make_ready([*_for_bounds(problem), *_for_networks(problem)])


def _for_bounds(problem: Presolved) -> list[Kernel]:
    if problem.stated.settings.method == "heuristic":
        return []
    if problem.groups_nodes:
        choices = single_choices if problem.limits_allocation else multiple_choices
        return kernels_in(choices, shortlists, sinkhorn, projection)
    if problem.enumerates:
        return kernels_in(ascent, subproblem, projection, allocations, prices)
    return kernels_in(ascent, subproblem, projection)


def _for_networks(problem: Presolved) -> list[Kernel]:
    has_rules = problem.follows_loads or bool(problem.commodities.deadlines)
    kernels: list[Kernel] = []
    if has_rules:
        kernels.append(costing.limited_profits)
    if has_rules and problem.limits_allocation:
        kernels += kernels_in(rebalancing)
    if has_rules or problem.couples_pairs:
        kernels += kernels_in(paths)

    if problem.is_assignment:
        kernels += kernels_in(assignment, nearest_hub)
    else:
        if problem.limits_allocation:
            kernels.append(costing.reallocate)
        kernels += kernels_in(insertion)
    if problem.side_rows:
        kernels += kernels_in(slacks)
    return [*kernels, costing.profits, shortest_paths.min_plus]
