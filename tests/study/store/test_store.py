"""What a run keeps, what it solves again, and what `verify` notices."""

import csv
import errno
import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest
from scipy.special import stdtrit

import hubctl
from hubctl.api.running import prepare, run_plans
from hubctl.models.design import MODELS
from hubctl.models.uncertain import estimates
from hubctl.report.html.run_page import write_page
from hubctl.study import runner
from hubctl.study.session import Observer
from hubctl.study.store.files import read_csv
from tests.support import ROOT

FORMAT_1 = ROOT / "tests/releases/5fe1118/models_demo"
STUDY = """
instance: cab{nodes}
normalize: true
revenue: 1500
method: milp
grid:
  nodes: [5]
  costs: {low: {hub_cost: 50}}
  alpha: [0.2, 0.4, 0.6]
"""
FOLDER = Path("results/study")


class Tally(Observer):
    def __init__(self):
        self.solved = []

    def finish(self, entry, result):
        self.solved.append(entry.number)


def solved_by_a_run(config="study.yaml", fresh=False, **overrides):
    tally = Tally()
    run_plans(prepare([Path(config)], overrides), Path("results"), tally, jobs=1, fresh=fresh)
    return tally.solved


@pytest.fixture(scope="module")
def original(tmp_path_factory):
    folder = tmp_path_factory.mktemp("store")
    (folder / "study.yaml").write_text(STUDY)
    hubctl.run(folder / "study.yaml", out=folder / "results", jobs=1)
    return folder


