"""The enumeration of one node's networks, which can be paused and resumed."""

import math

from hubctl.core.clock import check_clock
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian.algorithm import Bounds
from hubctl.methods.lagrangian.design.enumeration.hub_sets import MOST_HUBS, TooMany, hub_sets_above
from hubctl.methods.lagrangian.design.enumeration.networks import Networks
from hubctl.methods.lagrangian.design.enumeration.sweep import Allocations, HubSets, Sweep, Work
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.tree.domain import Domain
from hubctl.methods.lagrangian.family import Dual

FIRST_DEPTH = 0.02  # of the first sweep's level below the bound, as a share of that
DEEPENING = 1.6  # the factor on the depth from one sweep to the next, while their work grows
GROWTH = 1.2  # the least factor on a sweep's work that counts as growing


class Enumeration:
    """Sweeps at ever lower levels, until one reaches the incumbent.

    The work grows fast with the depth, so a poor incumbent must not set the level.
    """

    def __init__(self, domain: Domain, dual: Dual, incumbent: Incumbent[Plan]) -> None:
        self.domain = domain
        self.incumbent = incumbent
        self.bound = Bounds.of(dual).profit
        self.has_given_up = False
        self.most_hubs = 0  # of the sets that it has been able to list
        self._spent = 0.0
        self._work = self._sweeps(dual)

    def run(self, work: float) -> float:
        """Go on for about so much work, and return what is left of it."""
        try:
            while work > 0 and (done := next(self._work, None)) is not None:
                self._spent += done
                work -= done
                check_clock(self.incumbent.control)  # before a sweep that was cut short can count
        except TooMany:
            self.has_given_up = True
        return work

    def _sweeps(self, dual: Dual) -> Work:
        incumbent, first_bound = self.incumbent, self.bound
        listed = []
        for hubs, bounds in hub_sets_above(self.domain, dual, incumbent.cutoff):
            listed.append((hubs, bounds))
            self.most_hubs = hubs.shape[1]
        by_size = []
        for hubs, bounds in listed:
            by_size.append((yield from HubSets.ranked(self.domain, hubs, bounds)))
        by_size.sort(key=lambda hub_sets: -hub_sets.bounds[0])

        partitions = self._partitions()
        depth = FIRST_DEPTH * (abs(first_bound) or self.domain.problem.scales.penalty)
        deepening = DEEPENING
        last_work = 0.0
        while self.bound > incumbent.cutoff:
            is_last = first_bound - DEEPENING * depth <= incumbent.cutoff
            sweep = Sweep(incumbent, -math.inf if is_last else first_bound - depth)
            spent_before = self._spent
            for hub_sets in by_size:
                yield from sweep.over(self.domain, hub_sets)
            self.bound = min(self.bound, sweep.level)

            work = self._spent - spent_before
            has_seen_all = all(sets.bounds[-1] > sweep.level for sets in by_size)
            is_stagnant = has_seen_all and work < GROWTH * last_work
            deepening = deepening**2 if is_stagnant else DEEPENING
            depth *= deepening
            last_work = work
            if incumbent.plan is None:
                yield from _part_of(partitions, work)

    def _partitions(self) -> Work:
        """Try to show that the nodes cannot be shared out among the hubs, wherever those are."""
        _, most = self.domain.hub_range
        hubs = min(most, len(self.domain.hubs))
        if not 0 < hubs <= MOST_HUBS:
            return
        networks = Networks(self.domain.problem, hubs)
        search = Allocations(networks, networks.anywhere(self.domain))
        if (yield from search.next_below(self.domain.problem.scales.penalty)) is None:
            self.bound = -math.inf


def _part_of(work: Work, most: float) -> Work:
    """The next steps of some work, until they add up to `most`."""
    while most > 0 and (done := next(work, None)) is not None:
        most -= done
        yield done
