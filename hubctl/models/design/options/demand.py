"""`flow_scale` and `unserved_cost`: how much wants to travel, and what turning it away costs."""

from typing import Annotated

from hubctl.models.common.traits import Departure
from hubctl.models.common.values import Amount, Positive
from hubctl.models.design.option import Option, OptionKeys, Stage
from hubctl.models.design.problem import DesignProblem


class Keys(OptionKeys):
    flow_scale: Annotated[Positive, Departure()] = 1.0
    unserved_cost: Annotated[Amount | None, Departure()] = None


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    if settings.flow_scale != 1:
        problem = problem.with_commodities(flows=settings.flow_scale * problem.flows)
    if settings.unserved_cost is not None:
        problem = problem.with_commodities(unserved_cost=settings.unserved_cost)
    return problem


OPTION = Option(Keys, add, Stage.LEGS)
