"""What both relaxations of a network design do alike: branch on the resources of a domain."""

from abc import ABC, abstractmethod

import numpy as np

from hubctl.core.arrays import Mask, Vector
from hubctl.methods.lagrangian.design.evaluation.hub_set import Prices
from hubctl.methods.lagrangian.design.tree.domain import Domain
from hubctl.methods.lagrangian.design.tree.layout import Blocks
from hubctl.methods.lagrangian.family import Relaxation, Variables

RAREST = 0.1  # the least value that a resource is priced for, times the number of hubs
WEIGHTS = Blocks(hubs=2.0, not_hub=1e-3, allocations=0.3, direct=1e-3, links=1.0)  # in branching
COUNT_WEIGHT = 3.0  # of the number of hubs, which limits may leave fractional
DIRECT = Blocks._fields.index("direct")


class Node(Relaxation, ABC):
    domain: Domain

    @property
    @abstractmethod
    def effort(self) -> float:
        """Of one round, in rough nanoseconds."""

    @property
    def prices(self) -> Prices | None:
        """None unless something couples the pairs."""
        return None

    @property
    def free(self) -> Mask:
        return self.domain.free

    @property
    def is_settled(self) -> bool:
        """Whether nothing is free but direct links."""
        return bool(self.free.sum() == self.domain.blocks(self.free).direct.sum())

    @property
    def depth(self) -> float:
        """Resources that are hardly used have no multipliers, which keeps them sparse."""
        return np.log((len(self.domain.hubs) + 10) / RAREST)

    def weights(self, gap: float) -> Vector:
        """By resource: about how far the bound falls for each unit that its value moves."""
        weights = np.empty(len(self.free))
        for weight, part in zip(WEIGHTS, self.domain.blocks(weights), strict=True):
            part[:] = gap * weight
        return weights

    def variables(self, gap: float) -> Variables:
        """Direct links come last, as `finish` settles them all at once."""
        domain, kinds = self.domain, np.zeros(len(self.free), np.int64)
        for kind, part in enumerate(domain.blocks(kinds)):
            part[:] = kind
        free = np.flatnonzero(self.free if self.is_settled else self.free & (kinds != DIRECT))
        weights, values = self.weights(gap)[free], self.values
        variables = Variables(free, values[free], weights, kinds[free], domain.root_indices[free])
        count = float(domain.blocks(values).hubs.sum())
        if domain.problem.is_limited and domain.problem.hub_count is None:
            fewest, most = domain.hub_range
            if fewest < count < most:  # whether there are more than so many hubs
                more = -1 - int(count), count % 1, gap * COUNT_WEIGHT, len(WEIGHTS), int(count)
                return Variables._make(map(np.append, variables, more))
        return variables

    def decide(self, key: int, is_up: bool) -> bool:
        chosen, none = np.arange(len(self.free)) == key, np.zeros(len(self.free), bool)
        if key < 0:
            self.domain = self.domain.with_more_hubs_than(-1 - key, is_true=is_up)
        return self.restrict(none, chosen) if is_up else self.restrict(chosen, none)
