"""Numbers and statuses, written for people to read."""

import math
from collections.abc import Sequence

from hubctl.models.common.base import Usage
from hubctl.models.common.checks import percent

WHOLE_FROM = 1e5  # from here up, decimals are finer than the usual gap of a proof


def amounts(values: Sequence[float]) -> list[str]:
    """The numbers of one column, all with two decimals, or with none if those say nothing."""
    are_whole = all(round(float(value), 2).is_integer() for value in values)
    are_large = any(abs(value) >= WHOLE_FROM for value in values)
    decimals = 0 if are_whole or are_large else 2
    return [_with_decimals(value, decimals) for value in values]


def amount(value: float) -> str:
    """A number that stands alone, such as one in a sentence."""
    return amounts([value])[0]


def percent_text(percent: float) -> str:
    """A percentage with one decimal, or with two digits if it is below 1."""
    return f"{percent:z.2g}%" if abs(percent) < 1 else f"{percent:,.1f}%"


def of_limit(usage: Usage | None) -> str:
    """How much of a limit is used, as in "10 of 20 (50%)". Without a usage the text is empty."""
    if usage is None:
        return ""
    if usage.limit == math.inf:
        return amount(usage.used)
    used, limit = amounts(usage)
    return f"{used} of {limit} ({percent(*usage):z.0f}%)"


def finite_limit(usage: Usage | None) -> float | None:
    """The limit of a usage, or None for infinity, which neither JSON nor a workbook can hold."""
    if usage is None or usage.limit == math.inf:
        return None
    return float(usage.limit)


def status_in_words(status: str) -> str:
    """A status as it reads in a sentence, such as "time limit"."""
    return status.replace("_", " ")


def _with_decimals(value: float, decimals: int) -> str:
    if 0 < abs(value) < 1:  # fixed decimals could show it as zero
        return f"{value:.4g}"
    return f"{value:z,.{decimals}f}"
