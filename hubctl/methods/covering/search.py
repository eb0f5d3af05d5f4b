"""`method: auto`: tighten a budget, or beta, until no network is left that meets it.

A search that ends empty-handed proves cost > budget, or longest journey > beta, for every network.
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

import numpy as np

from hubctl.core.control import Control, Status
from hubctl.core.errors import VerificationError
from hubctl.methods.common.compilation import make_ready
from hubctl.methods.common.incumbent import Audited
from hubctl.methods.common.jit import kernels_in
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.covering import cost_bounds, link_search, reach
from hubctl.methods.covering.networks import Layout, NetworkSearch
from hubctl.methods.derived.beta import solve_at_beta, unreachable
from hubctl.methods.starts.covering import start
from hubctl.models.common.base import Solution
from hubctl.models.covering.problem import CoveringProblem
from hubctl.models.incomplete.problem import ROUNDING, write_network

BUDGET_GROWTH = 1.08  # the factor on the budget from one round to the next
QUICK_LOOK_NODES = 200  # of the search for a cheaper network that follows each round
HAND_OVER_NODES = 1500  # after these, a case whose links cost most is left to `journeys`


def solve(problem: CoveringProblem, control: Control) -> Outcome:
    return solve_at_beta(problem, control, least_beta=_least_beta, least_cost=_least_cost)


def _least_beta(problem: CoveringProblem, control: Control) -> Outcome:
    """Solve `center` in one search, in which each network found lowers beta for the rest."""
    make_ready(kernels_in(link_search, reach))
    best = start(problem, control)
    if best.objective is None:
        beta = 2 * problem.longest_possible
    else:
        beta = best.objective * (1 - ROUNDING)
    search = NetworkSearch(problem, control, beta=beta, budget=float(problem.link_count or 0))
    if best.objective != 0:
        for layout in search.layouts():
            search.beta = _offer(best, problem, layout) * (1 - ROUNDING)
            if best.objective == 0:
                break
    if not control.expired:
        best.take_bound(search.beta)
    return _outcome(best, search, is_proven=not control.expired)


def _least_cost(problem: CoveringProblem, control: Control) -> Outcome:
    """Solve `covering` or `three-stop`: find any network, and then close the gap in rounds."""
    assert problem.beta is not None
    make_ready(kernels_in(cost_bounds, link_search, reach))
    best = start(problem, control)
    available_links = problem.link_cost[problem.link_cost < np.inf]
    ample = 2 * (problem.sites.cost.sum() + available_links.sum())
    search = NetworkSearch(problem, control, beta=problem.beta * (1 + ROUNDING), budget=ample)
    if layout := next(search.layouts(), None):
        _offer(best, problem, layout)
    if best.plan is None:
        return _outcome(best, search, is_proven=not control.expired)
    rounds = _BudgetRounds(search, best)
    rounds.run()
    return _outcome(best, search, is_proven=rounds.is_proven)


class _BudgetRounds:
    """Searches with a growing budget: an empty one proves a bound, and small ones are quick."""

    def __init__(self, search: NetworkSearch, best: Audited) -> None:
        self._search = search
        self._best = best
        # A network must cost less than this share of the best one to be worth finding.
        self._share = 1 - max(search.control.gap, ROUNDING)

    @property
    def is_proven(self) -> bool:
        return self._lower_bound >= self._share * self._best_cost

    def run(self) -> None:
        problem = self._search.problem
        control = self._search.control
        may_hand_over = not problem.is_three_stop
        while not self.is_proven and not control.expired:
            if may_hand_over and self._search.nodes >= HAND_OVER_NODES and self._links_cost_most():
                from hubctl.methods.covering.journeys import add_journeys

                add_journeys(problem, self._best, replace(control, gap=control.gap / 2))
                may_hand_over = False
            else:
                self._round()

    @property
    def _best_cost(self) -> float:
        return -self._best.value

    @property
    def _lower_bound(self) -> float:
        return -self._best.bound

    def _round(self) -> None:
        """Raise the bound by one search, and then look briefly for a cheaper network."""
        search = self._search
        grown = max(BUDGET_GROWTH * self._lower_bound, self._best_cost / 20)
        search.budget = min(grown, self._share * self._best_cost)
        self._improve(search.layouts())
        if not search.control.expired:
            self._best.take_bound(search.budget)
        if not self.is_proven:  # in case time runs out before the budget reaches the optimum
            search.budget = (self._lower_bound + self._best_cost) / 2
            self._improve(search.layouts(QUICK_LOOK_NODES))

    def _improve(self, layouts: Iterator[Layout]) -> None:
        """Offer each layout, and lower the budget below its cost."""
        for layout in layouts:
            cost = _offer(self._best, self._search.problem, layout)
            self._search.budget = self._share * cost
            if self._best_cost == 0:
                break

    def _links_cost_most(self) -> bool:
        """Whether the best network spends more on its links than on its hubs."""
        assert self._best.plan
        hubs = np.array(self._best.plan["hubs"]) - 1
        return 2 * self._search.problem.sites.cost[hubs].sum() < self._best_cost


def _outcome(best: Audited, search: NetworkSearch, *, is_proven: bool) -> Outcome:
    if is_proven and best.plan is None:
        return Outcome(Status.INFEASIBLE, message=unreachable(search.problem))
    return best.outcome(search.control.status(proven=is_proven), {"hub_nodes": search.nodes})


def _offer(best: Audited, problem: CoveringProblem, layout: Layout) -> float:
    """Offer a layout to the incumbent, and return its objective."""
    objective = best.check(_write(problem, layout))
    if objective is None:
        raise VerificationError("the search gave a network that breaks a rule")
    return objective


def _write(problem: CoveringProblem, layout: Layout) -> Solution:
    """A layout as it is stored, with each node at the nearest hub whose radius covers it."""
    hubs = layout.hubs.tolist()
    access = problem.times[:, layout.hubs]
    within_radius = np.where(access <= layout.radii, access, np.inf)
    own_hub = layout.hubs[within_radius.argmin(axis=1)]
    own_hub[hubs] = hubs
    links = {(min(link), max(link)) for link in layout.links}
    if problem.link_count:  # further links never hurt, so the shortest make up the number
        spare = [link for link in combinations(sorted(hubs), 2) if link not in links]
        spare.sort(key=lambda link: problem.times[link])
        links.update(spare[: problem.link_count - len(links)])
    return write_network(hubs, links, own_hub[:, None].tolist())
