"""`max_access`: the longest collection or distribution leg."""

from dataclasses import replace
from typing import Annotated

import numpy as np

from hubctl.models.common.base import Design
from hubctl.models.common.notation import Quantity
from hubctl.models.common.traits import Dial, Limit
from hubctl.models.common.values import UNAVAILABLE, Cost, finite
from hubctl.models.design.option import Option, OptionKeys, Stage
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.reach import why_out_of_reach


def _longest_access(problem: DesignProblem, design: Design) -> float | None:
    if problem.scenarios:  # the design's routes are those of only one
        return None
    routes = design.routes.only(design.routes.hub_at(0) >= 0)
    distances = np.where(np.eye(problem.size), 0, problem.network.distances)
    collection = distances[routes.origin, routes.hub_at(0)]
    distribution = distances[routes.hub_at(-1), routes.destination]
    return float(np.maximum(collection, distribution).max(initial=0))


class Keys(OptionKeys):
    max_access: Annotated[
        Cost | None, Limit(UNAVAILABLE, Dial(_longest_access), Quantity.DISTANCE)
    ] = None


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    if (reach := finite(settings.max_access)) is None:
        return problem
    is_too_far = problem.network.distances > reach
    np.fill_diagonal(is_too_far, False)
    legs = problem.commodities.legs
    collect = np.where(is_too_far, np.inf, legs.collect)
    deliver = np.where(is_too_far, np.inf, legs.deliver)
    return problem.with_commodities(legs=replace(legs, collect=collect, deliver=deliver))


def cause(problem: DesignProblem, settings: Keys) -> str:
    if (reach := finite(settings.max_access)) is None:
        return ""
    limit = problem.told(reach, Quantity.DISTANCE)
    return why_out_of_reach(problem, f", and max_access is {limit}")


OPTION = Option(Keys, add, Stage.LEGS, cause)
