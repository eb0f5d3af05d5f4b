"""Commands on a folder of runs, and results as a DataFrame."""

import re
import shutil
from pathlib import Path
from urllib.parse import unquote

import pytest
from matplotlib.image import imread

import hubctl
from hubctl.study.store.files import read_csv, to_csv
from tests.support import ROOT, command

SWEEP = """
title: A sweep
instance: cab5
normalize: true
revenue: 1500
method: milp
open_hubs: [4]
grid:
  kind: {"007": {hub_cost: 50}}
  alpha: [0.5, 1]
"""
SINGLE = "{title: One case, instance: cab5, model: median, p: 2, alpha: 1, method: milp}"


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    folder = tmp_path_factory.mktemp("folders")
    results = []
    for name, config in (("a sweep v1.0", SWEEP), ("single", SINGLE)):
        (folder / f"{name}.yaml").write_text(config)
        results += hubctl.run(folder / f"{name}.yaml", out=folder / "results", jobs=1)
    return folder / "results", results


@pytest.fixture
def fresh_clone(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("cab_table2", "alumur_multimodal"):
        shutil.copytree(ROOT / "results/reference" / name, f"results/reference/{name}")


@pytest.fixture
def own_runs(fresh_clone, solved):
    shutil.copytree(solved[0], "results", dirs_exist_ok=True)


def links(index):
    return [index.parent / unquote(to) for to in re.findall('<a href="(.*?)"', index.read_text())]


def test_the_tables_of_a_folder_are_those_of_its_runs(own_runs):
    shown = command("table", "results/", encoding="utf-8")
    each = [hubctl.table(f"results/{name}") for name in ("a sweep v1.0", "single")]
    assert (shown.stdout, shown.stderr) == ("\n".join(each), "")
    assert "\n\nsingle\ninstance,status" in hubctl.table("results", format="csv")
    with pytest.raises(hubctl.InputError, match="none of its runs"):
        hubctl.table("results", compare=True)


def test_a_damaged_run_does_not_hide_the_others_from_verify(own_runs):
    assert hubctl.verify("results") == []
    Path("results/a sweep v1.0/run.json").write_text("{")
    checked = command("verify", "results")
    assert checked.returncode == 1 and "run.json: the file is damaged" in checked.stderr
    assert checked.stdout.endswith("single: 1 of 1 cases verified\n  bound trusted: case 1\n")


def test_plot_passes_over_a_run_with_nothing_to_draw(own_runs):
    drawn = command("plot", "results", "--kind", "sweep", "-o", "figures")
    assert drawn.stdout == f"{Path('figures/a sweep v1.0/objective_by_alpha.png')}\n"
    assert drawn.returncode == 0 and "single: nothing to draw" in drawn.stderr
    assert command("plot", "results", "alpah=1").returncode == 2


def test_dpi_scales_the_image(own_runs):
    for dpi in ("50", "100"):
        command("plot", "results/a sweep v1.0", "--kind", "sweep", "--dpi", dpi, "-o", f"{dpi}.png")
    small, large = (len(imread(f"{dpi}.png")) for dpi in (50, 100))
    assert large == pytest.approx(2 * small, rel=0.05)


def test_the_index_leads_to_a_page_for_each_run(own_runs):
    assert command("report", "results", "-o", "site").returncode == 0
    index = Path("site/index.html")
    titles = [
        re.findall("<h1>(.*)</h1>", page.read_text(encoding="utf-8")) for page in links(index)
    ]
    assert titles == [["A sweep (best only with fixed hubs)"], ["One case"]]
    assert "2 optimal" in index.read_text()


def test_a_fresh_clone_shows_the_reference_runs_and_says_so(fresh_clone):
    for words in (
        ("table",),
        ("table", "--compare"),
        ("plot", "costs=low", "revenue=low"),
        ("report",),
    ):
        shown = command(words[0], "results/", *words[1:], encoding="utf-8")
        assert shown.returncode == 0 and "the reference runs" in shown.stderr.splitlines()[-1]
        assert "CAB dataset" in shown.stdout or Path(shown.stdout.strip()).exists()
    assert [page.exists() for page in links(Path("results/index.html"))] == [True, True]
    with pytest.warns(UserWarning, match="reference runs"):
        assert set(hubctl.results("results")["run"]) == {"alumur_multimodal", "cab_table2"}
    with pytest.raises(hubctl.InputError, match=r"the reference run is results.reference.cab_t"):
        hubctl.table("configs/cab_table2.yaml")


def test_the_reference_runs_are_checked_as_far_as_they_can_be(fresh_clone):
    checked = command("verify", "results/")
    assert checked.returncode == 0 and "72 of 72 rows checked" in checked.stdout
    assert "nothing was re-costed" in checked.stderr


@pytest.mark.parametrize(
    ("column", "cell", "fault"),
    [
        ("objective", "9999", "beyond the bound"),
        ("bound", "9999", "its gap is"),
        ("bound", "", "optimal without a bound"),
        ("hub_cost", "51", "has hub_cost 51, not 50"),
        ("hubs", "1 2", "not the table of results.csv"),
    ],
)
def test_a_changed_reference_run_is_found(fresh_clone, column, cell, fault):
    listing = Path("results/reference/cab_table2/results.csv")
    rows = read_csv(listing)
    rows[0][column] = cell
    listing.write_text(to_csv([[*rows[0]], *([*row.values()] for row in rows)]), encoding="utf-8")
    with pytest.warns(UserWarning, match="nothing was re-costed"):
        assert any(fault in found for found in hubctl.verify("results"))


def test_a_reference_table_may_have_a_word_where_there_is_now_a_dash():
    folder = ROOT / "tests/releases/65e4b94/reference/capacity_table1"
    assert (folder / "table.csv").read_text("utf-8") != hubctl.table(folder, format="csv")
    with pytest.warns(UserWarning, match="nothing was re-costed"):
        assert hubctl.verify(folder) == []


def test_results_are_typed(solved):
    folder, results = solved
    frame = hubctl.results(folder)
    assert frame["run"].tolist() == ["a sweep v1.0"] * 2 + ["single"]
    for column in ("objective", "bound", "hubs", "status", "seconds"):
        assert frame[column].tolist() == [getattr(result, column) for result in results]
    assert frame.loc[0, ["kind", "open_hubs", "served_pairs"]].tolist() == [
        "007",
        "4",
        results[0].measures["served_pairs"],
    ]
    assert frame["p"].isna().tolist() == [True, True, False]
    types = {
        "float64": ("alpha", "revenue", "time_limit", "gap", "gap_limit", "served_flow_pct"),
        "Int64": ("p", "q", "seed", "number", "links"),
        "boolean": ("normalize", "direct", "estimate"),
        "string": ("case", "instance", "message", "candidates"),
    }
    for name, columns in types.items():
        assert {column: str(frame[column].dtype) for column in columns} == dict.fromkeys(
            columns, name
        )
    assert str(hubctl.results(folder / "single")["alpha"].dtype) == "float64"
