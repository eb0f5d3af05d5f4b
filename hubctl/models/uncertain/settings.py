"""The settings of the uncertain models. docs/settings.md explains each key."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, PlainValidator

from hubctl.core.errors import ChoiceError
from hubctl.models.capacity.settings import ClassSettings, Share, check_revenue
from hubctl.models.common.traits import Reads
from hubctl.models.common.values import Amount, Count, Fraction, percentage


def _check_budget(value: Any) -> int | str:
    is_count = type(value) is int and value >= 0
    share = percentage(value)
    is_share = share is not None and share <= 1
    if not (is_count or is_share):
        raise ValueError("expected a whole number of at least 0, or a percentage up to 100%")
    return value


def _check_revenue_scenarios(value: Any) -> Any:
    if isinstance(value, list | tuple) and value:
        return tuple(map(check_revenue, value))
    if value not in ("random", "intervals"):
        raise ChoiceError(
            "expected a list of revenues, 'random' or 'intervals'", ("random", "intervals")
        )
    return value


def _none_as_zero(value: Any) -> Any:
    return 0.0 if value in (None, "none") else value


class DemandSettings(ClassSettings):
    """The settings that say how demand scenarios are drawn."""

    nu: Amount = 0.5
    correlation: Annotated[Share, BeforeValidator(_none_as_zero)] = 0.0
    samples: Annotated[Count, Reads("scenarios")] = 50
    reuse_cuts: bool = True


class IntervalSettings(DemandSettings):
    """The settings that say how far revenues may fall, and how many of them at once."""

    phi: Share | None = None
    deviation: Share | None = None
    budget: Annotated[int | str, PlainValidator(_check_budget)] | None = None


class StochasticSettings(DemandSettings):
    replications: Annotated[Count, Field(ge=2)] = 60
    evaluation: Annotated[Count, Field(ge=2)] = 10_000


class MaxminSettings(IntervalSettings, StochasticSettings):
    pass


class RegretSettings(IntervalSettings, StochasticSettings):
    revenue_scenarios: Annotated[Any, PlainValidator(_check_revenue_scenarios)]
    revenue_scenario_count: Count = 5
    revenue_floor: Fraction = 0.75
    best_profit: Literal["approximate", "exact"] = "approximate"


class ComparisonSettings(IntervalSettings):
    revenue_scenario_count: Count = 10
    revenue_draws: Count = 1000
