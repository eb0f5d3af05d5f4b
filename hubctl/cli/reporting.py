"""The commands that read stored runs: table, verify, plot and report."""

import re
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from hubctl.cli.output import say, say_notes
from hubctl.core.errors import InputError

Runs = Annotated[
    list[Path], Argument(metavar="PATH...", help="Runs, their configs, or folders of runs.")
]


def table(
    paths: Runs,
    format: Annotated[str, Option(help="text, csv, latex or markdown.")] = "text",
    compare: Annotated[bool, Option("--compare", help="Set against published values.")] = False,
) -> None:
    """Print the table of stored runs."""
    from hubctl.api.tables import tables
    from hubctl.report.run_collection import find_runs
    from hubctl.report.runs import open_run

    found = [tables(path, format, compare=compare) for path in paths]
    print("\n".join(text for text, _ in found), end="", flush=True)
    # Last, or they would scroll away.
    runs = (open_run(run) for path in paths for run in find_runs(path).runs)
    say_notes(note for run in runs for note in run.notes())
    say_notes(note for _, notes in found for note in notes)


def verify(paths: Runs) -> None:
    """Check and re-cost stored solutions."""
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
            notes += verdicts.notes
    say_notes(notes)
    raise typer.Exit(1 if has_faults else 0)


def plot(
    words: Annotated[list[str], Argument(metavar="PATH... [KEY=VALUE]...")],
    kind: Annotated[str | None, Option(help="map, sweep or bounds. Default: all.")] = None,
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
    from hubctl.report.runs import open_run
    from hubctl.study.config.overrides import parse_overrides

    pairs = [word for word in words if re.match(r"\w+=", word) and not Path(word).exists()]
    paths = list(dict.fromkeys(Path(word) for word in words if word not in pairs))
    if not paths:
        raise InputError("name at least one run")
    shelves, conditions = [find_runs(path) for path in paths], parse_overrides(pairs)
    # Case files of one run count as that run.
    runs = {open_run(run).store.folder.resolve() for shelf in shelves for run in shelf.runs}
    are_several = len(runs) > 1 or any(shelf.is_folder for shelf in shelves)
    if output and output.suffix and not output.is_dir() and (are_several or len(paths) > 1):
        raise InputError("several runs need a folder as --output")
    pictures, notes = [], []
    for shelf in shelves:
        skipped = []
        for run in shelf.runs:
            try:
                pictures += pictures_of(
                    run, conditions, kind, format, output, x, y, in_own_folder=are_several
                )
            except NothingToDraw as reason:
                skipped.append(str(reason))
        if len(skipped) == len(shelf.runs):
            raise InputError(skipped[0])
        notes += [*skipped, *shelf.notes]
    for written in save_pictures(pictures, dpi):
        print(written)
    say_notes(notes)


def report(
    path: Annotated[Path, Argument(help="A run's folder, its config, or a folder of runs.")],
    output: Annotated[
        Path | None,
        Option("--output", "--out", "-o", help="Default: report.html, or a folder's index.html."),
    ] = None,
) -> None:
    """Write one self-contained HTML page for each stored run, and an index of several."""
    from hubctl.report.html.run_page import write_report
    from hubctl.report.run_collection import find_runs

    shelf = find_runs(path)
    print(write_report(shelf, output))
    say_notes(shelf.notes)
