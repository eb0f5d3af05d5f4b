"""`hub_sizes`: each hub takes one of several sizes, with its cost and its capacity."""

from typing import Annotated

import numpy as np
from pydantic import BaseModel, ConfigDict, PlainValidator

from hubctl.core.arrays import Vector
from hubctl.core.errors import SettingError
from hubctl.models.common.entries import list_of, unique_names
from hubctl.models.common.notation import Quantity
from hubctl.models.common.settings import Column
from hubctl.models.common.sites import read_sites
from hubctl.models.common.traits import Limit
from hubctl.models.common.values import Cost, amount_or, percentage
from hubctl.models.design.option import Option, OptionKeys, Stage
from hubctl.models.design.options.capacity import counted_load, why_no_room
from hubctl.models.design.parts.load_limits import SizeLimit
from hubctl.models.design.parts.resources import HubSize
from hubctl.models.design.problem import DesignProblem


class Size(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    name: Column | None = None
    capacity: Cost
    cost: Annotated[float | str, PlainValidator(amount_or(share=True))] = 0.0


class Keys(OptionKeys):
    hub_sizes: Annotated[
        tuple[Size, ...],
        list_of(Size, "size", example="{name: small, capacity: 3000, cost: 120000}"),
        Limit(off=(), quantity=Quantity.FLOW),
    ] = ()


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    if not (entries := settings.hub_sizes):
        return problem
    names = unique_names("hub_sizes", "size", entries)
    sizes = (HubSize(name, _cost(problem, one)) for name, one in zip(names, entries, strict=True))
    room = np.array([float(entry.capacity) for entry in entries])
    limit = SizeLimit("size_capacity", counted_load(problem), room)
    return problem.with_resources(hub_sizes=tuple(sizes)).with_load_limit(limit)


def cause(problem: DesignProblem, settings: Keys) -> str:
    for limit in problem.limits(SizeLimit):
        return why_no_room(problem, limit.load, np.full(problem.size, limit.room.max()))
    return ""


def _cost(problem: DesignProblem, size: Size) -> Vector:
    network, settings = problem.network, problem.settings
    if (share := percentage(size.cost)) is None:
        return np.full(problem.size, size.cost)
    if settings.hub_cost is None and network.hub_cost is None:
        raise SettingError("hub_sizes", f"there is no hub cost to take {size.cost} of")
    return share * read_sites(network, settings).cost


OPTION = Option(Keys, add, Stage.RESOURCES, cause)
