"""The hub sets that the relaxation cannot rule out. A MILP on those hubs alone finishes each.

The set with the highest bound goes next. It has a slice of time, and comes back for a longer one if
it is still open. So one hard set does not hold up the bound on all the others.
"""

import heapq
import math
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from hubctl.core import case_clock
from hubctl.core.clock import Stopped
from hubctl.core.errors import TooLargeError
from hubctl.methods.common.best_hub_sets import Hubs
from hubctl.methods.lagrangian.design.planning.networks import Networks
from hubctl.methods.lagrangian.design.presolve.reductions import may_open_for_free
from hubctl.methods.lagrangian.design.restricted import solve_above
from hubctl.models.design.milp.formulations import compact
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.problem import DesignProblem

FIRST_SLICE = 15.0  # seconds
GROWTH = 4.0  # of a set's slices
# Where many sets are far above the incumbent, each is first brought within this share of it.
MARGIN = 0.008
PATIENCE = 3.0  # the seconds before that starts
# For a set that is tried before its turn
ROUGH_SECONDS = 3.0
ROUGH_GAP = 0.004
EARLY_SHARE = 0.25  # of the time, for those that the tree suggests


@dataclass(order=True)
class Waiting:
    rank: float  # the negative of its bound, since a heap gives its least entry first
    hubs: Hubs = field(compare=False)
    seconds: float = field(compare=False, default=FIRST_SLICE)


class HubSets:
    def __init__(self, networks: Networks) -> None:
        self.networks = networks
        self._bounds = networks.best.set_bounds
        self._solved: dict[Hubs, float] = {}  # the bounds of MILPs, also of sets not yet added
        self._tried: set[Hubs] = set()
        self._waiting: list[Waiting] = []
        self._left_open = -math.inf  # a bound on the sets that will get no further MILP
        self._started = case_clock.now()
        self._early_seconds = 0.0

    @property
    def bound(self) -> float:
        """On all the sets that were added."""
        return max(self._left_open, -self._waiting[0].rank if self._waiting else -math.inf)

    def add(self, hubs: Hubs, bound: float) -> None:
        """Take a bound on some of a set's networks. It may come again, for other sizes of hub."""
        bound = min(bound, self._solved.get(hubs, math.inf))
        if bound <= self._bounds.get(hubs, -math.inf):
            return
        self._bounds[hubs] = bound
        heapq.heappush(self._waiting, Waiting(-bound, hubs))

    def try_early(self, hubs: Hubs) -> None:
        """Look for a network with these hubs before their turn, if there is time to spare."""
        started = case_clock.now()
        has_time = self._early_seconds <= EARLY_SHARE * (started - self._started)
        if has_time:
            self.try_roughly(hubs)
            self._early_seconds += case_clock.now() - started

    def try_roughly(self, hubs: Hubs) -> None:
        if hubs not in self._tried:
            self._tried.add(hubs)
            self.solve(hubs, ROUGH_SECONDS, ROUGH_GAP)

    def work_down_to(self, others: float) -> None:
        """Finish the sets whose bounds exceed `others`, a bound on all that were not added."""
        best = self.networks.best
        while self._waiting and -self._waiting[0].rank > others and not best.control.expired:
            waiting = heapq.heappop(self._waiting)
            hubs, seconds = waiting.hubs, waiting.seconds
            margin = MARGIN if self._is_far_above(hubs) else 0.0
            is_cut_short = self._is_open(hubs) and self.solve(hubs, seconds, margin=margin)
            bound = self._bounds[hubs]
            if is_cut_short:
                heapq.heappush(self._waiting, Waiting(-bound, hubs, GROWTH * seconds))
            elif margin and bound < -waiting.rank:
                heapq.heappush(self._waiting, Waiting(-bound, hubs, seconds))
            else:
                self._left_open = max(self._left_open, bound)
            best.tighten(max(others, self.bound, best.left_open))

    def solve(self, hubs: Hubs, seconds: float, gap: float = 0.0, margin: float = 0.0) -> bool:
        """Lower the set's bound with a MILP, and return whether more time would help.

        It looks only for networks that beat the incumbent by the share `margin`.
        """
        networks = self.networks
        problem = _with_free_links(networks.problem.with_hubs(hubs, hubs))
        control = replace(networks.control.within(seconds), gap=max(networks.control.gap, gap))
        try:
            milp = compact(problem, control)
            judge = partial(networks.take_from, milp)
            to_beat = networks.incumbent_of(hubs)
            if margin:
                to_beat.cutoff += margin * abs(to_beat.cutoff)
            bound, _ = solve_above(milp, to_beat, control, judge)
        except TooLargeError:
            return False
        except Stopped:
            return True
        self._solved[hubs] = min(bound, self._solved.get(hubs, math.inf))
        if hubs in self._bounds:
            self._bounds[hubs] = min(bound, self._bounds[hubs])
        return control.expired

    def _is_far_above(self, hubs: Hubs) -> bool:
        """Whether a proof is so far off that a time limit is likely to come first."""
        cutoff = self.networks.incumbent_of(hubs).cutoff
        has_taken_long = case_clock.now() > self._started + PATIENCE
        is_limited = self.networks.control.deadline < math.inf
        is_far = cutoff > -math.inf and self._bounds[hubs] > cutoff + 2 * MARGIN * abs(cutoff)
        return has_taken_long and is_limited and is_far

    def _is_open(self, hubs: Hubs) -> bool:
        return self._bounds[hubs] > self.networks.incumbent_of(hubs).cutoff


def _with_free_links(problem: DesignProblem) -> DesignProblem:
    """With the links required that a network may as well have, which spares the MILP their rows."""
    if any(Kind.LINK in rows.terms for rows in problem.rows):
        return problem
    links, cost = problem.resources.links, problem.resources.costs(Kind.LINK)
    is_free = may_open_for_free(cost, is_in_rows=np.zeros(cost.shape, bool))
    return problem.with_resources(links=links._replace(required=links.required | is_free))
