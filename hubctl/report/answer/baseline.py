"""Today's network, and what the recommendation saves against it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hubctl.core.text import counted
from hubctl.report.amounts import percent_text, status_in_words
from hubctl.report.answer.breaches import Breach, breaches
from hubctl.report.answer.changes import Changes
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.money import split
from hubctl.report.answer.nodes import service_json
from hubctl.report.wording import and_list
from hubctl.solving.pricing.baseline import Saving
from hubctl.solving.pricing.given import GivenNetwork


def saving_of(answer: Answer, today: Answer) -> Saving | None:
    return Saving.of(answer.case.model, answer.objective, today.objective)


@dataclass(frozen=True)
class Baseline:
    """A given network, priced under the settings of the recommendation."""

    today: Answer
    recommended: Answer
    given: GivenNetwork

    @cached_property
    def saving(self) -> Saving | None:
        return saving_of(self.recommended, self.today)

    def sentences(self) -> list[str]:
        """The verdict, each broken limit, and what the baseline left open."""
        broken = [f"- {breach.sentence}" for breach in self._breaches]
        return [line for line in (self.verdict(), *broken, self.caveat()) if line]

    def verdict(self) -> str:
        """The saving in a sentence, and one on the limits that today's network breaks."""
        sentence = self._saving_in_words()
        if not self._breaches:
            return sentence
        return f"{sentence} Today's network breaks {counted(len(self._breaches), 'limit')}."

    def broken_limits(self) -> str:
        """A sentence that names the limits which the verdict only counts."""
        names = [breach.name for breach in self._breaches]
        if not names:
            return ""
        return f"{'It is' if len(names) == 1 else 'They are'} {and_list(names)}."

    def caveat(self) -> str:
        """What the baseline left open. Today's real network may then cost more than is shown."""
        today = self.today
        if today.result.solution is None:
            return today.message
        allocated = {*self.given.hubs, *self.given.hubs_of}
        left_open = []
        if self.given.links is None and today.design.links:
            left_open.append("links")
        if any(hubs and node not in allocated for node, hubs in enumerate(today.hubs_in_use)):
            left_open.append("allocations")
        if not left_open:
            return today.message
        parts = and_list(left_open)
        if today.message:  # the search for them was cut short
            return f"The baseline leaves {parts} open, and better ones may exist for it."
        return f"The baseline leaves {parts} open, so it is priced with the best ones."

    @property
    def _breaches(self) -> list[Breach]:
        """The broken limits. Without a price there are none, and its message gives the cause."""
        return [] if self.today.result.solution is None else breaches(self.today)

    def _saving_in_words(self) -> str:
        subject = "The network as fixed" if self.recommended.fixed_parts else "The recommendation"
        today = self.today
        if today.result.objective is None:
            return f"Today's network has no price ({status_in_words(today.result.status)})."
        objective = today.case.objective_name
        before = today.objective_in_words(today.result.objective)
        saving = self.saving
        if saving is None:
            return f"Today's {objective} is {before}."
        if saving.value == 0:
            return f"{subject} leaves today's {objective} of {before} as it is."

        size = today.objective_in_words(abs(saving.value))
        if today.case.model.maximises:
            change = f"earns {size} {'more' if saving.value > 0 else 'less'}"
        else:
            change = f"saves {size}" if saving.value > 0 else f"costs {size} more"
        if saving.percent is None:
            return f"{subject} {change} than today's network."
        share = percent_text(abs(saving.percent))
        return f"{subject} {change}, which is {share} of today's {objective} of {before}."

    def to_json(self) -> dict[str, Any]:
        today = self.today
        result = today.result
        baseline = {
            "objective": result.objective,
            "hubs": result.hubs,
            "hub_names": [today.names[hub - 1] for hub in result.hubs],
            "status": result.status,
            "violations": [violation.to_json() for violation in today.violations],
            "solution": result.solution,
        }
        if result.solution is not None:
            moves = Changes.between(today, self.recommended).moves
            baseline["split"] = {part.name: part.value for part in split(today.design)}
            baseline["moves"] = [move.to_json(today.names) for move in moves]
            baseline |= service_json(today)
        value, percent = self.saving or (None, None)
        return {"baseline": baseline, "saving": value, "saving_pct": percent}
