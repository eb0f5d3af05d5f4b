"""The setting `assign`: nodes whose hubs are given."""

from dataclasses import replace
from typing import Any

import numpy as np

from hubctl.core.arrays import MaskMatrix
from hubctl.core.errors import InputError, SettingError
from hubctl.core.network import Network
from hubctl.core.text import some
from hubctl.models.common.sites import Legs, Sites, why_not_hubs


def read_assignment(network: Network, settings: Any, most: int | None = None) -> MaskMatrix:
    """By node and hub. A node may have `most` hubs, and a hub is one of its own."""
    if isinstance(settings.assign, str):
        assigned = network.matrices[settings.assign] > 0  # the case attached it under its file name
    else:
        assigned = np.zeros(network.flows.shape, bool)
        try:
            for node, hub in settings.assign:
                assigned[network.index(node), network.index(hub)] = True
        except InputError as error:
            raise SettingError("assign", str(error)) from None
    assigned |= np.diag(assigned.any(axis=0) & assigned.any(axis=1))
    for node in np.flatnonzero(assigned.sum(axis=1) > (most or network.size)):
        names = some([network.names[hub] for hub in np.flatnonzero(assigned[node])])
        why = ", as a hub is one of its own" if assigned[node, node] else ""
        cause = (
            f"{network.names[node]} would have the hubs {names}{why}; `allocation` allows {most}"
        )
        raise SettingError("assign", cause)
    return assigned


def with_assigned_hubs(
    network: Network, settings: Any, sites: Sites, assigned: MaskMatrix
) -> Sites:
    """The sites with those hubs open. A node that has other hubs, and not itself, is none."""
    hubs = np.any(assigned, axis=0)
    if why := why_not_hubs(network, settings, hubs):
        raise SettingError("assign", why)
    sites = sites.with_required(hubs)
    is_spoke = assigned.any(axis=1) & ~assigned.diagonal()
    for node in np.flatnonzero(is_spoke & sites.required):
        name, hub = network.names[node], network.names[assigned[node].argmax()]
        raise SettingError("assign", f"{name} must be a hub, but is assigned to {hub}")
    return replace(sites, allowed=sites.allowed & ~is_spoke)


def only_assigned(legs: Legs, assigned: MaskMatrix) -> Legs:
    """The legs, without those between an assigned node and any other hub."""
    if not assigned.any():
        return legs
    barred = np.where(assigned.any(axis=1, keepdims=True) & ~assigned, np.inf, 0.0)
    return replace(legs, collect=legs.collect + barred, deliver=legs.deliver + barred.T)
