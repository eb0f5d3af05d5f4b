"""The settings of `capacity`. docs/settings.md explains each key."""

from typing import Annotated, Any

from pydantic import BeforeValidator, PlainValidator

from hubctl.models.common.settings import Settings
from hubctl.models.common.traits import Choice
from hubctl.models.common.values import (
    UNAVAILABLE,
    Amount,
    Assignment,
    Count,
    amount_or,
    percentage,
)


def check_revenue(value: Any) -> Any:
    """Accept an amount or a matrix file, a list with one of those for each class, or 'random'."""
    if isinstance(value, list | tuple) and value:
        return tuple(map(amount_or(file=True), value))
    return amount_or("random", file=True)(value)


def _check_share(value: Any) -> float:
    share: Any = percentage(value) if isinstance(value, str) else value
    if type(share) not in (int, float) or not 0 <= share <= 1:
        raise ValueError("expected a share from 0 to 1, or a percentage such as 75%")
    return float(share)


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Share = Annotated[float, PlainValidator(_check_share)]
Shares = Annotated[tuple[Share, ...], BeforeValidator(_as_list)]
Revenue = Annotated[Any, PlainValidator(check_revenue)]
Capacity = Annotated[float | str, PlainValidator(amount_or("instance", "unlimited", UNAVAILABLE))]


class ClassSettings(Settings):
    """The settings that the capacity model and the uncertain models share."""

    revenue: Revenue | None = None
    revenue_ranges: tuple[tuple[Amount, Amount], ...] = ((50, 60), (40, 50), (30, 40))
    revenue_scale: Amount = 1.0
    shares: Shares | None = None
    capacity: Capacity = "instance"
    capacity_scale: Amount = 1.0
    assign: Annotated[Assignment, Choice("allocations")] = ()


class CapacitySettings(ClassSettings):
    p_q: Share = 0.75  # the share of the hubs that the second reduction test tries to close
    n_q: Count = 6  # the number of subsets in which it tries them
