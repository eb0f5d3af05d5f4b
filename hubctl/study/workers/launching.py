"""Start worker processes. This module imports little, so a command can start some before it loads.

The standard pools cannot end one task, nor the solver that it started, so each worker is a plain
subprocess with a process group of its own.
"""

import os
import signal
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from hubctl.core.machine import import_paths, kill_children

_ONE_THREAD = dict.fromkeys(("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"), "1")
_LIKELIEST_METHOD = "hubctl.methods.lagrangian.design.solve"


class Launched:
    """A worker process, with the folder for its temporary files."""

    def __init__(self, *preloaded: str) -> None:
        """It imports the `preloaded` modules before it takes a case."""
        self._scratch = TemporaryDirectory(prefix="hubctl-", ignore_cleanup_errors=True)
        scratch = self._scratch.name
        self.error_log = Path(scratch, "stderr.log")
        self.solver_log = Path(scratch, "solver.log")
        with self.error_log.open("wb") as errors:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-m", "hubctl.study.workers.program", scratch, *preloaded],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=errors,
                env=_ONE_THREAD | os.environ | {"TMPDIR": scratch, "PYTHONPATH": import_paths()},
                start_new_session=True,
            )

    def end(self) -> None:
        """End the process, with any solver that it started, and remove its folder."""
        with suppress(ProcessLookupError, PermissionError, psutil.Error):
            if os.name == "posix":
                os.killpg(self.process.pid, signal.SIGKILL)
            else:
                kill_children(self.process.pid)
        self.process.kill()
        self.process.wait()
        self._scratch.cleanup()


_spares: list[Launched] = []


def launch() -> Launched:
    """A worker that has been started ahead, or else a new one."""
    try:
        return _spares.pop()
    except IndexError:  # another thread could take the last between a check and the pop
        return Launched()


@contextmanager
def started_ahead(count: int) -> Iterator[None]:
    """Let so many workers load while this process does. Those that find no use end with it."""
    try:
        with suppress(OSError):  # it is reported if it happens again for a case
            _spares.extend(Launched(_LIKELIEST_METHOD) for _ in range(count))
        yield
    finally:
        while _spares:
            spare = _spares.pop()
            with spare.process:  # closes its pipes
                spare.end()
