"""Solve a case by the user's own method: let it search, then price what it found off its clock."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

from hubctl.core.control import Control, Status
from hubctl.core.errors import InputError
from hubctl.core.text import counted
from hubctl.core.timeline import Moment, Timeline
from hubctl.core.user_code import UserFunction
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.starts.design import bound_on
from hubctl.models.design.problem import DesignProblem
from hubctl.solving.cases import Case
from hubctl.solving.own_method.process import run_function
from hubctl.solving.own_method.search import Find, Search
from hubctl.solving.pricing.given import GivenNetwork
from hubctl.solving.pricing.price import Priced, price_aside
from hubctl.solving.proof import sign_of, verified
from hubctl.solving.result import Result

ALWAYS_PRICED = 100  # networks of a search. Later ones are only if they may be the best


def solve_by_own_method(case: Case, control: Control, on_clock: Callable[[bool], None]) -> Result:
    """The best of the method's networks that keep all limits. It has no bound."""
    search = case.own_method
    assert search is not None
    if isinstance(search, UserFunction):
        search = run_function(case, search, control, partial(on_clock, True))
    on_clock(False)
    scores = _Scores(case, search, control)
    try:
        for number, find in enumerate(search.finds, start=1):
            # After Ctrl-C only the last is priced, which is likely the best.
            if not control.stop.is_set() or number == len(search.finds):
                control.report(f"pricing network {number:,} of {len(search.finds):,}")
                scores.add(find)
    except InputError as error:
        scores.fail(str(error))
    return verified(case, case.pose(), scores.outcome(), search.seconds)


class _Scores:
    """What the networks of one search are worth, taken in the order in which they were found."""

    def __init__(self, case: Case, search: Search, control: Control) -> None:
        self._case = case
        self._problem = case.pose()
        self._search = search
        self._control = control
        self._timeline = Timeline(maximise=case.model.maximises)
        self._best: Result | None = None
        self._violated: list[str] = []  # the first violation of each network that has one
        self._count = 0

    def add(self, find: Find) -> None:
        self._count += 1
        if self._count > ALWAYS_PRICED and self._is_hopeless(find.network):
            return
        priced = price_aside(self._case, find.network)
        if priced.violations:
            self._violated.append(str(priced.violations[0]))
        elif priced.result.status != Status.FEASIBLE:
            cause = priced.result.message or "no way to complete it was found in time"
            self.fail(f"a network could not be priced: {cause}")
        elif self._is_best(priced):
            self._best = priced.result
            self._timeline.note(find.seconds, priced.result.objective, None)
            so_far = self.outcome()
            self._control.publish(lambda: so_far)

    def fail(self, message: str) -> None:
        if self._search.status is not Status.FAILED:
            self._search = self._search._replace(status=Status.FAILED, message=message)

    def outcome(self) -> Outcome:
        search, best = self._search, self._best
        status = search.status
        if self._count < len(search.finds) and status is not Status.FAILED:
            status = Status.INTERRUPTED
        elif best is None and self._violated and status is Status.UNPROVEN:
            status = Status.VIOLATED
        outcome = Outcome(
            status,
            statistics={"networks_given": self._count, "networks_violated": len(self._violated)},
            message=search.message or self._remark(),
        )
        if best is None:
            return outcome
        timeline = self._timeline.until(Moment(search.seconds, best.objective, None))
        return replace(outcome, objective=best.objective, solution=best.solution, timeline=timeline)

    def _is_hopeless(self, network: GivenNetwork) -> bool:
        """Whether a bound, which is far quicker than a price, shows that it is not the best."""
        problem, best = self._problem, self._best
        if best is None or not isinstance(problem, DesignProblem) or not problem.is_plain:
            return False
        assert best.objective is not None
        if not network.hubs:
            return False
        return sign_of(self._case.model) * (bound_on(problem, network.hubs) - best.objective) < 0

    def _is_best(self, priced: Priced) -> bool:
        if self._best is None:
            return True
        new, old = priced.result.objective, self._best.objective
        assert new is not None and old is not None
        return sign_of(self._case.model) * (new - old) > 0

    def _remark(self) -> str:
        if self._violated:
            share = f"{len(self._violated):,} of its {counted(self._count, 'network')}"
            return f"the method broke a limit with {share}, first {self._violated[0]}"
        if self._best is None:
            return "the method gave no network"
        return self._best.message
