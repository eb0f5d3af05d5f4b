"""The CBC that comes with PuLP, as a child process that never outlives its caller's interest."""

import os
import re
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

import numpy as np
import pulp

from hubctl.errors import SolverError
from hubctl.solvers.clock import GLANCE, PATIENCE, Stopped
from hubctl.solvers.control import Control, Status
from hubctl.solvers.linear import Request, Solved
from hubctl.solvers.mps import mps_file

LOG_ROUNDING = 1e-3  # of the bound in the log


def solve(request: Request) -> Solved:
    program, control = request.program, request.control
    with mps_file(program) as path:
        folder, log = path.parent, control.log or path.with_suffix(".log")
        _run([path.name, *_options(request)], folder, log, control)
        text = log.read_text(errors="replace")
        saved = folder / "values"  # two counts and the objective; rows and their duals; columns
        numbers = np.fromfile(saved, offset=16) if saved.exists() else np.zeros(0)
    values = numbers[2 * len(program.least) :][: len(program.cost)]
    result = found[1] if (found := re.search(r"^Result - (.*)", text, re.MULTILINE)) else ""
    lower = re.search(r"^Lower bound:\s+(\S+)", text, re.MULTILINE)
    bound = float(lower[1]) - LOG_ROUNDING if lower else None
    if result.startswith("Optimal") or (not result and "\nOptimal objective" in text):
        value = float(program.cost @ values)
        proven = value if bound is None else max(bound, value - control.gap * abs(value))
        return Solved(Status.OPTIMAL, value, proven, values)
    # When time runs out in preprocessing, CBC claims infeasibility.
    if result.startswith(("Stopped", "User")) or control.expired:
        if "Objective value:" in text and len(values):
            return Solved(control.status(proven=False), float(program.cost @ values), bound, values)
        return Solved(control.status(proven=False), bound=bound)
    if "infeasible" in (result or text).lower():
        return Solved(Status.INFEASIBLE)
    raise SolverError(f"CBC: {result or 'no result in its log'}")


def _options(request: Request) -> list[str]:
    control = request.control
    options: dict[str, object] = {"ratioGap": control.gap, "allowableGap": 1e-9, "increment": 1e-9}
    options |= dict.fromkeys(("integerTolerance", "primalTolerance"), request.tolerance)
    if control.deadline < np.inf:
        options |= {"timeMode": "elapsed", "seconds": max(request.seconds, 0.01)}
    if control.threads > 1:
        options["threads"] = min(control.threads, 99)  # its hundreds choose a kind of search
    if request.careful:
        options |= {"presolve": "off", "preprocess": "off"}
    words = [word for name, value in options.items() for word in (f"-{name}", str(value))]
    return [*words, "-solve", "-saveSolution", "values"]


def _run(arguments: list[str], folder: Path, log: Path, control: Control) -> None:
    """On SIGINT, CBC writes what it has; but not in every phase, and not on Windows."""
    command = [pulp.PULP_CBC_CMD.pulp_cbc_path, *arguments]
    with log.open("w") as output:
        try:
            cbc = subprocess.Popen(
                command, cwd=folder, stdin=subprocess.DEVNULL, stdout=output, stderr=output
            )
        except OSError as error:
            raise SolverError(f"CBC could not be started: {error}") from error
    try:
        while not control.stop.is_set() and time.monotonic() < control.deadline + PATIENCE / 2:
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
