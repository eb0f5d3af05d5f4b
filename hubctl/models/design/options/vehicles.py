"""`vehicles` and `round_trips`: each leg runs whole vehicles that cover its flow."""

from dataclasses import replace
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict

from hubctl.core.errors import SettingError
from hubctl.models.common.entries import list_of, unique_names
from hubctl.models.common.planning import LegKind
from hubctl.models.common.settings import Column
from hubctl.models.common.sites import scaled
from hubctl.models.common.traits import Departure, Limit
from hubctl.models.common.values import Amount, Positive, Whole
from hubctl.models.design.option import Option, OptionKeys, Stage
from hubctl.models.design.parts.fleet import Fleet, VehicleKind
from hubctl.models.design.problem import DesignProblem

LEG_KINDS = {
    "links": {LegKind.LINK},
    "access": {LegKind.COLLECTION, LegKind.DISTRIBUTION},
    "direct": {LegKind.DIRECT},
}


def _words(value: Any) -> Any:
    words = value.split(",") if isinstance(value, str) else value
    if not words or not isinstance(words, list | tuple):
        raise ValueError("expected some of links, access and direct")
    return [str(word).strip().lower() for word in words]


class Vehicle(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    name: Column | None = None
    capacity: Positive
    cost: Amount = 0.0
    cost_per_distance: Amount = 0.0
    legs: Annotated[tuple[Literal["links", "access", "direct"], ...], BeforeValidator(_words)] = (
        "links",
    )
    available: Whole | None = None


class Keys(OptionKeys):
    vehicles: Annotated[
        tuple[Vehicle, ...],
        list_of(Vehicle, "vehicle", example="{name: truck, capacity: 900, cost_per_distance: 1.2}"),
        Limit(off=()),
    ] = ()
    round_trips: Annotated[bool, Departure()] = False


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    if not settings.vehicles:
        # The search for conflicts leaves the vehicles out, and this setting in.
        if settings.round_trips and "vehicles" not in settings.model_fields_set:
            raise SettingError("round_trips", "it needs vehicles")
        return problem
    distance, trips = problem.network.distances, 1
    if settings.round_trips:
        distance, trips = distance + distance.T, 2
    names = unique_names("vehicles", "vehicle", settings.vehicles)
    kinds = (
        VehicleKind(
            name=name,
            capacity=vehicle.capacity,
            cost=trips * vehicle.cost + scaled(vehicle.cost_per_distance, distance),
            legs=frozenset(kind for word in vehicle.legs for kind in LEG_KINDS[word]),
            available=vehicle.available,
        )
        for name, vehicle in zip(names, settings.vehicles, strict=True)
    )
    return replace(problem, fleet=Fleet(tuple(kinds), settings.round_trips))


OPTION = Option(Keys, add, Stage.RESOURCES)
