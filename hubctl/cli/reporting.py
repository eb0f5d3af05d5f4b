"""The commands that read stored runs: table, verify, plot and report."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from hubctl.cli.output import ExitStatus, say, say_notes
from hubctl.core.errors import InputError

if TYPE_CHECKING:
    from hubctl.api.checking import Verdicts
    from hubctl.report.run_collection import RunCollection

Runs = Annotated[
    list[Path], Argument(metavar="PATH...", help="Runs, their configs, or folders of runs.")
]


def table(
    paths: Runs,
    format: Annotated[str, Option(help="text, csv, latex or markdown.")] = "text",
    compare: Annotated[bool, Option("--compare", help="Set against published values.")] = False,
    label: Annotated[str | None, Option(help="The LaTeX label. Default: tab:NAME.")] = None,
) -> None:
    """Print the table of stored runs."""
    from hubctl.api.tables import ONE_LABEL, tables
    from hubctl.report.run_collection import find_runs
    from hubctl.report.runs import open_run

    if label is not None and len(paths) > 1:
        raise InputError(ONE_LABEL)
    texts = []
    notes_on_paths = []
    for path in paths:
        text, notes = tables(path, format, compare=compare, label=label)
        texts.append(text)
        notes_on_paths += notes
    print("\n".join(texts), end="", flush=True)

    # The notes come last, or they would scroll away.
    runs = (open_run(run) for path in paths for run in find_runs(path).runs)
    say_notes(note for run in runs for note in run.notes())
    say_notes(notes_on_paths)


def verify(paths: Runs) -> None:
    """Check and re-cost stored solutions, and check their certificates or a single one."""
    from hubctl.api.checking import verdicts_by_run

    has_faults = False
    notes = []
    for path in paths:
        for verdicts in verdicts_by_run(path):
            for fault in verdicts.faults:
                has_faults = True
                say(f"error: {fault}")
            total = verdicts.sound_cases + len(verdicts.faults)
            checked = "cases verified" if verdicts.has_solutions else "rows checked"
            print(f"{verdicts.run}: {verdicts.sound_cases} of {total} {checked}", flush=True)
            for line in _about_bounds(verdicts):
                print(f"  {line}", flush=True)
            notes += verdicts.notes
    say_notes(notes)
    if has_faults:
        raise typer.Exit(ExitStatus.FAILED)


def _about_bounds(verdicts: "Verdicts") -> Iterator[str]:
    from hubctl.core.text import number_ranges

    if verdicts.proven is not None:
        value, bound = verdicts.proven
        if value is None or bound is None:
            yield "checked: there is no network"
        else:
            yield f"bound checked: {float(bound):,.10g}, and the network has {float(value):,.10g}"
    for how, numbers in ("checked", verdicts.checked_bounds), ("trusted", verdicts.trusted_bounds):
        if len(numbers) == 1:
            yield f"bound {how}: case {numbers[0]}"
        elif numbers:
            yield f"bounds {how}: cases {number_ranges(numbers)}"


def plot(
    words: Annotated[list[str], Argument(metavar="PATH... [KEY=VALUE]...")],
    kind: Annotated[str | None, Option(help="map, sweep, bounds, convergence or profile.")] = None,
    format: Annotated[str, Option(help="png, svg or pdf.")] = "png",
    output: Annotated[
        Path | None,
        Option("--output", "--out", "-o", help="A folder, or a file for a single figure."),
    ] = None,
    x: Annotated[str | None, Option("--x", help="The swept setting of a curve.")] = None,
    y: Annotated[str, Option("--y", help="The measure of a curve.")] = "objective",
    dpi: Annotated[int, Option(min=10, max=1200, help="Dots per inch of a PNG.")] = 300,
) -> None:
    """Draw maps and curves of stored runs. KEY=VALUE picks cases."""
    from hubctl.report.figures.gallery import NothingToDraw, pictures_of, save_pictures
    from hubctl.report.run_collection import find_runs
    from hubctl.study.config.overrides import parse_overrides

    pairs = [word for word in words if _is_condition(word)]
    paths = list(dict.fromkeys(Path(word) for word in words if word not in pairs))
    if not paths:
        raise InputError("name at least one run")
    collections = [find_runs(path) for path in paths]
    conditions = parse_overrides(pairs)
    are_several = _are_several_runs(collections)
    is_one_file = output is not None and output.suffix != "" and not output.is_dir()
    if is_one_file and (are_several or len(paths) > 1):
        raise InputError("several runs need a folder as --output")

    pictures = []
    notes = []
    for collection in collections:
        reasons_to_skip = []
        for run in collection.runs:
            try:
                pictures += pictures_of(
                    run, conditions, kind, format, output, x, y, in_own_folder=are_several
                )
            except NothingToDraw as reason:
                reasons_to_skip.append(str(reason))
        if len(reasons_to_skip) == len(collection.runs):
            raise InputError(reasons_to_skip[0])
        notes += reasons_to_skip + collection.notes
    for written in save_pictures(pictures, dpi):
        print(written)
    say_notes(notes)


def _is_condition(word: str) -> bool:
    return re.match(r"\w+=", word) is not None and not Path(word).exists()


def _are_several_runs(collections: "list[RunCollection]") -> bool:
    """Whether the paths name a folder of runs, or several runs. A case file counts as its run."""
    from hubctl.report.runs import open_run

    runs = [open_run(run) for collection in collections for run in collection.runs]
    folders = {run.store.folder.resolve() for run in runs}
    return len(folders) > 1 or any(collection.is_folder for collection in collections)


def report(
    path: Annotated[Path, Argument(help="A run's folder, its config, or a folder of runs.")],
    output: Annotated[
        Path | None,
        Option("--output", "--out", "-o", help="Default: report.html, or a folder's index.html."),
    ] = None,
    workbook: Annotated[
        Path | None, Option(help="Also write one run's cases to this .xlsx file.")
    ] = None,
) -> None:
    """Write one self-contained HTML page for each stored run, and an index of several."""
    from hubctl.report.html.run_page import write_report
    from hubctl.report.run_collection import find_runs
    from hubctl.report.runs import open_run

    collection = find_runs(path)
    if workbook:
        from hubctl.report.export.run_workbook import write_run_workbook  # slow to import

        if collection.is_folder:
            raise InputError(f"{path} is a folder of runs; --workbook takes one of them")
        write_run_workbook(open_run(path), workbook)
    print(write_report(collection, output))
    say_notes(collection.notes)
