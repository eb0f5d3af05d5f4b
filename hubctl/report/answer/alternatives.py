"""The best few hub sets, side by side."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hubctl.core.text import counted
from hubctl.report.amounts import amounts
from hubctl.report.answer.block import Block
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.listings import Listing


@dataclass(frozen=True)
class Alternatives:
    searched: list[Answer]  # as `analysis.alternatives.ranked` gives them
    wanted: int

    @cached_property
    def answers(self) -> list[Answer]:
        return [answer for answer in self.searched if answer.result.solution is not None]

    @property
    def shared_hubs(self) -> list[int]:
        sets = [{hub - 1 for hub in answer.result.hubs} for answer in self.answers]
        return sorted(set.intersection(*sets)) if sets else []

    def behind(self, answer: Answer) -> tuple[float, float | None]:
        """How much worse it is than the first, also in percent."""
        best, own = (each.result.objective or 0.0 for each in (self.answers[0], answer))
        return abs(best - own), 100 * abs(best - own) / abs(best) if best else None

    def table(self) -> Block:
        best, shared = self.answers[0], self.shared_hubs
        behind = [self.behind(answer) for answer in self.answers]
        values = amounts(
            [*(one.result.objective or 0.0 for one in self.answers), *(by for by, _ in behind)]
        )
        rows = []
        for at, (answer, (_, percent)) in enumerate(zip(self.answers, behind, strict=True)):
            own = [best.short_names[hub - 1] for hub in answer.result.hubs if hub - 1 not in shared]
            rows.append(
                [
                    str(at + 1),
                    values[at],
                    values[len(behind) + at] * (at > 0),
                    ""
                    if percent is None or not at
                    else f"{percent:.2g}%"
                    if percent < 1
                    else f"{percent:.1f}%",
                    ", ".join(own) or "none",
                    "not proven" * (answer.result.status != "optimal"),
                ]
            )
        hubs = "Further hubs" if shared else "Hubs"
        headers = ["Rank", best.case.model.objective.capitalize(), "Behind", "In %", hubs, ""]
        return Block(headers, "rrrrll", rows).without_empty("In %", "")

    def lines(self) -> list[str]:
        names, found = self.answers[0].short_names, len(self.answers)
        shared = ", ".join(names[hub] for hub in self.shared_hubs)
        lines = [f"All of them open {shared}." if shared else "No hub is in all of them."]
        if any(answer.result.status != "optimal" for answer in self.searched):
            lines.append("The search was stopped, and hub sets may be missing from this list.")
        elif found < self.wanted:
            lines.append(f"Only {counted(found, 'hub set')} can meet the settings.")
        return lines

    def to_text(self) -> str:
        return (
            "\n\n".join([self.table().to_text(), "\n".join(self.lines())]) if self.answers else ""
        )

    def listing(self) -> Listing:
        rows = [
            (
                rank,
                answer.result.objective,
                *self.behind(answer),
                answer.result.status,
                "; ".join(answer.names[hub - 1] for hub in answer.result.hubs),
                "; ".join(answer.codes[hub - 1] for hub in answer.result.hubs)
                if answer.codes
                else None,
            )
            for rank, answer in enumerate(self.answers, start=1)
        ]
        columns = {
            "rank": int,
            "objective": float,
            "behind": float,
            "behind_pct": float,
            "status": str,
            "hubs": str,
        }
        return Listing(columns, [row[:-1] for row in rows]).extended(
            "codes", str, (row[-1] for row in rows)
        )

    def to_json(self) -> dict[str, Any]:
        keys = "objective", "hubs", "status", "bound", "gap", "solution"
        return {
            "alternatives": [
                {key: getattr(answer.result, key) for key in keys}
                | {"hub_names": [answer.names[hub - 1] for hub in answer.result.hubs]}
                for answer in self.answers
            ]
        }
