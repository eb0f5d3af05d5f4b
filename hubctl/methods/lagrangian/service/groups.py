"""A design as one option from each group: a role for each node, and each edge absent or built.

A group's options are consecutive, and its first is to be absent. A node's others are its levels as
a served node and then as a hub, each from the last level to the first. The nodes' groups come
first, then those of the hub edges, and then those of the access edges.
"""

from enum import IntEnum

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, Mask, Vector
from hubctl.models.service.problem import ServiceProblem


class Kind(IntEnum):
    """What an option does with its node or edge."""

    ABSENT = 0
    SERVED = 1
    HUB = 2
    LINK = 3
    ACCESS = 4


class Groups:
    """The options of one problem, numbered, with their costs and capacities.

    A set of designs is a mask over the options: those that are still allowed.
    """

    def __init__(self, problem: ServiceProblem) -> None:
        self.problem = problem
        self.pairs = np.argwhere(problem.flows > 0)
        self.levels = len(problem.cost_levels)
        size = problem.size
        edges = size * (size - 1) // 2
        roles = 1 + 2 * self.levels

        # By group: its first option, and the one after its last.
        widths = np.concatenate([np.full(size, roles), np.full(2 * edges, 2)])
        self.ends = np.cumsum(widths)
        self.starts = self.ends - widths

        # The options by node and role, by node and level, and by the two ends of an edge.
        self.roles: IndexMatrix = np.arange(size * roles).reshape(size, roles)
        self.served = self.roles[:, 1 : 1 + self.levels]
        self.hub = self.roles[:, 1 + self.levels :]
        built = self.starts[size:] + 1
        self.link = _by_ends(built[:edges], size)
        self.access = _by_ends(built[edges:], size)

        # By option.
        self.group = np.repeat(np.arange(len(widths)), widths)
        self.kind = self._kinds()
        self.cost = self._costs()
        self.capacity = self._capacities()
        self.worthwhile = self._worthwhile()
        self.cost[~self.worthwhile] = 0.0  # so that no sum meets an infinite cost

        self.capacitated = np.flatnonzero(self.capacity < np.inf)

    @property
    def has_capacities(self) -> bool:
        """Whether any option's capacity can bind."""
        return len(self.capacitated) > 0

    def total(self, values: Vector | Mask) -> Vector:
        """By group: the sum of its options' values, or the number of its options in a mask."""
        return np.add.reduceat(values, self.starts, dtype=float)

    def best(self, values: Vector, allowed: Mask) -> Vector:
        """By group: the greatest value of an allowed option."""
        return np.maximum.reduceat(np.where(allowed, values, -np.inf), self.starts)

    def free(self, allowed: Mask) -> Mask:
        """The options that are allowed, and not the only one of their group."""
        has_choice = self.total(allowed) > 1
        return allowed & has_choice[self.group]

    def from_here_on(self, values: Vector) -> Vector:
        """By option: the sum of its value and those of its group's later options."""
        to_the_end = np.append(np.cumsum(values[::-1])[::-1], 0)
        after_group = to_the_end[self.ends]
        return to_the_end[:-1] - after_group[self.group]

    def last(self, chosen: Mask) -> Mask:
        """The design with each group's last option among these."""
        options = np.arange(len(chosen))
        return options == self.best(options.astype(float), chosen)[self.group]

    def without_unused(self, allowed: Mask, used: Mask) -> Mask:
        """The allowed options, less those that no route uses where being absent is allowed."""
        may_be_absent = allowed[self.starts]
        return allowed & (used | (self.kind == Kind.ABSENT) | ~may_be_absent[self.group])

    def _kinds(self) -> Indices:
        edges = np.triu_indices(self.problem.size, 1)
        kind = np.full(len(self.group), Kind.ABSENT, np.int64)
        kind[self.served] = Kind.SERVED
        kind[self.hub] = Kind.HUB
        kind[self.link[edges]] = Kind.LINK
        kind[self.access[edges]] = Kind.ACCESS
        return kind

    def _costs(self) -> Vector:
        problem = self.problem
        edges = np.triu_indices(problem.size, 1)
        cost = np.zeros(len(self.group))
        cost[self.served] = np.outer(problem.served_cost, problem.cost_levels[::-1])
        cost[self.hub] = np.outer(problem.sites.cost, problem.cost_levels[::-1])
        cost[self.link[edges]] = problem.link_cost[edges]
        cost[self.access[edges]] = problem.access_cost[edges]
        return cost

    def _capacities(self) -> Vector:
        """By option: the load that it may carry, which is infinite if it can never bind."""
        problem = self.problem
        capacity = np.full(len(self.group), np.inf)
        if problem.capacity is not None:
            as_hub = np.outer(problem.capacity, problem.capacity_levels[::-1])
            capacity[self.hub] = as_hub
            capacity[self.served] = as_hub * problem.settings.served_capacity
            ample = 2 * problem.flows.sum() * problem.demand_levels.max()
            capacity[capacity >= ample] = np.inf
        return capacity

    def _worthwhile(self) -> Mask:
        """The options that are available, and that no other of their group beats at no cost."""
        sites = self.problem.sites
        allowed = self.cost < np.inf
        allowed[self.hub] &= sites.allowed[:, None]
        allowed[self.roles[sites.required, : 1 + self.levels]] = False

        # A level must hold more than every cheaper one.
        for levels in (self.served, self.hub):
            order = np.lexsort((-self.capacity[levels], self.cost[levels]))
            cheapest_first = np.take_along_axis(levels, order, axis=1)
            largest_so_far = np.maximum.accumulate(self.capacity[cheapest_first], axis=1)
            allowed[cheapest_first[:, 1:]] &= largest_so_far[:, 1:] > largest_so_far[:, :-1]

        # What can be had for nothing need not be absent, unless being active is a commitment.
        costs_nothing = self.total(allowed & (self.cost == 0)) > 1
        if self.problem.serves_active_pairs:
            costs_nothing[: len(self.roles)] = False
        allowed[self.starts[costs_nothing]] = False
        return allowed


def _by_ends(options: Indices, size: int) -> IndexMatrix:
    """One option for each edge, as a symmetric matrix. The diagonal has no meaning."""
    upper = np.zeros((size, size), np.int64)
    upper[np.triu_indices(size, 1)] = options
    return upper + upper.T
