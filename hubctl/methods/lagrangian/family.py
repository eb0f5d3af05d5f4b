"""What a family of models gives the algorithm: a relaxation, and a primal heuristic.

A *resource* is a binary design variable that routes may need, such as a hub or a link. Arrays are
by resource unless they say otherwise, and money is profit.
"""

from typing import NamedTuple, Protocol, Self, TypeVar

from hubctl.core.arrays import Indices, Mask, Vector


class StepRule(NamedTuple):
    """How fast a family's multipliers may move without oscillating."""

    heat: float  # a factor on the temperature
    step: float  # the step size, as a multiple of that temperature
    momentum: float  # the share of a multiplier's last move that is repeated
    rounds: int  # the number of rounds between two bounds
    cooling: float  # the greatest factor on the temperature from one bound to the next


class Step(NamedTuple):
    """The parameters of one round of multipliers. Temperature and size are per unit of flow."""

    temperature: float
    size: float
    momentum: float


class Dual(NamedTuple):
    """The Lagrangian function at the present multipliers, in the parts that give bounds."""

    value: float  # the profit if no free resource opens
    reduced_costs: Vector  # what a free resource costs, less what it is paid; zero for the others
    opening: Vector  # what the pairs would lose, beyond that, if it were fixed open
    closing: Vector  # what they would lose if it were fixed closed
    turnover: float  # all the money that changes hands, to which rounding errors are proportional


class Variables(NamedTuple):
    """The binary variables that a node may branch on, such as whether a resource is open."""

    key: Indices  # what `Relaxation.decide` knows the variable by, in this node
    value: Vector  # in the LP
    weight: Vector  # about how far the bound falls for each unit that the value moves
    kind: Indices  # variables of one kind are expected to behave alike
    name: Indices  # what tells it from the others of its kind; the same in every node


class Relaxation(Protocol):
    """The networks of one branch-and-bound node, with multipliers for them."""

    step_rule: StepRule
    flow: float  # the total flow, over which the temperature is spread
    temperature: float  # of the last round

    @property
    def free(self) -> Mask:
        """The resources that are fixed neither open nor closed."""

    @property
    def values(self) -> Vector:
        """The resources' approximate values in the LP relaxation."""

    @property
    def nbytes(self) -> int:
        """The memory that a waiting copy of this node takes."""

    @property
    def may_warm(self) -> bool:
        """Whether the temperature may rise without bringing too many routes into play."""

    @property
    def is_growing(self) -> bool:
        """Whether further multipliers are coming, so that a slow bound is no reason to branch."""

    @property
    def is_small(self) -> bool:
        """Whether `Family.finish` solves it sooner than further bounds would."""

    def ascend(self, step: Step) -> None:
        """Solve the smoothed subproblem, and move each multiplier by the log of its usage."""

    def project(self, step: Step) -> None:
        """Shift each resource's multipliers, so that together they just pay for it."""

    def evaluate(self, gap: float) -> Dual:
        """Solve the subproblem exactly. Losses far beyond the gap may be understated."""

    def restrict(self, closed: Mask, opened: Mask) -> bool:
        """Fix these resources, and all that follows from it. False if no network is left."""

    def variables(self, gap: float) -> Variables:
        """The candidates for branching."""

    def decide(self, key: int, is_up: bool) -> bool:
        """Fix one of the `variables` at 1 or 0, as `restrict` would."""

    def copy(self) -> Self:
        """A node that can be restricted and moved without changing this one."""

    def forget(self) -> None:
        """Start the multipliers afresh."""


class Progress(NamedTuple):
    """The state of one node's bound, by which a heuristic rations its work."""

    gap: float
    fall: float  # of the bound, since the one before
    is_root: bool
    has_stalled: bool


Own = TypeVar("Own", bound=Relaxation, contravariant=True)


class Family(Protocol[Own]):
    """The primal side of a family of models. It offers the networks it finds to the incumbent."""

    dives: float  # the greatest share of all evaluations that dives may take
    unit: float  # an amount of money that matters, for when there is no incumbent

    def round(self, relaxation: Own, progress: Progress) -> None:
        """The primal heuristic: look for good networks near the LP's values."""

    def finish(self, relaxation: Own) -> float:
        """Solve a node outright if it is small, and return a bound on it; otherwise infinity.

        A node with nothing free is small.
        """
