"""The settings of `profit`, `median` and `fixed-cost`: their own, and those of every option."""

from typing import Annotated, ClassVar

from hubctl.models.common.settings import Settings
from hubctl.models.common.traits import Limit, Reads, with_trait
from hubctl.models.common.values import (
    Allocation,
    Amount,
    EdgeCost,
    FormulationName,
    Fraction,
    PerPair,
    Positive,
    RouteHubs,
)
from hubctl.models.design.options import OPTIONS
from hubctl.models.design.options.hub_count import HubCount
from hubctl.models.design.parts.objective import COST_WITHOUT_HUBS, PROFIT, TOTAL_COST, Objective
from hubctl.models.incomplete.problem import LinkCost

AllocationRule = Annotated[Allocation, Limit(off="multiple", is_last_resort=True)]


class _BaseSettings(Settings):
    objective: ClassVar[Objective]

    allocation: AllocationRule = "single"
    route_hubs: Annotated[RouteHubs, Limit(off="any", is_last_resort=True)] = "any"
    formulation: FormulationName = "thesis"
    link_cost: LinkCost | None = None


# Pydantic lists the fields of the last base first.
_BASES = (*(option.keys for option in reversed(OPTIONS)), _BaseSettings)


class DesignSettings(*_BASES):  # type: ignore[misc]
    @classmethod
    def departures(cls) -> set[str]:
        limits = (with_trait(option.keys, Limit) for option in OPTIONS)
        return super().departures().union(*limits)


class ProfitSettings(DesignSettings):
    objective: ClassVar = PROFIT

    allocation: AllocationRule = "multiple"
    link_cost: EdgeCost | None = None
    revenue: PerPair | None = None
    strengthen: bool = False
    lp_gap: bool = False
    discount_theta: Fraction = 0.9
    discount_beta: Positive = 0.1


class MedianSettings(DesignSettings):
    objective: ClassVar = COST_WITHOUT_HUBS

    hub_cost_scale: Annotated[Amount, Reads("hub_cost", lambda _: False, "model=fixed-cost")] = 1.0
    link_cost: Annotated[
        LinkCost | None, Reads("link_cost", lambda own: own.link_cost, "model=fixed-cost")
    ] = None
    p: HubCount
    cost_increase: bool = False


class FixedCostSettings(DesignSettings):
    objective: ClassVar = TOTAL_COST
