import subprocess
import sys

from hubctl.study.workers import launching
from hubctl.study.workers.launching import launch, started_ahead


def test_a_worker_that_was_started_ahead_is_used_and_a_spare_one_ends():
    with started_ahead(2):
        used, spare = launching._spares[1], launching._spares[0]
        assert launch() is used
    assert spare.process.poll() is not None and not spare.error_log.parent.exists()
    assert used.process.poll() is None
    with used.process:
        used.end()


def imported_by(code, modules):
    """Those of the modules that are loaded after this code has run in a new process."""
    program = f"import sys\n{code}\nprint(*(name for name in {modules} if name in sys.modules))"
    return subprocess.check_output([sys.executable, "-c", program], text=True).split()


def test_workers_can_be_started_before_the_heavy_imports():
    assert not imported_by("import hubctl.study.workers.launching", ["numpy", "pydantic"])


def test_a_worker_loads_nothing_slow_that_a_small_case_can_do_without():
    code = "import hubctl.study.workers.worker, hubctl.methods.lagrangian.design.solve"
    assert not imported_by(code, ["scipy.sparse", "scipy.linalg", "scipy.optimize", "pandas"])
