"""The public functions, which `hubctl` exports."""

import warnings
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from hubctl.api.arguments import StrPath
from hubctl.api.asking import Questions
from hubctl.api.certifying import CertificateFile
from hubctl.api.checking import WITHOUT_SOLUTIONS, verdicts_by_run
from hubctl.api.evaluating import Evaluation
from hubctl.api.formulating import formulate
from hubctl.api.loading import load_network
from hubctl.api.result import Result, with_findings
from hubctl.api.running import prepare, run_plans, single_case
from hubctl.api.tables import tables
from hubctl.core.control import Control
from hubctl.core.network import Network
from hubctl.methods import export as milp
from hubctl.report.run_collection import find_runs
from hubctl.report.runs import open_run
from hubctl.solving import result as stored
from hubctl.solving.cases import Case
from hubctl.solving.execute import execute
from hubctl.solving.own_rows.function import with_rows_of_function
from hubctl.study.session import Observer
from hubctl.study.store.outputs import Output, check_outputs
from hubctl.study.workers.incumbents import Relay

if TYPE_CHECKING:
    import pandas as pd

__all__ = [
    "Network",
    "Result",
    "evaluate",
    "export",
    "formulate",
    "load_network",
    "results",
    "run",
    "solve",
    "table",
    "verify",
]


def solve(
    instance: StrPath | Network,
    /,
    *,
    baseline: Any = None,
    alternatives: int | None = None,
    compare: bool = False,
    explain: float = 10.0,
    certificate: StrPath | None = None,
    **settings: Any,
) -> Result:
    """Solve and verify one case in this process. The settings are a config's keys.

    `alternatives` asks for so many of the best hub sets, and `compare` for the price of a choice of
    hubs, links or allocations. An infeasible case gets `explain` seconds to find its conflict.
    `baseline` is today's network, in any form that `evaluate` takes.
    `certificate` names a file for the proof of the answer.
    """
    questions = Questions.about(
        instance, settings, baseline, alternatives=alternatives, compare=compare, explain=explain
    )
    proof = None if certificate is None else CertificateFile(Path(certificate), questions.case)
    findings = questions.answered(_solve_here)
    if proof:
        _warn(proof.write(proof.attempt(findings.answer.result, _solve_here)))
    return with_findings(findings)


def evaluate(instance: StrPath | Network, /, network: Any, **settings: Any) -> Result:
    """Cost and verify a given network, with what it leaves open chosen at its best.

    It is a `Result`, a dict with `hubs` and optionally `allocation` and `links`, or a file: an
    earlier answer's JSON or workbook, or a table of `node` and `hub`. The status is `feasible`, or
    `violated` if there are `violations`.
    """
    evaluation = Evaluation.of(instance, network, settings)
    _warn(evaluation.notes)
    return with_findings(evaluation.findings(partial(_solve_here, "Pricing")))


def _solve_here(task: str, case: Case) -> stored.Result:
    """Solve a case in this process, without showing the progress of the task."""
    relay = Relay(case)
    result = execute(case, Control(publish=relay.publish))
    return relay.complete(result)


def export(instance: StrPath | Network, path: StrPath, /, **settings: Any) -> None:
    """Write a case's MILP to an .lp or .mps file."""
    from hubctl.solvers.export import write_model

    path = Path(path)
    case = single_case(instance, settings)
    check_outputs([Output(path, (".lp", ".mps"))], [case.network.origin])
    control = Control(memory_limit=case.settings.memory_limit)
    if case.settings.rows:
        model: Any = with_rows_of_function(case)
    else:
        model = milp.formulate(case.settings.model, case.pose(), control)
    path.parent.mkdir(parents=True, exist_ok=True)
    write_model(model, path)


def run(
    config: StrPath,
    /,
    *,
    out: StrPath = "results",
    jobs: int | None = None,
    fresh: bool = False,
    scheduler: str | None = None,
    certify: bool = False,
    **overrides: Any,
) -> list[Result]:
    """Run a config as `hubctl run` does, and return its results in the order of its grid."""
    (plan,) = prepare([Path(config)], overrides)
    session = run_plans(
        [plan], Path(out), Observer(), jobs=jobs, fresh=fresh, scheduler=scheduler, certify=certify
    )
    if session.interrupted.is_set():
        raise KeyboardInterrupt
    _warn(session.uncertified)
    done = open_run(Path(out, plan.config.name))
    return [with_findings(done.findings(row)) for row in done.stored()]


def table(
    path: StrPath, /, *, format: str = "text", compare: bool = False, label: str | None = None
) -> str:
    """The table of a run or of each run in a folder, or the comparison with published values."""
    text, notes = tables(Path(path), format, compare=compare, label=label)
    _warn(notes)
    return text


def results(path: StrPath, /) -> "pd.DataFrame":
    """The results.csv of a run or of all runs in a folder, typed, with each run's name in `run`."""
    from hubctl.report.tables.frame import to_frame

    collection = find_runs(Path(path))
    _warn(collection.notes)
    return to_frame(map(open_run, collection.runs))


def verify(path: StrPath, /) -> list[str]:
    """Check a run, a folder of runs, a case file or a certificate. Returns the faults, if any."""
    runs = list(verdicts_by_run(Path(path)))
    if not all(run.has_solutions for run in runs):
        _warn([WITHOUT_SOLUTIONS])
    return [fault for run in runs for fault in run.faults]


def _warn(notes: list[str]) -> None:
    for note in notes:
        warnings.warn(note, stacklevel=3)
