"""The setting `rows`: a whole study under the rows that a user's function adds."""

import json
import shutil
from pathlib import Path

import pytest

import hubctl
from tests.support import close, command, optimum

CASE = {"normalize": True, "revenue": 1500, "hub_cost": 30, "link_cost": 3, "alpha": 0.4}
RULES = """
from pulp import lpSum

def no_chicago(problem):
    problem += problem.hub["Chicago"] <= 0, "no_chicago"

def by_a_bound(problem):
    problem.hub["Chicago"].upBound = 0

def by_flows(problem):
    problem += problem.handled["Chicago"] + problem.hub["Chicago"] <= 0.5

def by_a_variable(problem):
    spare = problem.add_variable("spare", 1, 3, cat="Integer")
    problem += problem.hub["Chicago"] + spare <= 1

def too_many(problem):
    problem += lpSum(problem.hub.values()) >= 7, "seven"

def by_alpha(problem):
    if problem.settings["alpha"] > 0.5:
        raise ValueError("too steep")

def returning(problem):
    return problem.hub["Chicago"] <= 0
"""


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("own").mkdir()
    Path("own/rules.py").write_text(RULES)
    settings = {"instance": "cab6", "rows": "rules.py:no_chicago"} | CASE
    Path("own/study.yaml").write_text(json.dumps(settings))


def run(function=None, **options):
    if function:
        options["rows"] = f"own/rules.py:{function}"
    return hubctl.run("own/study.yaml", jobs=1, **options)


def edit_case_file(change):
    (path,) = Path("results/study/cases").iterdir()
    path.write_text(json.dumps(change(json.loads(path.read_text()))))


@pytest.mark.parametrize("function", [None, "by_a_bound", "by_flows", "by_a_variable"])
def test_the_rows_hold_and_verify_without_the_file(function):
    free = hubctl.solve("cab6", **CASE)
    (result,) = run(function)
    assert result.status == "optimal" and result.objective < free.objective
    assert result.objective == close(optimum("cab6", closed_hubs="Chicago", **CASE))
    shutil.rmtree("own")
    assert hubctl.verify("results/study") == []

    # The free optimum is sound in all but the rows.
    parts = {key: getattr(free, key) for key in ("objective", "bound", "hubs", "measures")}
    edit_case_file(lambda old: old | parts | {"solution": old["solution"] | free.solution})
    (fault,) = hubctl.verify("results/study")
    assert "breaks your row" in fault or "beyond its bounds" in fault


def test_a_case_file_without_its_rows_is_a_fault():
    run()
    edit_case_file(lambda old: old | {"own_rows": {}})
    (fault,) = hubctl.verify("results/study")
    assert "stored rows are missing" in fault


def test_only_a_changed_file_is_solved_again():
    (first,) = run()
    assert run() == [first]
    Path("own/rules.py").write_text(RULES.replace("<= 0,", "<= 1,"))
    (second,) = run()
    assert second.objective == close(optimum("cab6", **CASE)) != first.objective


def test_an_exception_fails_its_case_alone():
    sound, failed = run("by_alpha", alpha=[0.4, 0.8])
    assert (sound.status, failed.status) == ("optimal", "failed")
    assert "ValueError: too steep" in failed.message
    (log,) = Path("results/study/logs").iterdir()
    assert "in by_alpha" in log.read_text()


def test_certificates_hold_the_rows():
    functions = ["no_chicago", "by_a_bound", "too_many"]
    results = run(rows=[f"own/rules.py:{name}" for name in functions], certify=True)
    assert [result.status for result in results] == ["optimal", "optimal", "infeasible"]
    assert "your rows: seven" in results[2].message
    proofs = [json.loads(path.read_text()) for path in Path("results/study").glob("cert*/*")]
    assert [len(proof["rows"]) for proof in proofs] == [1, 1, 1]
    assert hubctl.verify("results/study") == []


def test_rows_over_flows_get_no_certificate():
    done = command("run", "own/study.yaml", "rows=own/rules.py:by_flows", "--certify")
    assert done.returncode == 1
    assert "and not: handled variables" in " ".join((done.stdout + done.stderr).split())


def test_one_case_takes_the_setting_too():
    settings = CASE | {"rows": "own/rules.py:no_chicago"}
    expected = close(optimum("cab6", closed_hubs="Chicago", **CASE))
    assert optimum("cab6", **settings) == expected
    assert hubctl.formulate("cab6", **settings).solve().objective == expected
    hubctl.export("cab6", "model.lp", **settings)
    assert "no_chicago: " in Path("model.lp").read_text()


def test_a_model_with_hubs_only():
    settings = {"model": "center", "p": 2, "alpha": 0.5}
    result = hubctl.solve("cab6", rows="own/rules.py:no_chicago", **settings)
    assert result.objective == close(optimum("cab6", closed_hubs="Chicago", **settings))


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"rows": "absent.py:f"}, "rows: cannot read"),
        ({"rows": "own/rules.py"}, "rows: expected a file and its function"),
        ({"rows": "own/rules.py:absent"}, "has no function 'absent'"),
        ({"rows": "own/rules.py:returning"}, "must add its rows"),
        ({"rows": "own/rules.py:no_chicago", "alternatives": 2}, "cannot be ranked under"),
        ({"rows": "own/rules.py:no_chicago", "start": {"hubs": [4]}}, "not checked against rows"),
    ],
)
def test_mistakes_are_named(settings, message):
    with pytest.raises(hubctl.InputError, match=message):
        hubctl.solve("cab6", **CASE, **settings)
