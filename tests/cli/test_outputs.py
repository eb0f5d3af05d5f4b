"""No command writes over an input, or changes how an instance is read."""

import json
import os
import shutil
import zipfile
from itertools import product
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

import hubctl
from hubctl.api.asking import Questions
from hubctl.cli import app
from hubctl.cli.answer_files import AnswerFiles
from hubctl.data.readers.folder_search import FolderSearch

FLOWS = ",A,B,C\nA,0,10,3\nB,10,0,4\nC,1,2,0\n"
DISTANCES = ",A,B,C\nA,0,20,30\nB,20,0,15\nC,30,15,0\n"
NODES = "name,lat,lon\nA,50,8\nB,51,9\nC,52,8\n"
TRIPS = "origin,destination,trips,km\nA,B,10,20\nA,C,3,30\nB,C,4,15\n"
SETTINGS = {"model": "median", "p": 1, "alpha": 0.5, "method": "milp"}
WORDS = [f"{key}={value}" for key, value in SETTINGS.items()]
STUDY = "model: median\np: 1\nmethod: milp\ngrid: {alpha: [0.4, 0.5]}\n"


def write(files):
    for name, content in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(content)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


def invoke(*words):
    return CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)


def assert_refused(cause, *words):
    before = contents()
    with pytest.raises(hubctl.InputError, match=cause):
        invoke(*words)
    assert contents() == before


@pytest.fixture(autouse=True)
def network(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write({"net/flows.csv": FLOWS, "net/distances.csv": DISTANCES, "net/nodes.csv": NODES})


@pytest.fixture
def never_solving(monkeypatch):
    monkeypatch.setattr(Questions, "answered", lambda *_: pytest.fail("the case was solved"))


@pytest.mark.parametrize(
    "path",
    ["net/flows.csv", "new/../net/nodes.csv", "alias/flows.csv", "soft.csv", "hard.csv"],
)
def test_an_input_is_known_under_any_spelling(never_solving, path):
    Path("alias").symlink_to("net")
    Path("soft.csv").symlink_to("net/flows.csv")
    os.link("net/distances.csv", "hard.csv")
    assert_refused("replace the input", "solve", "net", *WORDS, "--routes", path)


@pytest.mark.parametrize(
    "words",
    [
        "book.xlsx --workbook book.xlsx",
        "net max_time=limits.csv --routes limits.csv",
        "net assign=assign.csv --routes ./assign.csv",
        "about.yaml --routes trips.csv",
        "trips.csv --routes trips.csv",
        "net.zip --routes zip.csv",
        "packed.yaml --routes zip.csv",
    ],
)
def test_every_kind_of_input_is_kept(never_solving, words):
    write({"limits.csv": DISTANCES, "assign.csv": "node,hub\nA,B\n", "trips.csv": TRIPS})
    write({"about.yaml": "flows: trips.csv", "packed.yaml": "flows: net.zip/trips.csv"})
    pd.read_csv("trips.csv").to_excel("book.xlsx", index=False)
    with zipfile.ZipFile("net.zip", "w") as archive:
        archive.write("trips.csv")
    os.link("net.zip", "zip.csv")
    assert_refused("replace the input", "solve", *words.split(), *WORDS)


def test_a_benchmarks_file_is_kept(never_solving):
    flows = Path(hubctl.__file__).parent / "data/benchmarks/bundled/cab25/flows.csv"
    assert_refused("replace the input", "solve", "cab5", *WORDS, "--routes", flows)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("--routes a.csv --geojson ./a.csv", "two outputs"),
        ("--routes a.csv --report a.csv/page.html", "two outputs"),
        ("--routes a.xlsx", "must end in .csv"),
        ("--geojson a.png", "must end in .geojson"),
        ("--plot a.jpg", "must end in .png"),
        ("--report net", "is a folder"),
        ("--report net/flows.csv/page.html", "flows.csv is not a folder"),
        (f"--report {'a' * 250}.html", "too long"),
        (f"--report {'a' * 300}/page.html", "too long"),
        ("--routes net/last_year.csv", "a file in the instance's folder"),
        ("--workbook net/times.xlsx", "read as data"),
        ("--routes net/scenarios/routes.csv", "read as data"),
    ],
)
def test_paths_are_checked_before_solving(never_solving, words, cause):
    write({"net/last_year.csv": FLOWS})
    assert_refused(cause, "solve", "net", *WORDS, *words.split())


