"""All that was asked about one case."""

from dataclasses import dataclass
from typing import Any

from hubctl.report.answer.alternatives import Alternatives
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.full_network import FullNetwork
from hubctl.report.answer.listings import Listing
from hubctl.report.answer.price import Price
from hubctl.report.answer.summary import Summary


@dataclass(frozen=True)
class Findings:
    answer: Answer
    alternatives: Alternatives | None = None
    price: Price | None = None
    full_network: FullNetwork | None = None

    @property
    def answers(self) -> list[Answer]:
        others = self.alternatives.searched[1:] if self.alternatives else []
        return [self.answer, *others, *([self.price.free] if self.price else [])]

    def to_text(self) -> str:
        parts = Summary(self.answer), self.full_network, self.alternatives, self.price
        texts = (part.to_text().rstrip() for part in parts if part)
        return "\n\n".join(filter(None, texts))

    def to_json(self) -> dict[str, Any]:
        values = self.answer.result.to_json() | {"warnings": self.answer.warnings}
        for part in (self.full_network, self.alternatives, self.price):
            values |= part.to_json() if part else {}
        return values

    def further_sheets(self) -> dict[str, Listing]:
        sheets = {"Alternatives": self.alternatives.listing()} if self.alternatives else {}
        if self.price:
            sheets |= {"Comparison": self.price.listing(), "Moves": self.price.moves_listing()}
        return sheets
