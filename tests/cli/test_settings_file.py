"""`--settings FILE`, and the words that override it."""

import json

import pytest

from tests.support import command

SETTINGS = """\
Model: median
p: 1
alpha: 1
method: milp
scenarios:
  - {name: growth.csv, flows: data/next.csv}
"""


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "net.csv").write_text("from,to,flow,distance\nA,B,1,10\nB,C,1,10\nA,C,1,20\n")
    (tmp_path / "plans" / "data").mkdir(parents=True)
    (tmp_path / "plans" / "data" / "next.csv").write_text("from,to,flow\nA,B,7\n")
    (tmp_path / "plans" / "plan.yaml").write_text(SETTINGS)


def objective(*words):
    done = command("solve", "net.csv", "--settings", "plans/plan.yaml", "--json", *words)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)["objective"]


def test_files_are_beside_the_settings_and_words_override_them():
    assert objective() == pytest.approx(70)
    assert objective("flow_scale=2", "p=2", "alpha=0.5") == pytest.approx(70 * 2 * 0.5)


def test_the_other_commands_take_it(tmp_path):
    (tmp_path / "studies").mkdir()
    (tmp_path / "studies" / "study.yaml").write_text("instance: ../net.csv\n")
    for words in (
        ("export", "net.csv", "-o", "case.lp"),
        ("data", "show", "net.csv"),
        ("run", "studies/study.yaml", "--dry-run"),
    ):
        done = command(*words, "--settings", "plans/plan.yaml")
        assert done.returncode == 0, done.stderr
    assert (tmp_path / "case.lp").exists()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (SETTINGS + "min_lod: 3\n", "plan.yaml, line 7: min_lod: unknown key; did you mean"),
        (SETTINGS + "grid: {q: [0]}\n", "line 7: grid: this file is a config of several cases"),
        ("p=1 alpha=1\n", "plan.yaml: expected settings: lines of `key: value`"),
        (None, "plan.yaml: no such file"),
    ],
)
def test_a_bad_file(tmp_path, text, message):
    if text:
        (tmp_path / "plan.yaml").write_text(text)
    done = command("solve", "net.csv", "--settings", "plan.yaml")
    assert done.returncode != 0
    assert message in " ".join(done.stderr.split())
