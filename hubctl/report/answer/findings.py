"""All that was asked about one case."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hubctl.core.text import abridged, counted
from hubctl.report.answer import listings
from hubctl.report.answer.alternatives import Alternatives
from hubctl.report.answer.baseline import Baseline
from hubctl.report.answer.block import paragraphs
from hubctl.report.answer.breaches import breaches
from hubctl.report.answer.changes import moves_table
from hubctl.report.answer.doubts import warnings_of
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.full_network import FullNetwork
from hubctl.report.answer.lineup import Contender, Lineup
from hubctl.report.answer.listings import Listing
from hubctl.report.answer.nodes import nodes_listing, service_json
from hubctl.report.answer.plan_listings import plan_listings
from hubctl.report.answer.price import Price
from hubctl.report.answer.summary import Summary

MOST_RUNNERS_UP = 9  # that are described in full; the table of alternatives has them all
MOST_COLUMNS_OF_TEXT = 4  # networks side by side in a terminal


@dataclass(frozen=True)
class Findings:
    """A case's answer, with the answers to the further questions that were asked."""

    answer: Answer
    alternatives: Alternatives | None = None
    price: Price | None = None
    full_network: FullNetwork | None = None
    baseline: Baseline | None = None

    @property
    def answers(self) -> list[Answer]:
        """The answers on the case's own network: its own, the runners-up and the free optimum."""
        answers = [self.answer]
        if self.alternatives:
            answers += self.alternatives.searched[1:]
        if self.price:
            answers.append(self.price.free)
        return answers

    @cached_property
    def today(self) -> Contender | None:
        """The baseline, if one was given and could be priced."""
        if self.baseline is None or self.baseline.today.result.solution is None:
            return None
        return Contender("Today", self.baseline.today, _standing_of_given(self.baseline.today))

    @cached_property
    def recommended(self) -> Contender:
        """The case's own answer. It may have no network."""
        answer = self.answer
        name = "As fixed" if answer.fixed_parts else "Recommended"
        if answer.result.solution is None:
            return Contender(name, answer, Summary(answer).lack_of_solution())
        if answer.is_given:
            return Contender("Given network", answer, _standing_of_given(answer))
        return Contender(name, answer, Summary(answer).certainty(), self.today)

    @cached_property
    def lineup(self) -> Lineup:
        """Today's network, the case's own, the runners-up and the free optimum, as far as known."""
        before = self.today or (self.recommended if self.recommended.has_network else None)
        contenders = [self.today] if self.today else []
        contenders.append(self.recommended)
        if self.alternatives:
            runners_up = self.alternatives.answers[1 : MOST_RUNNERS_UP + 1]
            for number, answer in enumerate(runners_up, start=1):
                standing = self.alternatives.standing(answer)
                contenders.append(Contender(f"Runner-up {number}", answer, standing, before))
        if self.price and self.price.free.result.solution is not None:
            free = self.price.free
            contenders.append(Contender("Free optimum", free, Summary(free).certainty(), before))
        with_network = [contender for contender in contenders if contender.has_network]
        return Lineup(with_network, has_baseline=self.today is not None)

    def to_text(self) -> str:
        summary = Summary(self.answer).to_text().rstrip()
        further = [part.to_text().rstrip() for part in self._further_parts()]
        return paragraphs(summary, *further, *self._against_baseline())

    def to_json(self) -> dict[str, Any]:
        answer = self.answer
        values = Summary(answer).to_json() | answer.result.to_json()
        values["warnings"] = warnings_of(answer)
        if answer.is_given:
            values["violations"] = [each.to_json() for each in answer.violations]
        if listings := plan_listings(answer):
            values["plan"] = {name.lower(): each.to_records() for name, each in listings.items()}
        if answer.result.solution is not None:
            values |= service_json(answer)
        for part in self._further_parts():
            values |= part.to_json()
        if self.baseline:
            values |= self.baseline.to_json()
        return values

    def nodes_listing(self) -> Listing:
        return nodes_listing(self.answer, self.today.answer if self.today else None)

    def further_sheets(self) -> dict[str, Listing]:
        """The sheets that the nodes, the times and the further questions add to a workbook."""
        today = self.today.answer if self.today else None
        sheets = {}
        if self.baseline:
            own = listings.summary(self.answer)
            headline, *others = own.rows
            verdict = ("result", "against today", self.baseline.verdict())
            sheets["Summary"] = Listing(own.columns, [headline, verdict, *others])
        if today:
            sheets["Against today"] = self.lineup.listing()
        sheets["Nodes"] = self.nodes_listing()
        if arrivals := self.lineup.arrivals_listing():
            sheets["Arrivals"] = arrivals
        if today and today.violations:
            sheets["Violations today"] = listings.violations(today)
        if self.answer.violations:
            sheets["Violations"] = listings.violations(self.answer)
        if self.alternatives:
            sheets["Alternatives"] = self.alternatives.listing()
        if self.price:
            sheets["Comparison"] = self.price.listing()
            sheets["Moves"] = self.price.moves_listing()
        return sheets

    def _further_parts(self) -> list[FullNetwork | Alternatives | Price]:
        parts = (self.full_network, self.alternatives, self.price)
        return [part for part in parts if part is not None]

    def _against_baseline(self) -> list[str]:
        """The paragraphs that set today's network beside the others."""
        if self.baseline is None:
            return []
        verdict = "\n".join(map(abridged, self.baseline.sentences()))
        if self.today is None:
            return [verdict]
        lineup = Lineup(self.lineup.contenders[:MOST_COLUMNS_OF_TEXT], has_baseline=True)
        moves = moves_table(self.answer, self.recommended.changes.moves)
        return [lineup.table().to_text(), verdict, moves.to_text()]


def _standing_of_given(answer: Answer) -> str:
    broken = breaches(answer)
    return f"breaks {counted(len(broken), 'limit')}" if broken else "within all limits"
