"""`link_types`: better links that can be bought."""

from typing import Annotated

from pydantic import BaseModel, ConfigDict

from hubctl.core.errors import SettingError
from hubctl.models.common.base import UNTYPED
from hubctl.models.common.entries import list_of
from hubctl.models.common.settings import Column
from hubctl.models.common.sites import scaled
from hubctl.models.common.traits import Departure
from hubctl.models.common.values import Amount
from hubctl.models.design.option import Option, OptionKeys, Stage
from hubctl.models.design.parts.resources import LinkType
from hubctl.models.design.problem import DesignProblem


class Entry(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    alpha: Amount
    cost_per_distance: Amount
    name: Column | None = None


class Keys(OptionKeys):
    link_types: Annotated[
        tuple[Entry, ...],
        list_of(Entry, "type", example="{alpha: 0.4, cost_per_distance: 120}"),
        Departure(),
    ] = ()


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    if not settings.link_types:
        return problem
    length = problem.network.distances
    if problem.resources.two_way:
        length = (length + length.T) / 2
    link_types = tuple(
        LinkType(
            name=entry.name or f"type {number}",
            transfer=scaled(entry.alpha, problem.commodities.haulage),
            cost=scaled(entry.cost_per_distance, length),
        )
        for number, entry in enumerate(settings.link_types, start=1)
    )
    names = [UNTYPED, *(link_type.name for link_type in link_types)]
    if len(set(names)) < len(names):
        raise SettingError("link_types", f"their names must differ, and none may be '{UNTYPED}'")
    return problem.with_resources(link_types=link_types)


OPTION = Option(Keys, add, Stage.RESOURCES)
