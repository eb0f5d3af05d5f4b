"""`--compare`: the published hubs' own best value, percentages, and published means."""

import csv
import io

import pytest

import hubctl
from hubctl.report.presentation.schema import PUBLISHED
from tests.support import ROOT, close, optimum

CASE = {"normalize": True, "revenue": 1500, "link_cost": 10, "hub_cost": 100}
HEADING = "instance,alpha,published_objective,published_served_pairs_pct,published_hubs"


@pytest.fixture
def compare(tmp_path, monkeypatch):
    """Runs a config against a table of the test's own."""
    monkeypatch.setattr("hubctl.report.presentation.schema.PUBLISHED", tmp_path)
    monkeypatch.setattr("hubctl.report.published.printed.PUBLISHED", tmp_path)
    (tmp_path / "some").mkdir()

    def run(printed, config):
        (tmp_path / "some/table.csv").write_text("\n".join(printed))
        (tmp_path / "study.yaml").write_text(config)
        hubctl.run(tmp_path / "study.yaml", out=tmp_path, jobs=1, **CASE)
        table = hubctl.table(tmp_path / "study", format="csv", compare=True)
        return list(csv.reader(io.StringIO(table))), (tmp_path / "study/comparison.txt").read_text()

    return run


def test_a_wrong_network_is_told_from_a_wrong_figure(compare, tmp_path):
    best = {a: hubctl.solve("cab10", alpha=a, **CASE) for a in (0.1, 0.2, 0.3, 0.4, 0.5)}
    hubs = {alpha: " ".join(map(str, result.hubs)) for alpha, result in best.items()}
    poor = optimum("cab10", alpha=0.3, open_hubs=[8], closed_hubs="others", **CASE)
    printed = [
        HEADING,
        f"cab10,0.1,{best[0.1].objective},{best[0.1].measures['served_pairs_pct']},{hubs[0.1]}",
        f"cab10,0.2,{best[0.2].objective + 30},1,{hubs[0.2]}",
        f"cab10,0.3,{poor},1,8",
        f"cab10,0.4,{poor + 30},1,8",
        "cab10,0.5,0,1,none",
    ]
    config = "{instance: cab10, published: some/table, grid: {alpha: [0.1, 0.2, 0.3, 0.4, 0.5]}}"
    rows, text = compare(printed, config)
    assert [row[-1] for row in rows[-5:]] == [
        "",
        "same hubs, other profit",
        "worse hubs, profit as printed",
        "worse hubs, other profit",
        "worse hubs, profit as printed",
    ]
    assert [float(row[-2]) for row in rows[-3:]] == pytest.approx([poor, poor, 0], abs=0.01)
    assert rows[1][rows[0].index("hubs: ours")] == rows[1][rows[0].index("hubs: published")]
    difference = rows[0].index("objective: difference")
    assert [row[difference] for row in rows[1:3]] == ["0.00", "-30.00"]
    assert "Worse hubs, profit as printed: 2." in text
    assert "served_pairs_pct are within 0.01 in 1 of 5" in text
    assert len(hubctl.results(tmp_path / "study")) == 5
    assert hubctl.verify(tmp_path / "study/printed_hubs") == []


def test_a_published_mean_meets_the_mean_of_our_cases(compare):
    printed = ["instance,alpha,published_objective", "cab5|cab6,0.2,100"]
    config = """
instance: cab{nodes}
grid: {nodes: [5, 6, 7], alpha: [0.2]}
published: {table: some/table, mean_over: nodes, different_instance: true}
"""
    (*_, pooled, alone), _ = compare(printed, config)
    mean = sum(optimum(name, alpha=0.2, **CASE) for name in ("cab5", "cab6")) / 2
    assert pooled[1] == "2" and float(pooled[2]) == close(round(mean, 2))
    assert (alone[1], alone[-1]) == ("1", "not published")


def test_a_case_with_a_further_option_meets_no_published_row(compare):
    printed = ["instance,alpha,published_objective", "cab5,0.2,100"]
    config = "{instance: cab5, alpha: 0.2, published: some/table, grid: {rate: [1, 0.5]}}"
    (*_, plain, cheaper), _ = compare(printed, config)
    assert "100" in plain and cheaper[-1] == "not published"


def test_every_published_table_has_a_config():
    configs = "".join(path.read_text(encoding="utf-8") for path in ROOT.glob("configs/*.yaml"))
    names = [f"{path.parent.name}/{path.stem}" for path in PUBLISHED.glob("*/*.csv")]
    assert [name for name in names if name not in configs] == []
