"""Data that an instance has, and a case makes no use of."""

from collections.abc import Iterator

import numpy as np

from hubctl.core.network import HANDLING, Network
from hubctl.data.catalogue import is_benchmark
from hubctl.models.common.settings import Settings
from hubctl.models.common.traits import Reads, with_trait

CAPACITY = "capacity"  # the name of the hubs' capacities among the data

# For data that a model has no setting for: one that has
_MODEL_FOR = {"revenue": "profit", "link_cost": "fixed-cost", "scenarios": "stochastic"}


def ignored_data(network: Network, settings: Settings) -> dict[str, str]:
    """A warning by name of the data. A setting that replaces it, or a benchmark's, gets none.

    A model uses the data of the same name as one of its settings, unless a `Reads` trait says when.
    """
    if is_benchmark(settings.instance):
        return {}
    conditions = {trait.data: trait for trait in with_trait(type(settings), Reads).values()}
    warnings = {}
    for name, plural in _optional_data(network):
        warning = f"this case ignores the instance's {plural}"
        if condition := conditions.get(name):
            if not condition.when(settings):
                warnings[name] = f"{warning}; {condition.hint} would use that"
        elif name in _MODEL_FOR and not hasattr(settings, name):
            warnings[name] = f"{warning}; model={_MODEL_FOR[name]} would use that"
        elif not hasattr(settings, name):
            warnings[name] = warning
    return warnings


def _optional_data(network: Network) -> Iterator[tuple[str, str]]:
    """The name of each that the network has, and what it is called in a sentence."""
    if network.capacity is not None and np.isfinite(network.capacity).any():
        yield CAPACITY, "capacities"
    if network.hub_cost is not None:
        yield "hub_cost", "hub costs"
    for name, plural in (
        ("revenue", "revenue"),
        ("link_cost", "link costs"),
        ("direct_cost", "direct costs"),
    ):
        if name in network.matrices:
            yield name, plural
    if not np.array_equal(network.matrices.get("times", network.distances), network.distances):
        yield "times", "times"
    if network.scenarios is not None:
        yield "scenarios", "scenarios"
    for name in HANDLING:
        if getattr(network, name) is not None:
            yield name, f"{name}s".replace("_", " ")
