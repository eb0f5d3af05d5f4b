"""A table as text, CSV, LaTeX or Markdown. Whatever a user named stays plain text in each."""

from collections.abc import Callable
from typing import NamedTuple

from hubctl.report.tables.formats.csv import to_csv_table
from hubctl.report.tables.formats.latex import to_latex
from hubctl.report.tables.formats.markdown import to_markdown
from hubctl.report.tables.formats.text import to_text
from hubctl.report.tables.table import Table


class Format(NamedTuple):
    """A way to write a table, and the suffix of a file that holds it."""

    suffix: str
    render: Callable[[Table], str]


FORMATS = {
    "text": Format("txt", to_text),
    "csv": Format("csv", to_csv_table),
    "latex": Format("tex", to_latex),
    "markdown": Format("md", to_markdown),
}
