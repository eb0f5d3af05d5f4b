"""A run's page tells what the reader should know about its data."""

from html import unescape
from pathlib import Path

import hubctl
from tests.cli.test_outputs import DISTANCES, FLOWS, invoke, write

STUDY = "model: median\ninstance: net\np: 1\nalpha: 0.5\nmethod: milp\ngrid: {capacity: [null, 99]}"


def head_of_the_page():
    """All that shows without a click."""
    hubctl.run("study.yaml", jobs=1)
    invoke("report", "study.yaml")
    page = unescape(Path("results/study/report.html").read_text(encoding="utf-8"))
    return page.partition('<section class="case"')[0]


def test_the_page_has_the_warnings_of_the_latest_run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write({"study.yaml": STUDY, "net/flows.csv": FLOWS, "net/distances.csv": DISTANCES})
    write({"net/nodes.csv": "name,capacity\nA,1\nB,1\nC,1", "net/old.yaml": "flows: flows.csv"})
    head = head_of_the_page()
    assert head.count("Warning: old.yaml is a description, and is not used") == 1
    assert "capacities; capacity=instance would use that (in 1 of 2 cases)" in head
    Path("net/old.yaml").unlink()
    assert "old.yaml" not in head_of_the_page()
