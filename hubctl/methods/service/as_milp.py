"""The MILP of a problem whose beta and capacities are known."""

from functools import partial

from hubctl.methods.common.outcome import Outcome
from hubctl.methods.milp.solving import solve_formulation, with_lp_gap
from hubctl.methods.service.basis import UNSERVABLE
from hubctl.methods.starts.service import start
from hubctl.models.common.base import Solution
from hubctl.models.common.formulation import chosen
from hubctl.models.service.milp import ServiceFormulation, formulate
from hubctl.models.service.problem import ServiceProblem
from hubctl.models.service.solution import edge, write_solution
from hubctl.solvers.control import Control


def solve_as_posed(problem: ServiceProblem, control: Control) -> Outcome:
    build = partial(formulate, problem, control)
    outcome = solve_formulation(start(problem, control), build, read, control, UNSERVABLE)
    return with_lp_gap(outcome, formulate, problem, control)


def read(formulation: ServiceFormulation) -> Solution:
    """A solver leaves crumbs of flow on what it has closed; those are dropped."""
    hubs = set(chosen(formulation.hub))
    levels = dict(chosen(formulation.hub_level) + chosen(formulation.served_level))
    loops = [(k, k) for k in hubs]
    links, access = ({*chosen(edges), *loops} for edges in (formulation.link, formulation.access))
    shipments = [
        (i, j, x.varValue, v, k, l)
        for (i, j, v, k, l), x in formulation.route.items()
        if x.varValue > 0
        and {i, j} <= levels.keys()
        and {k, l} <= hubs
        and edge(k, l) in links
        and {edge(i, k), edge(j, l)} <= access
    ]
    return write_solution(hubs, shipments, levels)
