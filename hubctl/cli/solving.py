"""The commands that solve: run, solve and export."""

import json
import math
import re
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Argument, Option

from hubctl.cli.output import ExitStatus, say, say_notes
from hubctl.cli.settings import Pairs, SettingsFile, given_settings
from hubctl.core.errors import InputError
from hubctl.core.notes import plain_notes
from hubctl.core.text import abridged

if TYPE_CHECKING:
    from hubctl.solving.result import Result
    from hubctl.study.config.document import Config
    from hubctl.study.plan import Plan

MOST_WORKERS_AHEAD = 4  # before it is known how many cases there are to solve

Instance = Annotated[str, Argument(help="A benchmark's name, or a folder, file or description.")]

# The forms of an answer, which `solve` and `evaluate` both offer.
AsJson = Annotated[bool, Option("--json", help="Print one JSON object.")]
RoutesFile = Annotated[Path | None, Option(help="Write the routes to this CSV file.")]
PlotFile = Annotated[Path | None, Option(help="Draw the map in this PNG, SVG or PDF.")]
GeoJsonFile = Annotated[Path | None, Option(help="Write the network to this GeoJSON file.")]
WorkbookFile = Annotated[Path | None, Option(help="Write the answer to this .xlsx file.")]
ReportFile = Annotated[Path | None, Option(help="Write one page with the map to this .html file.")]


def run(
    context: typer.Context,
    words: Annotated[list[str], Argument(metavar="CONFIG... [KEY=VALUE]...")],
    settings_file: SettingsFile = None,
    out: Annotated[Path, Option(help="Where each config's folder goes.")] = Path("results"),
    jobs: Annotated[
        int | None, Option(min=1, help="Cases at once. Default: cores / threads.")
    ] = None,
    dry_run: Annotated[bool, Option("--dry-run", help="Check and list the cases only.")] = False,
    fresh: Annotated[bool, Option("--fresh", help="Solve stored cases again.")] = False,
    fail_fast: Annotated[bool, Option("--fail-fast", help="Stop at the first failure.")] = False,
    minutes: Annotated[
        float | None, Option(min=0, help="Start no more of a config's cases after this long.")
    ] = None,
    scheduler: Annotated[str | None, Option(help="The address of a Dask scheduler.")] = None,
    certify: Annotated[
        bool, Option("--certify", help="Write a certificate for each proven case.")
    ] = False,
) -> None:
    """Solve the cases of configs, and write their results and tables."""
    if not dry_run and scheduler is None:
        start_workers(context, jobs or MOST_WORKERS_AHEAD)

    from hubctl.api.certifying import require_all_covered
    from hubctl.api.run_files import check_run_folders
    from hubctl.api.running import prepare, run_plans
    from hubctl.cli.progress import Display

    pairs = [word for word in words if _is_override(word)]
    paths = [Path(word) for word in words if word not in pairs]
    if not paths:
        raise InputError("name at least one config")
    with given_settings(pairs, settings_file) as overrides:
        plans = prepare(paths, overrides, is_dry=dry_run)
    _say_notes_of(plans)
    if dry_run:
        if certify:
            require_all_covered(plans)
        check_run_folders(plans, out)
        for plan in plans:
            _list_cases(plan.config)
        return

    session = run_plans(
        plans,
        out,
        Display(),
        jobs=jobs,
        fresh=fresh,
        scheduler=scheduler,
        fail_fast=fail_fast,
        certify=certify,
        budget=math.inf if minutes is None else 60 * minutes,
    )
    if session.interrupted.is_set():
        say("Interrupted. Run the same command to go on.")
        raise typer.Exit(ExitStatus.INTERRUPTED)
    if session.has_failed:
        raise typer.Exit(ExitStatus.FAILED)


def start_workers(context: typer.Context, count: int = 1) -> None:
    """Start workers before a command's imports, so that theirs take no further time."""
    from hubctl.core.machine import usable_cores
    from hubctl.study.workers.launching import started_ahead

    context.with_resource(started_ahead(min(count, usable_cores(), MOST_WORKERS_AHEAD)))


def _is_override(word: str) -> bool:
    return re.match(r"\w*=", word) is not None and not Path(word).is_file()


def _say_notes_of(plans: "list[Plan]") -> None:
    """Print the notes on the configs, and then those on their data."""
    say_notes(note for plan in plans for note in plan.config.notes)
    cases = [entry.case for plan in plans for entry in plan.entries]
    has_several_instances = len({case.settings.instance for case in cases}) > 1
    notes = []
    for case in cases:
        place = f" (in {case.settings.instance})" if has_several_instances else ""
        notes += [type(note)(note + place) for note in case.notes]  # a warning stays one
    say_notes(notes)


