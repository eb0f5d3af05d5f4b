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
    """The tables at a path as one text, and notes on which runs they cover."""
    if file_format not in FORMATS:
        raise InputError(f"unknown format '{file_format}'{suggest(file_format, FORMATS)}")
    collection = find_runs(path)
    runs = [open_run(run) for run in collection.runs]
    notes = []
    if compare and collection.is_folder:
        unpublished = [run.name for run in runs if not run.presentation.published]
        runs = [run for run in runs if run.presentation.published]
        if not runs:
            raise InputError(f"{path}: none of its runs names a `published` table to compare with")
        if unpublished:
            notes.append(f"no published table to compare with: {', '.join(unpublished)}")

    build = build_comparison if compare else build_table
    render = FORMATS[file_format].render
    texts = []
    for run in runs:
        text = render(build(run))
        if collection.is_folder and file_format == "csv":  # the other formats have titles
            text = to_csv([[run.name]]) + text
        texts.append(text)
    return "\n".join(texts), notes + collection.notes
