"""Networks that keep a share on time, which the relaxation's local search knows nothing of."""

from collections.abc import Iterator
from itertools import takewhile

import numpy as np

from hubctl.core.arrays import Indices, MaskMatrix
from hubctl.core.control import Control
from hubctl.methods.common.shortest_paths import min_plus
from hubctl.methods.lagrangian.design.evaluation.hub_set import HubSet
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.local_search.work import WorkLimit
from hubctl.models.design.parts.load_limits import LateLimit
from hubctl.models.design.problem import DesignProblem

SPARE_STEPS = 2  # beyond the first network that seems punctual enough


class Punctual:
    """Here all hubs are linked, and each node uses those that it reaches soonest."""

    def __init__(self, problem: DesignProblem, relaxation: Presolved, control: Control) -> None:
        self.relaxation = relaxation
        self.control = control
        self._limits = problem.limits(LateLimit)
        self._times = problem.commodities.time_legs
        self._deadline = problem.commodities.deadline

    def plan(self, hubs: Indices) -> Plan:
        hub_set = HubSet(self.relaxation, hubs, WorkLimit(self.control))
        return hub_set.plan(hub_set.plain_links, self._nearest(hubs))

    def plans_from(self, hubs: Indices) -> Iterator[Plan]:
        """Move hubs while less flow is late, then add one, and yield what keeps the limits."""
        spare_steps = SPARE_STEPS
        while spare_steps >= 0 and not self.control.expired:
            lateness = excess, _ = self._lateness(hubs)
            if not excess:
                spare_steps -= 1
                yield self.plan(hubs)
            movable = hubs[~self.relaxation.sites.required[hubs]]
            moved = self._best_addition([hubs[hubs != old] for old in movable], hubs)
            if self._lateness(moved) < lateness:
                hubs = moved
            elif len(hubs) < self.relaxation.most_hubs:
                hubs = self._best_addition([hubs], hubs)
            else:
                return

    def _best_addition(self, starts: list[Indices], present: Indices) -> Indices:
        """One of these sets with a further hub, which is not among the present ones."""
        closed = np.setdiff1d(self.relaxation.sites.candidates, present)
        trials = (np.union1d(hubs, [new]) for hubs in starts for new in closed)
        in_time = takewhile(lambda _: not self.control.expired, trials)
        return min(in_time, key=self._lateness, default=present)

    def _nearest(self, hubs: Indices) -> MaskMatrix:
        collect, deliver = self.relaxation.access
        times = (self._times.collect + self._times.deliver.T)[:, hubs]
        times[np.isinf(collect + deliver)[:, hubs]] = np.inf
        times[hubs, np.arange(len(hubs))] = -np.inf
        ranks = times.argsort(axis=1).argsort(axis=1)
        return ranks < (self.relaxation.hubs_per_node or len(hubs))

    def _lateness(self, hubs: Indices) -> tuple[float, float]:
        """The flow that is late beyond the limits, and all that is late."""
        times, flows, uses = self._times, self.relaxation.flows, self._nearest(hubs)
        collect = np.where(uses, times.collect.take(hubs, axis=1), np.inf)
        deliver = np.where(uses.T, times.deliver[hubs], np.inf)
        to_last_hub = min_plus(collect.copy(), times.transfer[np.ix_(hubs, hubs)].copy())
        late = np.sum(flows, axis=1, where=min_plus(to_last_hub, deliver.copy()) > self._deadline)
        excess = 0.0
        for limit in self._limits:
            by_origin = late - limit.share * flows.sum(axis=1)
            excess += np.maximum(by_origin if limit.by_origin else by_origin.sum(), 0).sum()
        return excess, late.sum()
