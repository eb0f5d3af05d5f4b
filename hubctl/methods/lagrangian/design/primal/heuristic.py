"""Where local search starts: from a greedy network, and from the LP's values."""

import numpy as np

from hubctl.core.arrays import Indices, Vector
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian.design.evaluation.plan import Plan, Prices
from hubctl.methods.lagrangian.design.evaluation.solutions import levels_built, read_back
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal.allocation import allocate, reallocated
from hubctl.methods.lagrangian.design.primal.likely_links import first_links
from hubctl.methods.lagrangian.design.primal.link_search import LinkSearch
from hubctl.methods.lagrangian.design.primal.moves import FIRST_LINKS, Sketch
from hubctl.methods.lagrangian.design.primal.rounding import Rounded, round_values
from hubctl.methods.lagrangian.design.primal.trials import DesignTrials
from hubctl.methods.lagrangian.design.tree.domain import Domain
from hubctl.methods.local_search.hub_search import HubSearch
from hubctl.methods.local_search.work import WorkLimit
from hubctl.models.common.base import Solution


class Heuristic:
    def __init__(self, problem: Presolved, incumbent: Incumbent[Plan], work: WorkLimit) -> None:
        self.problem = problem
        self.incumbent = incumbent
        self.work = work
        self.trials = DesignTrials(problem, incumbent, work)
        self.search = HubSearch(self.trials, problem.stated.settings.seed)

    def start(self) -> None:
        if (given := self.incumbent.control.start) is not None:
            self.search.keep(self.trials.designed(self._sketch_of(given)))
        work_left = self.work.left
        hubs = self._greedy_hubs()
        self.work.left = work_left  # there has to be a first network
        plan = self.first_plan(hubs)
        self.search.keep(plan)
        self.search.keep(self.search.descend(self.trials.completed(plan, exactly=False)))

    def first_plan(self, hubs: Indices) -> Plan:
        """A network on these hubs, from nothing."""
        no_preference = np.zeros((self.problem.size, len(hubs)), bool)
        sketch = Sketch(hubs, first_links(self.problem, hubs), no_preference, is_linked=False)
        return self.trials.designed(sketch)

    def round(self, domain: Domain, values: Vector, prices: Prices | None) -> None:
        """Try the networks nearest to these values of the resources, and search from them."""
        self.trials.prices = prices
        by_value = domain.hubs[np.argsort(-domain.blocks(values).hubs)]
        for rounded in round_values(domain, values):
            self._search_from(rounded, likely_hubs=by_value[: 2 * len(rounded.hubs) + 3])
        if best := self.incumbent.plan:
            if self.problem.follows_loads:  # the search scores it in its own way
                best = self.trials.hub_set(best.hubs).plan(best.links, best.uses)
            self.search.keep(best)

    def _sketch_of(self, solution: Solution) -> Sketch:
        network = read_back(solution, self.problem.size)
        hub_set = self.trials.hub_set(np.array(network.hubs, int))
        is_allocated = np.array([np.isin(hub_set.hubs, own) for own in network.hubs_of])
        return Sketch(hub_set.hubs, levels_built(hub_set, network), is_allocated)

    def _search_from(self, rounded: Rounded, likely_hubs: Indices) -> None:
        trials = self.trials
        hub_set = trials.hub_set(rounded.hubs)
        link_search = LinkSearch(hub_set)
        links = link_search.allowed(rounded.links)
        uses = allocate(hub_set, rounded.preference)
        if not trials.is_new(rounded.hubs, links, uses):
            return
        if trials.prices and not self.problem.follows_loads:
            self._search_at_prices(link_search, hub_set.plan(links, uses))
            return
        if trials.prices:
            trials.offer(link_search.with_link_count(hub_set.plan(links, uses)))
        plan = link_search.roughly_improved(reallocated(hub_set, links, uses))
        self.search.keep(plan)
        self.search.likely = likely_hubs
        self.search.keep(self.search.descend(plan))

    def _search_at_prices(self, search: LinkSearch, plan: Plan) -> None:
        """At fixed prices, moving hubs or nodes would only tip the loads the other way."""
        may_reallocate = not self.problem.loads
        if plan.violation or may_reallocate:
            plan = reallocated(search.hub_set, plan.links, plan.uses)
        plan = search.with_link_count(plan)
        self.trials.offer(plan)
        self.trials.offer(search.improved(plan, reallocates=may_reallocate))

    def _greedy_hubs(self) -> Indices:
        """Open the hub that saves most, while it pays or there are too few."""
        problem = self.problem
        hubs = np.flatnonzero(problem.sites.required)
        while len(hubs) < problem.most_hubs:
            closed = self.search.affordable(hubs)
            costs = self._costs_with_each(hubs, closed)
            missing = problem.fewest_hubs - len(hubs)
            if missing <= 0 and costs[-1] <= costs.min():
                break
            hubs = np.union1d(hubs, [closed[costs[:-1].argmin()]])
            if self.work.control.expired:
                others = self.search.random.permutation(
                    np.setdiff1d(problem.sites.candidates, hubs)
                )
                return np.union1d(hubs, others[: max(missing - 1, 0)])
        return hubs

    def _costs_with_each(self, hubs: Indices, candidates: Indices) -> Vector:
        """Estimates that count a few links for the new hub. The last is that without one."""
        problem = self.problem
        paths = problem.paths(hubs, transit=False)
        costs = self.trials.estimator.costs(hubs, paths, np.ones(len(hubs), bool), candidates)
        link_cost = problem.stated.resources.links.cost[candidates[:, None], hubs]
        cheapest = np.minimum(np.sort(link_cost)[:, :FIRST_LINKS], problem.scales.penalty)
        links_each = 1 if problem.two_way else 2
        costs[:-1] += links_each * cheapest.sum(axis=1)
        return costs
