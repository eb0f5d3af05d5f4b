"""Set up the search for a network design, and give it its heuristic and its leaves."""

import math
from contextlib import suppress
from dataclasses import replace

import numpy as np

from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian import cooling
from hubctl.methods.lagrangian.algorithm import BranchAndBound, update_multipliers
from hubctl.methods.lagrangian.design.batches import Batches
from hubctl.methods.lagrangian.design.domain import OPEN, Domain
from hubctl.methods.lagrangian.design.flows import Router, route_exactly
from hubctl.methods.lagrangian.design.heuristic import Heuristic
from hubctl.methods.lagrangian.design.hub_set import HubSet, Plan, ceiling
from hubctl.methods.lagrangian.design.presolve import Presolved
from hubctl.methods.lagrangian.design.relaxation import DesignRelaxation
from hubctl.methods.lagrangian.design.work import WorkLimit
from hubctl.methods.lagrangian.family import Progress
from hubctl.models.common.base import Measures
from hubctl.solvers.clock import Stopped

WARM_UP = 15  # rounds with free links, before the first real one


class DesignFamily:
    dives = 0.0

    def __init__(self, problem: Presolved, incumbent: Incumbent[Plan]) -> None:
        self.problem = problem
        self.incumbent = incumbent
        self.unit = float(min(problem.sites.cost[problem.sites.allowed], default=0.0))
        self.work = WorkLimit(incumbent.control)
        self.heuristic = Heuristic(problem, incumbent, self.work)

    def search(self) -> Measures:
        """Returns its statistics."""
        problem, incumbent, search = (
            self.problem,
            self.incumbent,
            BranchAndBound(self, self.incumbent),
        )
        if whole := Domain.whole(problem):
            self.heuristic.start()
            incumbent.tighten(ceiling(problem))
            root = DesignRelaxation(
                whole, Batches(problem.pairs, len(whole.hubs), incumbent.control)
            )
            if problem.chooses_links and incumbent.bound > incumbent.cutoff:
                with suppress(Stopped):
                    self._warm_up(root, cooling.FIRST * search.gap(incumbent.bound))
            search.run(root)
        below_hubs = sum(count for kind, count in search.pseudo_costs.nodes_by_kind.items() if kind)
        return {
            "hub_nodes": search.nodes - below_hubs,
            "hub_sets": len(self.heuristic.visited),
            "link_nodes": below_hubs,
            "rounds": search.evaluations * DesignRelaxation.pace.rounds,
        }

    def round(self, relaxation: DesignRelaxation, progress: Progress) -> None:
        domain, pairs = relaxation.domain, len(self.problem.pairs.flow)
        self.work.earn(relaxation.pace.rounds, pairs, len(domain.hubs), relaxation.size)
        self.heuristic.round(domain, relaxation.values)

    def finish(self, relaxation: DesignRelaxation) -> float:
        problem, domain = self.problem, relaxation.domain
        if domain.free.any():
            return math.inf
        hub_set, is_allocated = (
            HubSet(problem, domain.hubs, self.work),
            domain.parts(domain.states)[2] == OPEN,
        )
        uses = hub_set.allocate(is_allocated if problem.limits_allocation else 0.0)
        plan = hub_set.plan(domain.linked(OPEN), uses)
        if problem.capacity is not None:
            route_exactly(Router(problem, plan, self.incumbent.control), self.incumbent)
            return self.incumbent.left_open
        if plan.profit > self.incumbent.value:
            plan = hub_set.with_link_count(plan)
            self.incumbent.offer(plan.profit, plan)
        return plan.profit

    def _warm_up(self, root: DesignRelaxation, temperature: float) -> None:
        """Links have most of the multipliers, so those of all else settle first with free links."""
        free_links = np.where(self.problem.linkable, 0.0, np.inf)
        domain = Domain.whole(replace(self.problem, link_cost=free_links, link_count=None))
        assert domain and np.array_equal(domain.hubs, root.domain.hubs)
        easier = DesignRelaxation(domain, root.batches)
        easier.pace = easier.pace._replace(rounds=WARM_UP)
        update_multipliers(easier, temperature, self.incumbent.control)
        root.start_from(easier)
        root.temperature = cooling.COOLING * temperature
