"""Overriding `instance`: a shipped study on another network."""

import shutil
from pathlib import Path

import pytest

import hubctl
from hubctl.api.running import prepare, run_plans
from hubctl.report.figures.gallery import curves
from hubctl.report.runs import open_run
from hubctl.report.tables.build import build_table
from hubctl.study.session import Observer
from tests.support import ROOT

CONFIGS = ROOT / "configs"
# Their last columns take all methods together.
MEANT_TO_AVERAGE = ("capacity_table1", "thin_table4_1", "methods_demo")
# Studies that mean nothing on other cities, with what they then say
OF_THEIR_OWN_CITIES = {
    "parcel_study": "not those of example_2030",
    "carrier_study": "current_hubs: there is no node 'Berlin'",
}


@pytest.fixture(autouse=True)
def with_an_own_network(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copytree(ROOT / "instances/example", "mine")


def planned(path, **overrides):
    """Gives what the network lacks when the error asks for it, as a user would."""
    try:
        return prepare([path], overrides)
    except hubctl.InputError as error:
        key, _, cause = str(error).removeprefix(f"{path}: ").partition(": ")
        assert cause.startswith("the instance has no") and key not in overrides, error
        return planned(path, **overrides, **{key: 0.5})


@pytest.mark.parametrize("instance", ["mine", "mine,set1-12L"])
@pytest.mark.parametrize("path", sorted(CONFIGS.glob("*.yaml")), ids=lambda path: path.stem)
def test_every_config_moves_with_its_table(path, instance):
    if path.stem in OF_THEIR_OWN_CITIES and instance != "mine":
        with pytest.raises(hubctl.InputError, match=OF_THEIR_OWN_CITIES[path.stem]):
            prepare([path], {"instance": instance})
        return
    ((_, entries),) = plans = planned(path, instance=instance)
    assert len({entry.case.key for entry in entries}) == len(entries)
    assert len({entry.case.network.digest for entry in entries}) == len(instance.split(","))
    run_plans(plans, Path("results"), Observer(), budget=-1)
    run = open_run(Path("results", path.stem))
    assert run.title.endswith(f", rerun on {instance}")
    cells = [cell for part in build_table(run).sections for row in part.rows for cell in row]
    assert {key for cell in cells for key in cell.cases} == {row["case"] for row in run.rows}
    assert max(len(cell.cases) for cell in cells) == 1 or path.stem in MEANT_TO_AVERAGE
    for curve in run.presentation.figures:
        keys = (curve.x, *curve.lines, *curve.panels)
        assert len({tuple(row[key] for key in keys) for row in run.rows}) == len(run.rows)
    if run.presentation.published:
        compared = hubctl.table(run.store.folder, compare=True)
        assert f"\nnot published: {len(entries)}.\nNo case has the network" in compared
    ((_, again),) = prepare([run.store.folder / "config.yaml"], {})
    assert [entry.columns for entry in again] == [entry.columns for entry in entries]


def test_a_network_of_the_study_narrows_its_grid():
    ((config, entries),) = prepare([CONFIGS / "alibeyg_table1.yaml"], {"instance": "CAB100-30"})
    assert {(entry.columns["nodes"], entry.columns["hub_cost"]) for entry in entries} == {
        ("30", "8")
    }
    assert (len(entries), config.notes) == (3, [])
    both = {"instance": "set1-50L,set2-100T"}
    ((_, entries),) = prepare([CONFIGS / "capacity_table3.yaml"], both)
    assert [entry.case.settings.instance for entry in entries] == ["set1-50L", "set2-100T"]


def test_a_new_pattern_keeps_the_keys_that_it_uses():
    overrides = {"instance": "set1-{nodes}T", "nodes": [10, 20]}
    ((config, entries),) = prepare([CONFIGS / "capacity_table2.yaml"], overrides)
    assert [entry.case.settings.instance for entry in entries] == ["set1-10T", "set1-20T"]
    assert config.notes[0].endswith("unused: type")


def test_only_the_configs_own_lists_of_nodes_are_left_out():
    path = CONFIGS / "alumur_multimodal.yaml"
    given = {"instance": "mine", "link_cost": 1}
    ((config, entries),) = prepare([path], given)
    assert entries[0].case.settings.express == ()
    assert config.notes[0].endswith("express is left out, since there is no node 'ADANA'")
    with pytest.raises(hubctl.InputError, match="no node 'Oslo'"):
        prepare([path], given | {"express": "Oslo"})


def test_a_moved_study_is_solved_drawn_and_never_said_to_agree():
    settings = {"instance": "cab5,cab6", "alpha": 0.75, "p": [2, 3], "method": "milp"}
    assert len(hubctl.run(CONFIGS / "median_ap.yaml", jobs=1, **settings)) == 8
    run = open_run(Path("results/median_ap"))
    assert [row[0].text for row in build_table(run).sections[0].rows] == ["cab5"] * 2 + ["cab6"] * 2
    (draw,) = curves(run, run.rows).values()
    assert [axes.get_title() for axes in draw().axes] == [
        "allocation: single",
        "allocation: multiple",
    ]
    assert "agree" not in hubctl.table(run.store.folder, compare=True)
    assert hubctl.verify(run.store.folder) == []
