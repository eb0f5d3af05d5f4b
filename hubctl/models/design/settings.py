"""The settings of `profit`, `median` and `fixed-cost`."""

import re
from typing import Annotated, Any, Literal

from pydantic import BaseModel, BeforeValidator, ConfigDict, PlainValidator

from hubctl.errors import suggest
from hubctl.models.common.settings import Column, Settings
from hubctl.models.common.values import (
    UNAVAILABLE,
    Allocation,
    Amount,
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

Node = int | str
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


def _is_node(value: Any) -> bool:
    return isinstance(value, int | str) and not isinstance(value, bool)


def _link(value: Any) -> tuple[Node, Node]:
    if isinstance(value, str):  # names may have hyphens, and then need the other forms
        words = [word.strip() for word in re.split(">" if ">" in value else "-", value)]
        value = [int(word) if word.isdecimal() else word for word in words if word]
    if not isinstance(value, list | tuple) or len(value) != 2 or not all(map(_is_node, value)):
        raise ValueError("expected pairs of nodes, as [[1, 4], [4, 6]] or Bonn>Kiel,Kiel>Ulm")
    return value[0], value[1]


def _links(value: Any) -> tuple[tuple[Node, Node], ...]:
    items = value.split(",") if isinstance(value, str) else value
    if not isinstance(items, list | tuple):
        items = [items]
    is_one_pair = len(items) == 2 and all(
        _is_node(x) and not re.search("[>-]", str(x)) for x in items
    )
    return tuple(map(_link, [items] if is_one_pair else items))


Links = Annotated[tuple[tuple[Node, Node], ...], BeforeValidator(_links)]
LinksOrOthers = Annotated[
    tuple[tuple[Node, Node], ...] | Literal["others"],
    BeforeValidator(lambda value: value if value == "others" else _links(value)),
]
PerHub = Annotated[float | str, PlainValidator(amount_or("instance"))]
Capacity = Annotated[float | str, PlainValidator(amount_or("instance", UNAVAILABLE))]
Limit = Annotated[float | str, PlainValidator(amount_or(UNAVAILABLE))]


# The settings that may leave a case without a network
LIMITS = (
    *("max_time", "max_access", "capacity", "link_capacity"),
    *("p", "max_hubs", "q", "max_investment", "open_links", "closed_links"),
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
