"""The names and the numbers on a page and in the text."""

from dataclasses import replace

import pytest

import hubctl
from hubctl.report.amounts import amounts
from tests.report.studies import LONG, towns
from tests.support import line_network


def test_a_page_without_a_network_tells_why(tmp_path):
    hubctl.solve(line_network(), model="median", p=1, alpha=1, capacity=1).report(
        tmp_path / "case.html"
    )
    assert "A alone sends 10" in (tmp_path / "case.html").read_text("utf-8")


def test_a_code_stands_in_for_a_long_name():
    network = replace(line_network(), labels=(LONG, "Bay", LONG + " East"))
    result = hubctl.solve(network, model="median", p=2, alpha=0.5, open_hubs="A,C")
    assert f"{LONG}  " in result.text() and "A to C" in result.text() and "Bay" in result.text()
    assert {text.get_text() for text in result.plot().axes[0].texts} == {"A", "Bay", "C"}
    assert result.routes().loc[0, ["origin", "origin_code", "via_codes"]].tolist() == [
        LONG,
        "A",
        "A > C",
    ]


@pytest.mark.parametrize(
    ("values", "texts"),
    [
        ([7632526882.21, 3.5], ["7,632,526,882", "4"]),
        ([12, 3], ["12", "3"]),
        ([12, 3.456, 0.0123], ["12.00", "3.46", "0.0123"]),
    ],
)
def test_decimals_only_where_they_mean_something(values, texts):
    assert amounts(values) == texts


def test_codes_throughout_where_many_names_are_long():
    network = towns(20)
    labels = [f"{LONG} {node}" if node % 2 else f"Town {node}" for node in range(20)]
    result = hubctl.solve(
        replace(network, labels=labels), model="median", p=1, alpha=1, open_hubs="T2"
    )
    assert result.text().count("Town") == 1 and LONG not in result.text()
