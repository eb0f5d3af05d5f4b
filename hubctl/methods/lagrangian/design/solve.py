"""`method: auto` for `profit`, `median` and `fixed-cost`."""

from functools import partial

import numpy as np

from hubctl.core.control import Control
from hubctl.methods.common.best_hub_sets import BestHubSets, Hubs
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.common.jit import compile_rare_kernels
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.lagrangian.design.evaluation.flows import Router
from hubctl.methods.lagrangian.design.evaluation.hub_set import HubSet, Plan
from hubctl.methods.lagrangian.design.family import DesignFamily, grouped_relaxation
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.ranking import Ranking
from hubctl.methods.local_search.work import WorkLimit
from hubctl.methods.milp.design import no_network, solve_and_measure
from hubctl.models.common.base import Solution
from hubctl.models.common.values import hubs_per_node
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.settings import ROUTE_LIMITS, DesignSettings, ProfitSettings
from hubctl.models.design.solution import DesignSolution


def prepare(settings: DesignSettings) -> None:
    compile_for_limits(settings)
    if hubs_per_node(settings.allocation) == 1 and not isinstance(settings, ProfitSettings):
        grouped_relaxation()


def compile_for_limits(settings: DesignSettings) -> None:
    if any(getattr(settings, key) is not None for key in ROUTE_LIMITS):
        compile_rare_kernels()


def solve(problem: DesignProblem, control: Control) -> Outcome:
    prepare(problem.settings)
    return solve_and_measure(problem, control, _solve)


def _solve(problem: DesignProblem, control: Control) -> Outcome:
    presolved = Presolved.of(problem)
    if control.ranks > 1:
        write = partial(_stored, presolved)
        best_sets = BestHubSets(control, write, _hubs_of, maximise=not problem.serves_all)
        ranking = Ranking(presolved, best_sets)
        return best_sets.ranking(ranking.family.search(ranking), no_network(problem))
    best = incumbent_for(presolved, control)
    statistics = DesignFamily(presolved, best).search()
    return best.outcome(best.conclude(), statistics, no_network(problem))


def incumbent_for(problem: Presolved, control: Control) -> Incumbent[Plan]:
    return Incumbent(control, partial(_stored, problem), maximise=not problem.serves_all)


def _hubs_of(plan: Plan) -> Hubs:
    return frozenset(plan.hubs.tolist())


def _stored(problem: Presolved, plan: Plan) -> Solution:
    if problem.max_time is not None and plan.shipments is None:  # the cheapest route may be late
        hub_set = HubSet(problem, plan.hubs, WorkLimit(Control()))
        plan = Router(hub_set, plan).rounded(-np.inf) or plan
    hubs, built = plan.hubs.tolist(), np.argwhere(plan.links).tolist()
    levels = {(hubs[k], hubs[l]): plan.links[k, l] for k, l in built}
    types = {link: problem.levels.types[level - 2] for link, level in levels.items() if level > 1}
    hubs_of = [plan.hubs[own].tolist() for own in plan.uses]
    return DesignSolution(hubs, list(levels), hubs_of, plan.shipments, types).write(problem)
