"""`assign`: nodes whose hubs are given."""

from typing import Annotated

import numpy as np

from hubctl.models.common.assignment import only_assigned, read_assignment, with_assigned_hubs
from hubctl.models.common.traits import Choice, Limit
from hubctl.models.common.values import Assignment
from hubctl.models.design.option import Option, OptionKeys, Stage
from hubctl.models.design.parts.resources import Block
from hubctl.models.design.problem import DesignProblem


class Keys(OptionKeys):
    assign: Annotated[Assignment, Limit(off=()), Choice("allocations")] = ()


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    if not settings.assign:
        return problem
    network = problem.network
    assigned = read_assignment(network, settings, problem.resources.hubs_per_node)
    is_barred = assigned.any(axis=1, keepdims=True) & ~assigned
    problem = problem.with_resources(
        sites=with_assigned_hubs(network, settings, problem.sites, assigned),
        allocations=Block(
            np.where(is_barred, np.inf, problem.resources.allocations.cost), assigned
        ),
        required_by=(*problem.resources.required_by, "assign"),
    )
    return problem.with_commodities(legs=only_assigned(problem.commodities.legs, assigned))


OPTION = Option(Keys, add, Stage.FIXED_ALLOCATIONS)
