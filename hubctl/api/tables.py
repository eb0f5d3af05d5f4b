"""The tables of a run or of a folder of runs, as one text."""

from dataclasses import replace
from pathlib import Path

from hubctl.core.errors import InputError, suggest
from hubctl.report.presentation.schema import check_label
from hubctl.report.published.compare import build_comparison
from hubctl.report.run_collection import find_runs
from hubctl.report.runs import open_run
from hubctl.report.tables.build import build_table
from hubctl.report.tables.formats import FORMATS
from hubctl.study.store.files import to_csv

ONE_LABEL = "a label names one table; for several, give each config's `table` a `label`"


def tables(
    path: Path, file_format: str, *, compare: bool, label: str | None = None
) -> tuple[str, list[str]]:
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

    if label is not None:
        _check_label(label, table_count=len(runs))

    render = FORMATS[file_format].render
    is_brief = file_format == "latex"
    texts = []
    for run in runs:
        table = build_comparison(run, is_brief=is_brief) if compare else build_table(run)
        text = render(replace(table, label=label or table.label))
        if collection.is_folder and file_format == "csv":  # the other formats have titles
            text = to_csv([[run.name]]) + text
        texts.append(text)
    return "\n".join(texts), notes + collection.notes


def _check_label(label: str, table_count: int) -> None:
    if table_count > 1:
        raise InputError(ONE_LABEL)
    try:
        check_label(label)
    except ValueError as error:
        raise InputError(f"label: {error}, found '{label}'") from None
