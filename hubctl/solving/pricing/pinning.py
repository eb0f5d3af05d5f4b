"""The case in which a given network's parts are fixed, and some limits are lifted."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from hubctl.core.network import Network
from hubctl.methods import METHODS
from hubctl.models.common.assignment import read_assignment
from hubctl.models.common.traits import limits_in_force
from hubctl.models.common.values import UNAVAILABLE, hubs_per_node
from hubctl.solving.cases import Case
from hubctl.solving.pricing.given import GivenNetwork, Link

# Where no routing keeps these, all of them are lifted, so that flows take their cheapest routes.
ROUTING_LIMITS = frozenset(
    {"max_access", "max_time", "on_time", "capacity", "link_capacity", "min_load"}
    | {"hub_sizes", "vehicles"}
)
_REPLACED = ("candidates", "open_hubs", "closed_hubs", "p", "allocation")  # by what is given
_EXTRAS = ("lp_gap", "cost_increase")  # measures that would take further solves


def liftable_limits(case: Case, given: GivenNetwork) -> dict[str, Any]:
    """The limits that restrict what is left open, each with a value at which it does not."""
    settings = case.settings
    lifted = {key: limit.off for key, limit in limits_in_force(settings).items()}
    for key in (*_REPLACED, "scenarios"):
        lifted.pop(key, None)
    if given.links is not None:
        lifted.pop("open_links", None)
        lifted.pop("closed_links", None)

    # These set costs too, which must stay.
    if any(getattr(settings, key, None) is not None for key in ("on_time", "late_cost")):
        lifted.pop("max_time", None)
    if "hub_sizes" in lifted:
        lifted["hub_sizes"] = _with_the_largest_unlimited(dict(settings)["hub_sizes"])
    if "vehicles" in lifted:
        kinds = dict(settings)["vehicles"]
        lifted["vehicles"] = tuple(kind.model_copy(update={"available": None}) for kind in kinds)
    return lifted


def pinned(case: Case, given: GivenNetwork, lifted: dict[str, Any]) -> Case:
    """The case with these values for some limits, and with no other network than the given one."""
    case = case.but(**lifted)
    settings, network = case.settings, case.network
    keys = type(settings).model_fields
    values: dict[str, Any] = {key: False for key in _EXTRAS if key in keys}
    if settings.method not in METHODS[settings.model] or settings.method == "heuristic":
        values["method"] = "auto"
    values["open_hubs"] = tuple(_place(network, hub) for hub in given.hubs)
    values["closed_hubs"] = ("others",)
    if getattr(settings, "p", None) is not None:
        values["p"] = len(given.hubs)
    if "assign" in keys:
        values["assign"] = _places(network, _allocation(case, given))
    if "allocation" in keys:
        values["allocation"] = _allocation_rule(dict(settings)["allocation"], given)
    if given.links is not None:
        values["open_links"] = _places(network, given.links)
        values["closed_links"] = "others"
    elif "open_links" in keys:
        asked = [(network.index(k), network.index(l)) for k, l in dict(settings)["open_links"]]
        possible = [link for link in asked if set(link).issubset(given.hubs)]
        values["open_links"] = _places(network, possible)
    return case.but(**values)


def _with_the_largest_unlimited(sizes: tuple[Any, ...]) -> tuple[Any, ...]:
    largest = max(float(size.capacity) for size in sizes)
    unlimited = {"capacity": UNAVAILABLE}
    return tuple(
        size.model_copy(update=unlimited) if float(size.capacity) == largest else size
        for size in sizes
    )


def _allocation(case: Case, given: GivenNetwork) -> list[Link]:
    """The given allocation. Free nodes follow `assign` where these hubs let them."""
    pairs = list(given.allocation)
    if not dict(case.settings)["assign"]:
        return pairs
    assigned = read_assignment(case.network, case.settings)
    for node in set(range(case.network.size)) - given.hubs_of.keys():
        own = np.flatnonzero(assigned[node]).tolist()
        if set(own).issubset(given.hubs) and (node in own) == (node in given.hubs):
            pairs += [(node, hub) for hub in own]
    return pairs


def _allocation_rule(rule: int | str, given: GivenNetwork) -> int | str:
    """The rule, or the least number of hubs for a node that the given allocation keeps."""
    allowed = hubs_per_node(rule)
    needed = max(map(len, given.hubs_of.values()), default=0)
    return rule if allowed is None or needed <= allowed else needed


def _places(network: Network, pairs: Iterable[Link]) -> tuple[tuple[int | str, int | str], ...]:
    return tuple((_place(network, start), _place(network, end)) for start, end in pairs)


def _place(network: Network, node: int) -> int | str:
    """A node's number, unless that is a name too."""
    return network.names[node] if str(node + 1) in network.positions else node + 1
