"""What both relaxations of a network design do alike: branch on the resources of a domain."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING

import numpy as np

from hubctl.core.arrays import Mask, Vector
from hubctl.methods.lagrangian.design.evaluation.plan import Prices
from hubctl.methods.lagrangian.design.tree.domain import Domain
from hubctl.methods.lagrangian.design.tree.layout import Blocks
from hubctl.methods.lagrangian.family import Relaxation, Variables

if TYPE_CHECKING:
    from hubctl.methods.lagrangian.design.enumeration.enumeration import Enumeration

RAREST = 0.1  # the least value that a resource is priced for, times the number of hubs
WEIGHTS = Blocks(hubs=2.0, not_hub=1e-3, allocations=0.3, direct=1e-3, links=1.0)  # in branching
COUNT_WEIGHT = 3.0  # of the number of hubs, which limits may leave fractional
# Kinds of variable: each block of resources, the number of hubs, and the step that a hub takes
DIRECT = Blocks._fields.index("direct")
HUB_COUNT = len(Blocks._fields)
LOAD_STEP = HUB_COUNT + 1


def more_hubs_than(count: int) -> int:
    """The key of the variable that says whether there are more than so many hubs.

    It is negative, unlike those of the resources. The function is its own inverse.
    """
    return -1 - count


def _more_hubs(count: int, value: float, gap: float) -> Variables:
    """The single variable that says whether there are more than so many hubs."""
    fields = more_hubs_than(count), value, gap * COUNT_WEIGHT, HUB_COUNT, count
    return Variables._make(np.array([field]) for field in fields)


class Node(Relaxation, ABC):
    domain: Domain
    enumeration: "Enumeration | None" = None  # of its own networks, or of an ancestor's

    @property
    @abstractmethod
    def effort(self) -> float:
        """The work of one round, in rough nanoseconds."""

    @property
    def prices(self) -> Prices | None:
        """None unless something couples the pairs."""
        return None

    @property
    def free(self) -> Mask:
        return self.domain.free

    @property
    def is_small(self) -> bool:
        return False

    @property
    def is_settled(self) -> bool:
        """Whether nothing is free but direct links."""
        return bool(self.free.sum() == self.domain.blocks(self.free).direct.sum())

    @property
    def depth(self) -> float:
        """The negative log of the least value that gets multipliers, which keeps them sparse."""
        return np.log((len(self.domain.hubs) + 10) / RAREST)

    def weights(self, gap: float) -> Vector:
        """By resource: about how far the bound falls for each unit that its value moves."""
        weights = np.empty(len(self.free))
        for weight, block in zip(WEIGHTS, self.domain.blocks(weights), strict=True):
            block[:] = gap * weight
        return weights

    def variables(self, gap: float) -> Variables:
        """Direct links come last, as `finish` settles them all at once."""
        domain, values = self.domain, self.values
        kinds = np.zeros(len(self.free), np.int64)
        for kind, block in enumerate(domain.blocks(kinds)):
            block[:] = kind
        free = np.flatnonzero(self.free if self.is_settled else self.free & (kinds != DIRECT))
        variables = Variables(
            free, values[free], self.weights(gap)[free], kinds[free], domain.root_indices[free]
        )
        has_free_count = domain.problem.hub_count is None and domain.free_hubs.any()
        if not (domain.problem.is_limited and has_free_count):
            return variables
        count = float(domain.blocks(values).hubs.sum())
        fewest, most = domain.hub_range
        if self.enumeration and max(fewest, count) <= self.enumeration.most_hubs < most:
            # The small sets can then be enumerated, and the large ones have a worse bound.
            return _more_hubs(self.enumeration.most_hubs, 0.1, gap)
        if not fewest < count < most:
            return variables
        return Variables._make(map(np.append, variables, _more_hubs(int(count), count % 1, gap)))

    def decide(self, key: int, is_up: bool) -> bool:
        none = np.zeros(len(self.free), bool)
        if key < 0:
            self.domain = self.domain.with_more_hubs_than(more_hubs_than(key), is_true=is_up)
            return self.restrict(none, none)
        chosen = np.arange(len(self.free)) == key
        return self.restrict(none, chosen) if is_up else self.restrict(chosen, none)
