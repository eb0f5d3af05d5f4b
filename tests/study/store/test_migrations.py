"""Runs in format 1 open and verify, and faults in them are still found."""

import json
import shutil

import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.control import Control, Status
from hubctl.core.errors import VerificationError
from hubctl.solving.execute import execute
from hubctl.solving.proof import unsolved
from hubctl.study.store import migrations
from hubctl.study.store.files import read_csv, to_csv
from hubctl.study.store.folder import Store
from tests.support import ROOT

RELEASES = ROOT / "tests/releases"
SETTINGS = {"revenue": 1, "alpha": 1, "hub_cost": 1, "normalize": True, "method": "milp"}


def rewrite(path, dropped=(), **changes):
    record = json.loads(path.read_text()) | changes
    path.write_text(json.dumps({key: record[key] for key in record if key not in dropped}))


@pytest.mark.parametrize(
    ("message", "is_out_of_memory"), [("out of memory: 9 GB", True), ("solver error", False)]
)
def test_a_case_file_learns_why_it_failed(message, is_out_of_memory, tmp_path):
    case = single_case("cab5", SETTINGS)
    store = Store(tmp_path)
    store.save(case, unsolved(case, Status.FAILED, message))
    rewrite(store.case_path(case.key), dropped=["out_of_memory"], format=1)
    assert store.result(case.key).out_of_memory is is_out_of_memory


def test_a_row_learns_why_it_failed():
    run = RELEASES / "65e4b94/reference/capacity_table1"
    rows, _ = Store(run).summary()
    marked = [row for row in rows if row.get("out_of_memory") == "true"]
    assert marked == [row for row in rows if "out of memory" in row["message"]] != []
    assert "Mem" in hubctl.table(run)


def test_a_setting_without_a_column_gets_one():
    rows, about = Store(RELEASES / "65e4b94/upgrade").summary()
    assert [(row["formulation"], row["formulation_setting"]) for row in rows] == [
        ("steep", ""),
        ("flat", ""),
    ]
    assert "shadowed" not in about.model_extra


@pytest.mark.parametrize("release", ["5fe1118", "ad6fc21", "65e4b94"])
def test_each_column_of_a_configs_own_name_is_checked(release, tmp_path):
    run = shutil.copytree(RELEASES / release / "upgrade", tmp_path / "upgrade")
    first, second = read_csv(run / "results.csv")
    for column in first.keys() & {"formulation", "formulation_level", "Rate", "investment"}:
        wrong = first | {column: "other"}
        (run / "results.csv").write_text(to_csv([first, wrong.values(), second.values()]))
        (fault,) = hubctl.verify(run)
        assert f"{column} other" in fault


@pytest.mark.parametrize("release", ["5fe1118", "ad6fc21", "65e4b94"])
def test_a_run_verifies_without_its_config(release, tmp_path):
    run = shutil.copytree(RELEASES / release / "upgrade", tmp_path / "upgrade")
    (run / "config.yaml").unlink()
    assert hubctl.verify(run) == []


@pytest.mark.parametrize(
    ("name", "today", "stored"),
    [
        ("links", {"links": "dear", "links_result": "2"}, {"links": "2"}),
        ("p", {"p": "a", "p_level": "a", "p_setting": "3"}, {"p": "3", "p_level": "a"}),
        ("Seed", {"Seed": "a", "seed": "0"}, {"seed": "0", "seed_level": "a"}),
    ],
)
def test_a_name_that_lost_its_column_in_format_1(name, today, stored):
    assert migrations.in_stored_columns(today, stored, [name], file_format=1) == stored
    assert migrations.in_stored_columns(today, stored, [name], file_format=2) == today


def test_a_proof_of_zero_needs_no_stored_scale_in_format_1(tmp_path):
    case = single_case("cab5", SETTINGS)
    result = execute(case, Control())
    assert result.objective == 0
    store = Store(tmp_path)
    store.save(case, result)
    path = store.case_path(case.key)

    rewrite(path, bound=1e-8)
    with pytest.raises(VerificationError, match="gap of 1"):
        store.verified_result(case.key, case)
    rewrite(path, format=1)
    assert store.verified_result(case.key, case).measures == result.measures
