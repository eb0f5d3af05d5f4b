import json
import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest

import hubctl
from tests.support import command, wait_for

pytest.importorskip("distributed")

CONFIG = """
instance: net
revenue: 900
link_cost: 100000
allocation: single
grid:
  alpha: [0.5, 0.6, 0.7, 0.8, 0.9, 1]
"""


def test_a_cluster_that_loses_a_worker_gives_the_local_results(tmp_path):
    assert command("init", tmp_path / "client").returncode == 0
    config = tmp_path / "client/study.yaml"
    config.write_text(CONFIG.replace("net", "instances/example"))
    (tmp_path / "elsewhere").mkdir()
    with ExitStack() as stack:

        def start(*words):
            line = [sys.executable, "-m", *map(str, words)]
            process = psutil.Popen(
                line,
                cwd=tmp_path / "elsewhere",
                stdout=subprocess.DEVNULL,
                stderr=subprocess.DEVNULL,
            )
            stack.callback(process.wait)
            stack.callback(lambda: process.poll() is None and process.kill())
            return process

        contact = tmp_path / "scheduler.json"
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        start("dask", "scheduler", *local, "--port", 0, "--scheduler-file", contact)
        address = json.loads(wait_for(lambda: contact.exists() and contact.read_text()))["address"]
        doomed, _ = (
            start("dask", "worker", address, *local, "--no-nanny", "--nthreads", 1)
            for _ in range(2)
        )
        run = start("hubctl", "run", config, "--scheduler", address, "--out", tmp_path / "remote")
        wait_for(doomed.children)  # it has taken a case
        doomed.kill()
        assert run.wait(200) == 0
    remote, near = (hubctl.run(config, out=tmp_path / name) for name in ("remote", "near"))
    assert [result.solution for result in remote] == [result.solution for result in near]
    assert hubctl.verify(tmp_path / "remote/study") == []


def test_a_bad_address_is_bad_input(tmp_path):
    (tmp_path / "one.yaml").write_text("{instance: cab5, revenue: 1, alpha: 1, hub_cost: 1}")
    with pytest.raises(hubctl.InputError, match="no Dask scheduler answers"):
        hubctl.run(tmp_path / "one.yaml", out=tmp_path, scheduler="nonsense://127.0.0.1:1")
