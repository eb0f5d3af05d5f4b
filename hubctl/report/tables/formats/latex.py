"""A table as a LaTeX float with booktabs rules."""

import textwrap
from collections.abc import Iterable, Iterator

from hubctl.report.tables.formats.latex_text import latex_escape
from hubctl.report.tables.pages import in_pages
from hubctl.report.tables.table import Table

NAME_WIDTH = 11  # characters of a column's name on one line
MOST_WAITING_FLOATS = 12  # LaTeX fails if too many have not found their page


def to_latex(table: Table) -> str:
    """A `table` environment that shrinks to fit its page, or several if the table is long.

    A `longtable` could not shrink to the page's width, nor stand in a paper with two columns.
    """
    alignment = "".join("l" if is_text else "r" for is_text in table.text_columns())
    first, *others = in_pages(table)
    caption = rf"\caption{{{latex_escape(table.title)}}}"
    if table.label:
        caption += rf"\label{{{table.label}}}"
    lines = [
        r"% Needs \usepackage[T1]{fontenc} and \usepackage{booktabs,graphicx}.",
        *_float(first, alignment, caption),
    ]
    for number, part in enumerate(others, start=1):
        if number % MOST_WAITING_FLOATS == 0:
            lines.append(r"\clearpage")
        lines += _float(part, alignment, caption=r"\tablename~\thetable{} (continued)\par")
    return "\n".join(lines) + "\n"


def _float(table: Table, alignment: str, caption: str) -> list[str]:
    notes = [rf"\par\smallskip{{\footnotesize {latex_escape(note)}\par}}" for note in table.notes]
    return [
        r"\begin{table}[htbp]",
        r"\centering",
        caption,
        r"\medskip",
        r"\sbox0{\small\setlength{\tabcolsep}{4pt}%",
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        *_head(table),
        *_body(table),
        r"\bottomrule",
        r"\end{tabular}}",
        "% Shrink the table only if it does not fit the page.",
        r"\ifdim\wd0>\linewidth \sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi",
        r"\ifdim\dimexpr\ht0+\dp0>0.85\textheight",
        r"  \sbox0{\resizebox*{!}{0.85\textheight}{\usebox0}}\fi",
        r"\usebox0",
        *notes,
        r"\end{table}",
    ]


def _head(table: Table) -> Iterator[str]:
    for groups in table.group_rows():
        yield _row(_centred(latex_escape(group.name), group.span) for group in groups)
        named = [group for group in groups if group.name.strip()]
        yield "".join(rf"\cmidrule(lr){{{group.start + 1}-{group.stop}}}" for group in named)
    yield _row(_centred(_stacked(name)) for name in table.column_names())


def _body(table: Table) -> Iterator[str]:
    for section in table.sections:
        yield r"\midrule"
        if section.heading:
            heading = rf"\textit{{{latex_escape(section.heading)}}}"
            yield _row([_centred(heading, span=len(table.headers))])
        for texts in table.texts_without_repeats(section):
            yield _row(latex_escape(text) for text in texts)


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"


def _centred(content: str, span: int = 1) -> str:
    return rf"\multicolumn{{{span}}}{{c}}{{{content}}}"


def _stacked(name: str) -> str:
    """A column's name as LaTeX, on several lines if it is long."""
    lines = textwrap.wrap(name, NAME_WIDTH, break_long_words=False, break_on_hyphens=False)
    if len(lines) < 2:
        return latex_escape(name)
    stack = r"\\".join(map(latex_escape, lines))
    return r"\begin{tabular}[b]{@{}c@{}}" + stack + r"\end{tabular}"
