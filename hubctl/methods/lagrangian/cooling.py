"""The temperature, and when to give up on a node's bound and branch. Only speed depends on this.

Multipliers move by about the temperature each round, and the bound stays above the LP's by a
multiple of it. So it is kept just high enough for the bound to move.
"""

import math
from dataclasses import dataclass, field

from hubctl.methods.lagrangian.family import Relaxation

# Temperatures, over the gap
COLDEST = 0.02  # below the root, where a child's gap may far exceed its parent's
FIRST = 0.03
RESUMED = 1.0  # after branching
HOTTEST = 3.0
COLD = 0.5  # from here down, the bound is about the LP's
STALE = 1e4  # multipliers from this far up would never settle
# Factors on the temperature
QUENCHING = 0.5  # the least while it is too hot
COOLING = 0.6  # the least otherwise
WARMING = 1.5  # the greatest
REHEATING = 10.0  # the greatest after branching
CEILING = 2.0  # and from the root's first temperature to any node's

PROGRESS = 0.2  # the fall of the bound, over the temperature, that keeps it as it is
PATIENCE = 2  # bounds, over which the gap must shrink
SHRINKAGE = 0.2
RUNAWAY = 1.0  # a fall, over the temperature, that suggests a node without any solution
MOST_BOUNDS = 40  # in one node, so that the search ends whatever the multipliers do


@dataclass
class Cooling:
    temperature: float
    steady: float  # the greatest factor once it cools
    coldest: float = 0.0
    bounds: list[float] = field(default_factory=list)
    has_cooled: bool = False

    @classmethod
    def first(cls, root: Relaxation, gap: float) -> "Cooling":
        return cls(root.temperature or FIRST * gap, root.step_rule.cooling)

    @classmethod
    def resumed(cls, child: Relaxation, gap: float, hottest: float) -> "Cooling":
        """A poor incumbent inflates the gap, so that alone must not set the temperature."""
        temperature = min(RESUMED * gap, REHEATING * child.temperature or math.inf, hottest)
        return cls(temperature, child.step_rule.cooling, COLDEST)

    @property
    def least_bound(self) -> float:
        return min(self.bounds, default=math.inf)

    def record(self, bound: float) -> float:
        """Returns how far it has fallen."""
        fall = max(self.least_bound - bound, 0.0)
        self.bounds.append(bound)
        return fall

    def adapt(self, fall: float, gap: float, *, may_warm: bool) -> None:
        most = WARMING if may_warm and not self.has_cooled and fall < math.inf else self.steady
        factor = min(max((fall / (PROGRESS * self.temperature)) ** 0.4, COOLING), most)
        self.temperature *= min(factor, max(HOTTEST * gap / self.temperature, QUENCHING))
        self.temperature = max(self.temperature, self.coldest * gap)
        self.has_cooled |= factor < self.steady  # the progress that cooling makes must not undo it

    def has_stalled(self, gap: float, relaxation: Relaxation) -> bool:
        if len(self.bounds) <= PATIENCE:
            return False
        fall = min(self.bounds[:-PATIENCE]) - self.least_bound
        is_slow = fall < min(SHRINKAGE * gap, RUNAWAY * self.temperature)
        is_slow &= self.temperature < COLD * gap and not relaxation.is_growing
        return is_slow or len(self.bounds) >= MOST_BOUNDS
