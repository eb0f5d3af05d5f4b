"""Uncertain revenue: the intervals within which it may fall, and its scenarios."""

import math
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, Matrix, Vector
from hubctl.core.errors import SettingError
from hubctl.core.network import Network
from hubctl.models.capacity.classes import read_revenue
from hubctl.models.capacity.problem import CapacityProblem
from hubctl.models.capacity.streams import Stream
from hubctl.models.common.values import percentage
from hubctl.models.uncertain.settings import ComparisonSettings, MaxminSettings, RegretSettings


class Intervals(NamedTuple):
    """How far each item's revenue may fall, and how many items' revenues may do so at once."""

    deviation: Matrix  # by class and commodity
    budget: int


def read_intervals(nominal: CapacityProblem, demanded: Vector) -> Intervals:
    """The model's intervals, which may be none. `demanded` is positive where a pair has flow."""
    settings = nominal.settings
    if not _has_intervals(nominal):
        return Intervals(deviation=np.zeros((0, 0)), budget=0)
    if (settings.phi is None) == (settings.deviation is None):
        raise SettingError("phi", "give either `phi` (random deviations) or `deviation` (fixed)")
    if settings.budget is None:
        raise SettingError("budget", "give a count, or a percentage such as 15%")

    share_of_revenue = settings.deviation
    if share_of_revenue is None:
        draws = nominal.random(Stream.DEVIATION).uniform(0, 1, nominal.revenue.shape)
        share_of_revenue = settings.phi * draws

    items = int(np.count_nonzero(np.outer(nominal.shares, demanded)))
    share_of_items = percentage(settings.budget)
    if share_of_items is None:
        budget = min(settings.budget, items)
    else:
        budget = math.floor(share_of_items * items + 1e-9)
    return Intervals(deviation=share_of_revenue * nominal.revenue, budget=budget)


def _has_intervals(nominal: CapacityProblem) -> bool:
    settings = nominal.settings
    if isinstance(settings, RegretSettings):
        return settings.revenue_scenarios == "intervals"
    return isinstance(settings, MaxminSettings | ComparisonSettings)


def read_revenue_scenarios(
    network: Network, nominal: CapacityProblem, intervals: Intervals
) -> Cube:
    """The revenue by scenario, class and commodity. A model without scenarios has the nominal."""
    settings = nominal.settings
    if not isinstance(settings, RegretSettings | ComparisonSettings):
        return nominal.revenue[None]
    shape = (settings.revenue_scenario_count, *nominal.revenue.shape)
    random = nominal.random(Stream.REVENUE_SCENARIOS)
    if isinstance(settings, ComparisonSettings) or _has_intervals(nominal):
        return nominal.revenue - _within_budget(random.uniform(0, 1, shape), intervals)
    if not isinstance(settings.revenue_scenarios, tuple):
        return nominal.revenue * random.uniform(settings.revenue_floor, 1, shape)
    listed = [
        read_revenue(network, settings, "revenue_scenarios", each, nominal.shares)
        for each in settings.revenue_scenarios
    ]
    return np.array(listed)


def _within_budget(draws: Cube, intervals: Intervals) -> Cube:
    """The falls in revenue for drawn shares of the deviations, scaled down to fit the budget."""
    shares = np.where(intervals.deviation > 0, draws, 0.0)
    spent = np.maximum(shares.sum(axis=(1, 2), keepdims=True), 1e-300)
    shares *= np.minimum(1, intervals.budget / spent)
    return shares * intervals.deviation
