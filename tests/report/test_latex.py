"""Labels, and tables that are longer than a page."""

import re
import shutil
import subprocess

import pytest

import hubctl
from hubctl.report.tables.cells import Cell
from hubctl.report.tables.formats.latex import to_latex
from hubctl.report.tables.pages import PAGE_LINES, in_pages
from hubctl.report.tables.table import Section, Table
from tests.support import ROOT

RUN = ROOT / "results/reference/cab_table2"


def long_table(*sizes):
    sections = [
        Section(f"Part {part}", [[Cell("same"), Cell(f"{part}.{row}")] for row in range(size)])
        for part, size in enumerate(sizes)
    ]
    return Table("Long", [("a",), ("b",)], 2, sections, ["A note."], "tab:long")


def test_labels():
    assert r"\label{tab:cab_table2}" in hubctl.table(RUN, format="latex")
    assert r"\label{tab:cab_table2:compared}" in hubctl.table(RUN, format="latex", compare=True)
    assert r"\label{tab:mine}" in hubctl.table(RUN, format="latex", label="tab:mine")
    with pytest.raises(hubctl.InputError, match="expected a label"):
        hubctl.table(RUN, format="latex", label=r"a}\input{b")
    with pytest.raises(hubctl.InputError, match="a label names one table"):
        hubctl.table(RUN.parent, format="latex", label="tab:all")


def test_a_comparison_has_only_the_judged_measure_and_its_difference():
    latex = hubctl.table(RUN, format="latex", compare=True)
    assert r"1,162.92 & 1,190 & $-$27.08 & published exceeds our bound \\" in latex


@pytest.mark.parametrize("sizes", [[46], [30, 1, 30], [37, 37, 37], [1] * 50, [500]])
def test_pages_keep_every_row_under_its_heading(sizes):
    table = long_table(*sizes)
    pages = in_pages(table)
    assert len(pages) > 1
    assert [row for page in pages for row in page.rows()] == list(table.rows())
    assert [note for page in pages for note in page.notes] == pages[-1].notes == ["A note."]
    for page in pages:
        assert len(page.sections) + len(list(page.rows())) <= PAGE_LINES + 2
        for section in page.sections:
            parts = {row[1].text.partition(".")[0] for row in section.rows}
            assert parts == {section.heading.removeprefix("Part ")}


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("columns", ["onecolumn", "twocolumn"])
def test_a_long_table_compiles_under_one_number(tmp_path, columns):
    document = [
        rf"\documentclass[{columns}]{{article}}\usepackage{{booktabs,graphicx}}\begin{{document}}",
        to_latex(long_table(2500)),
        hubctl.table(RUN, format="latex", compare=True),
        r"\end{document}",
    ]
    (tmp_path / "all.tex").write_text("\n".join(document), encoding="utf-8")
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "all.tex"], cwd=tmp_path, input=b"", capture_output=True
    )
    assert done.returncode == 0, done.stdout[-800:]
    assert b"Overfull" not in done.stdout and b"Float too large" not in done.stdout
    labels = re.findall(r"\\newlabel\{(.*?)\}\{\{(\d+)\}", (tmp_path / "all.aux").read_text())
    assert labels == [("tab:long", "1"), ("tab:cab_table2:compared", "2")]
