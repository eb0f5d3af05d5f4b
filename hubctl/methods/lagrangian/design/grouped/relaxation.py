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
    may_warm = is_growing = True

    def __init__(self, domain: Domain, control: Control) -> None:
        problem, self.control = domain.problem, control
        self.flow, self.temperature = float(problem.flows.sum()) or 1.0, 0.0
        transfer = problem.transfer[np.ix_(domain.hubs, domain.hubs)]
        self._is_symmetric = np.array_equal(transfer, transfer.T)
        paths = problem.paths(domain.hubs, transit=problem.needs_transit)
        self._enter(domain, paths)
        self._start(paths)

    def _enter(self, domain: Domain, paths: Matrix) -> None:
        self.domain, self.customers = domain, Customers.of(domain, paths)
        self._free, problem = domain.free.copy(), domain.problem
        domain.blocks(self._free).allocations[problem.outflow + problem.inflow == 0] = False

    def _start(self, paths: Matrix) -> None:
        self.location = Location.none(self.customers, self.depth)
        self.potentials = Potentials.none(self._groups(0 * self.customers.nodes), paths)
        self._choices, self._gap = np.zeros(self.customers.cost.shape), np.inf
        self._refine(0.0, FIRST_GROUPS)

    def forget(self) -> None:
        self._start(self.potentials.paths)

    @property
    def free(self) -> Mask:
        """A node without flow needs no hub."""
        return self._free

    @property
    def values(self) -> Vector:
        values = (self.domain.states == OPEN).astype(float)
        hubs, _, allocations, *_ = self.domain.blocks(values)
        np.copyto(hubs, self.location.projection.values, where=self.free[: len(hubs)])
        allocations[self.customers.nodes] = self._choices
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
        weights, (nodes, weight, *_) = super().weights(gap), self.customers
        self.domain.blocks(weights).allocations[nodes] *= weight[:, None] / weight.max(initial=0)
        return weights

    def copy(self) -> Self:
        twin = copy.copy(self)
        twin.potentials = self.potentials.copy()
        return twin

    def restrict(self, closed: Mask, opened: Mask) -> bool:
        if not (domain := self.domain.decided(closed, opened)):
            return False
        hubs, before = np.searchsorted(self.domain.hubs, domain.hubs), self.customers.nodes
        if len(hubs) < len(self.domain.hubs):
            paths = domain.problem.paths(domain.hubs, transit=domain.problem.needs_transit)
            self.potentials = self.potentials.for_hubs(hubs, paths)
        self._enter(domain, self.potentials.paths)
        kept = np.searchsorted(before, self.customers.nodes)
        self.location = self.location.within(domain, kept, hubs)
        self._choices = self._choices[kept[:, None], hubs]
        if len(kept) < len(before):
            parents, of = np.unique(self.potentials.groups.of[kept], return_inverse=True)
            self.potentials = self.potentials.for_groups(self._groups(of), parents)
        return bool((self.customers.cost < np.inf).any(axis=1).all())

    def ascend(self, step: Step) -> None:
        if self._gap < np.inf:
            before = self.potentials.groups.size
            self._refine(SCATTER * self._gap, int(GROWTH * before) + 2)
            self._gap, self.is_growing = np.inf, self.potentials.groups.size > before
        customers, potentials = self.customers, self.potentials
        choices = choose(
            customers.cost,
            (customers.weight, customers.load),
            potentials.groups,
            potentials.value,
            self.location.multipliers,
            step.temperature,
        )
        potentials.ascend(
            choices.wanted, step._replace(size=POTENTIAL_STEP * step.size), self.control
        )
        self._choices, self._trials = choices.values, self.location.trials(customers, choices, step)

    def project(self, step: Step) -> None:
        self.location = self.location.projected(
            self._trials, self.domain, self.customers, step.size
        )

    def evaluate(self, gap: float) -> Dual:
        if not np.isfinite(self.potentials.value).all():  # costs beyond single precision
            self.forget()
        valid = self.potentials.valid(self.customers.cost < np.inf, self.control)
        self._gap = gap  # groups split at the next round, once variables have been fixed
        return self.location.dual(
            self.domain, self.customers, transfer_costs(self.potentials.groups, valid)
        )

    def _groups(self, of: Indices) -> Groups:
        return Groups.given(of, self.customers, self.domain.problem.flows, self._is_symmetric)

    def _refine(self, enough: float, most: int) -> None:
        """Customers are alike if their likely hubs are equally far from each hub."""
        customers, problem = self.customers, self.domain.problem
        groups, paths = self.potentials.groups, self.potentials.paths
        if groups.size == len(customers.nodes):
            return
        access = problem.access[0][customers.nodes[:, None], self.domain.hubs]
        access = np.minimum(access, 10 * problem.unit_cost)
        geography = GEOGRAPHY * paths.mean() / (access.mean() or 1.0) * access
        places = np.hstack([self._choices @ paths, geography]) / np.sqrt(len(paths))
        of = refined(groups.of, places, customers.weight, enough, most)
        if of.max() >= groups.size:
            parents = groups.of[np.unique(of, return_index=True)[1]]
            self.control.require_memory(20e-9 * len(parents) ** 2 * len(paths), "finer groups")
            self.potentials = self.potentials.for_groups(self._groups(of), parents)
