"""`link_capacity`: the most flow on a link."""

from typing import Annotated

import numpy as np

from hubctl.models.common.base import Design
from hubctl.models.common.notation import Quantity
from hubctl.models.common.sites import read_per_pair
from hubctl.models.common.traits import Dial, Limit
from hubctl.models.common.values import UNAVAILABLE, PerPairOrInf
from hubctl.models.design.option import Option, OptionKeys
from hubctl.models.design.parts.load_limits import LinkLimit
from hubctl.models.design.problem import DesignProblem


def _greatest_flow(problem: DesignProblem, design: Design) -> float | None:
    if problem.scenarios:  # the design's loads are those of only one
        return None
    return float(max((usage.used for usage in design.link_loads.values()), default=0))


class Keys(OptionKeys):
    link_capacity: Annotated[
        PerPairOrInf | None, Limit(UNAVAILABLE, Dial(_greatest_flow), Quantity.FLOW)
    ] = None


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    if settings.link_capacity is None:
        return problem
    room = read_per_pair(problem.network, "link_capacity", settings.link_capacity)
    if problem.resources.two_way:
        room = np.minimum(room, room.T)
    return problem.with_load_limit(LinkLimit("link_capacity", room))  # Alumur's (4.6*)


OPTION = Option(Keys, add)
