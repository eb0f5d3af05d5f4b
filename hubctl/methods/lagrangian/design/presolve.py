"""The problem, with what the search derives from it once."""

from dataclasses import fields
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hubctl.methods.common.shortest_paths import link_paths
from hubctl.models.design.problem import DesignProblem
from hubctl.network.arrays import Indices, MaskMatrix, Matrix, Vector


class Pairs(NamedTuple):
    """The pairs with flow. Money is per unit, and infinite for an option that a pair lacks."""

    origin: Indices
    destination: Indices
    flow: Vector
    revenue: Vector
    unserved: Vector  # the cost of not being served: the revenue that is lost
    direct: Vector  # the cost on a direct link, its fixed cost included


class Presolved(DesignProblem):
    @classmethod
    def of(cls, problem: DesignProblem) -> "Presolved":
        """Without capacities that cannot bind."""
        parts = {part.name: getattr(problem, part.name) for part in fields(problem)}
        volume, capacity = problem.flows.sum(), problem.capacity
        if capacity is not None:
            parts["capacity"] = np.minimum(capacity, volume) if (capacity < volume).any() else None
        return cls(**parts)

    @cached_property
    def transfer(self) -> Matrix:
        """Infinite where there can be no link."""
        transfer = np.where(np.isfinite(self.link_cost), self.legs.transfer, np.inf)
        np.fill_diagonal(transfer, np.inf)
        return transfer

    @cached_property
    def linkable(self) -> MaskMatrix:
        """A link that can carry nothing may still be needed to join the hubs."""
        useful = np.isfinite(self.link_cost if self.two_way else self.transfer)
        return useful & ~np.eye(self.size, dtype=bool)

    @cached_property
    def limits_allocation(self) -> bool:
        most = self.hub_count or self.sites.allowed.sum()
        return self.allocation is not None and self.allocation < most

    @cached_property
    def limits_links(self) -> bool:
        """Whether the number of links can bind."""
        count = self.hub_count or 0
        return self.link_count is not None and self.link_count < count * (count - 1) // 2

    @cached_property
    def chooses_links(self) -> bool:
        """If not, every link that is possible may as well exist."""
        among = np.ix_(self.sites.candidates, self.sites.candidates)
        return self.limits_links or bool(self.link_cost[among][self.linkable[among]].any())

    @cached_property
    def needs_transit(self) -> bool:
        """With all links, and the triangle inequality, no route gains by a third hub."""
        if not self.transit or self.chooses_links or self.capacity is not None:
            return self.transit
        transfer = self.transfer[np.ix_(self.sites.candidates, self.sites.candidates)]
        np.fill_diagonal(transfer, 0)
        return bool(
            (link_paths(transfer, np.isfinite(transfer), True) < transfer * (1 - 1e-14)).any()
        )

    @cached_property
    def access(self) -> tuple[Matrix, Matrix]:
        """The unit costs of collection and of distribution, both by node and hub.

        A node with one hub sends all its flow there, if all must be served. Only the total of its
        two legs counts then, and taking their mean for both lets opposite pairs merge.
        """
        collect, deliver = self.legs.collect, self.legs.deliver.T
        is_forced = self.allocation == 1 and self.serves_all
        if not is_forced or not np.isfinite(collect + deliver).all():
            return collect, deliver
        sent, received = self.flows.sum(axis=1, keepdims=True), self.flows.sum(axis=0)[:, None]
        share = np.divide(sent, sent + received, out=np.zeros_like(sent), where=sent > 0)
        mean = share * collect + (1 - share) * deliver
        return mean, mean

    @cached_property
    def pairs(self) -> Pairs:
        """Where the way back always mirrors the way there, the two count as one pair."""
        flows, options = self.flows, (self.income, self.unserved, self.direct)
        is_mirrored = (
            (self.two_way or not self.chooses_links)
            and self.capacity is None
            and np.array_equal(*self.access)
            and all(np.array_equal(table, table.T) for table in (self.transfer, *options))
        )
        if is_mirrored:
            flows = np.triu(flows) + np.triu(flows.T, 1)
        ends = np.nonzero(flows)
        tables = (table[ends] for table in (flows, *options))
        return Pairs(ends[0].copy(), ends[1].copy(), *tables)
