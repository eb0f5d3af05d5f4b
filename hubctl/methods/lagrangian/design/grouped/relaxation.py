"""The relaxation with potentials for groups of nodes, whatever the rule of allocation."""

import copy
from abc import abstractmethod
from typing import Self

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix, ShortCube, Vector
from hubctl.core.control import Control
from hubctl.methods.lagrangian.design.grouped.groups import Groups, refined
from hubctl.methods.lagrangian.design.grouped.potentials import Potentials
from hubctl.methods.lagrangian.design.grouped.shortlists import Origins, Shortlists
from hubctl.methods.lagrangian.design.tree.domain import Domain
from hubctl.methods.lagrangian.design.tree.node import Node
from hubctl.methods.lagrangian.family import Dual, Step, StepRule

FIRST_GROUPS = 12
GROWTH = 1.3  # of their number, from one bound to the next
LEAST_GROWTH = 1.05  # that is a reason not to branch yet
SCATTER = 1.5  # that the groups may keep, over the gap. The bound loses a small part of it
GEOGRAPHY = 0.2  # the weight of where a customer is, beside that of where its hubs are
POTENTIAL_STEP = 0.5  # over that of the shares, since both ends of an edge move
WINDOW = 8.0  # the slack up to which a hub stays on a shortlist, in temperatures


