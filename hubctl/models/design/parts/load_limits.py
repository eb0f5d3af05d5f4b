"""Limits on a weighted load of the routes. Each holds in every scenario."""

from typing import NamedTuple

from hubctl.core.arrays import Matrix, Vector


class HubLoad(NamedTuple):
    """What a unit of flow adds to a hub's load, on each kind of leg that touches the hub."""

    collection: float  # coming from its origin
    arrival: float  # coming over a link
    departure: float  # going over a link

    @property
    def counts_every_route(self) -> bool:
        """Whether all flow that uses hubs counts in full against one at least."""
        return self.collection >= 1

    @property
    def is_collection(self) -> bool:
        """Whether the load is just the flow that has the hub as its first."""
        return self == COLLECTED

    @property
    def is_symmetric(self) -> bool:
        """Whether a route loads each hub as much as the same route backwards does."""
        return self.arrival - self.departure == self.collection


COLLECTED = HubLoad(collection=1, arrival=0, departure=0)


class HubLimit(NamedTuple):
    """At each hub: load <= room, if the hub is open."""

    name: str
    load: HubLoad
    room: Vector


class SizeLimit(NamedTuple):
    """At each hub: load <= the room of the size that it has."""

    name: str
    load: HubLoad
    room: Vector  # by size


class HubMinimum(NamedTuple):
    """At each open hub that has not failed: the flow that it collects >= least."""

    name: str
    least: float


class LinkLimit(NamedTuple):
    """On each link: flow <= room, if it is built. Both directions of a two-way link add up."""

    name: str
    room: Matrix


class LateLimit(NamedTuple):
    """The flow that is late <= share * the flow that is served, in all or from each origin."""

    name: str
    share: float
    by_origin: bool


class CostLimit(NamedTuple):
    """All costs together, fixed and running, <= most."""

    name: str
    most: float


LoadLimit = HubLimit | SizeLimit | HubMinimum | LinkLimit | LateLimit | CostLimit
