"""The hub sets of a domain as the arrays that the kernels take, made for many sets at once."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from hubctl.core.arrays import Cube, IndexMatrix, Indices, MaskMatrix, Matrix, Vector
from hubctl.methods.lagrangian.design.enumeration.prices import Network, unpriced_bounds
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal.allocation import FAR
from hubctl.methods.lagrangian.design.tree.domain import CLOSED, FREE, OPEN, Domain
from hubctl.models.common.sites import cost_of
from hubctl.models.design.parts.commodities import ROUNDING

CHUNK = 1e5  # the entries of the access tables that are made at once


class Networks:
    """What all networks with so many hubs have in common.

    Their nodes are those with flow, the heaviest first. Their limits are those at the hubs, by kind
    of load and hub, and then those of the links.
    """

    def __init__(self, problem: Presolved, hubs: int) -> None:
        self.problem = problem
        self.hubs = hubs
        traffic = problem.outflow + problem.inflow
        self.nodes = np.argsort(-traffic, kind="stable")[: np.count_nonzero(traffic)]
        self._flows = problem.flows[np.ix_(self.nodes, self.nodes)]
        self._access = cost_of(traffic[:, None], problem.access[0])[self.nodes]
        is_limited = ~np.eye(hubs, dtype=bool) & (problem.loads.link_room is not None)
        self._links = np.nonzero(np.triu(is_limited) if problem.two_way else is_limited)

    def of(self, domain: Domain, sets: IndexMatrix) -> Iterator[tuple[Network, float]]:
        """Each set with every link that it may have, and a lower bound on its fixed cost."""
        access, transfer = self._legs(domain, sets)
        rooms = self._rooms(domain.hubs[sets], is_linked=transfer < np.inf)
        networks = map(self._network, access, transfer, rooms)
        return zip(networks, _least_fixed_costs(domain, sets).tolist(), strict=True)

    def quick_bounds(self, domain: Domain, sets: IndexMatrix) -> Vector:
        """By set: an upper bound on the profit, whatever the load limits."""
        costs = unpriced_bounds(self.anywhere(domain), *self._legs(domain, sets))
        return -costs - _least_fixed_costs(domain, sets)

    def chunks(self, count: int) -> list[slice]:
        """So many sets, in parts that are small enough to make their arrays at once."""
        size = int(CHUNK / (self.problem.size * self.hubs)) + 1
        return [slice(first, first + size) for first in range(0, count, size)]

    def anywhere(self, domain: Domain) -> Network:
        """A network without costs, in which any allocation fits that fits some set of hubs."""
        loads, hubs = self.problem.loads, domain.hubs
        room = np.repeat(loads.hub_room[:, hubs].max(axis=1), self.hubs)
        if loads.link_room is not None:
            most = loads.link_room[np.ix_(hubs, hubs)].max()
            room = np.append(room, np.full(len(self._links[0]), most))
        access = np.zeros((len(self.nodes), self.hubs))
        network = self._network(access, np.zeros((self.hubs, self.hubs)), room * (1 + ROUNDING))
        return network._replace(are_alike=True)

    @cached_property
    def load_tests(self) -> Matrix:
        """By test and limit: its weight. Each hub gets a test of each kind, and so do all together.

        A single link gets none, as its flow can take a detour.
        """
        kinds, each_hub = len(self.problem.loads.hub_loads), np.eye(self.hubs)
        limits_by_kind = [each_hub] * kinds
        if len(self._links[0]):
            limits_by_kind.append(each_hub[:, self._links[0]] + each_hub[:, self._links[1]])
        tests = np.zeros((len(limits_by_kind), self.hubs + 1, len(self._usage)))
        for kind, weights in enumerate(limits_by_kind):
            own = tests[kind, :, kind * self.hubs :][:, : weights.shape[1]]
            own[:] = np.vstack([weights, weights.sum(axis=0)])
        return tests.reshape(len(limits_by_kind) * (self.hubs + 1), len(self._usage))

    def as_mask(self, hub_of: Indices) -> MaskMatrix:
        """An allocation of these nodes, by node of the problem and hub."""
        is_allocated = np.zeros((self.problem.size, self.hubs), bool)
        is_allocated[self.nodes, hub_of] = True
        return is_allocated

    def _legs(self, domain: Domain, sets: IndexMatrix) -> tuple[Cube, Cube]:
        """The access and the transfer of each set's `Network`."""
        is_allowed = domain.blocks(domain.states).allocations[self.nodes] != CLOSED
        access = np.where(is_allowed, self._access[:, domain.hubs], np.inf)
        access = access[:, sets].transpose(1, 0, 2).copy()
        is_own = self.nodes[:, None] == domain.hubs[sets][:, None]
        access[is_own.any(axis=2, keepdims=True) & ~is_own] = np.inf  # a hub uses itself

        transfer = self.problem.transfer[np.ix_(domain.hubs, domain.hubs)]
        transfer = np.where(domain.linked(FREE) > 0, transfer, np.inf)
        return access, np.ascontiguousarray(transfer[sets[:, :, None], sets[:, None]])

    def _network(self, access: Matrix, transfer: Matrix, room: Vector) -> Network:
        problem = self.problem
        far = FAR * problem.scales.unit_cost
        transit = problem.commodities.transit
        return Network(self._flows, access, transfer, self._usage, room, transit, far, False)

    @cached_property
    def _usage(self) -> Cube:
        weights, each = self.problem.loads.hub_weights, np.arange(self.hubs)
        at_hubs = np.zeros((len(weights), self.hubs, self.hubs, self.hubs))
        for usage, (collection, arrival, departure) in zip(at_hubs, weights, strict=True):
            usage[each, :, each] = arrival
            usage[each, each, :] = departure
            usage[each, each, each] = collection
        starts, ends = self._links
        on_links = np.zeros((len(starts), self.hubs, self.hubs))
        on_links[np.arange(len(starts)), starts, ends] = 1.0
        if self.problem.two_way:
            on_links[np.arange(len(starts)), ends, starts] = 1.0
        return np.concatenate([at_hubs.reshape(-1, self.hubs, self.hubs), on_links])

    def _rooms(self, hubs: IndexMatrix, is_linked: np.ndarray) -> Matrix:
        """By set and limit."""
        loads = self.problem.loads
        rooms = [room[hubs] for room in loads.hub_room]
        if loads.link_room is not None:
            starts, ends = self._links
            room = loads.link_room[hubs[:, starts], hubs[:, ends]]
            rooms.append(np.where(is_linked[:, starts, ends], room, 0.0))
        return np.ascontiguousarray(np.hstack(rooms) * (1 + ROUNDING))


def _least_fixed_costs(domain: Domain, sets: IndexMatrix) -> Vector:
    """By set: its hubs, the links that it must have, and the cheapest that could join the rest."""
    problem, costs = domain.problem, domain.blocks(domain.costs)
    total = problem.base_cost + costs.hubs[sets].sum(axis=1)
    if not problem.chooses_links:
        return total
    among = sets[:, :, None], sets[:, None]
    states, link_costs = domain.blocks(domain.states).links[0][among], costs.links[0][among]
    is_paid = (states == OPEN) | ((states == FREE) & (link_costs < 0))
    total += link_costs.sum(axis=(1, 2), where=is_paid)
    if problem.two_way:
        missing = np.maximum(sets.shape[1] - 1 - is_paid.sum(axis=(1, 2)), 0)
        cheapest = link_costs.min(axis=(1, 2), where=(states == FREE) & ~is_paid, initial=np.inf)
        total += cost_of(missing, cheapest)
    return total
