"""Where each resource stands in an array by resource.

The order is: hubs, not-hubs, allocations by node and hub, direct links by pair, and links by level,
hub and hub. Hubs are positions among the candidates that are left.

NumPy code takes views of whole blocks, through `Layout`. Kernels find single resources, through the
steps below it, in which `hubs` is the number of hubs.
"""

# mypy: disable-error-code="return-value"

from typing import Any, NamedTuple

import numpy as np

from hubctl.methods.common.jit import step

HUB, NOT_HUB, ALLOCATION, DIRECT, LINK = range(5)  # the blocks, as kernels name them


class Blocks(NamedTuple):
    """Views of an array by resource. Those that the problem has no choice about are empty."""

    hubs: Any
    not_hub: Any  # by hub: that the candidate stays a spoke, which a direct link needs
    allocations: Any  # by node and hub
    direct: Any  # by pair
    links: Any  # by level, hub and hub; two-way ones in the upper triangle


class Layout(NamedTuple):
    """The lengths that the blocks have along their axes."""

    hubs: int
    nodes: int  # zero unless allocations are resources
    pairs: int  # zero unless direct links are resources
    levels: int  # zero unless links are resources

    @property
    def first_direct(self) -> int:
        return (2 + self.nodes) * self.hubs

    @property
    def first_link(self) -> int:
        return self.first_direct + self.pairs

    @property
    def size(self) -> int:
        """The number of resources."""
        return self.first_link + self.levels * self.hubs**2

    def blocks(self, values: np.ndarray) -> Blocks:
        """Views of each block of an array by resource."""
        hubs = self.hubs
        first_direct = self.first_direct
        first_link = first_direct + self.pairs
        return Blocks(
            hubs=values[:hubs],
            not_hub=values[hubs : 2 * hubs],
            allocations=values[2 * hubs : first_direct].reshape(self.nodes, hubs),
            direct=values[first_direct:first_link],
            links=values[first_link:].reshape(self.levels, hubs, hubs),
        )


@step
def block_of(resource: int, hubs: int, first_direct: int, first_link: int) -> int:
    """The block that a resource lies in, such as `HUB`."""
    if resource < hubs:
        return HUB
    if resource < 2 * hubs:
        return NOT_HUB
    if resource >= first_link:
        return LINK
    return DIRECT if resource >= first_direct else ALLOCATION


@step
def has_allocations(hubs: int, first_direct: int) -> bool:
    """Whether allocations are resources."""
    return first_direct > 2 * hubs


@step
def not_hub_resource(hub: int, hubs: int) -> int:
    return hubs + hub


@step
def first_allocation(node: int, hubs: int) -> int:
    """The resource that allocates a node to hub 0. That for hub k stands k places on."""
    return (2 + node) * hubs


@step
def link_resource(k: int, l: int, hubs: int, first_link: int) -> int:
    """The resource of the lowest level of the link from k to l."""
    return first_link + k * hubs + l


@step
def level_offset(level: int, hubs: int) -> int:
    """How many places a level of a link stands behind the link's lowest."""
    return level * hubs * hubs


@step
def link_level(resource: int, hubs: int, first_link: int) -> int:
    """The level that a resource among the links belongs to."""
    return np.int64(np.uint32(resource - first_link) // np.uint32(hubs * hubs))


@step
def link_ends(resource: int, hubs: int, first_link: int) -> tuple[int, int]:
    """The two hubs of a link, from the resource of its lowest level."""
    return divmod(np.uint32(resource - first_link), np.uint32(hubs))  # fastest in 32 bits
