"""One self-contained HTML page for a run, and an index of several. They need no script."""

import base64
from collections import Counter
from pathlib import Path
from typing import Any
from urllib.parse import quote

from matplotlib.figure import Figure

from hubctl.report.answer.facts import Answer
from hubctl.report.answer.summary import Summary
from hubctl.report.figures.gallery import curves
from hubctl.report.figures.maps import draw_map
from hubctl.report.figures.style import render
from hubctl.report.file_kinds import PAGE_SUFFIXES
from hubctl.report.html.templates import render_html
from hubctl.report.published.compare import build_comparison
from hubctl.report.run_collection import RunCollection
from hubctl.report.runs import Run, open_run
from hubctl.report.tables.table import build_table
from hubctl.study.store.files import Row, write_atomically
from hubctl.study.store.outputs import Output, check_outputs


def write_report(shelf: RunCollection, output: Path | None) -> Path:
    """A run's page; for a folder, an index that leads to the page of each run."""
    if not shelf.is_folder:
        return write_page(shelf.path, output)
    index = _page_at(output or shelf.path, "index.html")
    links = {path: path.relative_to(shelf.path) / "report.html" for path in shelf.runs}
    pages = [index, *(index.parent / link for link in links.values())]
    check_outputs([Output(page, PAGE_SUFFIXES) for page in pages])
    runs = []
    for path, link in links.items():
        run = open_run(path)
        write_page(path, index.parent / link)
        statuses = Counter(row["status"].replace("_", " ") for row in run.rows)
        outcome = ", ".join(f"{count} {status}" for status, count in statuses.most_common())
        runs.append((run, quote(link.as_posix()), outcome))
    title = f"Runs in {shelf.path.resolve().name}"
    page = render_html("index.html", title=title, runs=runs, is_reference=shelf.is_reference)
    write_atomically(index, page.encode())
    return index


def write_page(path: Path, output: Path | None) -> Path:
    run = open_run(path)
    output = _page_at(output or run.store.folder, "report.html")
    check_outputs([Output(output, PAGE_SUFFIXES)])
    cases = {row["case"]: _details(run, row) for row in run.stored()}
    page = render_html(
        "page.html",
        title=run.title,
        run=run,
        table=build_table(run),
        comparison=build_comparison(run) if run.presentation.published else None,
        curves={name: _image(draw()) for name, draw in curves(run, run.rows).items()},
        cases=cases,
        warnings=_with_scope([case["warnings_on_data"] for case in cases.values()]),
        notes=_with_scope([case["notes"] for case in cases.values()]),
        outdated=run.outdated_count(),
    )
    write_atomically(output, page.encode())
    return output


def _page_at(path: Path, usual_name: str) -> Path:
    """A path without a suffix names a folder."""
    return path if path.suffix and not path.is_dir() else path / usual_name


def _details(run: Run, row: Row) -> dict[str, Any]:
    """Only text and the picture are kept: a large solution is let go at once."""
    answer = Answer(*run.store.load(row["case"]))
    summary = Summary(answer)
    details: dict[str, Any] = {
        "label": run.label(row) or run.title,
        "headline": summary.headline(),
        "warnings": answer.warnings,
        "warnings_on_data": answer.warnings_on_data,
        "notes": answer.notes,
        "map": None,
    }
    if answer.result.solution is None:
        return details
    lines = [answer.message, answer.design.caveat, *summary.service_lines()]
    lines += summary.limit_lines()
    has_link_options = bool(answer.design.link_types or answer.design.link_loads)
    return details | {
        "map": _image(draw_map(answer)),
        "blocks": [summary.hub_table(), *[summary.link_table()] * has_link_options],
        "money": summary.money_rows(),
        "lines": list(filter(None, lines)),
    }


def _with_scope(by_case: list[list[str]]) -> list[str]:
    """Each remark once. One that holds for only some of the cases says for how many."""
    counts = Counter(remark for remarks in by_case for remark in dict.fromkeys(remarks))
    return [
        remark if count == len(by_case) else f"{remark} (in {count} of {len(by_case)} cases)"
        for remark, count in counts.items()
    ]


def _image(figure: Figure) -> str:
    return "data:image/svg+xml;base64," + base64.b64encode(render(figure, "svg")).decode()
