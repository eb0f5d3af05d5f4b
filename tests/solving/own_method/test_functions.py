"""A function in the user's file as the method of a case."""

import re
import textwrap
from pathlib import Path

import psutil
import pytest

import hubctl
from hubctl import InputError
from hubctl.api.running import single_case
from hubctl.solving.own_method import scoring
from tests.solving.pricing.test_price import COSTS, LINE, MIDDLE_COST
from tests.support import ROOT, close, random_network

ONE_HUB_COST = 10 * 6 + 4 * 5 + 5  # at B
CONFIG = "instance: cab5\nmodel: median\nalpha: 0.5\nmethod: Mine.py:search\ngrid: {p: [1, 2]}\n"


def write(folder, body):
    source = "import os, subprocess, sys, time\ndef search(task):\n"
    (folder / "Mine.py").write_text(source + textwrap.indent(textwrap.dedent(body), "    "))
    return f"{folder / 'Mine.py'}:search"


def solve(folder, body, **settings):
    return hubctl.solve(LINE, **COSTS | {"method": write(folder, body)} | settings)


def test_a_function_gets_its_task_and_is_not_believed(tmp_path):
    body = """
        assert task.network.names == ("A", "B", "C", "D")
        assert (task.seed, task.time_limit, task.start) == (7, 50, {"hubs": [1]})
        assert (task.settings["alpha"], task.settings["collection"]) == (0.5, 1)
        print("printing does no harm")
        return {"hubs": ["B", "C"], "objective": 1}
    """
    result = solve(tmp_path, body, seed=7, time_limit=50, start={"hubs": ["A"]})
    assert (result.status, result.hubs, result.bound) == ("unproven", [2, 3], None)
    assert result.objective == close(MIDDLE_COST)


def test_the_best_network_that_keeps_the_limits_counts_from_when_it_was_yielded(tmp_path):
    body = """
        network = {"hubs": [2]}
        yield network
        time.sleep(0.2)
        network["hubs"].append(3)
        yield network
        time.sleep(0.2)
        yield {"hubs": [1, 2, 4]}
        yield {"hubs": [1]}
    """
    result = solve(tmp_path, body, max_hubs=2)
    first, best, end = result.timeline
    assert [first["objective"], best["objective"]] == [close(ONE_HUB_COST), close(MIDDLE_COST)]
    assert best["seconds"] >= first["seconds"] + 0.19
    assert end["seconds"] >= best["seconds"] + 0.19
    assert (result.measures["networks_given"], result.measures["networks_violated"]) == (4, 1)
    assert "max_hubs" in result.message


def test_skipping_hopeless_networks_loses_none_that_is_better(tmp_path, monkeypatch):
    monkeypatch.setattr(scoring, "ALWAYS_PRICED", 0)
    body = """
        import itertools
        for count in 1, 2, 3:
            for hubs in itertools.combinations(range(1, 6), count):
                yield {"hubs": hubs}
    """
    network = random_network(2, 5)
    for settings in {"model": "fixed-cost"}, {"revenue": 12, "direct": True, "direct_cost": 9}:
        settings |= {"alpha": 0.3, "link_cost": 2, "max_hubs": 3}
        result = hubctl.solve(network, method=write(tmp_path, body), **settings)
        assert result.objective == close(hubctl.solve(network, method="milp", **settings).objective)


def test_the_manual_s_function_works_as_it_is_written(tmp_path):
    page = (ROOT / "docs/own-method.md").read_text("utf-8")
    (tmp_path / "my_search.py").write_text(re.findall("```python\n(.*?)```", page, re.DOTALL)[0])
    method = f"{tmp_path / 'my_search.py'}:search"
    result = hubctl.solve("cab10", model="median", p=3, alpha=0.4, method=method)
    assert (result.status, len(result.hubs)) == ("unproven", 3)


def test_a_function_that_never_returns_is_stopped_with_all_that_it_started(tmp_path):
    body = f"""
        helper = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
        open({str(tmp_path / "pids")!r}, "w").write(f"{{os.getpid()}} {{helper.pid}}")
        yield {{"hubs": [2]}}
        while True:
            pass
    """
    result = solve(tmp_path, body, time_limit=1)
    assert (result.status, result.objective, result.seconds) == ("time_limit", ONE_HUB_COST, 1)
    for pid in map(int, (tmp_path / "pids").read_text().split()):
        assert not psutil.pid_exists(pid) or psutil.Process(pid).status() == psutil.STATUS_ZOMBIE


def test_a_function_may_use_all_its_time_and_then_return(tmp_path):
    body = "time.sleep(task.time_limit)\nreturn {'hubs': [2]}"
    result = solve(tmp_path, body, time_limit=0.2)
    assert (result.status, result.objective) == ("time_limit", ONE_HUB_COST)


@pytest.mark.parametrize(
    ("body", "status", "message"),
    [
        ("return 1 / 0", "failed", "ZeroDivisionError: division by zero (Mine.py, line 3)\nTrace"),
        ("sys.exit(3)", "failed", "SystemExit: 3"),
        ("os._exit(3)", "failed", "died (exit code 3)"),
        ("return {'hubs': [0]}", "failed", "nodes are numbered 1 to 4"),
        ("return [2, 3]", "failed", "expected a dict with the key 'hubs', found list"),
        ("return None", "unproven", "the method gave no network"),
        ("return {'hubs': [1, 2, 3]}", "violated", "max_hubs: "),
    ],
)
def test_a_function_without_a_network_is_explained(tmp_path, body, status, message):
    result = solve(tmp_path, body, max_hubs=2)
    assert (result.status, result.objective) == (status, None)
    assert message in result.message


def test_a_missing_file_is_refused_before_solving():
    with pytest.raises(InputError, match=r"method: cannot read .*absent\.py"):
        single_case(LINE, COSTS | {"method": "absent.py:search"})


def test_a_run_resumes_until_the_file_changes_and_an_exception_fails_one_case(tmp_path):
    study = tmp_path / "study"
    study.mkdir()
    (study / "mine.yaml").write_text(CONFIG)
    calls = tmp_path / "calls"
    body = f"""
        open({str(calls)!r}, "a").write(str(task.settings["p"]))
        return {{"hubs": [[4], None][task.settings["p"] - 1] + []}}
    """

    def run():
        calls.write_text("")
        results = hubctl.run(study / "mine.yaml", out=tmp_path / "out", jobs=1)
        return results, calls.read_text()

    write(study, body)
    (solved, failed), called = run()
    assert (solved.status, solved.hubs, failed.status, called) == ("unproven", [4], "failed", "12")
    log = tmp_path / "out" / "mine" / Path(failed.message.split("; see ")[1])
    assert 'Mine.py", line 5, in search' in log.read_text()
    assert run()[1] == "2"

    write(study, body.replace("None", "[1, 4]"))
    results, called = run()
    assert ([result.hubs for result in results], called) == ([[4], [1, 4]], "12")
    (study / "Mine.py").unlink()
    assert hubctl.verify(tmp_path / "out") == []
