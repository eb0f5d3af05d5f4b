"""The estimators of Taherkhani (2019), section 5.2.1.1, from a solution's stored values."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Vector
from hubctl.core.late_imports import special
from hubctl.models.common.base import Measures
from hubctl.models.common.checks import percent

CONFIDENCE_LEVELS = (95, 99)  # percent


class Estimate(NamedTuple):
    """An estimate of a mean from a sample."""

    mean: float
    variance: float  # of the mean; NaN from a single value
    size: int  # of the sample


class Allowance(NamedTuple):
    """How far the true gap may lie from the estimated one, for reasons other than sampling."""

    below: float
    above: float


def mean_of(values: Vector) -> Estimate:
    count = len(values)
    variance = values.var(ddof=1) / count if count > 1 else np.nan
    return Estimate(float(values.mean()), float(variance), count)


def corrected_mean(values: Vector, corrections: Vector) -> Estimate:
    """The mean of values plus their corrections, of which only the first few are known.

    This is the difference estimator of two-phase sampling. With all of them it is the plain mean.
    """
    count = len(values)
    known = len(corrections)
    if known < 2:
        return mean_of(values + corrections.sum())
    first = values[:known]
    corrected_variance = values.var(ddof=1) + (first + corrections).var(ddof=1) - first.var(ddof=1)
    from_values = max(corrected_variance, 0) / count
    from_unknown_corrections = corrections.var(ddof=1) * (1 / known - 1 / count)
    return Estimate(
        mean=float(values.mean() + corrections.mean()),
        variance=float(from_values + from_unknown_corrections),
        size=known if from_unknown_corrections else count,
    )


def gap_estimates(
    optimum: Estimate, candidate: Estimate, allowance: Allowance, *, maximises: bool
) -> Measures:
    """The estimated gap between the candidate and the optimum, with its confidence intervals.

    The replications' mean is optimistic and the candidate's is not, so the gap lies between them.
    """
    measures: Measures
    if maximises:
        measures = {"upper_estimate": optimum.mean}
        gap = optimum.mean - candidate.mean
    else:
        measures = {"lower_estimate": optimum.mean}
        gap = candidate.mean - optimum.mean
    if np.isnan(optimum.variance) or np.isnan(candidate.variance):
        return measures

    error = np.sqrt(optimum.variance + candidate.variance)
    freedom = _degrees_of_freedom(optimum, candidate, error)
    amounts = {"saa_gap": gap, "saa_gap_std": error}
    for level in CONFIDENCE_LEVELS:
        half_width = special.stdtrit(freedom, (100 + level) / 200) * error
        amounts[f"ci{level}_low"] = gap - half_width - allowance.below
        amounts[f"ci{level}_high"] = gap + half_width + allowance.above

    measures["replication_variance"] = optimum.variance
    measures["evaluation_variance"] = candidate.variance
    measures |= amounts
    for name, amount in amounts.items():
        measures[f"{name}_pct"] = percent(amount, abs(optimum.mean))
    return measures


def _degrees_of_freedom(first: Estimate, second: Estimate, error: float) -> float:
    """Welch's degrees of freedom, which keep an interval honest when replications are few."""
    if error == 0:
        return np.inf
    shares = np.array([first.variance, second.variance]) / error**2
    sizes = np.array([first.size, second.size])
    return 1 / (shares**2 / (sizes - 1)).sum()


def value_of_stochastic_solution(values: Vector, rival: Vector, *, is_sampled: bool) -> Measures:
    """What the hubs gain over their `rival`, the hubs for the mean demand. Both are by scenario."""
    gains = values - rival
    measures: Measures = {
        "vss": gains.mean(),
        "vss_pct": percent(gains.mean(), abs(values.mean())),
    }
    if is_sampled and len(gains) > 1:
        measures["vss_std"] = gains.std(ddof=1) / np.sqrt(len(gains))
    return measures
