"""Networks that keep a share on time, which the relaxation's local search knows nothing of."""

from collections.abc import Iterator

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
        """Add or move a hub, whichever leaves least flow late, and yield what keeps the limits."""
        lateness, spare_steps = self._lateness(hubs), SPARE_STEPS
        while spare_steps >= 0:
            excess, _ = lateness
            if not excess:
                spare_steps -= 1
                yield self.plan(hubs)
            trials = ((self._lateness(near), near) for near in self._near(hubs))
            least, near = min(trials, key=lambda trial: trial[0], default=(lateness, hubs))
            if least >= lateness:
                return
            lateness, hubs = least, near

    def _near(self, hubs: Indices) -> Iterator[Indices]:
        sites = self.relaxation.sites
        kept = [hubs[hubs != old] for old in hubs if not sites.required[old]]
        if len(hubs) < self.relaxation.most_hubs:
            kept.insert(0, hubs)
        for others in kept:
            for new in np.setdiff1d(sites.candidates, hubs):
                if not self.control.expired:
                    yield np.union1d(others, [new])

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
