import os

import pytest

from hubctl.network import downloads


@pytest.fixture(autouse=True, scope="session")
def never_online(tmp_path_factory):
    """No test may try the real download addresses, or touch the user's cache."""
    os.environ["HUBCTL_CACHE"] = str(tmp_path_factory.mktemp("cache"))
    os.environ.setdefault("HUBCTL_DATA", str(tmp_path_factory.mktemp("no-data")))


@pytest.fixture
def benchmark_data():
    if not all(map(downloads.is_present, downloads.checksums())):
        pytest.skip("the AP and Turkish data are absent; point HUBCTL_DATA at them")
