"""`method: auto`: tighten a budget, or beta, until no network is left that meets it.

A search that ends empty-handed proves cost > budget, or longest journey > beta, for every network.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from hubctl.core.control import Control, Status
from hubctl.core.errors import VerificationError
from hubctl.methods.common.incumbent import Audited
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.covering.networks import Layout, NetworkSearch
from hubctl.methods.derived.beta import solve_at_beta, unreachable
from hubctl.methods.starts import incomplete as starts
from hubctl.models.common.base import Solution
from hubctl.models.covering.problem import CoveringProblem
from hubctl.models.incomplete.problem import ROUNDING, write_network

GROWTH = 1.08  # of the budget from one round to the next
GLANCE = 200  # nodes
PATIENCE = 1500  # nodes, after which a network whose links cost most is left to `journeys`


def solve(problem: CoveringProblem, control: Control) -> Outcome:
    return solve_at_beta(problem, control, _least_beta, _least_cost)


def _least_beta(problem: CoveringProblem, control: Control) -> Outcome:
    best = starts.covering(problem, control)
    ceiling = (
        2 * problem.longest_possible if best.objective is None else best.objective * (1 - ROUNDING)
    )
    search = NetworkSearch(problem, control, ceiling, float(problem.link_count or 0))
    for layout in search.layouts() if best.objective != 0 else ():
        search.beta = _offer(best, problem, layout) * (1 - ROUNDING)
        if best.objective == 0:
            break
    if not control.expired:
        best.take_bound(search.beta)
    return _outcome(best, search, is_proven=not control.expired)


def _least_cost(problem: CoveringProblem, control: Control) -> Outcome:
    """Rounds with a growing budget: an empty one proves a bound, and small ones are quick."""
    assert problem.beta is not None
    best, link_cost = starts.covering(problem, control), problem.link_cost
    everything = problem.sites.cost.sum() + link_cost[link_cost < np.inf].sum()
    search = NetworkSearch(problem, control, problem.beta * (1 + ROUNDING), 2 * everything)
    if layout := next(search.layouts(), None):
        _offer(best, problem, layout)
    if best.plan is None:
        return _outcome(best, search, is_proven=not control.expired)
    share = 1 - max(control.gap, ROUNDING)

    def is_open() -> bool:
        return best.bound > share * best.value

    def improve(layouts: Iterator[Layout]) -> None:
        for layout in layouts:
            search.budget = share * _offer(best, problem, layout)
            if best.objective == 0:
                break

    may_hand_over = not problem.is_three_stop
    while is_open() and not control.expired:
        if may_hand_over and search.nodes >= PATIENCE and _links_cost_most(problem, best):
            from hubctl.methods.covering.journeys import add_journeys

            add_journeys(problem, best, replace(control, gap=control.gap / 2))
            may_hand_over = False
            continue
        search.budget = min(max(GROWTH * -best.bound, -best.value / 20), share * -best.value)
        improve(search.layouts())
        if not control.expired:
            best.take_bound(search.budget)
        if is_open():  # a quick look for a cheaper one, in case time runs out
            search.budget = -(best.bound + best.value) / 2
            improve(search.layouts(GLANCE))
    return _outcome(best, search, is_proven=not is_open())


def _links_cost_most(problem: CoveringProblem, best: Audited) -> bool:
    assert best.plan and best.objective is not None
    return 2 * problem.sites.cost[np.array(best.plan["hubs"]) - 1].sum() < best.objective


def _outcome(best: Audited, search: NetworkSearch, *, is_proven: bool) -> Outcome:
    if is_proven and best.plan is None:
        return Outcome(Status.INFEASIBLE, message=unreachable(search.problem))
    return best.outcome(search.control.status(proven=is_proven), {"hub_nodes": search.nodes})


def _offer(best: Audited, problem: CoveringProblem, layout: Layout) -> float:
    value = best.check(_write(problem, layout))
    if value is None:
        raise VerificationError("the search gave a network that breaks a rule")
    return value


def _write(problem: CoveringProblem, layout: Layout) -> Solution:
    hubs, access = layout.hubs.tolist(), problem.times[:, layout.hubs]
    nearest = layout.hubs[np.where(access <= layout.radii, access, np.inf).argmin(axis=1)]
    nearest[hubs] = hubs
    links = {(min(link), max(link)) for link in layout.links}
    spare = [link for link in combinations(sorted(hubs), 2) if link not in links]
    spare.sort(key=lambda link: problem.times[link])
    links.update(spare[: (problem.link_count or len(links)) - len(links)])  # more never hurt
    return write_network(hubs, links, nearest[:, None].tolist())
