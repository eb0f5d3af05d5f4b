"""The load limits that may bind, in dense arrays."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.models.design.parts.load_limits import HubLoad
from hubctl.models.design.problem import DesignProblem


@dataclass(frozen=True)
class LoadLimits:
    """Limits on the same load are merged, and no room exceeds the total flow."""

    hub_loads: list[HubLoad]  # by limit at the hubs
    hub_room: Matrix  # by that limit and node
    link_room: Matrix | None

    @classmethod
    def of(cls, problem: DesignProblem) -> Self:
        volume = problem.flows.sum()
        by_load: dict[HubLoad, np.ndarray] = {}
        for hub_limit in problem.hub_limits:
            if (hub_limit.room < volume).any():
                room = by_load.get(hub_limit.load, volume)
                by_load[hub_limit.load] = np.minimum(hub_limit.room, room)
        link_room = None
        for link_limit in problem.link_limits:
            if (link_limit.room < volume).any():
                link_room = np.minimum(link_limit.room, volume if link_room is None else link_room)
        hub_room = np.array(list(by_load.values())).reshape(len(by_load), problem.size)
        return cls(list(by_load), hub_room, link_room)

    def __bool__(self) -> bool:
        return bool(self.hub_loads) or self.link_room is not None

    @cached_property
    def hub_weights(self) -> Matrix:
        """By limit: the three weights of its `HubLoad`."""
        return np.array(self.hub_loads, float).reshape(-1, 3)

    def priced_legs(
        self, legs: tuple[Matrix, np.ndarray, Matrix], hub_prices: Matrix, link_prices: Matrix
    ) -> tuple[Matrix, np.ndarray, Matrix]:
        """Collection, transfer and distribution, with the prices of the loads that they add.

        Access legs are by node and hub, and `hub_prices` by limit and hub.
        """
        collect, transfer, deliver = legs
        collection, arrival, departure, distribution = self._shares.T @ hub_prices
        on_links = link_prices + departure[:, None] + arrival
        return collect + collection, transfer + on_links, deliver + distribution

    @cached_property
    def _shares(self) -> Matrix:
        """By limit: the share of its price that a unit pays on each of the four legs at a hub.

        What comes in goes out, so a share may be moved from the legs in to the legs out. Moving
        half keeps a route and its mirror image alike.
        """
        shares = np.zeros((len(self.hub_loads), 4))
        for own, load in zip(shares, self.hub_loads, strict=True):
            moved = load.collection / 2 if load.is_symmetric else 0.0
            own[:] = load.collection - moved, load.arrival - moved, load.departure + moved, moved
        return shares
