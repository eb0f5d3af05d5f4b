"""The relaxation with potentials for groups of nodes."""

import copy
from typing import Self

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix, Vector
from hubctl.core.control import Control
from hubctl.methods.lagrangian.design.grouped.choices import choose, transfer_costs
from hubctl.methods.lagrangian.design.grouped.customers import Customers
from hubctl.methods.lagrangian.design.grouped.groups import Groups, refined
from hubctl.methods.lagrangian.design.grouped.location import Location
from hubctl.methods.lagrangian.design.grouped.potentials import Potentials
from hubctl.methods.lagrangian.design.tree.domain import OPEN, Domain
from hubctl.methods.lagrangian.design.tree.node import Node
from hubctl.methods.lagrangian.family import Dual, Step, StepRule
from hubctl.methods.local_search.work import CALL

FIRST_GROUPS = 12
GROWTH = 1.3  # of their number, from one bound to the next
SCATTER = 1.5  # that the groups may keep, over the gap. The bound loses a small part of it
GEOGRAPHY = 0.2  # the weight of where a customer is, beside that of where its hubs are
POTENTIAL_STEP = 0.5  # over that of the shares, since both ends of an edge move


class GroupedRelaxation(Node):
    step_rule = StepRule(heat=0.5, step=1.2, momentum=0.85, rounds=10, cooling=0.9)
    may_warm = True
    is_growing = True

    customers: Customers
    location: Location
    potentials: Potentials
    _choices: Matrix  # by customer and hub
    _gap_to_refine_for: float | None

    def __init__(self, domain: Domain, control: Control) -> None:
        problem = domain.problem
        self.control = control
        self.flow = float(problem.flows.sum()) or 1.0
        self.temperature = 0.0
        transfer = problem.transfer[np.ix_(domain.hubs, domain.hubs)]
        self._is_symmetric = np.array_equal(transfer, transfer.T)
        paths = _paths(domain)
        self._enter(domain, paths)
        self._start(paths)

    def forget(self) -> None:
        self._start(self.potentials.paths)

    @property
    def free(self) -> Mask:
        """The domain's free resources, except the allocations of nodes without flow."""
        return self._free

    @property
    def values(self) -> Vector:
        values = (self.domain.states == OPEN).astype(float)
        blocks = self.domain.blocks(values)
        np.copyto(blocks.hubs, self.location.projection.values, where=self.domain.free_hubs)
        blocks.allocations[self.customers.nodes] = self._choices
        return values

    @property
    def nbytes(self) -> int:
        return 2 * self.potentials.value.nbytes + 100 * len(self.free)

    @property
    def effort(self) -> float:
        edges, hubs = len(self.potentials.groups.edges), len(self.domain.hubs)
        return 20 * CALL + edges * hubs * (10 + hubs / 4) + 30 * self._choices.size

    def weights(self, gap: float) -> Vector:
        """A heavy node's allocation matters more."""
        weights, customers = super().weights(gap), self.customers
        heaviness = customers.weight / customers.weight.max(initial=0)
        self.domain.blocks(weights).allocations[customers.nodes] *= heaviness[:, None]
        return weights

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.potentials = self.potentials.copy()
        return twin

    def restrict(self, closed: Mask, opened: Mask) -> bool:
        if not (domain := self.domain.decided(closed, opened)):
            return False
        hubs = np.searchsorted(self.domain.hubs, domain.hubs)
        if len(hubs) < len(self.domain.hubs):
            self.potentials = self.potentials.for_hubs(hubs, _paths(domain))
        before = self.customers.nodes
        self._enter(domain, self.potentials.paths)
        kept = np.searchsorted(before, self.customers.nodes)
        self.location = self.location.within(domain, kept, hubs)
        self._choices = self._choices[kept[:, None], hubs]
        if len(kept) < len(before):
            parents, group_of = np.unique(self.potentials.groups.of[kept], return_inverse=True)
            self.potentials = self.potentials.for_groups(self._groups(group_of), parents)
        return bool((self.customers.cost < np.inf).any(axis=1).all())

    def ascend(self, step: Step) -> None:
        if self._gap_to_refine_for is not None:
            before = self.potentials.groups.size
            self._refine(SCATTER * self._gap_to_refine_for, int(GROWTH * before) + 2)
            self._gap_to_refine_for = None
            self.is_growing = self.potentials.groups.size > before
        customers, potentials = self.customers, self.potentials
        choices = choose(
            customers.cost,
            (customers.weight, customers.load),
            potentials.groups,
            potentials.value,
            self.location.multipliers,
            step.temperature,
        )
        own_step = step._replace(size=POTENTIAL_STEP * step.size)
        potentials.ascend(choices.wanted, own_step, self.control)
        self._choices = choices.values
        self._trials = self.location.trials(customers, choices, step)

    def project(self, step: Step) -> None:
        self.location = self.location.projected(
            self._trials, self.domain, self.customers, step.size
        )

    def evaluate(self, gap: float) -> Dual:
        if not np.isfinite(self.potentials.value).all():  # costs beyond single precision
            self.forget()
        valid = self.potentials.valid(self.customers.cost < np.inf, self.control)
        # Groups split at the next round, once variables have been fixed.
        self._gap_to_refine_for = gap if gap < np.inf else None
        transfer = transfer_costs(self.potentials.groups, valid)
        return self.location.dual(self.domain, self.customers, transfer)

    def _enter(self, domain: Domain, paths: Matrix) -> None:
        self.domain = domain
        self.customers = Customers.of(domain, paths)
        self._free = domain.free.copy()
        has_no_flow = domain.problem.outflow + domain.problem.inflow == 0
        domain.blocks(self._free).allocations[has_no_flow] = False

    def _start(self, paths: Matrix) -> None:
        self.location = Location.none(self.domain, self.customers, self.depth)
        one_group = np.zeros_like(self.customers.nodes)
        self.potentials = Potentials.none(self._groups(one_group), paths)
        self._choices = np.zeros(self.customers.cost.shape)
        self._gap_to_refine_for = None
        self._refine(0.0, FIRST_GROUPS)

    def _groups(self, group_of: Indices) -> Groups:
        return Groups.given(group_of, self.customers, self.domain.problem.flows, self._is_symmetric)

    def _refine(self, enough: float, most: int) -> None:
        groups, hubs = self.potentials.groups, len(self.domain.hubs)
        if groups.size == len(self.customers.nodes):
            return
        group_of = refined(groups.of, self._places(), self.customers.weight, enough, most)
        if group_of.max() >= groups.size:
            parents = groups.of[np.unique(group_of, return_index=True)[1]]
            self.control.require_memory(20e-9 * len(parents) ** 2 * hubs, "finer groups")
            self.potentials = self.potentials.for_groups(self._groups(group_of), parents)

    def _places(self) -> Matrix:
        """A point for each customer. Two are near if their likely hubs are as far from each hub."""
        problem, paths = self.domain.problem, self.potentials.paths
        access = problem.access[0][self.customers.nodes[:, None], self.domain.hubs]
        access = np.minimum(access, 10 * problem.scales.unit_cost)
        geography = GEOGRAPHY * paths.mean() / (access.mean() or 1.0) * access
        return np.hstack([self._choices @ paths, geography]) / np.sqrt(len(paths))


def _paths(domain: Domain) -> Matrix:
    return domain.problem.paths(domain.hubs, transit=domain.problem.needs_transit)
