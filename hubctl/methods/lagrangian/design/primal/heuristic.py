"""Where local search starts, and how long it goes on."""

import numpy as np

from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian.design.domain import Domain
from hubctl.methods.lagrangian.design.hub_set import Plan, Prices
from hubctl.methods.lagrangian.design.presolve import Presolved
from hubctl.methods.lagrangian.design.primal.allocation import allocate, reallocated
from hubctl.methods.lagrangian.design.primal.estimates import Estimates
from hubctl.methods.lagrangian.design.primal.greedy import greedy_hubs
from hubctl.methods.lagrangian.design.primal.hub_search import NEAR, HubSearch
from hubctl.methods.lagrangian.design.primal.link_search import LinkSearch
from hubctl.methods.lagrangian.design.primal.moves import Sketch
from hubctl.methods.lagrangian.design.primal.rounding import round_values
from hubctl.methods.lagrangian.design.primal.trials import Trials
from hubctl.methods.lagrangian.design.work import WorkLimit
from hubctl.network.arrays import Vector

WIDENING = 4  # from one search around the best network to the next


class Heuristic:
    def __init__(self, problem: Presolved, incumbent: Incumbent[Plan], work: WorkLimit) -> None:
        self.problem, self.incumbent, self.work = problem, incumbent, work
        self.trials = Trials(problem, incumbent, work)
        self.random = np.random.default_rng(problem.settings.seed)
        self.search = HubSearch(self.trials, Estimates(problem, work), self.random)
        self.best: Plan | None = None  # by score, so it may break a rule
        self._width = 0  # of the widest search that has not improved on it
        self._failures = 0  # restarts since then

    def start(self) -> None:
        """A greedy network, and a descent from it."""
        left, hubs = self.work.left, greedy_hubs(self.search.estimates, self.random)
        links, none = (
            np.ones((len(hubs),) * 2, np.int8),
            np.zeros((self.problem.size, len(hubs)), bool),
        )
        self.work.left = left
        self._keep(plan := self.trials.designed(Sketch(hubs, links, none, is_linked=False)))
        self._keep(plan := self.trials.completed(plan))
        self._keep(self.search.descend(plan))

    def improve(self, patience: float) -> None:
        """Search ever wider around the best network, and restart from it.

        It ends with the work, or when `patience` restarts for each hub have failed in a row.
        """
        while self.best and not self.work.is_spent:
            best, is_wide = self.best, NEAR * self._width >= len(self.problem.sites.candidates)
            may_restart = self._failures + 1 <= patience * (len(best.hubs) + 5 * (best.breach > 0))
            if not is_wide and (self._width <= self._failures or not may_restart):
                width = max(WIDENING * self._width, 1)
                plan = best if self._width else self.trials.completed(best, exactly=True)
                if not self._keep(self.search.descend(plan, width)) and not self.work.is_spent:
                    self._width = width
            elif may_restart:
                self._failures += 1
                self._keep(self.search.restart(best))
            else:
                return

    def round(self, domain: Domain, values: Vector, prices: Prices | None) -> None:
        """The networks nearest to these values of the resources, and local search from them."""
        trials = self.trials
        trials.prices = prices
        for rounded in round_values(domain, values):
            hub_set = trials.hub_set(rounded.hubs)
            search, uses = LinkSearch(hub_set), allocate(hub_set, rounded.liking)
            links = search.allowed(rounded.links)
            if not trials.is_new(rounded.hubs, links, uses, values[:0]):
                continue
            if prices and self.problem.follows_loads:
                trials.offer(hub_set, search.with_link_count(hub_set.plan(links, uses)))
            elif prices:
                self._round_at_prices(search, hub_set.plan(links, uses))
                continue
            self._keep(plan := search.roughly_improved(reallocated(hub_set, links, uses)))
            by_value = domain.hubs[np.argsort(-domain.parts(values).hubs)]
            self.search.likely = by_value[: 2 * len(rounded.hubs) + 3]
            self._keep(self.search.descend(plan))
        if (found := self.incumbent.plan) and self.problem.follows_loads:
            self._keep(trials.hub_set(found.hubs).plan(found.links, found.uses))
        elif found:
            self._keep(found)

    def _round_at_prices(self, search: LinkSearch, plan: Plan) -> None:
        """At fixed prices, moving hubs or nodes would only tip the loads the other way."""
        hub_set, offer = search.hub_set, self.trials.offer
        if plan.breach or not self.problem.has_capacities:
            plan = reallocated(hub_set, plan.links, plan.uses)
        offer(hub_set, plan := search.with_link_count(plan))
        offer(hub_set, search.improved(plan, reallocates=not self.problem.has_capacities))

    def _keep(self, plan: Plan) -> bool:
        """Offer it, and say whether it is the best so far."""
        if plan.score > self.incumbent.value or self.problem.follows_loads:
            self.trials.offer(self.trials.hub_set(plan.hubs), plan)
        best = self.best
        is_better = best is None or plan.score > best.score + 1e-12 * min(abs(best.score), 1e300)
        if is_better:
            self.best, self._width, self._failures = plan, 0, 0
        return is_better