class GroupedRelaxation(Node):
    """A subclass has the facility location problem. Its *customers* are nodes with flow.

    The tables by group are brought up to date only before they are needed, and then as copies. So a
    node that waits shares them with its parent.
    """

    step_rule = StepRule(heat=0.5, step=1.2, momentum=0.85, rounds=10, cooling=0.9)
    may_warm = True
    is_growing = True

    nodes: Indices  # the customers
    potentials: Potentials
    _usage: Matrix  # by customer and hub, like the next: the share of its flow
    _slack: Matrix  # what the hub costs some of its flow, without a share, more than it pays now
    _tables_are_for: tuple[Indices, Indices]  # these customers and hubs

    def __init__(self, domain: Domain, control: Control, *, is_symmetric: bool) -> None:
        """With `is_symmetric`, both directions of a flow share their potentials."""
        problem = domain.problem
        self.control = control
        self.flow = float(problem.flows.sum()) or 1.0
        self.temperature = 0.0
        self.domain = domain
        self._is_symmetric = is_symmetric
        self._traffic = problem.outflow + problem.inflow
        self._paths = _without_shortcuts(domain)
        self._enter(domain)
        self.forget()

    def forget(self) -> None:
        self._usage = np.zeros((len(self.nodes), len(self.domain.hubs)))
        self._slack = np.zeros(self._usage.shape)
        self._gap_to_refine_for: float | None = None
        groups = self._groups(self._refined(np.zeros_like(self.nodes), 0.0, FIRST_GROUPS))
        self.potentials = Potentials.none(groups, self._shortlists(groups), self._paths)
        self._tables_are_for = self.nodes, self.domain.hubs
        self._is_stale = False
        self._start()

    def copy(self) -> Self:
        self._is_stale = True
        return copy.copy(self)

    def restrict(self, closed: Mask, opened: Mask) -> bool:
        if not (domain := self.domain.decided(closed, opened)):
            return False
        hubs = np.searchsorted(self.domain.hubs, domain.hubs)
        if len(hubs) < len(self.domain.hubs):
            self._paths = _without_shortcuts(domain)
        nodes_before, wider = self.nodes, self.domain
        self.domain = domain
        self._enter(domain)
        kept = np.searchsorted(nodes_before, self.nodes)
        self._usage = self._usage[kept[:, None], hubs]
        self._slack = self._slack[kept[:, None], hubs]
        self._is_stale = True
        return self._narrow(wider, kept, hubs)

    def ascend(self, step: Step) -> None:
        self._update_tables()
        own_step = step._replace(size=POTENTIAL_STEP * step.size)
        self.potentials.ascend(self._choose(step), own_step, self.control)

    def evaluate(self, gap: float) -> Dual:
        if not np.isfinite(self.potentials.value).all():  # costs beyond single precision
            self.forget()
        self._update_tables()
        dual, self._slack = self._solve()
        # Groups split at the next round, once variables have been fixed.
        self._gap_to_refine_for = gap if gap < np.inf else None
        self._is_stale = True
        # Potentials cancel out, so they hide some of the money that changes hands.
        greatest = np.abs(self.potentials.value).max(initial=0.0) + self._paths.max()
        return dual._replace(turnover=dual.turnover + 2 * self.flow * float(greatest))

    @abstractmethod
    def _enter(self, domain: Domain) -> None:
        """Set the customers of a domain."""

    @abstractmethod
    def _start(self) -> None:
        """Set the multipliers that pay for the hubs to zero."""

    @abstractmethod
    def _narrow(self, wider: Domain, customers: Indices, hubs: Indices) -> bool:
        """Keep the multipliers of these customers and hubs. False if some flow has no hub left."""

    @abstractmethod
    def _access(self) -> Matrix:
        """By customer and hub: a typical unit cost of access. Infinite where it may not go."""

    @abstractmethod
    def _choose(self, step: Step) -> ShortCube:
        """Let the customers choose, and return the share of each edge's flow by listed hub."""

    @abstractmethod
    def _solve(self) -> tuple[Dual, Matrix]:
        """The exact subproblem, and its slacks."""

    def _most_groups(self) -> int:
        return len(self.nodes)

    def _carry_over(self, kept: Indices, origins: Origins) -> None:
        """Bring any further tables by group up to date. `kept` are the customers' old numbers."""

    def _update_tables(self) -> None:
        """Split the groups if that is due, and give them new shortlists."""
        if not self._is_stale:
            return
        old, (old_nodes, old_hubs) = self.potentials, self._tables_are_for
        kept = np.searchsorted(old_nodes, self.nodes)
        _, group_of = np.unique(old.groups.group_of[kept], return_inverse=True)
        if self._gap_to_refine_for is not None:
            before = group_of.max(initial=-1) + 1
            most = min(int(GROWTH * before) + 2, self._most_groups())
            group_of = self._refined(group_of, SCATTER * self._gap_to_refine_for, most)
            self.is_growing = bool(group_of.max(initial=-1) + 1 > LEAST_GROWTH * before)
            self._gap_to_refine_for = None

        groups = self._groups(group_of)
        lists = self._shortlists(groups)
        parents = old.groups.group_of[kept[groups.members[groups.start[:-1]]]]
        origins = old.origins(lists, parents, np.searchsorted(old_hubs, self.domain.hubs))
        self.control.require_memory(20e-9 * len(origins.slots) * lists.hubs.size, "finer groups")
        self.potentials = old.for_groups(groups, lists, self._paths, origins)
        self._carry_over(kept, origins)
        self._tables_are_for = self.nodes, self.domain.hubs
        self._is_stale = False

    @property
    def _window(self) -> float:
        return WINDOW * self.step_rule.heat * self.temperature / self.flow

    def _groups(self, group_of: Indices) -> Groups:
        flows = self.domain.problem.flows[self.nodes[:, None], self.nodes]
        return Groups.given(group_of, flows, self._weight, self._is_symmetric)

    @property
    def _weight(self) -> Vector:
        """By customer: all its flow, out and in."""
        return self._traffic[self.nodes]

    def _shortlists(self, groups: Groups) -> Shortlists:
        """Each has the best hub of every member, among those that it may still use."""
        slack = np.where(self._access() < np.inf, np.minimum(self._slack, 1e300), np.inf)
        slack -= np.clip(slack.min(axis=1, keepdims=True), 0, 1e300)
        return Shortlists.within(groups.least(slack), self._window)

    def _refined(self, group_of: Indices, enough: float, most: int) -> Indices:
        if group_of.max(initial=-1) + 1 >= min(most, len(self.nodes)):
            return group_of
        return refined(group_of, self._places(), self._weight, enough, most)

    def _places(self) -> Matrix:
        """A point for each customer. Two are near if their likely hubs are as far from each hub."""
        problem, paths = self.domain.problem, self._paths
        access = problem.access[0][self.nodes[:, None], self.domain.hubs]
        access = np.minimum(access, 10 * problem.scales.unit_cost)
        geography = GEOGRAPHY * paths.mean() / (access.mean() or 1.0) * access
        return np.hstack([self._usage @ paths, geography]) / np.sqrt(len(paths))


def _without_shortcuts(domain: Domain) -> Matrix:
    """The unit costs between hubs if routes could pass any number of them."""
    return domain.problem.paths(domain.hubs, transit=domain.problem.has_shortcuts)
