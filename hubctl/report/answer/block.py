"""A small table of text, for the terminal or a page."""

from dataclasses import dataclass
from enum import StrEnum
from typing import NamedTuple

from tabulate import tabulate

from hubctl.report.answer.names import MOST_LISTED

LIST_WIDTH = 48  # characters of a list on one line of the terminal

Content = str | list[str]  # of a cell: one text, or names to be listed


class Side(StrEnum):
    """The side of a column at which its cells line up."""

    LEFT = "left"
    RIGHT = "right"


class Heading(NamedTuple):
    """The name of a block's column, and how the column is set."""

    name: str
    side: Side = Side.LEFT
    is_optional: bool = False  # the column is left out if all its cells are empty
    is_abridged: bool = False  # a terminal shows only the start of its long lists


@dataclass(frozen=True)
class Block:
    """Rows of ready-made text under their headings. Only a terminal gets less than all."""

    headings: list[Heading]
    rows: list[list[Content]]
    most_rows: int | None = None  # in a terminal

    def without_empty_columns(self) -> "Block":
        """The same block without those optional columns that hold nothing."""
        kept = [
            column
            for column, heading in enumerate(self.headings)
            if not heading.is_optional or any(row[column] for row in self.rows)
        ]
        headings = [self.headings[column] for column in kept]
        rows = [[row[column] for column in kept] for row in self.rows]
        return Block(headings, rows, self.most_rows)

    def unwrapped_rows(self) -> list[list[str]]:
        """The rows with each list on one line, for a browser to wrap."""
        return [[on_one_line(content) for content in row] for row in self.rows]

    def to_text(self, *, with_headings: bool = True) -> str:
        """The block as the terminal shows it. Without rows the text is empty."""
        if not self.rows:
            return ""
        rows = [
            list(map(_in_a_terminal, row, self.headings)) for row in self.rows[: self.most_rows]
        ]
        if left_out := len(self.rows) - len(rows):
            rows.append([f"and {left_out:,} more"])
        return tabulate(
            rows,
            headers=[heading.name for heading in self.headings] if with_headings else [],
            tablefmt="simple" if with_headings else "plain",
            disable_numparse=True,
            colalign=[heading.side for heading in self.headings],
        )


def on_one_line(content: Content) -> str:
    """A cell's text, with commas between the names of a list."""
    return content if isinstance(content, str) else ", ".join(content)


def paragraphs(*texts: str) -> str:
    """Those of the texts that are not empty, with a blank line between them."""
    return "\n\n".join(text for text in texts if text)


def _in_a_terminal(content: Content, heading: Heading) -> str:
    if isinstance(content, str):
        return content
    if heading.is_abridged and len(content) > MOST_LISTED:
        *names, last = content[:MOST_LISTED]
        return _wrapped([*names, f"{last} and {len(content) - MOST_LISTED:,} more"])
    return _wrapped(content)


def _wrapped(names: list[str]) -> str:
    """A list with line breaks between its names, and never within one."""
    lines: list[str] = []
    for name in names:
        if lines and len(f"{lines[-1]}, {name}") <= LIST_WIDTH:
            lines[-1] += f", {name}"
        else:
            lines.append(name)
    return ",\n".join(lines)
