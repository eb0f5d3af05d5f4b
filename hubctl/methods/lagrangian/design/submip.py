"""A small set of hubs whose subtree will not close, finished as a MILP.

Capacities leave knapsacks over allocations and links, and with them many networks that tie in the
LP. A MILP solver's cuts and fast nodes settle those far sooner than Lagrangian bounds do.
"""

import math
from collections import defaultdict
from dataclasses import replace
from functools import partial

import numpy as np

from hubctl.core.control import Status
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian.design.evaluation.flows import Router
from hubctl.methods.lagrangian.design.evaluation.hub_set import HubSet, Plan
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal.allocation import allocate
from hubctl.methods.lagrangian.design.tree.domain import OPEN, Domain
from hubctl.methods.local_search.work import WorkLimit
from hubctl.models.design.milp.by_pair import PairFormulation
from hubctl.models.design.solution import DesignSolution
from hubctl.solvers.milp import solve_milp

MOST_HUBS, MOST_NONZEROS = 8, 50_000
SETUP, PER_NONZERO = 5e7, 2e4  # the effort that a MILP is expected to take, for each free hub
MARGIN = 1e-3  # below the cutoff: it is easier to prove a tie optimal than to rule it out

Choice = tuple[frozenset[int], frozenset[int]]  # the hubs that may open, and those that must


class SubMips:
    """A choice of hubs gets its MILP once its nodes have taken as long as that is likely to."""

    def __init__(self, problem: Presolved, incumbent: Incumbent[Plan], work: WorkLimit) -> None:
        kinds = tuple(problem.link_types[at] for at in problem.levels.types)
        self._as_stated = replace(problem, link_types=kinds)
        self.problem, self.incumbent, self.work = problem, incumbent, work
        self._bounds: dict[Choice, float] = {}
        sites = problem.sites
        self._root: Choice = (
            frozenset(sites.candidates.tolist()),
            frozenset(np.flatnonzero(sites.required).tolist()),
        )
        self._spent: defaultdict[Choice, float] = defaultdict(float)
        self._nonzeros: dict[Choice, float] = {}

    def record(self, domain: Domain, effort: float) -> None:
        for choice in {self._root, _choice(domain)}:
            self._spent[choice] += effort

    def bound(self, domain: Domain) -> float:
        """On every network with the domain's hubs; infinity if there has been no MILP for them."""
        own = allowed, required = _choice(domain)
        if due := next(filter(self._is_due, (self._root, own)), None):
            self._bounds[due] = self._solve(due)
        wider = (each for each in self._bounds if allowed <= each[0] and required >= each[1])
        return min(map(self._bounds.__getitem__, wider), default=math.inf)

    def _is_due(self, choice: Choice) -> bool:
        spent = self._spent[choice] / (1 + len(choice[0] - choice[1]))
        if choice in self._bounds or spent < SETUP or len(choice[0]) > MOST_HUBS:
            return False
        if choice not in self._nonzeros:
            self._nonzeros[choice] = PairFormulation.nonzeros(self._within(choice))
        nonzeros = self._nonzeros[choice]
        return nonzeros <= MOST_NONZEROS and spent > SETUP + PER_NONZERO * nonzeros

    def _within(self, choice: Choice) -> Presolved:
        is_in = partial(np.isin, np.arange(self.problem.size))
        allowed, required = (is_in(list(hubs)) for hubs in choice)
        sites = replace(self.problem.sites, allowed=allowed, required=required)
        return replace(self._as_stated, sites=sites)

    def _solve(self, choice: Choice) -> float:
        incumbent, control = self.incumbent, self.incumbent.control
        formulation = PairFormulation(self._within(choice), control)
        cutoff, profit = incumbent.cutoff, incumbent.sign * formulation.model.objective
        if incumbent.plan is not None:
            formulation.require("is_of_interest", (), profit >= cutoff - MARGIN * abs(cutoff))
        exacting = replace(control, solver="highs", log=None, gap=control.gap / 4)
        solved = solve_milp(formulation.model, exacting, scale=abs(incumbent.objective or 0.0))
        if solved.objective is not None:
            self._offer(formulation.network())
        if solved.status is Status.INFEASIBLE:
            return cutoff
        return math.inf if solved.bound is None else max(incumbent.sign * solved.bound, cutoff)

    def _offer(self, network: DesignSolution) -> None:
        """With flows of our own, which keep the limits more closely than a solver's."""
        problem, hubs = self.problem, np.array(network.hubs, int)
        hub_set, links = HubSet(problem, hubs, self.work), np.zeros(problem.flows.shape, np.int8)
        for link in network.links:
            links[link] = 2 + network.link_types.get(link, -1)
        links = np.maximum(links, links.T * problem.two_way)[hub_set.among]
        preference = np.array([np.isin(hubs, own) for own in network.hubs_of], float)
        plan = hub_set.plan(links, allocate(hub_set, preference))
        if not plan.violation:
            Router(hub_set, plan).offer_the_best(self.incumbent)


def _choice(domain: Domain) -> Choice:
    is_open = domain.blocks(domain.states).hubs == OPEN
    return frozenset(domain.hubs.tolist()), frozenset(domain.hubs[is_open].tolist())
