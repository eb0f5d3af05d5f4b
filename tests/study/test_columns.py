"""A name that a config chose keeps its meaning when a later release uses the same name."""

import pytest

import hubctl
from hubctl.api.running import prepare
from hubctl.models import NAMES, find_model
from hubctl.study.config.document import parse_overrides
from hubctl.study.store.columns import with_outcome
from hubctl.study.store.first_columns import first_settings

BASE = "instance: cab5\nrevenue: 1000\nhub_cost: 1\n"
LEVELS = "{a: {alpha: 0.2}, b: {alpha: 0.4}}"
LATER = sorted(find_model("profit").settings.model_fields.keys() - first_settings("profit"))


@pytest.fixture
def columns(tmp_path):
    def planned(config, *overrides):
        (path := tmp_path / "study.yaml").write_text(config)
        return [entry.columns for entry in prepare([path], parse_overrides(overrides))[0][1]]

    return planned


@pytest.mark.parametrize("spell", [str.lower, str.title])
@pytest.mark.parametrize("name", LATER)
def test_a_free_axis_keeps_its_column(name, spell, columns):
    name = spell(name) if name not in first_settings() else name
    config = f"{BASE}grid: {{{name}: {LEVELS}}}"
    assert [row[name] for row in columns(config)] == ["a", "b"]
    assert [row[name] for row in columns(config, f"{name}=b,a")] == ["b", "a"]


@pytest.mark.parametrize("name", [*LATER, "Distance_scale"])
def test_a_key_that_fills_in_the_instance_keeps_its_column(name, columns):
    config = BASE.replace("cab5", f"cab{{{name}}}") + f"alpha: 1\ngrid: {{{name}: [5, 6]}}"
    assert [(row[name], row["instance"]) for row in columns(config)] == [
        ("5", "cab5"),
        ("6", "cab6"),
    ]


@pytest.mark.parametrize(
    ("axis", "name", "values"),
    [
        (f"direct: {LEVELS}", "direct", ["false", "false"]),  # it was a setting from the start
        (
            "formulation: {a: {seed: 1}, b: {formulation: pairs}}",
            "formulation",
            ["thesis", "pairs"],
        ),
        ("Formulation: {a: thesis, b: pairs}", "formulation", ["thesis", "pairs"]),
    ],
)
def test_a_setting_keeps_its_column_if_it_was_there_first_or_is_set(axis, name, values, columns):
    rows = columns(f"{BASE}alpha: 1\ngrid: {{{axis}}}")
    assert [row[name] for row in rows] == values
    assert [row[f"{name}_level"] for row in rows] == ["a", "b"]


def test_a_later_measure_gives_way_to_an_axis():
    result = hubctl.Result({"model": "profit"}, "optimal", measures={"rounds": 30, "links": 2})
    row = with_outcome({"rounds": "many", "links": "dear"}, result)
    assert (row["rounds"], row["rounds_result"], row["links"]) == ("many", "30", "2")


def test_a_shadowed_setting_does_not_type_the_column(tmp_path):
    config = BASE.replace("cab5", "cab{formulation}") + "alpha: 1\nformulation: 5\nmethod: milp"
    (tmp_path / "study.yaml").write_text(config)
    hubctl.run(tmp_path / "study.yaml", out=tmp_path, jobs=1)
    assert hubctl.results(tmp_path / "study")["formulation"].tolist() == [5]
    (tmp_path / "study/config.yaml").unlink()
    assert hubctl.verify(tmp_path / "study") == []


@pytest.mark.parametrize("model", NAMES)
def test_every_setting_of_the_first_release_is_still_there(model):
    assert first_settings(model) <= find_model(model).settings.model_fields.keys()
