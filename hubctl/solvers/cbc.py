"""The CBC that comes with PuLP, as a child process that never outlives its caller's interest."""

import os
import re
import signal
import subprocess
from contextlib import suppress
from pathlib import Path

import numpy as np
import pulp

from hubctl.core import case_clock
from hubctl.core.arrays import Vector
from hubctl.core.clock import GLANCE, PATIENCE, Stopped
from hubctl.core.control import Control, Status
from hubctl.core.errors import SolverError
from hubctl.solvers.linear import Linear, Request, Solved
from hubctl.solvers.mps import mps_file

LOG_ROUNDING = 1e-3  # the most that the bound in the log is off by

# A saved solution has two counts and the objective, then the rows and their duals, then the values.
HEADER_BYTES = 16


def solve(request: Request) -> Solved:
    program = request.program
    with mps_file(program) as path:
        log = request.control.log or path.with_suffix(".log")
        _run([path.name, *_options(request)], path.parent, log, request.control)
        text = log.read_text(errors="replace")
        values = _read_values(path.parent / "values", program)
    return _read_log(text, values, request)


def _read_values(saved: Path, program: Linear) -> Vector:
    """The columns' values in CBC's binary solution file. Empty if it wrote none."""
    if not saved.exists():
        return np.zeros(0)
    numbers = np.fromfile(saved, offset=HEADER_BYTES)
    first = 2 * len(program.least)
    return numbers[first : first + len(program.cost)]


def _read_log(text: str, values: Vector, request: Request) -> Solved:
    """How the solve ended. CBC tells its status and its bound nowhere but in its log."""
    control = request.control
    cost = request.program.cost
    result_line = re.search(r"^Result - (.*)", text, re.MULTILINE)
    result = result_line[1] if result_line else ""
    bound_line = re.search(r"^Lower bound:\s+(\S+)", text, re.MULTILINE)
    bound = float(bound_line[1]) - LOG_ROUNDING if bound_line else None

    is_optimal_lp = not result and "\nOptimal objective" in text
    if result.startswith("Optimal") or is_optimal_lp:
        objective = float(cost @ values)
        within_gap = objective - control.gap * abs(objective)
        bound = objective if bound is None else max(bound, within_gap)
        return Solved(Status.OPTIMAL, objective=objective, bound=bound, values=values)
    # When time runs out in preprocessing, CBC claims infeasibility.
    if result.startswith(("Stopped", "User")) or control.expired:
        status = control.status(proven=False)
        if "Objective value:" in text and len(values):
            return Solved(status, objective=float(cost @ values), bound=bound, values=values)
        return Solved(status, bound=bound)
    if "infeasible" in (result or text).lower():
        return Solved(Status.INFEASIBLE)
    raise SolverError(f"CBC: {result or 'no result in its log'}")


def _options(request: Request) -> list[str]:
    """The words of CBC's command line that follow the model's file."""
    control = request.control
    options: dict[str, object] = {
        "ratioGap": control.gap,
        "allowableGap": 1e-9,
        "increment": 1e-9,
        "integerTolerance": request.tolerance,
        "primalTolerance": request.tolerance,
    }
    if control.deadline < np.inf:
        options |= {"timeMode": "elapsed", "seconds": max(request.seconds, 0.01)}
    if control.threads > 1:
        options["threads"] = min(control.threads, 99)  # its hundreds choose a kind of search
    if request.careful:
        options |= {"presolve": "off", "preprocess": "off"}
    words = []
    for name, value in options.items():
        words += [f"-{name}", str(value)]
    return [*words, "-solve", "-saveSolution", "values"]


def _run(arguments: list[str], folder: Path, log: Path, control: Control) -> None:
    """Run CBC until it ends, or the control expires.

    On SIGINT, CBC writes what it has; but not in every phase, and not on Windows.
    """
    command = [pulp.PULP_CBC_CMD.pulp_cbc_path, *arguments]
    with log.open("w") as output:
        try:
            cbc = subprocess.Popen(
                command, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )
        except OSError as error:
            raise SolverError(f"CBC could not be started: {error}") from error
    try:
        while not control.stop.is_set() and case_clock.now() < control.deadline + PATIENCE / 2:
            with suppress(subprocess.TimeoutExpired):
                cbc.wait(GLANCE)
                break
        if cbc.poll() is None and os.name == "posix":
            cbc.send_signal(signal.SIGINT)
            with suppress(subprocess.TimeoutExpired):
                cbc.wait(PATIENCE)
    finally:
        cbc.kill()
        cbc.wait()
    if cbc.returncode and control.expired:
        raise Stopped
    if cbc.returncode:
        raise SolverError(f"CBC ended with exit code {cbc.returncode}")
