"""The best solution so far, and the proof that accumulates around it. Both are published."""

import math
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, Generic, TypeVar

from hubctl.core.arrays import Mask, Vector
from hubctl.core.control import Control, Status
from hubctl.core.errors import VerificationError
from hubctl.methods.common.outcome import Outcome, explain, tell_progress
from hubctl.models.common.base import NOT_AVAILABLE, Audit, Measures, Solution
from hubctl.models.common.checks import require

Plan = TypeVar("Plan")

ROUNDING = 1e-11  # the share of a value below which a gain is not searched for, whatever the gap


def _as_it_is(solution: Any) -> Solution:
    return solution


class Incumbent(Generic[Plan]):
    """The best plan that a search has found, and a bound on all that it has not ruled out.

    Values and bounds are profits, so a cost counts as its negative. A plan is a solution in the
    method's own form, which `write` turns into the stored one.
    """

    def __init__(
        self,
        control: Control,
        write: Callable[[Plan], Solution] = _as_it_is,
        *,
        maximise: bool = True,
        profit_bound: float = math.inf,
    ) -> None:
        """`profit_bound` is known beforehand. The gap also holds for the shortfall from it."""
        self.control = control
        self.sign = 1 if maximise else -1
        self.plan: Plan | None = None
        self.value = -math.inf
        self.cutoff = -math.inf  # nothing up to this is worth searching for
        self.left_open = -math.inf  # a bound on all that has been offered or discarded
        self.bound = profit_bound  # on every solution
        self._write = write
        self._profit_bound = profit_bound
        self._noise = 0.0

    def offer(self, value: float, plan: Plan) -> bool:
        """Keep a plan if it is the best so far, and return whether it is."""
        if value <= self.value:
            return False
        self.plan = plan
        self.value = value
        slack = self.control.gap * min(abs(value), abs(self._profit_bound - value))
        self.cutoff = max(self.cutoff, value + max(slack, self._noise, ROUNDING * abs(value)))
        self.leave_open(value)
        self.announce()
        return True

    def ignore(self, noise: float) -> None:
        """From now on, count gains up to the size of `noise` as rounding."""
        self._noise = noise
        self.cutoff = max(self.cutoff, self.value + noise)

    def tighten(self, bound: float) -> None:
        """Take a bound on every solution, if it is better than the present one."""
        if bound < self.bound:
            self.bound = float(bound)
            self.announce()

    def discards(self, bound: float) -> bool:
        """Whether a part of the search with this bound can be dropped. If so, it is left open."""
        is_dropped = bound <= self.cutoff
        if is_dropped:
            self.leave_open(bound)
        return is_dropped

    def discards_each(self, bounds: Vector) -> Mask:
        """The mask of the bounds that `discards` would drop. Those are left open."""
        dropped = bounds <= self.cutoff
        self.leave_open(bounds.max(where=dropped, initial=-math.inf))
        return dropped

    def leave_open(self, bound: float) -> None:
        """Account for a part of the search that will not be explored."""
        self.left_open = max(self.left_open, float(bound))

    def conclude(self, slack: float = 0.0) -> Status:
        """The status of a search whose every part has been explored or left open.

        A solver's bound may miss the cutoff by the share `slack` of the value.
        """
        self.bound = min(self.bound, self.left_open)
        if self.bound <= self.cutoff:
            return Status.INFEASIBLE if self.plan is None else Status.OPTIMAL
        if self.control.expired:
            return self.control.status(proven=False)
        is_close = self.plan is not None and self.bound <= self.cutoff + slack * abs(self.value)
        return Status.OPTIMAL if is_close else Status.UNPROVEN

    def give_up(self) -> Status:
        """The status after a heuristic alone: unproven, unless the first bound is a proof."""
        self.leave_open(self.bound)
        return self.conclude()

    @property
    def objective(self) -> float | None:
        """The best value as the model states it, a profit or a cost; None without a plan."""
        if self.plan is None:
            return None
        return self.sign * self.value + 0.0  # which turns -0.0 into 0.0

    def outcome(self, status: Status, statistics: Measures | None = None, why: str = "") -> Outcome:
        """`why` explains an infeasible case."""
        if status is Status.INFEASIBLE:
            return Outcome(status, message=why)
        return self._outcome(status, self.plan, self.objective, self.bound, statistics or {})

    def announce(self) -> None:
        """Report the progress, and publish the outcome that holds if the search is killed now."""
        if_killed = partial(
            self._outcome, Status.TIME_LIMIT, self.plan, self.objective, self.bound, {}
        )
        tell_progress(self.control, self.objective, self.sign * self.bound)
        self.control.publish(if_killed)

    def _outcome(
        self, status: Status, plan: Any, objective: float | None, bound: float, facts: Measures
    ) -> Outcome:
        solution = None if plan is None else self._write(plan)
        limit = self.sign * bound + 0.0 if math.isfinite(bound) else None
        return Outcome(status, objective, limit, solution, facts, message=explain(status))


class Audited(Incumbent[Solution]):
    """An incumbent whose plans are stored solutions, each valued by the verifier."""

    def __init__(
        self,
        audit: Callable[[Solution], Audit],
        control: Control,
        *,
        maximise: bool,
        bound: float,
        starts: Iterable[Solution],
    ) -> None:
        super().__init__(control, maximise=maximise)
        self._audit = audit
        self.refusal = ""  # why the verifier refused the solution checked last; empty if it passed
        self.take_bound(bound)
        if control.start is not None:
            self.check(control.start)
        for solution in starts:
            self.check(solution)

    def check(self, solution: Solution) -> float | None:
        """Offer a solution, and return its objective; None if it breaks a rule."""
        try:
            objective = float(self._audit(solution).objective)
            require(math.isfinite(objective), NOT_AVAILABLE)
        except VerificationError as error:
            self.refusal = str(error)
            return None
        self.refusal = ""
        self.offer(self.sign * objective, solution)
        return objective

    def take_bound(self, bound: float | None) -> None:
        """Take a bound as the model states it, on a profit or on a cost."""
        if bound is not None and math.isfinite(bound):
            self.tighten(self.sign * bound)
