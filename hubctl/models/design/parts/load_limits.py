"""Limits on the flow that the routes put on a hub or a link."""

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
        return self == (1, 0, 0)

    @property
    def is_symmetric(self) -> bool:
        """Whether a route loads each hub as much as the same route backwards does."""
        return self.arrival - self.departure == self.collection


class HubLimit(NamedTuple):
    """At each hub: load <= room, if the hub is open."""

    name: str
    load: HubLoad
    room: Vector


class LinkLimit(NamedTuple):
    """On each link: flow <= room, if it is built. Both directions of a two-way link add up."""

    name: str
    room: Matrix


LoadLimit = HubLimit | LinkLimit
