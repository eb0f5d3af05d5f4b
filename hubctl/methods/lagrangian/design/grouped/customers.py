"""The nodes whose hub is still to be chosen. The others only add to the costs of those."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.methods.lagrangian.design.tree.domain import CLOSED, OPEN, Domain
from hubctl.models.design.problem import ROUNDING


class Customers(NamedTuple):
    nodes: Indices
    weight: Vector  # all its flow, out and in
    load: Vector  # for each unit of weight, like the next
    cost: Matrix  # by hub: access, and transfer to settled nodes. Infinite where it may not go
    own: tuple[Indices, Indices]  # the customers that may be hubs, and their places among those
    room: Vector | None  # by hub, beside the settled nodes
    settled_cost: float  # of the other nodes' access, and of the transfer among them

    @classmethod
    def of(cls, domain: Domain, paths: Matrix) -> "Customers":
        problem, hubs, states = domain.problem, domain.hubs, domain.blocks(domain.states)
        weight, is_allowed = problem.outflow + problem.inflow, states.allocations != CLOSED
        hub_of = is_allowed.argmax(axis=1)
        is_settled = (is_allowed.sum(axis=1) == 1) & (states.hubs[hub_of] == OPEN) & (weight > 0)
        nodes, settled = np.flatnonzero(~is_settled & (weight > 0)), np.flatnonzero(is_settled)
        uses, access = (is_allowed & is_settled[:, None]).astype(float), problem.access[0]
        sent, received = problem.flows @ uses, problem.flows.T @ uses
        transfer = sent[nodes] @ paths.T + received[nodes] @ paths
        cost = access[nodes[:, None], hubs] + transfer / weight[nodes, None]
        _, own, places = np.intersect1d(nodes, hubs, assume_unique=True, return_indices=True)
        room = None
        if problem.capacity is not None:
            room = problem.capacity[hubs] * (1 + ROUNDING) - problem.outflow @ uses
        settled_access = weight[settled] @ access[settled, hubs[hub_of[settled]]]
        return cls(
            nodes,
            weight[nodes],
            problem.outflow[nodes] / weight[nodes],
            np.where(is_allowed[nodes], cost, np.inf),
            (own, places),
            room,
            float(settled_access + (uses.T @ sent * paths).sum()),
        )
