"""Capacities of hubs and links, relaxed with a price on each unit that counts against them."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix, Vector
from hubctl.methods.lagrangian.design.pairwise.ascent import Loads
from hubctl.methods.lagrangian.design.pairwise.routes import Graph
from hubctl.methods.lagrangian.design.tree.domain import CLOSED, Domain
from hubctl.methods.lagrangian.family import Step
from hubctl.methods.lagrangian.projection import FALL, Multipliers

GROWTH, SHRINKAGE, MOST_GAIN = 1.2, 0.5, 30.0
# How much of a hub's price a unit pays as it enters there, as it leaves the network there, as it
# leaves over a link, and as it arrives over one. Halves keep a route and its mirror image alike.
SHARES = {"collected": (1, 0, 0, 0), "handled": (0.5, 0.5, 0.5, 0.5), "leaving": (0, 0, 1, 0)}


def with_prices(
    counts: str, collect: Matrix, transfer: np.ndarray, deliver: Matrix, hubs: Vector, links: Matrix
) -> tuple[Matrix, np.ndarray, Matrix]:
    """Access legs are by node and hub."""
    first, last, leaving, arriving = (share * hubs for share in SHARES[counts])
    return collect + first, transfer + (links + leaving[:, None] + arriving), deliver + last


class Capacities(NamedTuple):
    """Of the resources whose capacity may bind.

    A capacity moves and is projected like one more pair: its flow is the room, and its usage the
    share of that which is filled. Only the flow that is torn between routes answers to a price, and
    that may be a tiny part. So a price's step has a gain, which grows while it keeps its direction.
    """

    resources: Indices
    room: Vector
    prices: Vector
    previous: Vector
    trials: Vector
    gains: Vector  # with the sign of the last step

    @classmethod
    def of(cls, domain: Domain) -> "Capacities":
        problem, hubs, room = domain.problem, domain.hubs, np.full(len(domain.states), np.inf)
        if problem.capacity is not None and problem.prices_hubs:
            domain.blocks(room).hubs[:] = problem.capacity[hubs]
        if problem.link_capacity is not None:
            domain.blocks(room).links[0] = problem.link_capacity[hubs[:, None], hubs]
        limited = np.flatnonzero((room < problem.flows.sum()) & (domain.states != CLOSED))
        zero = np.zeros(len(limited))
        return cls(limited, room[limited], zero, zero, zero, zero + 1)

    def within(self, domain: Domain, wider: Domain) -> "Capacities":
        names = wider.root_indices[self.resources]
        kept = np.isin(names, domain.root_indices[domain.states != CLOSED])
        return Capacities(
            np.searchsorted(domain.root_indices, names[kept]), *(each[kept] for each in self[1:])
        )

    def by_hub_and_link(self, domain: Domain) -> tuple[Vector, Matrix]:
        prices = np.zeros(len(domain.states))
        prices[self.resources] = self.prices
        hubs, links = domain.blocks(prices).hubs, domain.blocks(prices).links.sum(axis=0)
        return hubs, links + links.T if domain.problem.two_way else links

    def on(self, graph: Graph, domain: Domain) -> Graph:
        if not self.prices.any():
            return graph
        legs = graph.collect, graph.by_level, graph.deliver
        collect, by_level, deliver = with_prices(
            domain.problem.capacity_counts, *legs, *self.by_hub_and_link(domain)
        )
        return graph._replace(
            collect=collect, deliver=deliver, by_level=by_level, transfer=by_level.min(axis=0)
        )

    def net(self, costs: Vector) -> Vector:
        """By resource: its cost, less what its capacity earns."""
        costs = costs.copy()
        costs[self.resources] -= self.prices * self.room
        return costs

    def moved(self, domain: Domain, loads: Loads, logs: Vector, step: Step) -> "Capacities":
        """With new trials. `logs` are of the resources' values."""
        problem, used, (first, passing, last) = domain.problem, np.zeros(len(logs)), loads.hubs
        counted = {"collected": first, "handled": passing, "leaving": np.maximum(passing - last, 0)}
        domain.blocks(used).hubs[:] = counted[problem.capacity_counts]
        if problem.link_capacity is not None:
            domain.blocks(used).links[0] = loads.links + loads.links.T * problem.two_way
        (at, room, prices, previous, _, gains), tiny = self, 1e-30 * problem.flows.sum()
        excess = np.log((used[at] + tiny) / (room + tiny)) - logs[at]
        is_steady = (excess * gains > 0) & (prices > 0)
        gains = np.clip(np.abs(gains) * np.where(is_steady, GROWTH, SHRINKAGE), 1, MOST_GAIN)
        move = np.clip(gains * excess, -FALL, FALL)
        trials = prices + step.momentum * (prices - previous) + step.size * (logs[at] + move)
        return Capacities(at, room, prices, prices, trials, np.copysign(gains, excess))

    @property
    def as_multipliers(self) -> Multipliers:
        couplings, previous = 2 * self.resources.astype(np.uint32), self.previous.astype(np.float32)
        return Multipliers(np.arange(len(self.room) + 1), couplings, self.trials, previous)

    def projected(self, shifts: Vector, free: Mask) -> "Capacities":
        own = np.where(free[self.resources], shifts[self.resources], 0.0)
        return self._replace(prices=np.maximum(self.trials - own, 0))
