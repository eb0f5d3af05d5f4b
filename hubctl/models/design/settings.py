"""The settings of `profit`, `median` and `fixed-cost`."""

from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainValidator

from hubctl.core.errors import suggest
from hubctl.models.common.settings import Column, Settings
from hubctl.models.common.values import (
    UNAVAILABLE,
    Allocation,
    Amount,
    Assignment,
    Count,
    EdgeCost,
    FormulationName,
    Fraction,
    NodePairs,
    PerPair,
    PerPairOrInf,
    Positive,
    RouteHubs,
    Whole,
    amount_or,
    node_pairs,
)
from hubctl.models.incomplete.problem import LinkCost

CapacityCounts = Literal["collected", "handled", "leaving"]


class LinkType(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    alpha: Amount
    cost_per_distance: Amount
    name: Column | None = None


def _link_types(value: Any) -> Any:
    """Pydantic's own messages would not say which type is at fault."""
    kinds = [value] if isinstance(value, dict) else value
    if not isinstance(kinds, list | tuple) or not all(
        isinstance(k, dict | LinkType) for k in kinds
    ):
        raise ValueError("expected a list such as [{alpha: 0.4, cost_per_distance: 120}]")
    for number, kind in enumerate(map(dict, kinds), start=1):
        for key in kind.keys() - LinkType.model_fields.keys():
            raise ValueError(
                f"type {number} has the unknown key {key}{suggest(key, LinkType.model_fields)}"
            )
        for key in ("alpha", "cost_per_distance"):
            if key not in kind:
                raise ValueError(f"type {number} needs its {key}")
    return kinds


Links = Annotated[NodePairs, BeforeValidator(node_pairs)]
LinksOrOthers = Annotated[
    NodePairs | Literal["others"],
    BeforeValidator(lambda value: value if value == "others" else node_pairs(value)),
]
PerHub = Annotated[float | str, PlainValidator(amount_or("instance"))]
Capacity = Annotated[float | str, PlainValidator(amount_or("instance", UNAVAILABLE))]
Limit = Annotated[float | str, PlainValidator(amount_or(UNAVAILABLE))]


# The settings that may leave a case without a network
LIMITS = (
    *("max_time", "max_access", "capacity", "link_capacity"),
    *("p", "max_hubs", "q", "max_investment", "open_links", "closed_links", "assign"),
)
# Those that may keep a pair from its cheapest way over a given network
ROUTE_LIMITS = "max_time", "capacity", "link_capacity", "max_investment"


class DesignSettings(Settings):
    departures = Settings.departures | {*LIMITS, "rate", "handling_cost", "link_types", "direct"}

    allocation: Allocation = "single"
    route_hubs: RouteHubs = "any"
    formulation: FormulationName = "thesis"

    rate: Amount = 1.0
    handling_cost: PerHub = 0.0
    link_cost: LinkCost | None = None
    link_types: Annotated[tuple[LinkType, ...], BeforeValidator(_link_types)] = ()
    direct: bool = False
    direct_cost: EdgeCost | None = None

    max_time: PerPairOrInf | None = None
    times: PerPairOrInf | None = None
    speed: Positive | None = None
    handling_time: PerHub = 0.0
    max_access: Limit | None = None

    capacity: Capacity | None = None
    capacity_counts: CapacityCounts | None = None
    link_capacity: PerPairOrInf | None = None

    p: Count | None = None
    max_hubs: Whole | None = None
    q: Whole | None = None
    max_investment: Limit | None = None
    open_links: Links = ()
    closed_links: LinksOrOthers = ()
    assign: Assignment = ()


class ProfitSettings(DesignSettings):
    allocation: Allocation = "multiple"
    link_cost: EdgeCost | None = None
    revenue: PerPair | None = None
    strengthen: bool = False
    lp_gap: bool = False
    discount_theta: Fraction = 0.9
    discount_beta: Positive = 0.1


class MedianSettings(DesignSettings):
    p: Count
    cost_increase: bool = False


class FixedCostSettings(DesignSettings):
    pass
