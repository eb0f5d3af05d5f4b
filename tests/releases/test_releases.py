"""The two promises: programs and configs keep working, and stored results keep opening."""

import csv
import re
import shutil
import subprocess
import sys
from importlib import metadata
from pathlib import Path

import pytest
import yaml
from packaging.requirements import Requirement

import hubctl
from hubctl.models import NAMES, find_model
from hubctl.study.store.folder import Store
from scripts import check_versions
from tests.support import ROOT, close, command

HERE = Path(__file__).parent
RELEASES = ("5fe1118", "ad6fc21", "65e4b94")
RUNS = sorted(file.parent for file in HERE.glob("*/*/run.json"))

every_run = pytest.mark.parametrize("run", RUNS, ids=lambda run: f"{run.parent.name} {run.name}")


@pytest.mark.parametrize("release", RELEASES)
def test_a_program_written_against_a_release_still_runs(release, tmp_path):
    line = [sys.executable, HERE / release / "program.py"]
    printed = subprocess.check_output(line, cwd=tmp_path, text=True)
    assert printed == (HERE / release / "program.txt").read_text()


@every_run
def test_a_stored_run_opens_whole(run):
    assert hubctl.verify(run) == []
    assert hubctl.table(run) == (run / "table.txt").read_text(encoding="utf-8")
    assert len(hubctl.results(run)) == len(list(run.glob("cases/*.json")))


@pytest.mark.parametrize("run", [run for run in RUNS if run.parent.name != "65e4b94"], ids=str)
def test_results_of_0_1_0_count_as_outdated(run):
    assert all(Store(run).heading(path.stem).is_outdated for path in run.glob("cases/*.json"))


def test_an_upgrade_corrects_deadlines_that_were_read_as_zero(tmp_path):
    run = shutil.copytree(HERE / "65e4b94/options", tmp_path / "options")
    before = {(row["question"], row["option"]): row["objective"] for row in rows_of(run)}
    hubctl.run(HERE / "options.yaml", out=tmp_path, jobs=1)
    for row in rows_of(run):
        stored = before[row["question"], row["option"]]
        if row["option"] != "deadlines":
            assert float(row["objective"] or 0) == close(float(stored or 0))
        else:  # no route takes as long as 30
            own = {"profit": {"revenue": 11}, "median": {"p": 2}}.get(row["model"], {})
            free = hubctl.solve(HERE / "towns", model=row["model"], alpha=0.5, link_cost=6, **own)
            assert float(row["objective"]) == close(free.objective) != float(stored or 0)


@pytest.mark.parametrize("verb", ["table", "verify"])
def test_a_reader_of_outdated_results_is_told(verb):
    shown = command(verb, HERE / "5fe1118/upgrade")
    assert shown.returncode == 0
    assert "2 of its cases were solved before a correction" in shown.stderr


def rows_of(run):
    with (run / "results.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


@pytest.mark.parametrize("release", RELEASES)
def test_an_upgrade_corrects_a_false_optimum_and_keeps_the_columns(release, tmp_path):
    run = shutil.copytree(HERE / release / "upgrade", tmp_path / "upgrade")
    before = rows_of(run)
    files = set(run.glob("cases/*"))
    assert (float(before[0]["objective"]) == close(32)) == (release != "5fe1118")
    results = hubctl.run(HERE / "upgrade.yaml", out=tmp_path, jobs=1)
    assert [result.objective for result in results] == [close(32), close(128)]
    assert files < set(run.glob("cases/*")) and hubctl.verify(run) == []
    after = rows_of(run)
    assert after[0].keys() >= before[0].keys()
    levels = "formulation" if release == "5fe1118" else "formulation_level"
    for axis in (levels, "Rate", "investment", "rounds"):
        assert [row[axis] for row in after] == [row[axis] for row in before]
    first = (HERE / "5fe1118/upgrade/table.csv").read_text()
    assert hubctl.table(run, format="csv").partition("\n")[0] == first.partition("\n")[0]


def test_the_changelog_explains_the_version_of_each_model():
    changelog = (ROOT / "CHANGELOG.md").read_text(encoding="utf-8")
    explained = {
        (name, int(version))
        for names, version in re.findall(r"^\| (`.*`) \| (\d+) \|", changelog, re.MULTILINE)
        for name in re.findall("`(.*?)`", names)
    }
    raised = {(name, find_model(name).version) for name in NAMES if find_model(name).version > 1}
    assert raised <= explained
    assert f"\n## {hubctl.__version__}\n" in changelog


def test_changed_solving_code_is_noticed_for_its_own_models(tmp_path, monkeypatch):
    monkeypatch.setattr(check_versions, "RECORD", tmp_path / "record.json")
    assert check_versions.main(["--accept"]) is None
    code_of = check_versions.code_of
    changed = "hubctl.models.multimodal.verify"
    monkeypatch.setattr(check_versions, "code_of", lambda at: "x" if at == changed else code_of(at))
    complaint = check_versions.main([])
    assert "multimodal" in complaint and "regret" not in complaint


def test_comments_are_not_solving_code():
    plain = "def f():\n    return 1\n"
    prose = 'def f():\n    """Why."""\n    return 1  # so\n'
    assert check_versions.without_prose(prose) == check_versions.without_prose(plain)
    assert check_versions.without_prose(plain) != check_versions.without_prose(plain + "f()")


def test_the_package_and_the_citation_carry_the_licence():
    package, cited = (
        metadata.metadata("hubctl"),
        yaml.safe_load((ROOT / "CITATION.cff").read_bytes()),
    )
    assert package["License-Expression"] == cited["license"] == "MIT"
    assert package.get_all("License-File") == ["LICENSE", "NOTICE.md"]
    assert cited["version"] == hubctl.__version__


def test_the_highs_with_a_wrong_presolve_is_excluded():
    needs = map(Requirement, metadata.requires("hubctl"))
    (allowed,) = (need.specifier for need in needs if need.name == "highspy")
    assert list(allowed.filter(["1.13.1", "1.14.0", "1.14.1", "1.15.0"])) == ["1.13.1", "1.15.0"]