def test_answers_beside_the_data_can_be_written_again():
    files = ["--routes=net/routes.csv", "--workbook=net/answer.xlsx", "--geojson=net/map.geojson"]
    for hubs in (1, 2):
        answer = invoke("solve", "net", *WORDS[:1], f"p={hubs}", *WORDS[2:], *files, "--json")
        assert len(json.loads(answer.stdout)["hubs"]) == hubs
        assert len(pd.read_excel("net/answer.xlsx", "Hubs")) == hubs


def test_routes_by_scenario_can_be_written_again():
    for name in ("first", "second"):
        invoke("solve", "net", *WORDS, f"scenarios=[{{name: {name}}}]", "--routes=net/routes.csv")
        assert set(pd.read_csv("net/routes.csv")["scenario"]) == {name}


@pytest.mark.parametrize(
    "folder",
    [
        {"flows.csv": FLOWS, "distances.csv": DISTANCES},
        {"flows.csv": FLOWS, "nodes.csv": NODES},
        {"flows.csv": TRIPS},
        {"trips.csv": TRIPS},
        {"trips 2030.csv": FLOWS, "km.csv": DISTANCES},
        {"trips 2030.csv": FLOWS, "places.csv": NODES},
        {"a.csv": "origin,destination,trips\nA,B,10\nB,C,4\n", "b.csv": NODES},
    ],
    ids=" ".join,
)
def test_a_file_that_is_allowed_in_the_folder_leaves_the_network_as_it_is(folder):
    samples = AnswerFiles(*map(Path, ("s.csv", "s.pdf", "s.geojson", "s.xlsx", "s.html")))
    samples.write(hubctl.solve("net", **SETTINGS)._asked())
    write({f"data/{name}": content for name, content in folder.items()})
    network = hubctl.load_network("data")
    allowed = 0
    titles = ("routes", "answer", "network", "demand", "flows_out", "cities", "costs", "hub_cost")
    for title, sample in product(titles, Path().glob("s.*")):
        path = Path("data", title + sample.suffix)
        if not FolderSearch.of(network.origin).may_take(path):
            shutil.copy(sample, path)
            assert hubctl.load_network("data").digest == network.digest, path
            path.unlink()
            allowed += 1
    assert allowed >= len(titles)


def test_the_library_keeps_its_inputs():
    Path("model.lp").symlink_to("net/flows.csv")
    Path("page.html").symlink_to("net/flows.csv")
    for instance in ("net", hubctl.load_network("net")):
        with pytest.raises(hubctl.InputError, match="replace the input"):
            hubctl.export(instance, "model.lp", **SETTINGS)
        with pytest.raises(hubctl.InputError, match="replace the input"):
            hubctl.solve(instance, **SETTINGS).report("page.html")
    assert Path("page.html").read_text() == FLOWS


@pytest.mark.parametrize(
    ("config", "instance", "cause"),
    [
        ("study.yaml", "study/table.csv", "replace the input"),
        ("study.yaml", "study", "instance's folder|replace the input"),
        ("config/config.yaml", "../net", "replace the input"),
    ],
)
def test_a_run_keeps_its_config_and_its_data(config, instance, cause):
    write({config: f"{STUDY}instance: {instance}", "study/table.csv": TRIPS})
    assert_refused(cause, "run", config, "--out", ".")
    assert_refused(cause, "run", config, "--out", ".", "--dry-run")


def test_stored_runs_are_kept_and_their_figures_stay_apart():
    write({f"{name}.yaml": f"{STUDY}instance: net" for name in ("one", "two")})
    invoke("run", "one.yaml", "two.yaml", "--jobs=1")
    assert_refused("must end in .html", "report", "results/one", "-o", "results/one/run.json")
    assert_refused("must end in .html", "report", "one.yaml", "-o", "one.yaml")
    assert_refused("stored run", "solve", "net", *WORDS, "--routes", "results/one/results.csv")
    invoke("plot", "results/one", "results/two", "--kind=sweep", "--format=svg", "-o", "figures")
    assert sorted(path.parent.name for path in Path("figures").rglob("*.svg")) == ["one", "two"]


def test_a_runs_own_config_can_be_run_again():
    write({"config.yaml": f"{STUDY}instance: net"})
    first = hubctl.run("config.yaml", jobs=1)
    assert hubctl.run("results/config/config.yaml", jobs=1) == first
    assert_refused("replace the input", "run", "results/config/config.yaml", "alpha=0.4")
