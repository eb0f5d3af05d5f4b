"""Where each resource stands in an array by resource.

The order is: hubs, not-hubs, allocations by node and hub, direct links by pair, and links by level,
hub and hub. Hubs are positions among the candidates that are left.
"""

from typing import Any, NamedTuple

import numpy as np


class Blocks(NamedTuple):
    """Views of an array by resource. Those that the problem has no choice about are empty."""

    hubs: Any
    not_hub: Any
    allocations: Any  # by node and hub
    direct: Any  # by pair
    links: Any  # by level, hub and hub; two-way ones in the upper triangle


class Layout(NamedTuple):
    """The lengths that the blocks have along their axes."""

    hubs: int
    nodes: int  # zero unless allocations are resources
    pairs: int  # zero unless direct links are
    levels: int  # zero unless links are

    @property
    def first_direct(self) -> int:
        return (2 + self.nodes) * self.hubs

    @property
    def first_link(self) -> int:
        return self.first_direct + self.pairs

    @property
    def size(self) -> int:
        return self.first_link + self.levels * self.hubs**2

    def blocks(self, values: np.ndarray) -> Blocks:
        hubs = self.hubs
        first_direct = self.first_direct
        first_link = first_direct + self.pairs
        return Blocks(
            values[:hubs],
            values[hubs : 2 * hubs],
            values[2 * hubs : first_direct].reshape(self.nodes, hubs),
            values[first_direct:first_link],
            values[first_link:].reshape(self.levels, hubs, hubs),
        )
