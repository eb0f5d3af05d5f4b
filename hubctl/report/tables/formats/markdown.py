"""A table as Markdown."""

import re

from tabulate import tabulate

from hubctl.core.text import tidy
from hubctl.report.tables.table import Table

_MARKUP = re.compile(r"[\\`*_\[\]<>|&]")


def to_markdown(table: Table) -> str:
    """A pipe table under its title. A section's heading is a row in bold."""
    rows = []
    for section in table.sections:
        if section.heading:
            rest_of_row = ["" for _ in table.headers[1:]]
            rows.append([_bold(section.heading), *rest_of_row])
        for texts in table.texts_without_repeats(section):
            rows.append([_escape(text) for text in texts])
    grid = tabulate(
        rows,
        headers=[_escape(name) for name in table.full_column_names()],
        tablefmt="pipe",
        disable_numparse=True,
        colalign=["left" if is_text else "right" for is_text in table.text_columns()],
    )
    notes = [_escape(note) for note in table.notes]
    return "\n\n".join([_bold(table.title), grid, *notes]) + "\n"


def _bold(text: str) -> str:
    return f"**{_escape(text)}**"


def _escape(text: str) -> str:
    return _MARKUP.sub(r"\\\g<0>", tidy(text))
