"""Numbers and hints that would puzzle a reader."""

import re
from pathlib import Path

import pytest

import hubctl
from hubctl.core.errors import suggest
from hubctl.report.amounts import amount
from hubctl.report.tables.cells import format_number
from tests.cli.test_outputs import FLOWS, NODES, invoke, write
from tests.report.test_paths import readable_text

NEGATIVE_ZERO = re.compile(r"(?<![\w.])[-−]0(\.0*)?(?![\w.])")
FREE = ",A,B,C\nA,0,0,0\nB,0,0,0\nC,0,0,0\n"


@pytest.mark.parametrize(
    "settings",
    [
        "model=median p=1",
        "model=fixed-cost hub_cost=0 link_cost=0",
        "model=covering hub_cost=0 link_cost=0 beta=5",
        "model=center p=2 q=1",
        "model=profit hub_cost=0 revenue=0",
        "model=capacity hub_cost=0 revenue=0 capacity=9",
    ],
)
def test_nothing_costs_minus_zero(tmp_path, monkeypatch, settings):
    monkeypatch.chdir(tmp_path)
    write({"net/flows.csv": FLOWS, "net/distances.csv": FREE, "net/nodes.csv": NODES})
    words = [*settings.split(), "alpha=0.5", "method=milp"]
    files = ["--routes=a.csv", "--workbook=a.xlsx", "--geojson=a.json"]
    texts = [invoke("solve", "net", *words, *more).stdout for more in (files, ["--json"])]
    write({"study.yaml": "instance: net"})
    texts.append(invoke("run", "study.yaml", *words, "--jobs=1").output)
    texts += map(readable_text, [*Path().glob("a.*"), Path("results/study/results.csv")])
    assert re.match(r"\w[\w ]* 0 \(proven optimal", texts[0])
    assert [found[0] for text in texts if (found := NEGATIVE_ZERO.search(text))] == []


def test_a_rounded_or_stored_zero_has_no_sign():
    assert amount(-0.0) == "0"
    shown = [format_number(-1e-9, spec) for spec in (",.0f", ".1%", "+.1f", "5.1f")]
    assert shown == ["0", "0.0%", "+0.0", "  0.0"]


@pytest.mark.parametrize("key", ["table", "grid", "base"])
def test_a_configs_key_is_no_setting(key):
    with pytest.raises(hubctl.InputError, match=f"^{key}: .* belongs at the top of a config$"):
        invoke("solve", "cab5", f"{key}=Board")


def test_a_word_is_never_suggested_for_itself():
    assert suggest("title", ["title"]) == ""
    assert suggest("Title", ["title"]) == "; did you mean 'title'?"
