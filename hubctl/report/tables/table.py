"""A table of ready-made cells, which any format can draw."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import groupby
from typing import NamedTuple

from hubctl.core.text import tidy
from hubctl.report.caption import Caption
from hubctl.report.paths import ShortPaths
from hubctl.report.tables.cells import Cell

Header = tuple[str, ...]  # of one column: its groups, outermost first, then its own name


class Group(NamedTuple):
    """A heading over some neighbouring columns. Its name is empty where they have no group."""

    name: str
    start: int
    span: int

    @property
    def stop(self) -> int:
        """The first column after the group."""
        return self.start + self.span


@dataclass
class Section:
    """Some rows of a table that belong together. The heading may be empty."""

    heading: str
    rows: list[list[Cell]]


@dataclass
class Table:
    """Sections of cells under headers that may be grouped, with a title and notes."""

    title: str
    headers: list[Header]
    key_count: int  # the leading columns, which name a row
    sections: list[Section]
    notes: list[str]
    label: str = ""  # by which a LaTeX document refers to it
    captions: list[Caption] = field(default_factory=list)  # one for each row, or none at all

    def rows(self) -> Iterator[list[Cell]]:
        """The rows of all sections."""
        for section in self.sections:
            yield from section.rows

    def column_names(self) -> list[str]:
        """The lowest row of the headers: each column's own name."""
        return [header[-1] for header in self.headers]

    def full_column_names(self) -> list[str]:
        """Each column's name after those of its groups, for formats with one row of headers."""
        return [": ".join(header) for header in self.headers]

    def group_rows(self) -> list[list[Group]]:
        """The rows of headings above the columns' own names, from the top."""
        depth = max(len(header) for header in self.headers) - 1
        return [self._groups_at(level) for level in range(depth)]

    def text_columns(self) -> list[bool]:
        """For each column, whether it is set to the left: it is a key, or has no number."""
        return [
            column < self.key_count or not any(row[column].numbers for row in self.rows())
            for column in range(len(self.headers))
        ]

    def texts_without_repeats(self, section: Section) -> list[list[str]]:
        """The texts of a section's rows, without the outer keys that repeat the row above."""
        rows = []
        above: list[str] = []
        for cells in section.rows:
            texts = [tidy(cell.text) for cell in cells]
            shown = texts.copy()
            for column in range(self.key_count - 1):  # the last key always shows
                if not above or texts[column] != above[column]:
                    break
                shown[column] = ""
            rows.append(shown)
            above = texts
        return rows

    def with_short_paths(self, paths: ShortPaths) -> "Table":
        """The same table without the folders of the user's files."""
        headers = [tuple(map(paths.in_text, header)) for header in self.headers]
        sections = []
        for section in self.sections:
            rows = [[_with_short_paths(cell, paths) for cell in row] for row in section.rows]
            sections.append(Section(paths.in_text(section.heading), rows))
        return replace(self, headers=headers, sections=sections)

    def _groups_at(self, level: int) -> list[Group]:
        """The headings at one level. Columns share one if they also share all those above it."""

        def groups_down_to_level(header: Header) -> list[str]:
            groups = header[:-1]
            return [groups[depth] if depth < len(groups) else "" for depth in range(level + 1)]

        headings = []
        start = 0
        for names, members in groupby(self.headers, key=groups_down_to_level):
            heading = Group(names[level], start, span=len(list(members)))
            headings.append(heading)
            start = heading.stop
        return headings


def _with_short_paths(cell: Cell, paths: ShortPaths) -> Cell:
    ungrouped = None if cell.ungrouped is None else paths.in_text(cell.ungrouped)
    return cell._replace(text=paths.in_text(cell.text), ungrouped=ungrouped)
