import json
import os
import subprocess
import sys
from contextlib import ExitStack, closing
from functools import partial
from types import SimpleNamespace

import psutil
import pytest

import hubctl
from hubctl.study.workers.cluster import ClusterPool
from hubctl.study.workers.messages import News
from tests.study.workers.unruly import assert_holds_the_best, is_gone, unruly_case
from tests.support import ROOT, command, wait_for

distributed = pytest.importorskip("distributed")

CONFIG = """
instance: net
revenue: 900
link_cost: 100000
allocation: single
grid:
  alpha: [0.5, 0.6, 0.7, 0.8, 0.9, 1]
"""


@pytest.fixture
def cluster(tmp_path):
    """A scheduler, and a way to start its workers and clients where they see none of our files."""
    (tmp_path / "elsewhere").mkdir()
    with ExitStack() as stack:

        def start(*words, stderr=subprocess.DEVNULL):
            process = psutil.Popen(
                [sys.executable, "-m", *map(str, words)],
                cwd=tmp_path / "elsewhere",
                env=os.environ | {"PYTHONPATH": str(ROOT)},
                stdout=subprocess.DEVNULL,
                stderr=stderr,
                text=True,
            )
            stack.enter_context(process)
            stack.callback(lambda: process.poll() is None and process.kill())
            return process

        contact = tmp_path / "scheduler.json"
        local = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]
        scheduler = start("dask", "scheduler", *local, "--port", 0, "--scheduler-file", contact)
        address = json.loads(wait_for(lambda: contact.exists() and contact.read_text()))["address"]
        worker = partial(start, "dask", "worker", address, *local, "--no-nanny", "--nthreads", 1)
        yield SimpleNamespace(address=address, scheduler=scheduler, start=start, worker=worker)


def test_a_cluster_that_loses_a_worker_gives_the_local_results(tmp_path, cluster):
    assert command("init", tmp_path / "client").returncode == 0
    config = tmp_path / "client/study.yaml"
    config.write_text(CONFIG.replace("net", "instances/example"))
    doomed = cluster.worker()
    cluster.worker()
    out = tmp_path / "remote"
    run = cluster.start("hubctl", "run", config, "--scheduler", cluster.address, "--out", out)
    wait_for(doomed.children)  # it has taken a case
    doomed.kill()
    assert run.wait(200) == 0
    remote, near = (hubctl.run(config, out=tmp_path / name) for name in ("remote", "near"))
    assert [result.solution for result in remote] == [result.solution for result in near]
    assert hubctl.verify(tmp_path / "remote/study") == []


@pytest.mark.parametrize("ending", ["asked", "insisted", "worker lost", "scheduler lost"])
def test_the_best_network_comes_back_from_a_cluster(cluster, ending):
    worker = cluster.worker()
    begun = unruly_case("obey")
    queued = unruly_case("hang")
    with closing(ClusterPool(cluster.address, None)) as pool:
        pool.submit(begun, None)
        task = pool._running[begun.key]
        wait_for(lambda: task.incumbent and task.incumbent.hubs)
        pool.submit(queued, None)
        (solving,) = worker.children()
        if ending.endswith("lost"):
            (worker if ending == "worker lost" else cluster.scheduler).kill()
        if ending != "scheduler lost":
            pool.interrupt(insist=ending == "insisted")
        results = {}
        while len(results) < 2:
            if (event := pool.events.get(timeout=60)).kind is News.RESULT:
                results[event.key] = event.content
        assert (pool.failure is not None) == (ending == "scheduler lost")
    assert_holds_the_best(results[begun.key], "interrupted")
    assert results[begun.key].message == ("obeyed" if ending == "asked" else "")
    assert (results[queued.key].status, results[queued.key].solution) == ("interrupted", None)
    if ending == "scheduler lost":
        worker.kill()  # by itself, Dask would give up after half a minute
    wait_for(lambda: is_gone(solving))


def test_the_scheduler_keeps_nothing_of_a_run(cluster):
    cluster.worker()
    case = unruly_case("obey")
    with closing(ClusterPool(cluster.address, None)) as pool:
        pool.submit(case, None)
        wait_for(lambda: pool._running[case.key].incumbent)
        pool.interrupt(insist=False)
        wait_for(lambda: not pool._running)
    with distributed.Client(cluster.address) as client:
        assert not [topic for topic in client.get_events() if topic.startswith("hubctl")]
        wait_for(
            lambda: (
                not client.run_on_scheduler(
                    lambda dask_scheduler: list(dask_scheduler.extensions["queues"].queues)
                )
            )
        )


def test_a_lost_scheduler_ends_a_run_with_one_line(tmp_path, cluster):
    config = tmp_path / "one.yaml"
    config.write_text("{instance: cab5, revenue: 1, alpha: 1, hub_cost: 1}")
    words = "hubctl", "run", config, "--scheduler", cluster.address, "--out", tmp_path
    run = cluster.start(*words, stderr=subprocess.PIPE)
    assert "1 cases" in run.stderr.readline()
    cluster.scheduler.kill()
    said = run.stderr.read()
    assert run.wait(60) == 1
    assert "Traceback" not in said and "scheduler was lost" in said.splitlines()[-1]
    assert (tmp_path / "one/table.txt").exists()


def test_a_bad_address_is_bad_input(tmp_path):
    (tmp_path / "one.yaml").write_text("{instance: cab5, revenue: 1, alpha: 1, hub_cost: 1}")
    with pytest.raises(hubctl.InputError, match="no Dask scheduler answers"):
        hubctl.run(tmp_path / "one.yaml", out=tmp_path, scheduler="nonsense://127.0.0.1:1")


def test_an_own_method_runs_on_a_cluster(tmp_path, cluster):
    (tmp_path / "mine.py").write_text("def search(task):\n    return {'hubs': [4]}\n")
    config = tmp_path / "study.yaml"
    config.write_text("{instance: cab5, model: median, p: 1, alpha: 1, method: 'mine.py:search'}")
    cluster.worker()
    (result,) = hubctl.run(config, out=tmp_path / "out", scheduler=cluster.address)
    assert (result.status, result.hubs) == ("unproven", [4])
