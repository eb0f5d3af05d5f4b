import os
import signal

import pytest

from hubctl.data.benchmarks import downloads
from hubctl.methods.common.compilation import make_ready
from tests.methods.kernels import all_kernels


def pytest_configure(config):
    """Compile all kernels before a parallel run, in which tests would wait for each other's."""
    if getattr(config.option, "numprocesses", None):
        make_ready(all_kernels())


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
