"""The command that prices a given network."""

import json
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument

from hubctl.cli.output import say_notes
from hubctl.cli.settings import Pairs, SettingsFile, given_settings
from hubctl.cli.solving import (
    AsJson,
    GeoJsonFile,
    Instance,
    PlotFile,
    ReportFile,
    RoutesFile,
    WorkbookFile,
    exit_status,
    start_workers,
)
from hubctl.core.notes import plain_notes


def evaluate(
    context: typer.Context,
    instance: Instance,
    file: Annotated[
        Path, Argument(help="An earlier answer's JSON or workbook, or a table of node and hub.")
    ],
    pairs: Pairs = None,
    settings_file: SettingsFile = None,
    as_json: AsJson = False,
    routes: RoutesFile = None,
    plot: PlotFile = None,
    geojson: GeoJsonFile = None,
    workbook: WorkbookFile = None,
    report: ReportFile = None,
) -> None:
    """Cost a given network, and list the limits that it breaks."""
    start_workers(context)

    from hubctl.api.evaluating import Evaluation
    from hubctl.cli.answer_files import AnswerFiles
    from hubctl.cli.watching import supervised
    from hubctl.core.machine import usable_cores

    with given_settings(pairs, settings_file) as settings:
        evaluation = Evaluation.of(instance, file, {"threads": usable_cores()} | settings)
    case = evaluation.case
    files = AnswerFiles(routes, plot, geojson, workbook, report)
    inputs = replace(case.network, origin=case.network.origin.with_files(file))
    notes = case.notes if as_json else plain_notes(case.notes)
    say_notes([*notes, *evaluation.notes, *files.check(inputs)])
    with supervised() as solve_case:
        findings = evaluation.findings(partial(solve_case, "Pricing"))
    try:  # a closed pipe must not cost the files, nor a full disk the answer
        say_notes(files.write(findings))
    finally:
        print(json.dumps(findings.to_json()) if as_json else findings.to_text())
    raise typer.Exit(exit_status([findings.answer.result]))
