"""The settings of `profit`, `median` and `fixed-cost`."""

from typing import Annotated

from pydantic import PlainValidator

from hubctl.models.common.settings import Settings
from hubctl.models.common.values import (
    UNAVAILABLE,
    Allocation,
    Count,
    EdgeCost,
    FormulationName,
    Fraction,
    PerPair,
    PerPairOrInf,
    Positive,
    RouteHubs,
    Whole,
    amount_or,
)
from hubctl.models.incomplete.problem import LinkCost

Capacity = Annotated[float | str, PlainValidator(amount_or("instance", UNAVAILABLE))]


class DesignSettings(Settings):
    allocation: Allocation = "single"
    route_hubs: RouteHubs = "any"
    formulation: FormulationName = "thesis"


class ProfitSettings(DesignSettings):
    allocation: Allocation = "multiple"
    revenue: PerPair | None = None
    link_cost: EdgeCost | None = None
    direct: bool = False
    direct_cost: EdgeCost | None = None
    capacity: Capacity | None = None
    strengthen: bool = False
    lp_gap: bool = False
    discount_theta: Fraction = 0.9
    discount_beta: Positive = 0.1


class MedianSettings(DesignSettings):
    link_capacity: PerPairOrInf | None = None
    p: Count
    q: Whole | None = None
    cost_increase: bool = False


class FixedCostSettings(DesignSettings):
    link_capacity: PerPairOrInf | None = None
    link_cost: LinkCost | None = None
