"""The setting `start`: a given network as the first incumbent of any method."""

from dataclasses import dataclass, replace

from hubctl.core.control import Control, Status
from hubctl.methods.common.outcome import Outcome
from hubctl.models.common.checks import require
from hubctl.solving.cases import Case
from hubctl.solving.pricing.price import price_aside
from hubctl.solving.proof import sign_of


@dataclass(frozen=True)
class Start:
    """A case's first network, if it has one that keeps all limits."""

    case: Case
    outcome: Outcome | None = None
    refusal: str = ""  # why the one that was given is not used

    @classmethod
    def of(cls, case: Case) -> "Start":
        if case.start is None:
            return cls(case)
        priced = price_aside(case, case.start)
        result = priced.result
        if result.status == Status.FEASIBLE:
            return cls(case, Outcome(Status.TIME_LIMIT, result.objective, solution=result.solution))
        why = f"breaks {priced.violations[0]}" if priced.violations else "could not be completed"
        return cls(case, refusal=f"the start was not used, as it {why}")

    def handed_to(self, control: Control) -> Control:
        """The control of a method that begins with this network, which is published at once."""
        if (outcome := self.outcome) is None:
            return control
        control.track(outcome.objective, None)
        control.publish(lambda: outcome)
        return replace(control, start=outcome.solution)

    def or_better(self, found: Outcome) -> Outcome:
        """A method's outcome, with the start's network unless the method has a better."""
        if self.outcome is None:
            return replace(found, message="; ".join(filter(None, (found.message, self.refusal))))
        is_called_infeasible = found.status is Status.INFEASIBLE
        require(not is_called_infeasible, "the method finds no network, but the start is one")
        own = self.outcome.objective
        assert own is not None
        sign = sign_of(self.case.model)
        is_as_good = found.objective is not None and sign * (found.objective - own) >= 0
        if is_as_good or found.runners_up:
            return found
        return replace(found, objective=own, solution=self.outcome.solution)
