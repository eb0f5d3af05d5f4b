"""All that was asked about one case."""

from dataclasses import dataclass
from typing import Any

from hubctl.core.control import Status
from hubctl.report.answer.alternatives import Alternatives
from hubctl.report.answer.block import paragraphs
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.full_network import FullNetwork
from hubctl.report.answer.listings import Listing, violations
from hubctl.report.answer.plan_listings import plan_listings
from hubctl.report.answer.price import Price
from hubctl.report.answer.summary import Summary


@dataclass(frozen=True)
class Findings:
    """A case's answer, with the answers to the further questions that were asked."""

    answer: Answer
    alternatives: Alternatives | None = None
    price: Price | None = None
    full_network: FullNetwork | None = None

    @property
    def answers(self) -> list[Answer]:
        """The answers on the case's own network: its own, the runners-up and the free optimum."""
        answers = [self.answer]
        if self.alternatives:
            answers += self.alternatives.searched[1:]
        if self.price:
            answers.append(self.price.free)
        return answers

    def to_text(self) -> str:
        summary = Summary(self.answer).to_text().rstrip()
        further = [part.to_text().rstrip() for part in self._further_parts()]
        return paragraphs(summary, *further)

    def to_json(self) -> dict[str, Any]:
        values = Summary(self.answer).to_json() | self.answer.result.to_json()
        values["warnings"] = self.answer.warnings
        if self.answer.result.status in (Status.FEASIBLE, Status.VIOLATED):
            values["violations"] = [each.to_json() for each in self.answer.violations]
        if listings := plan_listings(self.answer):
            values["plan"] = {name.lower(): each.to_records() for name, each in listings.items()}
        for part in self._further_parts():
            values |= part.to_json()
        return values

    def further_sheets(self) -> dict[str, Listing]:
        """The sheets that the further questions add to a workbook, by name."""
        sheets = {}
        if self.answer.violations:
            sheets["Violations"] = violations(self.answer)
        if self.alternatives:
            sheets["Alternatives"] = self.alternatives.listing()
        if self.price:
            sheets["Comparison"] = self.price.listing()
            sheets["Moves"] = self.price.moves_listing()
        return sheets

    def _further_parts(self) -> list[FullNetwork | Alternatives | Price]:
        parts = (self.full_network, self.alternatives, self.price)
        return [part for part in parts if part is not None]
