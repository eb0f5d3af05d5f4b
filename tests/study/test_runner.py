"""Real runs, with real signals. Waits are generous: speed belongs to the benchmarks."""

import csv
import errno
import json
import os
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import pytest

import hubctl
from hubctl.api import running
from hubctl.study.session import Observer
from tests.study.workers.unruly import is_gone
from tests.support import ROOT, command, wait_for

QUICK = """
instance: cab6
normalize: true
revenue: 1500
hub_cost: 50
method: milp
grid:
  alpha: [0.2, 0.4, 0.6]
"""
# A quick case, then one that CBC cannot finish, then a quick one again.
STUCK = """
instance: cab12
normalize: true
revenue: 2000
alpha: 0.5
hub_cost: 20
link_cost: 5
method: milp
grid:
  kind:
    first: {candidates: [1]}
    stuck: {solver: cbc, allocation: single}
    last: {candidates: [2]}
"""


@pytest.fixture(autouse=True)
def in_own_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "quick.yaml").write_text(QUICK)
    (tmp_path / "stuck.yaml").write_text(STUCK)


def rows(name):
    with Path("results", name, "results.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def statuses(name):
    return [row["status"] for row in rows(name)]


@contextmanager
def stuck_run(*words):
    """Yields the run, its worker and the worker's CBC, once that is solving."""
    line = [sys.executable, "-m", "hubctl", "run", "stuck.yaml", "--jobs", "1", *words]
    with psutil.Popen(line, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as run:
        try:
            (cbc,) = wait_for(
                lambda: [p for p in run.children(recursive=True) if p.name() == "cbc"]
            )
            worker = cbc.parent()
            yield run, worker, cbc
            wait_for(lambda: is_gone(worker) and is_gone(cbc))
        finally:
            with suppress(psutil.NoSuchProcess):
                run.kill()


def test_a_run_resumes_and_holds_the_current_grid_only(tmp_path):
    first = hubctl.run("quick.yaml", jobs=1)
    assert [result.status for result in first] == ["optimal"] * 3
    written = {path: path.stat().st_mtime_ns for path in tmp_path.glob("results/quick/cases/*")}
    again = hubctl.run("quick.yaml", alpha=[0.4, 0.8], jobs=1)
    assert again[0] == first[1]
    assert [row["alpha"] for row in rows("quick")] == ["0.4", "0.8"]
    assert "status,objective,bound,gap,hubs,seconds" in ",".join(rows("quick")[0])
    assert rows("quick")[0]["gap_limit"] == "1e-06"
    assert all(path.stat().st_mtime_ns == stamp for path, stamp in written.items())
    hubctl.run("quick.yaml", fresh=True, jobs=1)
    assert all(path.stat().st_mtime_ns != stamp for path, stamp in written.items())
    assert "3 already solved" in command("run", "results/quick/config.yaml").stderr


def test_changed_data_is_solved_again_and_verified_without_it(tmp_path):
    shutil.copytree(ROOT / "instances/example", "net")
    (tmp_path / "own.yaml").write_text(
        "instance: net\nrevenue: 900\nalpha: 0.4\nmethod: milp\ncandidates: [1]"
    )
    (before,) = hubctl.run("own.yaml")
    nodes = tmp_path / "net/nodes.csv"
    nodes.write_text(
        nodes.read_text(encoding="utf-8").replace("1640000", "1630000"), encoding="utf-8"
    )
    assert hubctl.run("own.yaml")[0].objective == pytest.approx(before.objective + 10_000)
    shutil.rmtree("net")
    assert hubctl.verify("results/own") == []


def test_verify_finds_tampering_and_a_run_mends_damage(tmp_path):
    hubctl.run("quick.yaml", jobs=1)
    first, second, _ = (
        tmp_path / f"results/quick/cases/{row['case']}.json" for row in rows("quick")
    )
    record = json.loads(first.read_text())
    first.write_text(json.dumps(record | {"objective": record["objective"] + 1}))
    second.write_text("{")
    checked = command("verify", "results/quick")
    assert checked.returncode == 1
    assert checked.stdout == "results/quick: 1 of 3 cases verified\n  bound trusted: case 3\n"
    assert "objective is stored as" in checked.stderr and "damaged" in checked.stderr
    first.unlink()
    hubctl.run("quick.yaml", jobs=1)
    assert hubctl.verify("results/quick") == []
    first.write_text(json.dumps(record | {"format": 99}))
    with pytest.raises(hubctl.InputError, match="newer hubctl"):
        hubctl.run("quick.yaml")


def test_ctrl_c_leaves_no_solver_and_no_second_run_gets_in():
    with stuck_run() as (run, _, _):
        second = command("run", "stuck.yaml")
        assert (second.returncode, "another run" in second.stderr) == (2, True)
        run.send_signal(signal.SIGINT)
        assert run.wait(60) == 130
    assert statuses("stuck") == ["optimal", "interrupted"]
    assert "not run" in hubctl.table("results/stuck")
    assert rows("stuck")[1]["hubs"] and hubctl.verify("results/stuck") == []


def test_after_kill_9_the_next_run_goes_on():
    with stuck_run() as (run, _, _):
        run.kill()
    assert "2 cases, 1 already solved" in command("run", "stuck.yaml", "kind=first,last").stderr
    assert statuses("stuck") == ["optimal", "optimal"]


def test_a_dead_worker_fails_one_case_only():
    with stuck_run() as (run, worker, _):
        worker.kill()
        assert "the worker died" in run.stderr.read()
        assert run.wait(60) == 1
    assert statuses("stuck") == ["optimal", "failed", "optimal"]


def test_a_solver_that_overruns_is_stopped():
    with stuck_run("time_limit=4") as (run, _, cbc):
        cbc.suspend()
        assert run.wait(100) == 0
    assert statuses("stuck") == ["optimal", "time_limit", "optimal"]
    assert rows("stuck")[1]["hubs"] and hubctl.verify("results/stuck") == []


def test_an_interrupted_search_keeps_its_network():
    hard = "normalize=true revenue=2000 alpha=0.5 hub_cost=1 link_cost=0.5 allocation=single"
    line = [sys.executable, "-m", "hubctl", "solve", "cab100-60", *hard.split(), "--json"]
    with psutil.Popen(line, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as run:
        assert any("bound" in said for said in run.stderr)
        run.send_signal(signal.SIGINT)
        answer = json.load(run.stdout)
        assert (run.wait(60), answer["status"]) == (130, "interrupted")
    assert 0 < answer["objective"] < 0.999 * answer["bound"]


def test_a_full_disk_loses_nothing_finished(tmp_path, monkeypatch):
    def fsync(_):
        if list(tmp_path.glob("results/quick/cases/*.json")):
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))

    with monkeypatch.context() as patch, pytest.raises(OSError, match="No space"):
        patch.setattr(os, "fsync", fsync)
        hubctl.run("quick.yaml", jobs=1)
    assert not list(tmp_path.rglob("*.part"))
    assert "1 already solved" in command("run", "quick.yaml").stderr


def test_a_failed_case_does_not_stop_the_others():
    failing = command("run", "quick.yaml", "alpha=0.2", "memory_limit=1e-9,8", "--jobs", "1")
    assert (failing.returncode, statuses("quick")) == (1, ["failed", "optimal"])
    assert "Mem" in failing.stdout


def test_configs_beside_each_other_solve_shared_cases_once(tmp_path):
    shutil.copy("quick.yaml", "twin.yaml")
    assert (
        "twin: 3 cases, 3 already solved"
        in command("run", "quick.yaml", "twin.yaml", "--fresh").stderr
    )
    assert hubctl.verify("results/twin") == []


def test_sampled_numbers_do_not_depend_on_jobs():
    small = {"instance": "cab6", "evaluation": 50, "replications": 3, "samples": 3, "nu": 1}
    one, two = (
        hubctl.run(ROOT / "configs/uncertain_demo.yaml", out=f"out{n}", jobs=n, **small)
        for n in (1, 2)
    )
    assert [result.solution for result in one] == [result.solution for result in two]
    assert hubctl.verify("out2/uncertain_demo") == []


@pytest.mark.parametrize(("threads", "jobs"), [(1, 4), (2, 2), (8, 1)])
def test_cases_with_more_threads_run_fewer_at_once(threads, jobs, monkeypatch):
    monkeypatch.setattr(running, "usable_cores", lambda: 4)
    plans = running.prepare([Path("quick.yaml")], {"threads": threads})
    assert running.run_plans(plans, Path("results"), Observer(), budget=-1).pool.capacity == jobs
