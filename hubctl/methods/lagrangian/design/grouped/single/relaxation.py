"""The grouped relaxation under single allocation."""

from functools import reduce

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix, ShortCube, Vector
from hubctl.core.control import Control
from hubctl.methods.lagrangian.design.grouped.potentials import Valid
from hubctl.methods.lagrangian.design.grouped.relaxation import GroupedRelaxation
from hubctl.methods.lagrangian.design.grouped.single.choices import add_transfer_costs, choose
from hubctl.methods.lagrangian.design.grouped.single.customers import Customers
from hubctl.methods.lagrangian.design.grouped.single.location import Location
from hubctl.methods.lagrangian.design.tree.domain import OPEN, Domain
from hubctl.methods.lagrangian.family import Dual, Step
from hubctl.methods.local_search.work import CALL


class SingleRelaxation(GroupedRelaxation):
    customers: Customers
    location: Location

    def __init__(self, domain: Domain, control: Control) -> None:
        transfer = domain.problem.transfer[np.ix_(domain.hubs, domain.hubs)]
        super().__init__(domain, control, is_symmetric=np.array_equal(transfer, transfer.T))

    @property
    def free(self) -> Mask:
        """The domain's free resources, except the allocations of nodes without flow."""
        return self._free

    @property
    def values(self) -> Vector:
        values = (self.domain.states == OPEN).astype(float)
        blocks = self.domain.blocks(values)
        np.copyto(blocks.hubs, self.location.projection.values, where=self.domain.free_hubs)
        blocks.allocations[self.nodes] = self._usage
        return values

    @property
    def nbytes(self) -> int:
        return 2 * self.potentials.value.nbytes + 100 * len(self.free)

    @property
    def effort(self) -> float:
        return 20 * CALL + self.potentials.effort + 30 * self._usage.size

    def weights(self, gap: float) -> Vector:
        """A heavy node's allocation matters more."""
        weights = super().weights(gap)
        heaviness = self._weight / self._weight.max(initial=0)
        self.domain.blocks(weights).allocations[self.nodes] *= heaviness[:, None]
        return weights

    def project(self, step: Step) -> None:
        self.location = self.location.projected(
            self._trials, self.domain, self.customers, step.size
        )

    def _enter(self, domain: Domain) -> None:
        problem = domain.problem
        paths = self._paths if problem.needs_transit else problem.paths(domain.hubs, transit=False)
        self.customers = Customers.of(domain, paths)
        self.nodes = self.customers.nodes
        self._free = domain.free.copy()
        domain.blocks(self._free).allocations[self._traffic == 0] = False

    def _start(self) -> None:
        self.location = Location.none(self.domain, self.customers, self.depth)

    def _narrow(self, wider: Domain, customers: Indices, hubs: Indices) -> bool:
        self.location = self.location.within(self.domain, customers, hubs)
        return bool((self.customers.cost < np.inf).any(axis=1).all())

    def _access(self) -> Matrix:
        return self.customers.cost

    def _choose(self, step: Step) -> ShortCube:
        customers, potentials = self.customers, self.potentials
        choices = choose(
            customers.cost,
            (customers.weight, customers.load),
            potentials.groups,
            potentials.lists,
            potentials.value,
            self.location.multipliers,
            step.temperature,
        )
        self._usage = choices.values
        self._trials = self.location.trials(customers, choices, step)
        return choices.wanted

    def _solve(self) -> tuple[Dual, Matrix]:
        def transfer_costs(lane: Valid) -> Matrix:
            costs = np.zeros(self.customers.cost.shape)
            for edges, valid in lane:
                add_transfer_costs(self.potentials.groups, edges, valid, costs)
            return costs

        transfer = reduce(np.add, self.potentials.with_valid(transfer_costs, self.control))
        costs = self.location.costs(self.customers, transfer)
        is_listed = self.potentials.lists.as_mask(costs.shape[1])[self.potentials.groups.group_of]
        slack = costs - costs.min(axis=1, keepdims=True, where=is_listed, initial=np.inf)
        slack -= self.location.multipliers[:-1]
        slack[self.customers.own] = np.minimum(slack[self.customers.own], 0.0)
        return self.location.dual(self.domain, self.customers, costs), slack
