"""Certificates through the library and the commands, and what `verify` makes of them."""

import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import hubctl
from hubctl.api.checking import verdicts_by_run
from hubctl.certificate.check import check, read
from hubctl.core.text import number_ranges
from hubctl.report.runs import open_run
from hubctl.study.store.folder import Store
from tests.support import close, command

CASE = {"model": "median", "normalize": True, "alpha": 0.6, "p": 2}
WORDS = ["model=median", "normalize=true", "alpha=0.6", "p=2"]
CONFIG = """
model: median
instance: cab10
normalize: true
alpha: 0.6
q: 1
grid: {p: [2, 3]}
"""  # one link cannot join three hubs


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("study.yaml").write_text(CONFIG)


@pytest.fixture(scope="module")
def certified_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("certified")
    (folder / "study.yaml").write_text(CONFIG)
    hubctl.run(folder / "study.yaml", out=folder, jobs=1, certify=True)
    return folder / "study"


@pytest.fixture
def store(certified_run):
    return Store(Path(shutil.copytree(certified_run, "results/study")))


def keys(store):
    return [row["case"] for row in open_run(store.folder).rows]


def test_solve_writes_a_certificate_that_verify_checks():
    solved = command("solve", "cab10", *WORDS, "--json", "--certificate", "out/proof.json")
    assert solved.returncode == 0, solved.stderr
    value, bound = check(read(Path("out/proof.json")))
    assert float(value) == close(json.loads(solved.stdout)["objective"])
    checked = command("verify", "out/proof.json")
    assert checked.returncode == 0
    assert f"bound checked: {float(bound):,.10g}, and the network has" in checked.stdout


def test_verify_refuses_a_damaged_certificate_alone():
    hubctl.solve("cab10", **CASE, certificate="proof.json")
    hubctl.solve("cab10", **CASE, method="milp", title="Two hubs", certificate="proof.json")
    assert hubctl.verify("proof.json") == []
    certificate = read(Path("proof.json"))
    Path("proof.json").write_text(json.dumps(certificate | {"proof": []}, indent=1))
    assert "networks are left" in hubctl.verify("proof.json")[0]
    Path("proof.json").write_text(json.dumps(certificate)[:500])
    assert "cannot be read as JSON" in hubctl.verify("proof.json")[0]


@pytest.mark.parametrize(
    ("settings", "named"),
    [
        ({"capacity": 0.9, "allocation": 2}, "capacity: a certificate covers only"),
        ({"capacity": 0.9, "capacity_counts": "handled"}, "capacity: a certificate covers only"),
        ({"unserved_cost": 900}, "unserved_cost: a certificate does not cover"),
        ({"link_capacity": 0.9}, "link_capacity: a certificate does not cover"),
        ({"model": "center", "q": 1, "alpha": 0.6}, "model: .* but not center"),
    ],
)
def test_what_is_not_covered_is_refused_by_name_before_solving(settings, named, monkeypatch):
    monkeypatch.delattr("hubctl.api.execute")
    with pytest.raises(hubctl.InputError, match=named):
        hubctl.solve("cab10", **CASE | settings, certificate="proof.json")


def test_a_run_is_refused_with_the_place_of_the_setting():
    Path("study.yaml").write_text(CONFIG + "link_capacity: 0.9\n")
    with pytest.raises(hubctl.InputError, match=r"study\.yaml.*capacity: a certificate does not"):
        hubctl.run("study.yaml", certify=True)
    assert command("run", "study.yaml", "--certify", "--dry-run").returncode == 2
    assert not Path("results").exists()


def test_the_path_is_checked_before_solving(store):
    with pytest.raises(hubctl.InputError, match=r"must end in \.json"):
        hubctl.solve("cab10", **CASE, certificate="proof.txt")
    for path in store.case_path(keys(store)[0]), store.certificate_path(keys(store)[0]):
        with pytest.raises(hubctl.InputError, match="a file of a stored run"):
            hubctl.solve("cab10", **CASE, certificate=path)


def test_an_unproven_result_is_kept_and_gets_no_certificate():
    with pytest.warns(UserWarning, match="was not written: the status is unproven"):
        result = hubctl.solve("cab10", **CASE, method="heuristic", certificate="proof.json")
    assert result.hubs and not Path("proof.json").exists()


