import os
import signal
import subprocess
import sys

import pytest

from hubctl.data.benchmarks import downloads
from hubctl.methods import METHODS

DESIGN = "lagrangian.design.solve"


def pytest_configure(config):
    """Compile the kernels in two halves at once. Otherwise each worker would compile them all."""
    if not getattr(config.option, "numprocesses", None):
        return
    modules = {method.module for methods in METHODS.values() for method in methods.values()}
    others = sorted(modules - {DESIGN})
    programs = (
        f"import hubctl.methods.{DESIGN} as design; design.compile_rare_kernels();"
        "design.grouped_relaxation()",
        "import " + ", ".join(f"hubctl.methods.{module}" for module in others),
    )
    for process in [subprocess.Popen([sys.executable, "-c", each]) for each in programs]:
        process.wait()


@pytest.fixture(autouse=True, scope="session")
def never_online(tmp_path_factory):
    """No test may try the real download addresses, or touch the user's cache."""
    os.environ["HUBCTL_CACHE"] = str(tmp_path_factory.mktemp("cache"))
    os.environ.setdefault("HUBCTL_DATA", str(tmp_path_factory.mktemp("no-data")))


@pytest.fixture(autouse=True, scope="session")
def hears_ctrl_c():
    """A shell's background job ignores SIGINT, and the tests that send it would never end."""
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def benchmark_data():
    if not all(map(downloads.is_present, downloads.checksums())):
        pytest.skip("the AP and Turkish data are absent; point HUBCTL_DATA at them")
