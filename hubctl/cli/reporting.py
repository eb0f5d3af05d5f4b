"""The commands that read stored runs: table, verify, plot and report."""

import re
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

from hubctl.cli.output import say
from hubctl.errors import InputError

Runs = Annotated[list[Path], Argument(metavar="PATH...", help="Runs' folders, or their configs.")]


def table(
    paths: Runs,
    format: Annotated[str, Option(help="text, csv, latex or markdown.")] = "text",
    compare: Annotated[bool, Option("--compare", help="Set against published values.")] = False,
) -> None:
    """Print the table of stored runs."""
    from hubctl import api

    print("\n".join([api.table(path, format=format, compare=compare) for path in paths]), end="")


def verify(paths: Runs) -> None:
    """Check and re-cost stored solutions."""
    from hubctl.api.checking import verdicts

    has_faults = False
    for path in paths:
        found = list(verdicts(path))
        for fault in filter(None, found):
            has_faults = True
            say(f"error: {fault}")
        print(f"{path}: {found.count('')} of {len(found)} cases verified")
    raise typer.Exit(int(has_faults))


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
) -> None:
    """Draw maps and curves of stored runs. KEY=VALUE picks cases."""
    from hubctl.experiment.config import parse_overrides
    from hubctl.report.gallery import draw_run

    pairs = [word for word in words if re.match(r"\w+=", word) and not Path(word).exists()]
    paths = [Path(word) for word in words if word not in pairs]
    if not paths:
        raise InputError("name at least one run")
    if len(paths) > 1 and output and output.suffix:
        raise InputError("several runs need a folder as --output")
    for path in paths:
        for written in draw_run(path, parse_overrides(pairs), kind, format, output, x, y):
            print(written)


def report(
    path: Annotated[Path, Argument(help="A run's folder, or its config.")],
    output: Annotated[
        Path | None, Option("--output", "--out", "-o", help="Default: report.html in the run.")
    ] = None,
) -> None:
    """Write one self-contained HTML page for a stored run."""
    from hubctl.report.page import write_page

    print(write_page(path, output))
