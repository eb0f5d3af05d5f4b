"""`prices`, `max_cost` and `maximize`: a choice of prices, and the most revenue within a budget."""

from dataclasses import replace
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict

from hubctl.core.errors import SettingError
from hubctl.models.common.entries import list_of, unique_names
from hubctl.models.common.notation import Quantity
from hubctl.models.common.settings import Column
from hubctl.models.common.traits import Departure, Dial, Limit, Subject
from hubctl.models.common.values import UNAVAILABLE, Amount, Cost, finite
from hubctl.models.design.option import Option, OptionKeys
from hubctl.models.design.parts.load_limits import CostLimit
from hubctl.models.design.parts.variants import PriceLevel
from hubctl.models.design.problem import DesignProblem


class Price(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True)

    revenue_scale: Amount = 1.0
    flow_scale: Amount = 1.0
    name: Column | None = None


class Keys(OptionKeys):
    prices: Annotated[
        tuple[Price, ...],
        list_of(Price, "price", example="{revenue_scale: 1.2, flow_scale: 0.7}"),
        Departure(),
    ] = ()
    max_cost: Annotated[
        Cost | None, Limit(UNAVAILABLE, Dial(subject=Subject.MONEY), Quantity.MONEY)
    ] = None
    maximize: Annotated[Literal["profit", "revenue"], Departure()] = "profit"


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    for key, field in Keys.model_fields.items():
        if problem.minimises and getattr(settings, key) != field.default:
            raise SettingError(key, f"it is for model: profit, not {problem.settings.model}")
    if settings.prices:
        unique_names("prices", "price", settings.prices)
        levels = (PriceLevel(price.revenue_scale, price.flow_scale) for price in settings.prices)
        problem = replace(problem, price_levels=tuple(levels))
    if settings.maximize == "revenue":
        if settings.max_cost is None:
            raise SettingError("maximize", "the most revenue needs a limit on the costs, max_cost")
        problem = replace(problem, objective=problem.objective._replace(counts_costs=False))
    if (most := finite(settings.max_cost)) is not None:
        problem = problem.with_load_limit(CostLimit("max_cost", most))
    return problem


OPTION = Option(Keys, add)