def test_a_search_that_runs_out_of_time_writes_nothing():
    """That a node is out of reach is plain without a search, so the first pass needs no time."""
    settings = CASE | {"max_access": 1, "candidates": [1, 2, 3], "time_limit": 1e-9}
    with pytest.warns(UserWarning, match="the search for a proof ran out of time"):
        result = hubctl.solve("cab10", **settings, explain=0, certificate="proof.json")
    assert result.status == "infeasible" and not Path("proof.json").exists()


def test_a_users_rows_are_part_of_the_certificate():
    problem = hubctl.formulate("cab10", **CASE)
    free = problem.solve()
    problem += sum(problem.hub[hub] for hub in free.hubs) <= 1
    result = problem.solve(certificate="proof.json")
    certificate = read(Path("proof.json"))
    assert float(check(certificate).value) == close(result.objective)
    assert result.objective > 1.001 * free.objective
    Path("proof.json").write_text(json.dumps(certificate | {"rows": []}))
    assert hubctl.verify("proof.json")


def test_a_row_over_other_variables_is_refused_by_name():
    problem = hubctl.formulate("cab10", **CASE, flows=True)
    problem += problem.collected[1] <= 0.5, "quiet_atlanta"
    with pytest.raises(hubctl.InputError, match="and not: quiet_atlanta"):
        problem.solve(certificate="proof.json")


def test_verify_says_which_bounds_were_checked(store):
    (verdicts,) = verdicts_by_run(store.folder)
    assert (verdicts.faults, verdicts.checked_bounds, verdicts.trusted_bounds) == ([], [1, 2], [])
    store.certificate_path(keys(store)[1]).unlink()
    lines = command("verify", store.folder).stdout.splitlines()
    assert lines[1:] == ["  bound checked: case 1", "  bound trusted: case 2"]


def test_cases_are_listed_in_ranges():
    assert number_ranges([7, 1, 2, 3, 9, 10]) == "1-3, 7, 9-10"


def test_a_worse_network_that_is_marked_optimal_fails_where_there_is_a_certificate(store):
    key = keys(store)[0]
    case, best = store.load(key)
    proof = store.certificate_path(key).read_bytes()
    worse = hubctl.solve("cab10", **CASE, q=1, closed_hubs=best.hubs)
    store.save(case, replace(worse, settings=best.settings))
    hubctl.run("study.yaml", jobs=1)  # which brings results.csv into line
    assert hubctl.verify(store.folder) == []
    store.certificate_path(key).write_bytes(proof)
    (fault,) = hubctl.verify(store.folder)
    assert "the stored one is another" in fault


@pytest.mark.parametrize(
    ("other", "reason"),
    [
        ({"alpha": 0.61}, "it has other settings"),
        ({"distance_scale": 1.01}, "it has other distances"),
        ({"gap": 0.5}, "it has other settings"),
    ],
)
def test_a_sound_certificate_of_another_case_is_refused(store, other, reason):
    hubctl.solve("cab10", **CASE | other, q=1, certificate="proof.json")
    shutil.copy("proof.json", store.certificate_path(keys(store)[0]))
    (fault,) = hubctl.verify(store.folder)
    assert reason in fault


def test_a_stored_bound_must_be_the_one_that_is_proven():
    hubctl.run("study.yaml", jobs=1, gap=0.1, certify=True)
    store = Store(Path("results/study"))
    path = store.certificate_path(keys(store)[0])
    certificate = read(path)
    looser = certificate | {"bound": 0.90001 * certificate["value"]}  # just within the gap
    assert check(looser)
    path.write_text(json.dumps(looser))
    (fault,) = hubctl.verify(store.folder)
    assert "not the stored" in fault


def test_a_run_mends_a_damaged_certificate_and_keeps_a_sound_one(store):
    damaged, sound = map(store.certificate_path, keys(store))
    damaged.write_text("[]")
    written = sound.stat().st_mtime_ns
    assert "malformed" in hubctl.verify(store.folder)[0]
    hubctl.run("study.yaml", jobs=1, certify=True, time_limit=600)
    assert hubctl.verify(store.folder) == []
    assert sound.stat().st_mtime_ns == written


def test_a_case_that_is_solved_again_loses_its_certificate(store):
    hubctl.run("study.yaml", jobs=1, fresh=True)
    assert not list(store.folder.glob("certificates/*"))
