"""Where local search starts: from a greedy network, and from the LP's values."""

import numpy as np

from hubctl.core.arrays import Indices, Vector
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian.design.evaluation.hub_set import Plan, Prices
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal.allocation import allocate, reallocated
from hubctl.methods.lagrangian.design.primal.likely_links import first_links
from hubctl.methods.lagrangian.design.primal.link_search import LinkSearch
from hubctl.methods.lagrangian.design.primal.moves import FIRST_LINKS, Sketch
from hubctl.methods.lagrangian.design.primal.rounding import round_values
from hubctl.methods.lagrangian.design.primal.trials import DesignTrials
from hubctl.methods.lagrangian.design.tree.domain import Domain
from hubctl.methods.local_search.hub_search import HubSearch
from hubctl.methods.local_search.work import WorkLimit


class Heuristic:
    def __init__(self, problem: Presolved, incumbent: Incumbent[Plan], work: WorkLimit) -> None:
        self.problem, self.incumbent, self.work = problem, incumbent, work
        self.trials = DesignTrials(problem, incumbent, work)
        self.search = HubSearch(self.trials, problem.settings.seed)

    def start(self) -> None:
        left, hubs, search = self.work.left, self._greedy_hubs(), self.search
        self.work.left = left  # there has to be a first network
        links = first_links(self.problem, hubs)
        none = np.zeros((self.problem.size, len(hubs)), bool)
        search.keep(plan := self.trials.designed(Sketch(hubs, links, none, is_linked=False)))
        search.keep(search.descend(self.trials.completed(plan, exactly=False)))

    def round(self, domain: Domain, values: Vector, prices: Prices | None) -> None:
        """The networks nearest to these values of the resources, and local search from them."""
        trials = self.trials
        trials.prices = prices
        for rounded in round_values(domain, values):
            hub_set = trials.hub_set(rounded.hubs)
            search, uses = LinkSearch(hub_set), allocate(hub_set, rounded.preference)
            links = search.allowed(rounded.links)
            if not trials.is_new(rounded.hubs, links, uses):
                continue
            if prices and self.problem.follows_loads:
                trials.offer(search.with_link_count(hub_set.plan(links, uses)))
            elif prices:
                self._round_at_prices(search, hub_set.plan(links, uses))
                continue
            self.search.keep(plan := search.roughly_improved(reallocated(hub_set, links, uses)))
            by_value = domain.hubs[np.argsort(-domain.blocks(values).hubs)]
            self.search.likely = by_value[: 2 * len(rounded.hubs) + 3]
            self.search.keep(self.search.descend(plan))
        if (found := self.incumbent.plan) and self.problem.follows_loads:
            self.search.keep(trials.hub_set(found.hubs).plan(found.links, found.uses))
        elif found:
            self.search.keep(found)

    def _round_at_prices(self, search: LinkSearch, plan: Plan) -> None:
        """At fixed prices, moving hubs or nodes would only tip the loads the other way."""
        hub_set, offer = search.hub_set, self.trials.offer
        if plan.violation or not self.problem.has_capacities:
            plan = reallocated(hub_set, plan.links, plan.uses)
        offer(plan := search.with_link_count(plan))
        offer(search.improved(plan, reallocates=not self.problem.has_capacities))

    def _greedy_hubs(self) -> Indices:
        """Open the hub that saves most, while it pays or there are too few."""
        problem, sites = self.problem, self.problem.sites
        hubs = np.flatnonzero(sites.required)
        while len(hubs) < problem.most_hubs:
            closed, paths = self.search.affordable(hubs), problem.paths(hubs, transit=False)
            costs = self.trials.estimator.costs(hubs, paths, hubs >= 0, closed)
            links = np.sort(problem.link_cost[closed[:, None], hubs])[:, :FIRST_LINKS]
            costs[:-1] += np.minimum(links, problem.penalty).sum(axis=1) * (2 - problem.two_way)
            best, missing = closed[costs[:-1].argmin()], problem.fewest_hubs - len(hubs)
            is_dear = sites.cost[hubs].sum() + sites.cost[best] > (problem.max_investment or np.inf)
            if missing <= 0 and (costs[-1] <= costs.min() or is_dear):
                break
            hubs = np.union1d(hubs, [best])
            if self.work.control.expired:
                others = self.search.random.permutation(np.setdiff1d(sites.candidates, hubs))
                return np.union1d(hubs, others[: max(missing - 1, 0)])
        return hubs
