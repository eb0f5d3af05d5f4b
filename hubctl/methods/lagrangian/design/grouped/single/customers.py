"""The nodes whose hub is still to be chosen. The others only add to the costs of those."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.methods.lagrangian.design.tree.domain import CLOSED, Domain
from hubctl.models.design.parts.commodities import ROUNDING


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
        problem, hubs = domain.problem, domain.hubs
        weight = problem.outflow + problem.inflow
        access, _ = problem.access
        is_allowed = domain.blocks(domain.states).allocations != CLOSED
        hub_of = is_allowed.argmax(axis=1)
        is_settled = (is_allowed.sum(axis=1) == 1) & domain.open_hubs[hub_of] & (weight > 0)
        settled = np.flatnonzero(is_settled)
        nodes = np.flatnonzero(~is_settled & (weight > 0))

        # By node and hub: whether it is settled there, and its flows to and from those that are
        uses = (is_allowed & is_settled[:, None]).astype(float)
        sent = problem.flows @ uses
        received = problem.flows.T @ uses
        transfer = sent[nodes] @ paths.T + received[nodes] @ paths
        cost = access[nodes[:, None], hubs] + transfer / weight[nodes, None]
        settled_access = weight[settled] @ access[settled, hubs[hub_of[settled]]]
        settled_transfer = (uses.T @ sent * paths).sum()

        room = None
        if problem.knapsack_room is not None:
            room = problem.knapsack_room[hubs] * (1 + ROUNDING) - problem.outflow @ uses
        _, own, places = np.intersect1d(nodes, hubs, assume_unique=True, return_indices=True)
        return cls(
            nodes=nodes,
            weight=weight[nodes],
            load=problem.outflow[nodes] / weight[nodes],
            cost=np.where(is_allowed[nodes], cost, np.inf),
            own=(own, places),
            room=room,
            settled_cost=float(settled_access + settled_transfer),
        )
