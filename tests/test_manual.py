"""The tutorials run as they are written, and the manual keeps up with the code."""

import doctest
import inspect
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.data.readers.description.schema import TABLE_KINDS
from hubctl.data.readers.formats.documents import parse
from hubctl.models import NAMES, find_model
from tests.support import ROOT

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *(ROOT / "docs").glob("*.md")]


def page(name):
    return (ROOT / "docs" / f"{name}.md").read_text("utf-8")


def blocks(text, kind):
    return re.findall(rf"```{kind}\n(.*?)```", text, re.DOTALL)


def lines(text):
    """Without spacing and seconds, which vary."""
    text = re.sub(r"[\d.]+ s\)|(?<=,\d\d) +\d+\.\d\d\b|(?m:( +\d+\.\d{3}\*?){2}$)", "", text)
    return [" ".join(line.split()) for line in text.splitlines() if line.strip()]


def as_in_a_shell(typed):
    line, _, file = typed.partition(" > ")
    program, *words = shlex.split(line)
    programs = {"hubctl": [sys.executable, "-m", "hubctl"], "python": [sys.executable]}
    done = subprocess.run(
        [*programs.get(program, [program]), *words],
        input="",
        capture_output=True,
        encoding="utf-8",
        timeout=600,
    )
    if file:
        Path(file).write_text(done.stdout, "utf-8")
    return done


@pytest.mark.parametrize("name", ["tutorial", "tutorial-research"])
def test_a_tutorial(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for text, file in re.findall(r"(?s)```\w+\n([#%] (\w+\.\w+)\n.*?)```", page(name)):
        Path(file).write_text(text, "utf-8")
    for step in re.split(r"(?m)^\$ ", "".join(blocks(page(name), "console")))[1:]:
        typed, _, shown = step.partition("\n")
        if typed.startswith("pdflatex") and not shutil.which("pdflatex"):
            continue
        done = as_in_a_shell(typed)
        assert done.returncode == 0, done.stderr or done.stdout
        printed = iter(lines(done.stdout))
        assert [line for line in lines(shown) if line not in printed] == [], done.stdout
    code = doctest.DocTestParser().get_doctest(
        "".join(blocks(page(name), "pycon")), {}, name, name, 0
    )
    assert code.examples and not doctest.DocTestRunner().run(code).failed


def test_the_examples_of_planning_are_valid():
    plain, *examples = (parse(text, "planning.md") for text in blocks(page("planning"), "yaml"))
    whole = [one for one in examples if "grid" not in one and "flows" not in str(one)]
    assert len(whole) == 6
    for example in whole:
        single_case(ROOT / "instances" / "example.xlsx", plain | example)


def test_the_tutorial_shows_the_study_that_it_runs():
    study = (ROOT / "configs/parcel_study.yaml").read_text("utf-8")
    assert blocks(page("tutorial"), "yaml") == [study]


def test_the_examples_of_the_reference():
    names = {}
    for code in blocks(page("python"), "python"):
        exec(code, names)
        assert names["result"].status == "optimal"


@pytest.mark.parametrize("name", sorted(set(hubctl.__all__) - {"InputError"}))
def test_the_reference_has_every_argument(name):
    for argument in (name, *inspect.signature(getattr(hubctl, name)).parameters):
        assert re.search(rf"`[^`\n]*\b{argument}\b[^`\n]*`", page("python")), argument


def test_every_key_is_in_the_manual():
    manual = "".join(map(page, ("settings", "options", "planning", "data", "solving")))
    keys = {key for name in NAMES for key in find_model(name).settings.model_fields}
    assert [key for key in keys if f"`{key}`" not in manual] == []
    keys = {key for kind in TABLE_KINDS.values() for key in kind.model_fields}
    assert [key for key in keys if f"`{key}`" not in page("descriptions")] == []


@pytest.mark.parametrize("path", sorted(PAGES), ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for target, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", path.read_text("utf-8")):
        other = path.parent / (target or path.name)
        assert other.exists(), target
        headings = re.findall(r"(?m)^#+ (.*)", other.read_text("utf-8")) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", one.lower()).replace(" ", "-") for one in headings]
