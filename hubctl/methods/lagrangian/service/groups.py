"""A design as one option from each group: a role for each node, and each edge absent or built.

A group's options are consecutive, and its first is to be absent. A node's others are its levels as
a served node and then as a hub, each from the last level to the first.
"""

import numpy as np

from hubctl.core.arrays import IndexMatrix, Mask, Vector
from hubctl.models.service.problem import ServiceProblem


class Groups:
    """A set of designs is a mask over the options: those that are still allowed."""

    def __init__(self, problem: ServiceProblem) -> None:
        self.problem = problem
        self.pairs = np.argwhere(problem.flows > 0)
        size, self.levels = problem.size, len(problem.cost_levels)
        ends = np.triu_indices(size, 1)
        widths = np.repeat([1 + 2 * self.levels, 2], [size, 2 * len(ends[0])])
        self.starts = np.cumsum(widths) - widths
        self.ends = self.starts + widths
        self.group = np.repeat(np.arange(len(widths)), widths)
        self.roles: IndexMatrix = np.arange(widths[:size].sum()).reshape(size, -1)
        self.served, self.hub = np.split(self.roles[:, 1:], 2, axis=1)
        edges = np.zeros((2, size, size), np.int64)
        edges[:, *ends] = (self.starts[size:] + 1).reshape(2, -1)
        self.link, self.access = edges + edges.transpose(0, 2, 1)
        self.kind = np.zeros(len(self.group), np.int64)
        for kind, options in enumerate((self.served, self.hub, self.link, self.access), start=1):
            self.kind[options[options > 0]] = kind

        self.cost = np.zeros(len(self.group))
        self.cost[self.served] = np.outer(problem.served_cost, problem.cost_levels[::-1])
        self.cost[self.hub] = np.outer(problem.sites.cost, problem.cost_levels[::-1])
        self.cost[self.link[ends]] = problem.link_cost[ends]
        self.cost[self.access[ends]] = problem.access_cost[ends]
        self.capacity = np.full(len(self.group), np.inf)
        if problem.capacity is not None:
            sizes = np.outer(problem.capacity, problem.capacity_levels[::-1])
            self.capacity[self.hub] = sizes
            self.capacity[self.served] = sizes * problem.settings.served_capacity
            ample = 2 * problem.flows.sum() * problem.demand_levels.max()
            self.capacity[self.capacity >= ample] = np.inf
        self.limited = np.flatnonzero(self.capacity < np.inf)
        self.whole = self._whole()
        self.cost[~self.whole] = 0.0

    def total(self, values: Vector | Mask) -> Vector:
        """By group."""
        return np.add.reduceat(values, self.starts, dtype=float)

    def best(self, values: Vector, allowed: Mask) -> Vector:
        """By group: the greatest value of an allowed option."""
        return np.maximum.reduceat(np.where(allowed, values, -np.inf), self.starts)

    def free(self, allowed: Mask) -> Mask:
        """The options that are allowed, and not the only one of their group."""
        return allowed & (self.total(allowed) > 1)[self.group]

    def from_here_on(self, values: Vector) -> Vector:
        """By option: its value and those of its group's later options."""
        later = np.append(np.cumsum(values[::-1])[::-1], 0)
        return later[:-1] - later[self.ends][self.group]

    def last(self, chosen: Mask) -> Mask:
        """The design with each group's last option among these."""
        places = np.arange(len(chosen))
        return places == self.best(places.astype(float), chosen)[self.group]

    def without_unused(self, allowed: Mask, used: Mask) -> Mask:
        """An option that no route uses is no better than being absent."""
        is_absent = np.arange(len(allowed)) == self.starts[self.group]
        return allowed & (used | is_absent | ~allowed[self.starts][self.group])

    def _whole(self) -> Mask:
        """Without the options that are not available, or that another one beats at no cost."""
        sites, allowed = self.problem.sites, self.cost < np.inf
        allowed[self.hub] &= sites.allowed[:, None]
        allowed[self.roles[sites.required, : 1 + self.levels]] = False
        for levels in (self.served, self.hub):
            order = np.lexsort((-self.capacity[levels], self.cost[levels]))
            cheapest_first = np.take_along_axis(levels, order, axis=1)
            most = np.maximum.accumulate(self.capacity[cheapest_first], axis=1)
            allowed[cheapest_first[:, 1:]] &= most[:, 1:] > most[:, :-1]
        is_gratis = self.total(allowed & (self.cost == 0)) > 1
        if self.problem.model == "po2":  # where being active is a commitment
            is_gratis[: len(self.roles)] = False
        allowed[self.starts[is_gratis]] = False
        return allowed