@pytest.fixture(autouse=True)
def in_a_copy(original, tmp_path, monkeypatch):
    shutil.copytree(original, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def listed():
    return read_csv(FOLDER / "results.csv")


def case_files():
    return [FOLDER / f"cases/{row['case']}.json" for row in listed()]


def write_rows(rows):
    with (FOLDER / "results.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([rows[0], *(row.values() for row in rows)])


def edit(path, **changes):
    path.write_text(json.dumps(json.loads(path.read_text()) | changes))


def test_one_case_copied_over_another_is_found_and_solved_again():
    first, second, _ = case_files()
    shutil.copy(first, second)
    rows = listed()
    rows[1] = rows[0] | {key: rows[1][key] for key in ("alpha", "number", "case")}
    write_rows(rows)
    (fault,) = hubctl.verify(FOLDER)
    assert second.name in fault and "another case" in fault
    assert solved_by_a_run() == [2]
    assert hubctl.verify(FOLDER) == []


def test_a_wrong_value_is_solved_again():
    edit(case_files()[2], objective=1e6)
    assert solved_by_a_run() == [3]


@pytest.mark.parametrize(
    "column", ["alpha", "costs", "nodes", "time_limit", "objective", "links", "number", "case"]
)
def test_every_kind_of_cell_is_checked(column):
    rows = listed()
    rows[0][column] = rows[1]["case"] if column == "case" else "2"
    write_rows(rows)
    assert hubctl.verify(FOLDER)
    assert solved_by_a_run() == []
    assert hubctl.verify(FOLDER) == []


def test_settings_are_checked_without_the_config():
    (FOLDER / "config.yaml").unlink()
    assert hubctl.verify(FOLDER) == []
    write_rows([row | {"alpha": "0.4"} for row in listed()])
    assert ["has alpha 0.4" in fault for fault in hubctl.verify(FOLDER)] == [True, True]


def test_a_lost_row_is_found():
    write_rows(listed()[:2])
    assert "0 rows have the number 3" in hubctl.verify(FOLDER)[0]


@pytest.mark.parametrize("fresh", [False, True])
def test_a_cut_network_is_written_again(fresh):
    (network,) = FOLDER.glob("networks/*")
    network.write_bytes(network.read_bytes()[:100])
    assert len(hubctl.verify(FOLDER)) == 3
    assert len(solved_by_a_run(fresh=fresh, alpha=0.2)) == fresh
    assert hubctl.verify(FOLDER) == []


def damaged_versions(record):
    """With each field, and each field of a field, missing or of the wrong type."""
    for key, value in record.items():
        yield {other: record[other] for other in record if other != key}
        yield record | {key: [[]]}
        if key in ("solution", "provenance"):
            yield from (record | {key: inner} for inner in damaged_versions(value))


def test_a_damaged_case_file_is_named():
    path = case_files()[0]
    for record in list(damaged_versions(json.loads(path.read_text()))):
        path.write_text(json.dumps(record))
        (fault,) = hubctl.verify(FOLDER)
        assert path.name in fault
    with pytest.raises(hubctl.InputError, match=path.stem):
        write_page(FOLDER, None)
    assert solved_by_a_run() == [1]


def test_a_damaged_run_file_is_named_and_written_again():
    path = FOLDER / "run.json"
    for record in list(damaged_versions(json.loads(path.read_text()))):
        path.write_text(json.dumps(record))
        with pytest.raises(hubctl.InputError, match=r"run\.json"):
            hubctl.table(FOLDER)
    assert solved_by_a_run() == []
    assert hubctl.verify(FOLDER) == []


def test_results_are_listed_while_cases_finish_quickly(monkeypatch):
    monkeypatch.setattr(runner, "SUMMARY_INTERVAL", 0)
    seen = []
    monkeypatch.setattr(Tally, "finish", lambda *_: seen.append(len(listed())))
    solved_by_a_run(fresh=True)
    assert seen[:2] == [0, 1]


def test_proofs_are_kept_when_the_limits_change():
    before = hubctl.run("study.yaml")
    for limits in ({"time_limit": 50}, {"memory_limit": 3, "threads": 2}, {}):
        assert solved_by_a_run(**limits) == []
        assert listed()[0]["time_limit"] == str(limits.get("time_limit", ""))
        assert hubctl.verify(FOLDER) == []
        assert hubctl.run("study.yaml", **limits) == before
    shutil.copy("study.yaml", "twin.yaml")
    assert solved_by_a_run("twin.yaml", time_limit=9) == []
    assert hubctl.verify("results/twin") == []
    assert solved_by_a_run(alpha=0.2, gap=0.01) == [1]


def test_a_grid_of_limits_solves_each():
    assert solved_by_a_run(alpha=0.2, threads=[1, 2]) == [2]


def test_a_case_that_ran_out_of_time_is_solved_again_with_more():
    assert solved_by_a_run(alpha=0.9, time_limit=1e-9) == [1]
    assert listed()[0]["status"] == "time_limit"
    assert solved_by_a_run(alpha=0.9, time_limit=1e-9) == []
    assert solved_by_a_run(alpha=0.9, time_limit=100) == [1]
    assert listed()[0]["status"] == "optimal"


def test_a_raised_version_is_solved_again_and_the_old_results_still_verify(monkeypatch):
    raised = replace(MODELS["profit"], version=MODELS["profit"].version + 1)
    monkeypatch.setitem(MODELS, "profit", raised)
    assert hubctl.verify(FOLDER) == []
    assert solved_by_a_run(alpha=0.2, time_limit=50) == [1]
    assert hubctl.verify(FOLDER) == []


def test_format_1_proofs_are_kept_under_new_limits(monkeypatch):
    monkeypatch.setitem(MODELS, "profit", replace(MODELS["profit"], version=1))
    shutil.copytree(FORMAT_1, "results/models_demo")
    limits = {"time_limit": 60, "memory_limit": 4, "threads": 2}
    assert solved_by_a_run(ROOT / "configs/models_demo.yaml", question="profit", **limits) == []
    assert hubctl.verify("results/models_demo") == []


@pytest.mark.parametrize(("error", "holds"), [(1e-8, True), (1e-4, False)])
def test_intervals_verify_under_another_version_of_scipy(error, holds, monkeypatch):
    monkeypatch.setattr(estimates.special, "stdtrit", lambda *given: stdtrit(*given) * (1 + error))
    assert (hubctl.verify(ROOT / "tests/releases/5fe1118/uncertain_models") == []) == holds


@pytest.mark.parametrize("code", [errno.ENOLCK, errno.EOPNOTSUPP, errno.ENOSYS])
def test_a_file_system_without_locks_is_used_with_a_notice(code, monkeypatch):
    def refuse(*_):
        raise OSError(code, "no locks")

    notices = []
    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    monkeypatch.setattr(Tally, "notice", lambda _, text: notices.append(text))
    assert solved_by_a_run(alpha=0.9) == [1]
    assert "no file locks" in notices[0]
