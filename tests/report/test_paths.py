"""Files that are sent on do not tell where the sender keeps the data."""

import base64
import re
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

import hubctl
from hubctl.api.result import with_case
from hubctl.report.paths import ShortPaths
from tests.cli.test_outputs import DISTANCES, FLOWS, NODES, SETTINGS, WORDS, invoke, write

PRIVATE = "Secret Merger"


def readable_text(path):
    """With the content of a workbook's parts, and of the pictures in a page."""
    if path.suffix == ".xlsx":
        with zipfile.ZipFile(path) as book:
            return b"".join(map(book.read, book.namelist())).decode()
    text = path.read_bytes().decode(errors="replace")
    pictures = re.findall(r"base64,([\w+/=]+)", text)
    return " ".join([path.name, text, *(base64.b64decode(one).decode() for one in pictures)])


def assert_private(paths, tmp_path):
    for path in paths:
        for word in (*PRIVATE.split(), tmp_path.name):
            assert word not in readable_text(path), path


@pytest.fixture
def data(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    folder = tmp_path / PRIVATE
    files = {"flows.csv": FLOWS, "distances.csv": DISTANCES, "nodes.csv": NODES}
    for year in (2030, 2040):
        write({folder / f"{year}/net/{name}": content for name, content in files.items()})
    write(
        {
            folder / "assign.csv": "node,hub,remark\nA,B,x\nC,,y\n",
            folder / "limits.csv": ",A,B,C\nA,900,900,900\nB,900,900,900\nC,900,900,900\n",
            folder / "trips.csv": "origin,destination,trips,tons\nA,B,1,2\nA,B,3,4\nB,C,5,6\n",
            folder / "about.yaml": f"flows: {{file: {folder}/trips.csv, value: trips}}\n"
            f"nodes: {folder}/2030/net/nodes.csv\n",
        }
    )
    return folder


@pytest.mark.parametrize("instance", ["2030/net", "about.yaml"])
def test_an_answers_files(data, tmp_path, instance):
    words = [data / instance, *WORDS, f"assign={data}/assign.csv", f"max_time={data}/limits.csv"]
    options = {"routes": "csv", "plot": "svg", "geojson": "json", "workbook": "xlsx"}
    files = [f"--{option}=out/a.{suffix}" for option, suffix in options.items()]
    assert invoke("solve", *words, *files, "--report=out/a.html", "--compare").exit_code == 0
    invoke("export", *words, "-o", "out/a.lp")
    invoke("export", *words, "-o", "out/a.mps")
    written = list(Path("out").iterdir())
    assert len(written) == 7
    assert_private(written, tmp_path)
    for name in ("a.html", "a.xlsx"):
        assert "assign.csv: free to choose" in readable_text(Path("out", name))
        assert "limits.csv" in readable_text(Path("out", name))


def test_a_message_on_the_page(data, tmp_path):
    result = hubctl.solve(data / "2030/net", **SETTINGS)
    failure = replace(result, message=f"solver error: cannot open '{data}/scratch/model.mps'")
    with_case(result._case, failure).report("page.html")
    assert_private([Path("page.html")], tmp_path)
    assert "model.mps" in Path("page.html").read_text()


def test_a_runs_files(data, tmp_path):
    study = "title: Depots\nmodel: median\ninstance: cab5\np: 1\nmethod: milp\n"
    write({"study.yaml": study + "grid: {alpha: [0.4, 0.5]}"})
    instances = [data / "2030/net", data / "2040/net"]
    hubctl.run("study.yaml", jobs=1, instance=instances, assign=data / "assign.csv")
    invoke("report", "results")
    invoke("plot", "results", "--format=svg")
    sent = [path for end in ("*.html", "table.*", "*.svg") for path in Path("results").rglob(end)]
    assert len(sent) == 11
    assert_private(sent, tmp_path)
    assert "\n2030/net," in hubctl.table("results/study", format="csv").replace("0.4,", "")
    assert hubctl.verify("results") == []


@pytest.mark.parametrize(
    ("message", "shown"),
    [
        ("/home/a b/c d/x.csv, row 2: empty", "x.csv, row 2: empty"),
        (r"C:\Users\A B\x.csv was taken", "x.csv was taken"),
        (r"see \\server\share\x.csv", "see x.csv"),
        ("both /a/b/x.csv and ~/c/y.csv hold it", "both x.csv and y.csv hold it"),
        ("with max_time=../../a/x.csv and km/h", "with max_time=x.csv and km/h"),
        ("Halle/Saale, A / B / C, Frankfurt /Oder", "Halle/Saale, A / B / C, Frankfurt /Oder"),
    ],
)
def test_paths_in_messages(message, shown):
    assert ShortPaths([]).in_message(message) == shown
