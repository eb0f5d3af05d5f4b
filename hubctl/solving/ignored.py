"""Data that an instance has, and a case makes no use of."""

import numpy as np

from hubctl.core.network import HANDLING, Network
from hubctl.data.catalogue import is_benchmark
from hubctl.models.common.settings import Settings


def ignored_data(network: Network, settings: Settings) -> dict[str, str]:
    """A warning by key. A setting that replaces the data, or a benchmark's extras, gets none."""
    values, matrices = dict(settings), network.matrices
    is_timed = any(values.get(key) for key in ("max_time", "speed", "handling_time"))
    has_times = "times" in matrices and not np.array_equal(matrices["times"], network.distances)
    has_capacities = network.capacity is not None and np.isfinite(network.capacity).any()
    is_median = settings.model == "median"
    ignored = {  # whether it is, what it is, and the setting that would use it
        "capacity": (
            has_capacities and not values.get("capacity"),
            "capacities",
            "capacity=instance",
        ),
        "hub_cost": (network.hub_cost is not None and is_median, "hub costs", "model=fixed-cost"),
        "revenue": ("revenue" in matrices and "revenue" not in values, "revenue", "model=profit"),
        "link_cost": (
            "link_cost" in matrices
            and ("link_cost" not in values or (is_median and not values["link_cost"])),
            "link costs",
            "model=fixed-cost",
        ),
        "direct": (
            "direct_cost" in matrices and not values.get("direct"),
            "direct costs",
            "direct=true",
        ),
        "max_time": (
            has_times and ("times" not in values or ("max_time" in values and not is_timed)),
            "times",
            "max_time",
        ),
        "scenarios": (
            network.scenarios is not None and "samples" not in values,
            "scenarios",
            "model=stochastic",
        ),
        **{
            key: (
                getattr(network, key) is not None and not values.get(key),
                f"{key}s".replace("_", " "),
                f"{key}=instance",
            )
            for key in HANDLING
        },
    }
    return {
        key: f"this case ignores the instance's {what}"
        + f"; {setting} would use that" * (key in values or setting.startswith("model"))
        for key, (is_ignored, what, setting) in ignored.items()
        if is_ignored and not is_benchmark(settings.instance)
    }
