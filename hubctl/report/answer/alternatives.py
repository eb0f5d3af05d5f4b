"""The best few hub sets, side by side."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

from hubctl.core.control import Status
from hubctl.core.text import counted
from hubctl.report.amounts import amounts, percent_text
from hubctl.report.answer.block import Block, Content, Heading, Side, paragraphs
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.listings import Listing, joined_names
from hubctl.report.wording import and_list


class Shortfall(NamedTuple):
    """How much worse a hub set's objective is than the best one's."""

    value: float
    percent: float | None  # None if the best objective is 0


@dataclass(frozen=True)
class Alternatives:
    """The outcome of a search for the `wanted` best hub sets of a case."""

    searched: list[Answer]  # as `analysis.alternatives.ranked` gives them
    wanted: int

    @cached_property
    def answers(self) -> list[Answer]:
        """The hub sets that were found, the best first."""
        return [answer for answer in self.searched if answer.result.solution is not None]

    @cached_property
    def shared_hubs(self) -> list[int]:
        """The hubs that every one of the sets opens."""
        hub_sets = [set(_hubs(answer)) for answer in self.answers]
        return sorted(set.intersection(*hub_sets)) if hub_sets else []

    def behind(self, answer: Answer) -> Shortfall:
        """How far one of the answers is behind the best."""
        best = _objective(self.answers[0])
        value = abs(best - _objective(answer))
        percent = 100 * value / abs(best) if best else None
        return Shortfall(value, percent)

    def standing(self, answer: Answer) -> str:
        """How far a runner-up is behind, in a few words."""
        value, percent = self.behind(answer)
        size = answer.objective_in_words(value) if percent is None else percent_text(percent)
        standing = f"{size} behind the best"
        if answer.fixed_parts:
            standing += f" with the fixed {and_list(answer.fixed_parts)}"
        if answer.result.status != Status.OPTIMAL:
            standing += "; its rank is not proven"
        return standing

    def table(self) -> Block:
        """A row for each hub set, naming only the hubs that not all of them open."""
        objectives = [_objective(answer) for answer in self.answers]
        shortfalls = [self.behind(answer) for answer in self.answers]
        # Written together, so that the two columns have the same decimals.
        texts = amounts(objectives + [shortfall.value for shortfall in shortfalls])
        objective_texts = texts[: len(objectives)]
        shortfall_texts = texts[len(objectives) :]

        rows: list[list[Content]] = []
        for index, answer in enumerate(self.answers):
            is_best = index == 0
            own_hubs = [hub for hub in _hubs(answer) if hub not in self.shared_hubs]
            rows.append(
                [
                    str(index + 1),
                    objective_texts[index],
                    "" if is_best else shortfall_texts[index],
                    "" if is_best else _percent_text(shortfalls[index].percent),
                    self._short_names(own_hubs) or "none",
                    "" if answer.result.status == Status.OPTIMAL else "not proven",
                ]
            )
        return Block(self._headings(), rows).without_empty_columns()

    def lines(self) -> list[str]:
        """Sentences on the hubs that all sets share, and on why there are not more sets."""
        if self.shared_hubs:
            lines = [f"All of them open {', '.join(self._short_names(self.shared_hubs))}."]
        else:
            lines = ["No hub is in all of them."]
        if any(answer.result.status != Status.OPTIMAL for answer in self.searched):
            lines.append("The search was stopped, and hub sets may be missing from this list.")
        elif len(self.answers) < self.wanted:
            lines.append(f"Only {counted(len(self.answers), 'hub set')} can meet the settings.")
        return lines

    def to_text(self) -> str:
        if not self.answers:
            return ""
        return paragraphs(self.table().to_text(), "\n".join(self.lines()))

    def listing(self) -> Listing:
        """A row of plain values for each hub set."""
        columns = {
            "rank": int,
            "objective": float,
            "behind": float,
            "behind_pct": float,
            "status": str,
            "hubs": str,
        }
        rows = [
            (
                rank,
                answer.result.objective,
                *self.behind(answer),
                answer.result.status,
                joined_names(answer.names, _hubs(answer)),
            )
            for rank, answer in enumerate(self.answers, start=1)
        ]
        codes = [
            joined_names(answer.codes, _hubs(answer)) if answer.codes else None
            for answer in self.answers
        ]
        return Listing(columns, rows).with_column("codes", str, codes)

    def to_json(self) -> dict[str, Any]:
        return {"alternatives": [_to_json(answer) for answer in self.answers]}

    def _headings(self) -> list[Heading]:
        return [
            Heading("Rank", Side.RIGHT),
            Heading(self.answers[0].objective_heading, Side.RIGHT),
            Heading("Behind", Side.RIGHT),
            Heading("In %", Side.RIGHT, is_optional=True),
            Heading("Further hubs" if self.shared_hubs else "Hubs"),
            Heading("", is_optional=True),  # whether the rank is proven
        ]

    def _short_names(self, hubs: list[int]) -> list[str]:
        names = self.answers[0].short_names
        return [names[hub] for hub in hubs]


def _hubs(answer: Answer) -> list[int]:
    """An answer's hubs, counted from 0. They come from the result, so no route is worked out."""
    return [number - 1 for number in answer.result.hubs]


def _objective(answer: Answer) -> float:
    return answer.result.objective or 0.0


def _percent_text(percent: float | None) -> str:
    return "" if percent is None else percent_text(percent)


def _to_json(answer: Answer) -> dict[str, Any]:
    result = answer.result
    return {
        "objective": result.objective,
        "hubs": result.hubs,
        "status": result.status,
        "bound": result.bound,
        "gap": result.gap,
        "solution": result.solution,
        "hub_names": [answer.names[hub] for hub in _hubs(answer)],
    }
