"""A name that a config chose keeps its column, whatever setting or measure has that name."""

import pytest

import hubctl
from hubctl.api.running import prepare
from hubctl.models import find_model, setting_keys
from hubctl.models.measures import MEASURES
from hubctl.study.config.overrides import parse_overrides
from hubctl.study.store.columns import with_outcome

BASE = "instance: cab5\nrevenue: 1000\nhub_cost: 1\n"
LEVELS = "{a: {alpha: 0.2}, b: {alpha: 0.4}}"
SET_HERE = {"instance", "revenue", "hub_cost", "alpha"}
SETTINGS = sorted(
    find_model("profit").settings.model_fields.keys() - SET_HERE - {"model", "gap"} - {"title"}
)  # a config has its own title


@pytest.fixture
def columns(tmp_path):
    def planned(config, *overrides):
        path = tmp_path / "study.yaml"
        path.write_text(config)
        ((_, entries),) = prepare([path], parse_overrides(overrides))
        return [entry.columns for entry in entries]

    return planned


def cells(rows, column):
    return [row[column] for row in rows]


@pytest.mark.parametrize("spell", [str.lower, str.title])
@pytest.mark.parametrize("setting", SETTINGS)
def test_an_axis_that_sets_other_keys_keeps_its_column(setting, spell, columns):
    name = spell(setting)
    config = f"{BASE}grid: {{{name}: {LEVELS}}}"
    assert cells(columns(config), name) == ["a", "b"]
    assert cells(columns(config, f"{name}=b,a"), name) == ["b", "a"]


@pytest.mark.parametrize("name", [*SETTINGS, "Distance_scale"])
def test_a_key_that_fills_in_the_instance_keeps_its_column(name, columns):
    rows = columns(BASE.replace("cab5", f"cab{{{name}}}") + f"alpha: 1\ngrid: {{{name}: [5, 6]}}")
    assert cells(rows, name) == ["5", "6"]
    assert cells(rows, "instance") == ["cab5", "cab6"]


def test_the_setting_of_that_name_moves(columns):
    direct = "{own: {direct: true, direct_cost: 1}}"
    rows = columns(f"{BASE}grid: {{direct: {LEVELS}, links: {direct}}}")
    assert cells(rows, "direct") == cells(rows, "direct_level") == ["a", "b"]
    assert cells(rows, "direct_setting") == ["true", "true"]


def test_the_name_has_one_meaning_in_all_grids_of_a_config(columns):
    rows = columns(f"{BASE}grid: [{{direct: {LEVELS}}}, {{alpha: [1]}}]")
    assert cells(rows, "direct") == ["a", "b", ""]
    assert cells(rows, "direct_setting") == ["false"] * 3


@pytest.mark.parametrize(
    "axis",
    [
        "formulation: {a: {seed: 1}, b: {formulation: pairs}}",
        "Formulation: {a: thesis, b: pairs}",
    ],
)
def test_an_axis_that_sets_its_own_key_is_that_setting(axis, columns):
    rows = columns(f"{BASE}alpha: 1\ngrid: {{{axis}}}")
    assert cells(rows, "formulation") == ["thesis", "pairs"]
    assert cells(rows, "formulation_level") == ["a", "b"]


def test_an_axis_stays_a_setting_when_it_is_narrowed_to_the_default(columns):
    config = BASE + "alpha: 1\ngrid: {direct: {without: {}, with: {direct: true}}}"
    (row,) = columns(config, "direct=without")
    assert (row["direct"], row["direct_level"]) == ("false", "without")


@pytest.mark.parametrize("name", ["model", "gap", "estimate"])
def test_the_columns_that_every_run_has_stay(name, columns):
    rows = columns(f"{BASE}grid: {{{name}: {LEVELS}}}")
    assert cells(rows, f"{name}_level") == ["a", "b"]
    assert rows[0].get(name) != "a"


def test_a_measure_gives_way_to_an_axis():
    result = hubctl.Result({"model": "profit"}, "optimal", measures={"rounds": 30, "links": 2})
    row = with_outcome({"links": "dear"}, result)
    assert (row["links"], row["links_result"], row["rounds"]) == ("dear", "2", "30")


def test_no_measure_gives_way_to_a_setting():
    assert setting_keys().isdisjoint(MEASURES)


def test_a_run_with_such_names_is_typed_and_verified(tmp_path):
    config = BASE.replace("cab5", "cab{formulation}") + "formulation: 5\nmethod: milp\n"
    (tmp_path / "study.yaml").write_text(config + "grid: {links: {dear: {alpha: 1}}}")
    hubctl.run(tmp_path / "study.yaml", out=tmp_path, jobs=1)
    run = tmp_path / "study"
    (row,) = hubctl.results(run).to_dict("records")
    assert (row["formulation"], row["formulation_setting"], row["links"]) == (5, "thesis", "dear")
    assert hubctl.verify(run) == []
    (run / "config.yaml").unlink()
    assert hubctl.verify(run) == []

    listing = run / "results.csv"
    listing.write_text(listing.read_text().replace("thesis", "pairs"))
    (fault,) = hubctl.verify(run)
    assert "formulation_setting pairs, not thesis" in fault
