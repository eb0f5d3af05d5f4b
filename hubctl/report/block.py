"""A small table of text, for the terminal or a page."""

import textwrap
from typing import NamedTuple

from tabulate import tabulate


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
        rows = [[textwrap.fill(cell, 48) for cell in row] for row in self.rows]
        style = "simple" if self.headers else "plain"
        return tabulate(rows, self.headers, style, disable_numparse=True, colalign=sides)
