"""The tables of a run or of a folder of runs, as one text."""

from pathlib import Path

from hubctl.core.errors import InputError, suggest
from hubctl.report.published.compare import build_comparison
from hubctl.report.run_collection import find_runs
from hubctl.report.runs import open_run
from hubctl.report.tables.build import build_table
from hubctl.report.tables.formats import FORMATS
from hubctl.study.store.files import to_csv


def tables(path: Path, file_format: str, *, compare: bool) -> tuple[str, list[str]]:
    """The text, and notes on what it covers."""
    if file_format not in FORMATS:
        raise InputError(f"unknown format '{file_format}'{suggest(file_format, FORMATS)}")
    shelf = find_runs(path)
    runs, notes = [open_run(run) for run in shelf.runs], shelf.notes
    if compare and shelf.is_folder:
        others = [run.name for run in runs if not run.presentation.published]
        if not (runs := [run for run in runs if run.presentation.published]):
            raise InputError(f"{path}: none of its runs names a `published` table to compare with")
        notes = [f"no published table to compare with: {', '.join(others)}"] * bool(others) + notes
    build, render = build_comparison if compare else build_table, FORMATS[file_format].render
    is_named = shelf.is_folder and file_format == "csv"  # the other formats have titles
    return "\n".join(to_csv([[run.name]] * is_named) + render(build(run)) for run in runs), notes
