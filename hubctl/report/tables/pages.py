"""A long table in parts, each of which fits a page."""

import math
from dataclasses import replace

from hubctl.report.tables.table import Section, Table

MOST_LINES = 46  # of a table that stays whole, though it may have to shrink a little
PAGE_LINES = 38  # about the most of each part of a longer one


def in_pages(table: Table) -> list[Table]:
    """Parts of about equal length. Each has the headers, and the last has the notes."""
    lines = sum(map(_line_count, table.sections))
    if lines <= MOST_LINES:
        return [table]
    length = math.ceil(lines / math.ceil(lines / PAGE_LINES))

    pages: list[list[Section]] = [[]]
    for section in table.sections:
        for index, row in enumerate(section.rows):
            # One line more, for a heading that is repeated
            if sum(map(_line_count, pages[-1])) > length:
                pages.append([])
            if index == 0 or not pages[-1]:
                pages[-1].append(Section(section.heading, []))
            pages[-1][-1].rows.append(row)
    parts = [replace(table, sections=sections, notes=[]) for sections in pages]
    parts[-1].notes = table.notes
    return parts


def _line_count(section: Section) -> int:
    return len(section.rows) + 1 if section.heading else len(section.rows)
