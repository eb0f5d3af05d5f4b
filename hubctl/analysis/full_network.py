"""The hubs that were found on merged places, as a case on the network before merging."""

import numpy as np

from hubctl.core.errors import InputError
from hubctl.core.network import MAX_NODES
from hubctl.models.common.places import with_places_replaced
from hubctl.solving.cases import Case, make_case
from hubctl.solving.networks import Networks
from hubctl.solving.result import Result

LEAST_SECONDS = 10.0  # for the full network, which otherwise gets as long as the case took
_EXTRAS = ("method", "lp_gap", "cost_increase")  # settings that do not change what the hubs cost


def on_full_network(case: Case, result: Result, networks: Networks) -> Case | None:
    """The case on all its places, with only the result's hubs open. None if it cannot be had."""
    network, settings = case.network, case.settings
    if network.merged_from is None or network.merged_from > MAX_NODES:
        return None
    names = np.array(network.names)
    # The full network numbers its nodes in another way, so all go by name.
    values = with_places_replaced(settings, lambda place: network.names[network.index(place)])
    if isinstance(assign := values.get("assign"), str):
        values["assign"] = names[np.argwhere(network.matrices[assign])].tolist()
    values = {key: value for key, value in values.items() if key not in _EXTRAS}
    values |= {
        "busiest": MAX_NODES,  # also overrides that of a description
        "open_hubs": [network.names[hub - 1] for hub in result.hubs],
        "closed_hubs": "others",
        "time_limit": min(max(result.seconds, LEAST_SECONDS), settings.time_limit or np.inf),
    }
    try:
        case.require_comparable_objective("the full network")
        full = make_case(values, networks)
    except InputError:
        return None
    return None if full.network.merged_from else full
