"""Problems with a setting that comes from the optimum of a simpler problem."""

from collections.abc import Callable
from dataclasses import replace

from hubctl.core.control import Control, Status
from hubctl.methods.common.outcome import Outcome


def solve_derived(
    first: Callable[[Control], Outcome],
    second: Callable[[Outcome, Control], Outcome],
    control: Control,
    *,
    key: str,
    what: str,
) -> Outcome:
    """`second` gets the outcome of `first`, whose solution is stored under `key`.

    If that is not proven, `second` must take the strictest value that the setting may have. Its
    network then holds whatever the true value is, but its bound does not. `what` names `first`.
    """

    def finish(simpler: Outcome, control: Control) -> Outcome:
        def complete(outcome: Outcome) -> Outcome:
            solution = outcome.solution and outcome.solution | {key: simpler.solution}
            if simpler.status is Status.OPTIMAL:
                return replace(outcome, solution=solution)
            which = "this network" if solution else "no network was found that"
            message = f"{what} was not proven; {which} holds whatever its optimum is"
            return Outcome(simpler.status, outcome.objective, None, solution, message=message)

        if simpler.solution is None:
            message = simpler.message or f"stopped in {what}"
            return Outcome(
                simpler.status, message=message, has_single_cause=simpler.has_single_cause
            )
        publish = control.publish
        inner = replace(control, publish=lambda make: publish(lambda: complete(make())))
        return complete(second(simpler, inner))

    def publish_early(make: Callable[[], Outcome]) -> None:
        no_time = replace(control.quiet(), deadline=0.0)
        control.publish(lambda: finish(replace(make(), status=Status.TIME_LIMIT), no_time))

    return finish(first(replace(control.quiet(), publish=publish_early)), control)
