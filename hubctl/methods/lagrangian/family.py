"""What a family of models gives the algorithm: a relaxation, and a primal heuristic.

A *resource* is a binary design variable that routes may need, such as a hub or a link. Arrays are
by resource unless they say otherwise, and money is profit.
"""

from typing import NamedTuple, Protocol, Self, TypeVar

from hubctl.core.arrays import Indices, Mask, Vector


class StepRule(NamedTuple):
    """How fast a family's multipliers may move without oscillating."""

    heat: float  # a factor on the temperature
    step: float  # over that temperature
    momentum: float
    rounds: int  # between two bounds
    cooling: float  # the factor on the temperature from one bound to the next, at most


class Step(NamedTuple):
    """One round's terms, for each unit of flow."""

    temperature: float
    size: float
    momentum: float


class Dual(NamedTuple):
    """The Lagrangian at the present multipliers."""

    value: float  # if no free resource opens
    reduced_costs: Vector  # what a free resource costs, less what it is paid; zero for the others
    opening: Vector  # what the pairs would lose, beyond that, if it were fixed open
    closing: Vector  # and if it were fixed closed
    turnover: float  # all the money that changes hands, to which rounding errors are proportional


class Variables(NamedTuple):
    """Binary ones to branch on, such as whether a resource is open."""

    key: Indices  # by which `Relaxation.decide` knows it in this node
    value: Vector  # in the LP
    weight: Vector  # about how far the bound falls for each unit that the value moves
    kind: Indices  # variables of one kind are expected to behave alike
    name: Indices  # the same in every node


class Relaxation(Protocol):
    """The networks of one branch-and-bound node, with multipliers for them."""

    step_rule: StepRule
    flow: float  # over which the temperature is spread
    temperature: float  # of the last round

    @property
    def free(self) -> Mask: ...

    @property
    def values(self) -> Vector:
        """About those of the LP."""

    @property
    def nbytes(self) -> int: ...

    @property
    def may_warm(self) -> bool:
        """Not where more routes would come into play than there is time for."""

    @property
    def is_growing(self) -> bool:
        """Whether further multipliers are coming, so that a slow bound is no reason to branch."""

    def ascend(self, step: Step) -> None:
        """Solve the smoothed subproblem, and move each multiplier by the log of its usage."""

    def project(self, step: Step) -> None:
        """Shift each resource's multipliers, so that together they just pay for it."""

    def evaluate(self, gap: float) -> Dual:
        """Solve the subproblem exactly. Losses far beyond the gap may be understated."""

    def restrict(self, closed: Mask, opened: Mask) -> bool:
        """Fix these resources, and all that follows from it. False if no network is left."""

    def variables(self, gap: float) -> Variables: ...

    def decide(self, key: int, is_up: bool) -> bool:
        """Fix one of the `variables` at 1 or 0, as `restrict` would."""

    def copy(self) -> Self: ...

    def forget(self) -> None:
        """Start the multipliers afresh."""


class Progress(NamedTuple):
    """Of one node, for a heuristic that rations its work."""

    gap: float
    fall: float  # of the bound, since the one before
    is_root: bool
    has_stalled: bool


Own = TypeVar("Own", bound=Relaxation, contravariant=True)


class Family(Protocol[Own]):
    """Both methods offer what they find to the incumbent."""

    dives: float  # their share of all the work, at most
    unit: float  # an amount of money that matters, for when there is no incumbent

    def round(self, relaxation: Own, progress: Progress) -> None:
        """The primal heuristic: look for good networks near the LP's values."""

    def finish(self, relaxation: Own) -> float:
        """Solve a node outright if it is small, and return a bound on it; otherwise infinity.

        A node with nothing free is small.
        """
