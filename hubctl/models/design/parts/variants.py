"""The scenarios and the price levels, each of which makes further commodities of the pairs."""

from typing import NamedTuple

from hubctl.core.arrays import Mask, Matrix


class Scenario(NamedTuple):
    """One future. Resources are common to all, and each has routes and vehicles of its own."""

    name: str
    probability: float
    flows: Matrix
    transport_scale: float
    revenue_scale: float
    failed: Mask  # by node: whether it can be on no route as a hub


class PriceLevel(NamedTuple):
    """One of the prices of which each pair takes one, as factors on its revenue and its flow."""

    revenue_scale: float
    flow_scale: float
