"""A table as text for the terminal. Widths are in the terminal's cells."""

import textwrap

from rich.cells import cell_len

from hubctl.core.text import tidy
from hubctl.report.tables.table import Group, Table

GAP = "  "  # between columns
LEAST_NOTE_WIDTH = 80


def to_text(table: Table) -> str:
    """A table between rules, with its title above and its notes below."""
    widths = _column_widths(table)
    is_text = table.text_columns()
    full_width = _joint_width(widths)

    lines = [tidy(table.title), "=" * full_width]
    for groups in table.group_rows():
        lines += _group_lines(groups, widths)
    for words in _stacked_names(table.column_names(), widths):
        lines.append(_line(words, widths, is_text))
    for section in table.sections:
        lines.append("-" * full_width)
        if heading := tidy(section.heading):
            lines.append(heading)
        for texts in table.texts_without_repeats(section):
            lines.append(_line(texts, widths, is_text))
    lines.append("=" * full_width)
    for note in table.notes:
        lines += textwrap.wrap(tidy(note), max(full_width, LEAST_NOTE_WIDTH))
    return "".join(f"{line.rstrip()}\n" for line in lines)


def _column_widths(table: Table) -> list[int]:
    """Widths that fit each cell, each word of a column's name, and the name of each group."""
    widths = []
    for column, name in enumerate(table.column_names()):
        texts = [*name.split(), *(tidy(row[column].text) for row in table.rows())]
        widths.append(max(map(cell_len, texts), default=0))
    for groups in reversed(table.group_rows()):
        for group in groups:
            missing = cell_len(tidy(group.name)) - _joint_width(widths[group.start : group.stop])
            for extra in range(missing):  # dealt out to the group's columns in turn
                widths[group.start + extra % group.span] += 1
    return widths


def _joint_width(widths: list[int]) -> int:
    """The width of neighbouring columns with the gaps between them."""
    return sum(widths) + len(GAP) * (len(widths) - 1)


def _group_lines(groups: list[Group], widths: list[int]) -> list[str]:
    """One line with the names of some groups, and one that underlines them."""
    names = []
    rules = []
    for group in groups:
        name = tidy(group.name)
        width = _joint_width(widths[group.start : group.stop])
        names.append(name.center(width))
        rules.append("-" * width if name else " " * width)
    return [GAP.join(names), GAP.join(rules)]


def _stacked_names(names: list[str], widths: list[int]) -> list[list[str]]:
    """The columns' names wrapped into lines, so that all end on the last one."""
    wrapped = [textwrap.wrap(name, width or 1) for name, width in zip(names, widths, strict=True)]
    height = max(map(len, wrapped))
    columns = [[""] * (height - len(words)) + words for words in wrapped]
    return [list(line) for line in zip(*columns, strict=True)]


def _line(texts: list[str], widths: list[int], is_text: list[bool]) -> str:
    cells = []
    for text, width, is_left in zip(texts, widths, is_text, strict=True):
        padding = " " * (width - cell_len(text))
        cells.append(text + padding if is_left else padding + text)
    return GAP.join(cells)
