"""The temperature, and when to give up on a node's bound and branch. Only speed depends on this.

Multipliers move by about the temperature each round, and the bound stays above the LP's by a
multiple of it. So it is kept just high enough for the bound to move.
"""

import math
from dataclasses import dataclass, field

from hubctl.methods.lagrangian.family import Relaxation

# Temperatures, as multiples of the gap
COLDEST = 0.02  # the least below the root, where a child's gap may far exceed its parent's
FIRST = 0.03  # the first one, at the root
RESUMED = 1.0  # the greatest after branching
HOTTEST = 3.0  # a higher one is quenched
COLD = 0.5  # from here down, the bound is about the LP's
STALE = 1e4  # multipliers from this far up would never settle

# Factors on the temperature
QUENCHING = 0.5  # the least from one bound to the next, while it is too hot
COOLING = 0.6  # the least from one bound to the next otherwise
WARMING = 1.5  # the greatest from one bound to the next
REHEATING = 10.0  # the greatest from a parent to its child
ABOVE_ROOT = 2.0  # the greatest from the root's first temperature to any node's first

PROGRESS = 0.2  # a bound that falls by this many temperatures keeps the temperature as it is
RESPONSE = 0.4  # the exponent by which the temperature follows a greater or smaller fall
PATIENCE = 2  # a node has stalled if, over this many bounds,
SHRINKAGE = 0.2  # the bound has fallen by less than this share of the gap
RUNAWAY = 1.0  # a fall of this many temperatures suggests a node without any solution
MOST_BOUNDS = 40  # in one node, so that the search ends whatever the multipliers do


@dataclass
class Cooling:
    """The temperature schedule of one node, which follows the progress of its bounds."""

    temperature: float
    steady: float  # the greatest factor on the temperature, once it may no longer rise
    coldest: float = 0.0  # the least temperature, as a multiple of the gap
    bounds: list[float] = field(default_factory=list)
    has_cooled: bool = False

    @classmethod
    def first(cls, root: Relaxation, gap: float) -> "Cooling":
        """The schedule of the root. One that has a temperature already goes on from it."""
        return cls(temperature=root.temperature or FIRST * gap, steady=root.step_rule.cooling)

    @classmethod
    def resumed(cls, child: Relaxation, gap: float, hottest: float) -> "Cooling":
        """The schedule of a node below the root, which reheats its parent's multipliers."""
        # A poor incumbent inflates the gap, so that alone must not set the temperature.
        temperature = min(RESUMED * gap, hottest)
        if child.temperature:
            temperature = min(temperature, REHEATING * child.temperature)
        return cls(temperature=temperature, steady=child.step_rule.cooling, coldest=COLDEST)

    @property
    def least_bound(self) -> float:
        return min(self.bounds, default=math.inf)

    def record(self, bound: float) -> float:
        """Note a new bound, and return how far it lies below the best before it."""
        fall = max(self.least_bound - bound, 0.0)
        self.bounds.append(bound)
        return fall

    def adapt(self, fall: float, gap: float, *, may_warm: bool) -> None:
        """Set the next temperature: higher if the bound fell far, and lower if it did not."""
        is_first_bound = fall == math.inf
        if may_warm and not self.has_cooled and not is_first_bound:
            greatest = WARMING
        else:
            greatest = self.steady
        wanted = (fall / (PROGRESS * self.temperature)) ** RESPONSE
        factor = min(max(wanted, COOLING), greatest)
        quenching = max(HOTTEST * gap / self.temperature, QUENCHING)
        self.temperature *= min(factor, quenching)
        self.temperature = max(self.temperature, self.coldest * gap)
        if factor < self.steady:
            self.has_cooled = True  # the progress that cooling makes must not undo it

    def has_stalled(self, gap: float, relaxation: Relaxation) -> bool:
        """Whether the bound falls so slowly that it is time to branch."""
        if len(self.bounds) <= PATIENCE:
            return False
        if len(self.bounds) >= MOST_BOUNDS:
            return True
        recent_fall = min(self.bounds[:-PATIENCE]) - self.least_bound
        is_slow = recent_fall < min(SHRINKAGE * gap, RUNAWAY * self.temperature)
        is_cold = self.temperature < COLD * gap
        return is_slow and is_cold and not relaxation.is_growing
