"""The part of a problem that all models read from a network and the shared settings."""

from dataclasses import dataclass, replace

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix, Vector
from hubctl.core.errors import InputError, SettingError
from hubctl.core.network import Network
from hubctl.core.text import tidy
from hubctl.models.common.settings import Settings
from hubctl.models.common.values import UNAVAILABLE, percentage


@dataclass(frozen=True)
class Sites:
    """Where hubs may open, and what they cost.

    Costs are finite. A site priced at infinity is not allowed, and has the mean cost of the others,
    so that shares of the hub cost ignore it.
    """

    cost: Vector
    allowed: Mask
    required: Mask
    labels: tuple[str, ...]  # what the user calls each node

    def label(self, node: int | np.integer) -> str:
        """A node's name, for a message."""
        return tidy(self.labels[node])

    def called(self, node: int) -> str:
        """A node's number and name, for a message."""
        number, label = str(node + 1), self.label(node)
        return f"node {number}" if label == number else f"node {number} ({label})"

    def with_required(self, hubs: Mask) -> "Sites":
        """With these hubs open, whether or not they were candidates."""
        return replace(self, allowed=self.allowed | hubs, required=self.required | hubs)

    @property
    def candidates(self) -> Indices:
        return np.flatnonzero(self.allowed)

    @property
    def required_cost(self) -> float:
        return float(self.cost[self.required].sum())


@dataclass(frozen=True)
class Legs:
    """The cost of a unit on each kind of leg, from the row's node to the column's.

    A leg that is not available costs infinity.
    """

    collect: Matrix
    transfer: Matrix  # zero on the diagonal: one hub means no transfer
    deliver: Matrix


def scaled(factor: float | np.ndarray, costs: np.ndarray) -> np.ndarray:
    """What is not available stays so, even at a factor of zero."""
    is_missing = np.isinf(costs)
    return np.where(is_missing, costs, factor * np.where(is_missing, 0.0, costs))


def cost_of(flows: np.ndarray, unit_cost: np.ndarray) -> np.ndarray:
    """No flow costs nothing, even on a leg that is not available."""
    return flows * np.where(flows > 0, unit_cost, 0.0)


def read_flows(network: Network, settings: Settings) -> Matrix:
    return network.flows / flow_unit(network, settings)


def flow_unit(network: Network, settings: Settings) -> float:
    if settings.normalize and not network.flows.any():
        raise SettingError("normalize", "the flows are all zero")
    return float(network.flows.sum()) if settings.normalize else 1.0


def read_capacity(network: Network, settings: Settings, given: float | str) -> Vector:
    """A given capacity is in the units solved in; the instance's own is scaled with its flows."""
    if given != "instance":
        return np.full(network.size, np.inf if given == "unlimited" else float(given))
    if network.capacity is None:
        raise SettingError("capacity", "the instance has no capacities; give one for all hubs")
    return network.capacity / flow_unit(network, settings)


def read_per_hub(network: Network, key: str, value: float | str) -> Vector:
    """A number for all hubs, or under `instance` the nodes' column of the setting's name."""
    if value != "instance":
        return np.full(network.size, value)
    if (own := getattr(network, key)) is None:
        raise SettingError(key, f"the instance has no {key}; give one for all hubs")
    return own


def read_sites(network: Network, settings: Settings, *, priced: bool = True) -> Sites:
    if priced and settings.hub_cost is None and network.hub_cost is None:
        raise SettingError("hub_cost", "the instance has no hub costs; give one for all hubs")
    cost = _hub_cost(network, settings)
    allowed = np.ones(network.size, bool) if network.candidate is None else network.candidate
    if settings.candidates is not None:
        allowed = node_mask(network, "candidates", settings.candidates)
    required = node_mask(network, "open_hubs", settings.open_hubs)
    if settings.closed_hubs == ("others",):
        closed = ~required
    else:
        closed = node_mask(network, "closed_hubs", settings.closed_hubs)
    for node in np.flatnonzero(required & closed):
        raise SettingError("closed_hubs", f"{network.names[node]} is also in open_hubs")
    available = np.isfinite(cost)
    for node in np.flatnonzero(required & ~available):
        raise SettingError("open_hubs", f"{network.names[node]} has a hub cost of inf")
    cost = np.where(available, cost, cost[available].mean() if available.any() else 0.0)
    scale = settings.hub_cost_scale if priced else 0.0
    allowed = (allowed | required) & available & ~closed
    return Sites(scale * cost, allowed, required, network.display_names)


def why_not_hubs(network: Network, settings: Settings, nodes: Mask) -> str:
    """Why one of these nodes cannot be made a hub; empty if all can.

    They need not be candidates, and `closed_hubs: others` spares them.
    """
    if settings.closed_hubs != ("others",):
        for node in np.flatnonzero(nodes & node_mask(network, "closed_hubs", settings.closed_hubs)):
            return f"{network.names[node]} is in closed_hubs"
    for node in np.flatnonzero(nodes & np.isinf(_hub_cost(network, settings))):
        return f"{network.names[node]} has a hub cost of inf"
    return ""


def _hub_cost(network: Network, settings: Settings) -> Vector:
    if settings.hub_cost is not None:
        return np.full(network.size, float(settings.hub_cost))
    return np.zeros(network.size) if network.hub_cost is None else network.hub_cost


def node_mask(network: Network, key: str, nodes: tuple[int | str, ...]) -> Mask:
    if nodes == ("all",):
        return np.ones(network.size, bool)
    try:
        return np.isin(np.arange(network.size), [network.index(node) for node in nodes])
    except InputError as error:
        raise SettingError(key, str(error)) from None


def read_factor(network: Network, settings: Settings, key: str) -> float:
    factor = getattr(settings, key)
    if factor is None and key == "alpha" and key not in network.factors:
        raise SettingError("alpha", "the instance has no discount between hubs; give one, as 0.75")
    return network.factors.get(key, 1.0) if factor is None else factor


def read_legs(network: Network, settings: Settings, lengths: Matrix | None = None) -> Legs:
    lengths = network.distances if lengths is None else lengths
    collect, transfer, deliver = (
        scaled(read_factor(network, settings, key), lengths)
        for key in ("collection", "alpha", "distribution")
    )
    np.fill_diagonal(transfer, 0)
    return Legs(collect, transfer, deliver)


def second_reading(key: str, file: str) -> str:
    """The name of a file's matrix for the setting `key`, if another setting read it otherwise.

    A case attaches each file to its network, and the first reading goes by the file's own name.
    """
    return f"{file} as {key}"


def read_per_pair(
    network: Network,
    key: str,
    value: float | str | None,
    *,
    default: float | None = None,
    share_of: Matrix | float = 0.0,
) -> Matrix:
    """A number for all pairs, a share of something, a file's matrix, or the instance's own."""
    if value is None and key in network.matrices:
        return network.matrices[key]
    value = default if value is None else value
    if value is None:
        raise SettingError(key, f"the instance has no {key}; give a number or a matrix file")
    if (share := percentage(value)) is not None:
        return scaled(share, np.full(network.flows.shape, share_of))
    if value == UNAVAILABLE:
        return np.full(network.flows.shape, np.inf)
    if isinstance(value, str):
        return network.matrices.get(second_reading(key, value), network.matrices[value])
    return np.full(network.flows.shape, value)
