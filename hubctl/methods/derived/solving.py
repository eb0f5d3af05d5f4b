"""Problems with a setting that comes from the optimum of a simpler problem."""

from collections.abc import Callable
from dataclasses import replace

from hubctl.core.control import Control, Status
from hubctl.methods.common.outcome import Outcome


def solve_derived(
    *,
    first: Callable[[Control], Outcome],
    second: Callable[[Outcome, Control], Outcome],
    control: Control,
    key: str,
    what: str,
) -> Outcome:
    """Solve a simpler problem by `first`, and with its outcome the real one by `second`.

    The simpler solution is stored with the real one, under `key`. Messages call its problem `what`.

    If the simpler one is not proven, `second` must take the strictest value that the setting may
    have. Its network then holds whatever the true value is, but its bound does not.
    """

    def finish(simpler: Outcome, outer: Control) -> Outcome:
        if simpler.solution is None:
            message = simpler.message or f"stopped in {what}"
            return Outcome(
                simpler.status, message=message, has_single_cause=simpler.has_single_cause
            )

        def publish_combined(make: Callable[[], Outcome]) -> None:
            outer.publish(lambda: _combined(simpler, make(), key, what))

        outcome = second(simpler, replace(outer, publish=publish_combined))
        return _combined(simpler, outcome, key, what)

    def publish_early(make_simpler: Callable[[], Outcome]) -> None:
        """While `first` runs, publish what `second` finds at once from its best so far."""
        no_time = replace(control.quiet(), deadline=0.0)
        control.publish(lambda: finish(replace(make_simpler(), status=Status.TIME_LIMIT), no_time))

    simpler = first(replace(control.quiet(), publish=publish_early))
    return finish(simpler, control)


def _combined(simpler: Outcome, outcome: Outcome, key: str, what: str) -> Outcome:
    """The real problem's outcome with the simpler solution in it, and no more proof than both."""
    solution = outcome.solution
    if solution:
        solution = solution | {key: simpler.solution}
    if simpler.status is Status.OPTIMAL:
        return replace(outcome, solution=solution)
    which = "this network" if solution else "no network was found that"
    return Outcome(
        simpler.status,
        objective=outcome.objective,
        solution=solution,
        message=f"{what} was not proven; {which} holds whatever its optimum is",
    )
