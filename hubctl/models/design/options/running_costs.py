"""`rate` and `handling_cost`: what a unit costs over a distance, and at each hub."""

from dataclasses import replace
from typing import Annotated

from hubctl.models.common.sites import read_per_hub
from hubctl.models.common.traits import Departure, Reads
from hubctl.models.common.values import Amount, PerHub
from hubctl.models.design.option import Option, OptionKeys, Stage
from hubctl.models.design.problem import DesignProblem


class Keys(OptionKeys):
    rate: Annotated[Amount, Departure()] = 1.0
    handling_cost: Annotated[
        PerHub,
        Departure(),
        Reads("handling_cost", lambda own: own.handling_cost, "handling_cost=instance"),
    ] = 0.0


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    if settings.handling_cost:
        cost = read_per_hub(problem.network, "handling_cost", settings.handling_cost)
        problem = problem.with_commodities(handling_cost=cost)
    if settings.rate == 1:
        return problem
    return replace(problem, commodities=problem.commodities.with_transport_scaled(settings.rate))


OPTION = Option(Keys, add, Stage.LEGS)
