"""A small table of text, for the terminal or a page."""

from typing import NamedTuple

from tabulate import tabulate

WIDEST = 48  # characters of a list on one line


class Block(NamedTuple):
    headers: list[str]
    alignment: str  # l or r, for each column
    rows: list[list[str]]

    def without_empty(self, *optional: str) -> "Block":
        kept = [
            at
            for at, header in enumerate(self.headers)
            if header not in optional or any(row[at] for row in self.rows)
        ]
        headers, sides, *rows = (
            [line[at] for at in kept] for line in (self.headers, self.alignment, *self.rows)
        )
        return Block(headers, "".join(sides), rows)

    def to_text(self) -> str:
        if not self.rows:
            return ""
        sides = [{"l": "left", "r": "right"}[side] for side in self.alignment]
        rows = [[_wrapped(cell) for cell in row] for row in self.rows]
        style = "simple" if self.headers else "plain"
        return tabulate(rows, self.headers, style, disable_numparse=True, colalign=sides)


def _wrapped(cell: str) -> str:
    """Only between the items of a list, and never within a name."""
    first, *rest = cell.split(", ")
    lines = [first]
    for item in rest:
        lines[-1] += ","
        lines[-1:] = (
            [f"{lines[-1]} {item}"] if len(lines[-1] + item) < WIDEST else [lines[-1], item]
        )
    return "\n".join(lines)
