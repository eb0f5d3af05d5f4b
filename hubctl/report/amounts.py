"""Numbers for people to read."""

from collections.abc import Sequence

import numpy as np

from hubctl.models.common.base import Usage
from hubctl.models.common.checks import percent

WHOLE = 1e5  # from here up, decimals are finer than the usual gap of a proof


def amounts(values: Sequence[float]) -> list[str]:
    """For one column: all with two decimals, or with none if those would mean nothing."""
    are_whole = all(f"{value:.2f}".endswith(".00") for value in values)
    decimals = 0 if are_whole or max(map(abs, values)) >= WHOLE else 2
    return [f"{one:.4g}" if 0 < abs(one) < 1 else f"{one:z,.{decimals}f}" for one in values]


def amount(value: float) -> str:
    return amounts([value])[0]


def of_limit(usage: Usage | None) -> str:
    if usage is None or usage.limit == np.inf:
        return "" if usage is None else amount(usage.used)
    return f"{' of '.join(amounts(usage))} ({percent(*usage):z.0f}%)"


def finite_limit(usage: Usage | None) -> float | None:
    """Neither JSON nor a workbook can hold infinity."""
    return float(usage.limit) if usage and usage.limit < np.inf else None
