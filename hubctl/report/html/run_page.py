"""One self-contained HTML page for a run, and an index of several. They need no script."""

import base64
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from matplotlib.figure import Figure

from hubctl.report.amounts import status_in_words
from hubctl.report.answer.block import Block
from hubctl.report.answer.doubts import warnings_of, warnings_on_data
from hubctl.report.answer.summary import Summary
from hubctl.report.figures.contest import Contest
from hubctl.report.figures.gallery import curves, profile
from hubctl.report.figures.maps import draw_map
from hubctl.report.figures.style import render
from hubctl.report.file_kinds import PAGE_SUFFIXES
from hubctl.report.html.templates import render_html
from hubctl.report.published.compare import build_comparison
from hubctl.report.run_collection import RunCollection
from hubctl.report.runs import Run, open_run
from hubctl.report.sweep import Sweep
from hubctl.report.tables.build import build_table
from hubctl.study.store.files import Row, write_atomically
from hubctl.study.store.outputs import Output, check_outputs

RUN_PAGE = "report.html"
INDEX_PAGE = "index.html"


class _IndexEntry(NamedTuple):
    """A run's line in the index."""

    run: Run
    link: str
    outcome: str  # how many cases have each status


@dataclass(frozen=True)
class _SolutionDetails:
    """What a run's page shows of one case's solution."""

    map: str  # the image as an address
    money: Block
    tables: list[Block]
    lines: list[str]


@dataclass(frozen=True)
class _CaseDetails:
    """What a run's page shows of one case. It is all text, so a large solution can be let go."""

    label: str
    headline: str
    against_baseline: list[str]
    side_by_side: Block | None
    warnings: list[str]
    warnings_on_data: list[str]
    notes: list[str]
    solution: _SolutionDetails | None


def write_report(collection: RunCollection, output: Path | None) -> Path:
    """Write the page of a run, or for a folder the page of each run and an index of them.

    Returns the file to open first.
    """
    if not collection.is_folder:
        return write_page(collection.path, output)
    index = _page_at(output or collection.path, INDEX_PAGE)
    links = {path: path.relative_to(collection.path) / RUN_PAGE for path in collection.runs}
    pages = [index, *(index.parent / link for link in links.values())]
    check_outputs([Output(page, PAGE_SUFFIXES) for page in pages])

    entries = []
    for path, link in links.items():
        write_page(path, index.parent / link)
        run = open_run(path)
        entries.append(_IndexEntry(run, quote(link.as_posix()), _outcome(run)))
    page = render_html(
        "index.html",
        title=f"Runs in {collection.path.resolve().name}",
        entries=entries,
        is_reference=collection.is_reference,
    )
    write_atomically(index, page.encode())
    return index


def write_page(path: Path, output: Path | None) -> Path:
    """Write the page of the run at a path, by default into its folder, and return the file."""
    run = open_run(path)
    file = _page_at(output or run.store.folder, RUN_PAGE)
    check_outputs([Output(file, PAGE_SUFFIXES)])
    cases = {row["case"]: _case_details(run, row) for row in run.stored()}
    drawings = curves(run, run.rows) | profile(Contest(run, run.rows))
    page = render_html(
        "run.html",
        title=run.title,
        run=run,
        table=build_table(run),
        comparison=build_comparison(run) if run.presentation.published else None,
        curves={name: _image(draw()) for name, draw in drawings.items()},
        cases=cases,
        sweep=Sweep(run) if len(run.rows) > 1 else None,
        warnings=_each_once([case.warnings_on_data for case in cases.values()]),
        notes=_each_once([case.notes for case in cases.values()]),
        outdated=run.outdated_count(),
    )
    write_atomically(file, page.encode())
    return file


def _page_at(path: Path, usual_name: str) -> Path:
    """The file for a page. A path without a suffix names a folder for it."""
    is_folder = not path.suffix or path.is_dir()
    return path / usual_name if is_folder else path


def _outcome(run: Run) -> str:
    counts = Counter(row["status"] for row in run.rows)
    return ", ".join(f"{count} {status_in_words(status)}" for status, count in counts.most_common())


def _case_details(run: Run, row: Row) -> _CaseDetails:
    findings = run.findings(row)
    answer = findings.answer
    summary = Summary(answer)
    return _CaseDetails(
        label=run.label(row) or run.title,
        headline=summary.headline(),
        against_baseline=findings.baseline.sentences() if findings.baseline else [],
        side_by_side=findings.lineup.table() if findings.today else None,
        warnings=warnings_of(answer),
        warnings_on_data=warnings_on_data(answer),
        notes=answer.notes,
        solution=None if answer.result.solution is None else _solution_details(summary),
    )


def _solution_details(summary: Summary) -> _SolutionDetails:
    design = summary.answer.design
    tables = [summary.hub_table()]
    if design.link_types or design.link_loads:  # otherwise the map tells all about the links
        tables.append(summary.link_table())
    tables += summary.plan.tables().values()
    return _SolutionDetails(
        map=_image(draw_map(summary.answer)),
        money=summary.money_table(),
        tables=tables,
        lines=summary.remarks() + summary.service_lines() + summary.limit_lines(),
    )


def _each_once(remarks_by_case: list[list[str]]) -> list[str]:
    """The remarks of all cases without repeats. One that only some have says how many."""
    case_count = len(remarks_by_case)
    counts = Counter(remark for remarks in remarks_by_case for remark in dict.fromkeys(remarks))
    return [
        remark if count == case_count else f"{remark} (in {count} of {case_count} cases)"
        for remark, count in counts.items()
    ]


def _image(figure: Figure) -> str:
    """A figure as an address that holds the image itself."""
    encoded = base64.b64encode(render(figure, "svg")).decode()
    return f"data:image/svg+xml;base64,{encoded}"
