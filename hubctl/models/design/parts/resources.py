"""What a network is built from: blocks of binary variables, each with its cost and its needs.

Kind          By                   Needs
hub           node
hub_size      hub and size         the hub, which takes exactly one size if there are any
link          hub and hub          both hubs
link_type     hub, hub and type    the link, which takes one type at most
allocate      node and hub         the hub
direct        origin, destination  that neither end is a hub
"""

from dataclasses import dataclass, replace
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import MaskMatrix, Matrix, Vector
from hubctl.models.common.sites import Sites


class Kind(StrEnum):
    """The blocks of resources, under the names that their variables have."""

    HUB = "hub"
    HUB_SIZE = "hub_size"
    LINK = "link"
    LINK_TYPE = "link_type"
    ALLOCATION = "allocate"
    DIRECT = "direct"


class Block(NamedTuple):
    """Resources of one kind, in arrays of one shape."""

    cost: np.ndarray  # infinite where none can be built
    required: np.ndarray

    @classmethod
    def optional(cls, cost: np.ndarray) -> "Block":
        return cls(cost, np.zeros(cost.shape, bool))


class LinkType(NamedTuple):
    """A way to build a link that changes its costs. Both arrays are by link."""

    name: str
    transfer: Matrix  # the unit cost, in place of a plain link's
    cost: Matrix  # on top of a plain link's


class HubSize(NamedTuple):
    name: str
    cost: Vector  # by hub, on top of its own


@dataclass(frozen=True)
class Resources:
    sites: Sites
    links: Block  # symmetric if they run both ways
    two_way: bool  # then the links must also join all hubs
    allocations: Block
    hubs_per_node: int | None  # None for any number; a hub counts as one of its own
    closing_cost: Vector  # by node: what is paid if it is no hub
    hub_sizes: tuple[HubSize, ...] = ()
    link_types: tuple[LinkType, ...] = ()
    direct_cost: Matrix | None = None
    required_by: tuple[str, ...] = ()  # the settings that call for hubs

    def costs(self, kind: Kind) -> np.ndarray:
        """By resource of a kind, its cost. It is infinite unless the resource can exist.

        A two-way link exists once, from its lower node to its higher.
        """
        allowed, size = self.sites.allowed, len(self.sites.allowed)
        match kind:
            case Kind.HUB:
                return np.where(allowed, self.sites.cost, np.inf)
            case Kind.HUB_SIZE:
                costs = np.array([one.cost for one in self.hub_sizes]).reshape(-1, size).T
                return np.where(allowed[:, None], costs, np.inf)
            case Kind.LINK:
                return np.where(self._may_link, self.links.cost, np.inf)
            case Kind.LINK_TYPE:
                costs = np.full((size, size, len(self.link_types)), np.inf)
                for at, link_type in enumerate(self.link_types):
                    costs[self._may_link, at] = link_type.cost[self._may_link]
                return costs
            case Kind.ALLOCATION:
                return np.where(allowed, self.allocations.cost, np.inf)
            case Kind.DIRECT:
                if self.direct_cost is None:
                    return np.full((size, size), np.inf)
                return self.direct_cost

    def with_fixed_costs_scaled(self, factor: float) -> "Resources":
        """With a positive factor on what each resource costs to have."""
        return replace(
            self,
            sites=replace(self.sites, cost=factor * self.sites.cost),
            links=self.links._replace(cost=factor * self.links.cost),
            closing_cost=factor * self.closing_cost,
            hub_sizes=tuple(one._replace(cost=factor * one.cost) for one in self.hub_sizes),
            link_types=tuple(one._replace(cost=factor * one.cost) for one in self.link_types),
            direct_cost=None if self.direct_cost is None else factor * self.direct_cost,
        )

    def shape(self, kind: Kind) -> tuple[int, ...]:
        size = len(self.sites.allowed)
        if kind is Kind.HUB:
            return (size,)
        if kind is Kind.HUB_SIZE:
            return size, len(self.hub_sizes)
        return (size, size, len(self.link_types)) if kind is Kind.LINK_TYPE else (size, size)

    @cached_property
    def _may_link(self) -> MaskMatrix:
        allowed = self.sites.allowed
        may_link = allowed & allowed[:, None] & np.isfinite(self.links.cost)
        np.fill_diagonal(may_link, False)
        return np.triu(may_link) if self.two_way else may_link
