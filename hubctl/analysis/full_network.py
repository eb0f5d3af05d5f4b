"""The hubs that were found on merged places, as a case on the network before merging."""

import math
from typing import Any

import numpy as np

from hubctl.core.errors import InputError
from hubctl.core.network import MAX_NODES
from hubctl.models.common.places import with_places_replaced
from hubctl.solving.cases import Case, make_case
from hubctl.solving.networks import Networks
from hubctl.solving.result import Result

LEAST_SECONDS = 10.0  # for the full network, which otherwise gets as long as the case took
# Settings that do not change what the hubs cost
_EXTRAS = ("method", "start", "lp_gap", "cost_increase")


def on_full_network(case: Case, result: Result, networks: Networks) -> Case | None:
    """The case on all its places, with only the result's hubs open. None if it cannot be had."""
    places = case.network.merged_from
    # The function of `rows` may name hubs that this would close.
    if places is None or places > MAX_NODES or case.settings.rows:
        return None
    seconds = max(result.seconds, LEAST_SECONDS)
    values = _settings_by_name(case) | {
        "busiest": MAX_NODES,  # also overrides that of a description
        "open_hubs": [case.network.names[hub - 1] for hub in result.hubs],
        "closed_hubs": "others",
        "time_limit": min(seconds, case.settings.time_limit or math.inf),
    }
    try:
        case.require_comparable_objective("the full network")
        full = make_case(values, networks)
    except InputError:
        return None
    return None if full.network.merged_from else full


def _settings_by_name(case: Case) -> dict[str, Any]:
    """The settings that decide what hubs cost, with a name for each node.

    The full network numbers its nodes in another way.
    """
    network = case.network
    values = with_places_replaced(case.settings, lambda place: network.names[network.index(place)])
    assign = values.get("assign")
    if isinstance(assign, str):  # a file, which was read into a matrix
        pairs = np.argwhere(network.matrices[assign])
        values["assign"] = np.array(network.names)[pairs].tolist()
    return {key: value for key, value in values.items() if key not in _EXTRAS}
