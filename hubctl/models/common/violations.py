"""A limit that a given network breaks, and those that its hubs alone can break in any model."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from hubctl.core.network import Network
from hubctl.core.text import counted, every
from hubctl.models.common.sites import Sites, node_mask


@dataclass(frozen=True)
class Violation:
    """One broken limit at one place. A limit that lists things counts those that are wrong."""

    limit: str  # the setting's key
    message: str
    value: float | None = None  # what the network has, in the limit's unit
    allowed: float | None = None
    nodes: tuple[int, ...] = ()  # where it is broken, by number from 1

    @property
    def size(self) -> float | None:
        """By how much the limit is missed; None if it has no unit."""
        if self.value is None or self.allowed is None:
            return None
        return abs(self.value - self.allowed)

    def to_json(self) -> dict[str, Any]:
        amounts = {"size": self.size, "value": self.value, "allowed": self.allowed}
        finite = {key: None if value == np.inf else value for key, value in amounts.items()}
        return {"limit": self.limit, **finite, "nodes": [*self.nodes], "message": self.message}

    def __str__(self) -> str:
        return f"{self.limit}: {self.message}"


def of_hubs(
    network: Network, settings: Any, sites: Sites, hubs: Collection[int]
) -> Iterator[Violation]:
    """The limits on the number of hubs and on their sites."""
    if getattr(settings, "p", None) not in (None, len(hubs)):
        message = f"it has {counted(len(hubs), 'hub')}, not {settings.p}"
        yield Violation("p", message, len(hubs), settings.p)

    is_hub = np.isin(np.arange(network.size), list(hubs))
    is_asked_for = node_mask(network, "open_hubs", settings.open_hubs)
    if settings.closed_hubs == ("others",):
        is_closed = ~sites.required
    else:
        is_closed = node_mask(network, "closed_hubs", settings.closed_hubs)
    is_candidate = np.ones(network.size, bool) if network.candidate is None else network.candidate
    if settings.candidates is not None:
        is_candidate = node_mask(network, "candidates", settings.candidates)
    for key, is_wrong, what in (
        ("open_hubs", is_asked_for & ~is_hub, "no hub at"),
        ("closed_hubs", is_closed & is_hub, "a hub at"),
        ("candidates", is_hub & ~is_candidate & ~sites.required & ~is_closed, "a hub at"),
    ):
        if nodes := np.flatnonzero(is_wrong).tolist():
            message = f"it has {what} {every([sites.label(node) for node in nodes])}"
            yield Violation(key, message, len(nodes), 0, tuple(node + 1 for node in nodes))
