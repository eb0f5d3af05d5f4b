"""Load limits of hubs and links, relaxed with a price on each unit that counts against them."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix, Vector
from hubctl.methods.lagrangian.design.pairwise.ascent import Loads
from hubctl.methods.lagrangian.design.pairwise.gains import GainRule
from hubctl.methods.lagrangian.design.pairwise.graph import with_load_prices
from hubctl.methods.lagrangian.design.pairwise.routes import Graph
from hubctl.methods.lagrangian.design.tree.domain import CLOSED, Domain
from hubctl.methods.lagrangian.family import Step
from hubctl.methods.lagrangian.projection import FALL, Multipliers

GAINS = GainRule(growth=1.2, most=30.0)
ON_LINK = -1  # in place of a limit at the hubs


class LoadPrices(NamedTuple):
    """An entry for each limit on a resource that may bind.

    It moves and is projected like one more pair: its flow is the room, and its usage the share of
    that which is filled.
    """

    resources: Indices
    limits: Indices  # the place among the limits at the hubs, or ON_LINK
    room: Vector
    prices: Vector
    previous: Vector
    trials: Vector
    gains: Vector  # with the sign of the last step

    @classmethod
    def of(cls, domain: Domain) -> "LoadPrices":
        """At zero. Those of links come last."""
        problem, hubs = domain.problem, domain.hubs
        numbers = domain.blocks(np.arange(len(domain.states)))
        entries = [(np.zeros(0, int), np.zeros(0, int), np.zeros(0))]
        for limit in problem.priced_hub_limits:
            room = problem.loads.hub_room[limit, hubs]
            entries.append((numbers.hubs, np.full(len(room), limit), room))
        if problem.loads.link_room is not None:
            room = problem.loads.link_room[hubs[:, None], hubs].ravel()
            entries.append((numbers.links[0].ravel(), np.full(len(room), ON_LINK), room))
        resources, limits, room = map(np.concatenate, zip(*entries, strict=True))
        may_bind = (room < problem.flows.sum()) & (domain.states[resources] != CLOSED)
        zero = np.zeros(np.count_nonzero(may_bind))
        return cls(
            resources=resources[may_bind],
            limits=limits[may_bind],
            room=room[may_bind],
            prices=zero,
            previous=zero,
            trials=zero,
            gains=np.ones_like(zero),
        )

    @property
    def as_multipliers(self) -> Multipliers:
        return Multipliers(
            start=np.arange(len(self.room) + 1),
            coupling=2 * self.resources.astype(np.uint32),
            trial=self.trials,
            previous=self.previous.astype(np.float32),
        )

    def within(self, domain: Domain, wider: Domain) -> "LoadPrices":
        """For a part of the domain that these are of."""
        at_root = wider.root_indices[self.resources]
        is_kept = np.isin(at_root, domain.root_indices[domain.states != CLOSED])
        resources = np.searchsorted(domain.root_indices, at_root[is_kept])
        return LoadPrices._make(each[is_kept] for each in self)._replace(resources=resources)

    def by_hub_and_link(self, domain: Domain) -> tuple[Matrix, Matrix]:
        """The prices by limit and hub, and by link."""
        is_on_link = self.limits == ON_LINK
        hubs = np.zeros((len(domain.problem.loads.hub_loads), len(domain.hubs)))
        hubs[self.limits[~is_on_link], self.resources[~is_on_link]] = self.prices[~is_on_link]
        by_resource = np.zeros(len(domain.states))
        by_resource[self.resources[is_on_link]] = self.prices[is_on_link]
        links = domain.blocks(by_resource).links.sum(axis=0)
        return hubs, links + links.T if domain.problem.two_way else links

    def added_to(self, graph: Graph, domain: Domain) -> Graph:
        if not self.prices.any():
            return graph
        return with_load_prices(graph, domain.problem.loads, *self.by_hub_and_link(domain))

    def net(self, costs: Vector) -> Vector:
        """By resource: its cost, less what its room earns."""
        return costs - np.bincount(self.resources, self.prices * self.room, len(costs))

    def moved(self, domain: Domain, loads: Loads, logs: Vector, step: Step) -> "LoadPrices":
        """With new trials. `logs` are those of the resources' values."""
        logs, tiny = logs[self.resources], 1e-30 * domain.problem.flows.sum()
        excess = np.log((self._used(domain, loads) + tiny) / (self.room + tiny)) - logs
        gains = GAINS.after(self.gains, self.prices, excess)
        move = np.clip(np.abs(gains) * excess, -FALL, FALL)
        trials = self.prices + step.momentum * (self.prices - self.previous)
        trials += step.size * (logs + move)
        return self._replace(previous=self.prices, trials=trials, gains=gains)

    def projected(self, shifts: Vector, free: Mask) -> "LoadPrices":
        own = np.where(free[self.resources], shifts[self.resources], 0.0)
        return self._replace(prices=np.maximum(self.trials - own, 0))

    def _used(self, domain: Domain, loads: Loads) -> Vector:
        at_hubs = loads.by_hub(domain.problem.loads.hub_weights)
        is_on_link = self.limits == ON_LINK
        used = np.empty(len(self.room))
        used[~is_on_link] = at_hubs[self.limits[~is_on_link], self.resources[~is_on_link]]
        if is_on_link.any():
            on_links = loads.links + loads.links.T if domain.problem.two_way else loads.links
            used[is_on_link] = on_links.flat[self.resources[is_on_link] - domain.layout.first_link]
        return used