def _list_cases(config: "Config") -> None:
    from hubctl.core.text import tidy
    from hubctl.study.plan import axes_of, label_of

    points = config.points()
    print(f"{config.name}: {len(points)} cases")
    for number, point in enumerate(points, start=1):
        label = label_of(axes_of(point), point.values["instance"])
        print(f"{number:5} {tidy(label)}")


def solve(
    context: typer.Context,
    instance: Instance,
    pairs: Pairs = None,
    settings_file: SettingsFile = None,
    as_json: AsJson = False,
    routes: RoutesFile = None,
    plot: PlotFile = None,
    geojson: GeoJsonFile = None,
    workbook: WorkbookFile = None,
    report: ReportFile = None,
    certificate: Annotated[
        Path | None, Option(help="Write a proof that others can check to this .json file.")
    ] = None,
    baseline: Annotated[
        Path | None,
        Option(metavar="FILE", help="Today's network, to price and set beside the answer."),
    ] = None,
    compare: Annotated[
        bool,
        Option(
            "--compare",
            help="Price the given hubs, links and allocations against the free optimum.",
        ),
    ] = False,
    alternatives: Annotated[
        int | None, Option(metavar="K", help="Find the K best sets of hubs.")
    ] = None,
    explain: Annotated[
        float, Option(metavar="SECONDS", help="The time for finding out why a case is infeasible.")
    ] = 30,
) -> None:
    """Solve one case on all cores, and explain the answer."""
    start_workers(context)

    from hubctl.api.asking import Questions
    from hubctl.api.certifying import CertificateFile
    from hubctl.cli.answer_files import AnswerFiles
    from hubctl.cli.watching import supervised
    from hubctl.core.machine import usable_cores
    from hubctl.solving.pricing.baseline import BASELINE

    with given_settings(pairs, settings_file) as settings:
        in_settings = settings.pop(BASELINE, None)
        questions = Questions.about(
            instance,
            {"threads": usable_cores()} | settings,
            baseline or in_settings,
            alternatives=alternatives,
            compare=compare,
            explain=explain,
        )
    case = questions.case
    files = AnswerFiles(routes=routes, plot=plot, geojson=geojson, workbook=workbook, report=report)
    proof = CertificateFile(certificate, case) if certificate else None
    # The answer in words shows the warnings itself.
    notes = case.notes if as_json else plain_notes(case.notes)
    say_notes(notes + files.check(case.network, [proof.output] if proof else []))

    with supervised() as solve_case:
        findings = questions.answered(solve_case)
        attempt = proof.attempt(findings.answer.result, solve_case) if proof else None
    shown = json.dumps(findings.to_json()) if as_json else findings.to_text()
    try:  # a closed pipe must not cost the files, nor a full disk the answer
        say_notes(files.write(findings))
        if proof and attempt:
            say_notes(proof.write(attempt))
    finally:
        print(shown)

    results = [answer.result for answer in findings.answers]
    # The answer in words also shows the first message.
    _say_messages(results if as_json else results[1:])
    if findings.baseline:
        results.append(findings.baseline.today.result)
    raise typer.Exit(max(exit_status(results), _exit_status_of_proof(attempt)))


def _say_messages(results: "list[Result]") -> None:
    for message in dict.fromkeys(result.message for result in results):
        if message:
            say(abridged(message))


def exit_status(results: "list[Result]") -> ExitStatus:
    from hubctl.core.control import Status

    statuses = {result.status for result in results}
    if Status.INTERRUPTED in statuses:
        return ExitStatus.INTERRUPTED
    if Status.FAILED in statuses:
        return ExitStatus.FAILED
    return ExitStatus.SUCCESS


def _exit_status_of_proof(attempt: "Result | None") -> ExitStatus:
    from hubctl.solving.result import Certified

    if attempt is None or isinstance(attempt, Certified):
        return ExitStatus.SUCCESS
    return max(exit_status([attempt]), ExitStatus.FAILED)


def export(
    instance: Instance,
    output: Annotated[Path, Option("--output", "-o", help="An .lp or .mps file.")],
    pairs: Pairs = None,
    settings_file: SettingsFile = None,
) -> None:
    """Write one case's MILP for another solver."""
    from hubctl import api

    with given_settings(pairs, settings_file) as settings:
        api.export(instance, output, **settings)
    say(f"Wrote {output}")
