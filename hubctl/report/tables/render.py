"""A table as text, Markdown, CSV or LaTeX. Whatever a user named stays plain text in each."""

import re
import textwrap
from collections.abc import Callable

from rich.cells import cell_len
from tabulate import tabulate

from hubctl.core.text import tidy
from hubctl.report.tables.latex import latex_escape
from hubctl.report.tables.table import Section, Table
from hubctl.study.store.files import to_csv

GAP = 2  # spaces between columns of text


def to_text(table: Table) -> str:
    *groups, names = table.header_rows()
    body = [_thinned(table, section) for section in table.sections]
    widths = [
        max(map(cell_len, [*name.split(), *(row[at] for rows in body for row in rows)]), default=0)
        for at, (name, _) in enumerate(names)
    ]
    for group in reversed(groups):
        for start, span, heading in _spans(group):
            missing = cell_len(heading) - sum(widths[start : start + span]) - GAP * (span - 1)
            for extra in range(missing):
                widths[start + extra % span] += 1
    is_text = table.text_columns()

    def line(cells: list[str]) -> str:
        padding = [
            " " * (width - cell_len(cell)) for cell, width in zip(cells, widths, strict=True)
        ]
        aligned = zip(cells, padding, is_text, strict=True)
        return (" " * GAP).join(cell + pad if left else pad + cell for cell, pad, left in aligned)

    rule = "-" * (sum(widths) + GAP * (len(widths) - 1))
    lines = [tidy(table.title), rule.replace("-", "=")]
    for group in groups:
        rooms = [(sum(widths[s : s + n]) + GAP * (n - 1), name) for s, n, name in _spans(group)]
        lines.append((" " * GAP).join(name.center(room) for room, name in rooms))
        lines.append((" " * GAP).join(("-" if name else " ") * room for room, name in rooms))
    wrapped = [textwrap.wrap(name, w or 1) for (name, _), w in zip(names, widths, strict=True)]
    height = max(map(len, wrapped))
    stacked = [[""] * (height - len(words)) + words for words in wrapped]
    lines += [line(list(words)) for words in zip(*stacked, strict=True)]
    for section, rows in zip(table.sections, body, strict=True):
        lines += [rule, *filter(None, [tidy(section.heading)]), *map(line, rows)]
    lines.append(rule.replace("-", "="))
    lines += [
        part for note in table.notes for part in textwrap.wrap(tidy(note), max(len(rule), 80))
    ]
    return "".join(f"{text.rstrip()}\n" for text in lines)


def to_markdown(table: Table) -> str:
    def escape(text: str) -> str:
        return re.sub(r"([\\`*_\[\]<>|&])", r"\\\1", tidy(text))

    rows = []
    for section in table.sections:
        if section.heading:
            rows.append([f"**{escape(section.heading)}**", *[""] * (len(table.headers) - 1)])
        rows += [list(map(escape, row)) for row in _thinned(table, section)]
    drawn = tabulate(
        rows,
        [escape(": ".join(path)) for path in table.headers],
        tablefmt="pipe",
        disable_numparse=True,
        colalign=["left" if is_text else "right" for is_text in table.text_columns()],
    )
    return "\n\n".join([f"**{escape(table.title)}**", drawn, *map(escape, table.notes)]) + "\n"


def to_csv_table(table: Table) -> str:
    """One header row, every key filled in, and numbers without thousands separators."""
    has_sections = any(section.heading for section in table.sections)
    rows = [["section"] * has_sections + [": ".join(path) for path in table.headers]]
    for section in table.sections:
        for row in section.rows:
            cells = [re.sub(r"(?<=\d),(?=\d)", "", c.text) if c.numbers else c.text for c in row]
            rows.append([section.heading] * has_sections + cells)
    return to_csv(rows)


def to_latex(table: Table) -> str:
    count = len(table.headers)
    *groups, names = table.header_rows()

    def row(cells: list[str]) -> str:
        return " & ".join(cells) + r" \\"

    def across(span: int, text: str) -> str:
        return rf"\multicolumn{{{span}}}{{c}}{{{text}}}"

    head = [r"\toprule"]
    for group in groups:
        head.append(row([across(span, latex_escape(name)) for name, span in group]))
        head.append(
            "".join(rf"\cmidrule(lr){{{s + 1}-{s + n}}}" for s, n, name in _spans(group) if name)
        )
    head.append(row([_stacked(name) for name, _ in names]))
    body = []
    for section in table.sections:
        body.append(r"\midrule")
        if section.heading:
            body.append(row([across(count, rf"\textit{{{latex_escape(section.heading)}}}")]))
        body += [row(list(map(latex_escape, cells))) for cells in _thinned(table, section)]
    alignment = "".join("l" if is_text else "r" for is_text in table.text_columns())
    lines = [
        r"% Needs \usepackage[T1]{fontenc} and \usepackage{booktabs,graphicx}.",
        r"\begin{table}[htbp]",
        r"\centering",
        rf"\caption{{{latex_escape(table.title)}}}",
        r"\medskip",
        r"\sbox0{\small\setlength{\tabcolsep}{4pt}%",
        rf"\begin{{tabular}}{{{alignment}}}",
        *head,
        *body,
        r"\bottomrule",
        r"\end{tabular}}",
        "% Shrink the table only if it does not fit the page.",
        r"\ifdim\wd0>\linewidth \sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi",
        r"\ifdim\dimexpr\ht0+\dp0>0.85\textheight",
        r"  \sbox0{\resizebox*{!}{0.85\textheight}{\usebox0}}\fi",
        r"\usebox0",
        *(rf"\par\smallskip{{\footnotesize {latex_escape(note)}\par}}" for note in table.notes),
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _stacked(name: str) -> str:
    lines = textwrap.wrap(name, 11, break_long_words=False, break_on_hyphens=False)
    if len(lines) < 2:
        return rf"\multicolumn{{1}}{{c}}{{{latex_escape(name)}}}"
    stack = r"\\".join(map(latex_escape, lines))
    return rf"\multicolumn{{1}}{{c}}{{\begin{{tabular}}[b]{{@{{}}c@{{}}}}{stack}\end{{tabular}}}}"


def _thinned(table: Table, section: Section) -> list[list[str]]:
    """The rows' text, without keys that only repeat the row above."""
    rows = [[tidy(cell.text) for cell in row] for row in section.rows]
    return [
        [
            "" if at < table.keys - 1 and row[: at + 1] == above[: at + 1] else text
            for at, text in enumerate(row)
        ]
        for above, row in zip([[], *rows], rows, strict=False)
    ]


def _spans(group: list[tuple[str, int]]) -> list[tuple[int, int, str]]:
    starts = [sum(span for _, span in group[:at]) for at in range(len(group))]
    return [(start, span, tidy(name)) for start, (name, span) in zip(starts, group, strict=True)]


# name: (file suffix, renderer)
FORMATS: dict[str, tuple[str, Callable[[Table], str]]] = {
    "text": ("txt", to_text),
    "csv": ("csv", to_csv_table),
    "latex": ("tex", to_latex),
    "markdown": ("md", to_markdown),
}
