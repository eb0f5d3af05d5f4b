"""The names in a config's table and figures are checked before solving."""

import pytest

import hubctl
from hubctl.api.running import prepare
from hubctl.study.store.columns import is_among, possible_columns
from hubctl.study.store.files import read_csv
from tests.support import ROOT

STUDY = "model: median\ninstance: cab5\np: 1\nmethod: milp\ngrid: {alpha: [0.4, 0.5]}\n"


@pytest.mark.parametrize(
    ("part", "meant"),
    [
        ("table: {columns: [objetive]}", "objective"),
        ("table: {columns: [{header: A, columns: [{value: [hubs, Links]}]}]}", "links"),
        ("table: {columns: [{value: objective, relative_to: {alhpa: 0.4}}]}", "alpha"),
        ("figures: [{name: a, x: alpha, y: hub_cuont}]", "hub_count"),
        ("figures: [{name: a, x: alpha, lines: alocation}]", "allocation"),
        ("published: {table: zetina/median, judge: objektive}", "objective"),
    ],
)
def test_a_misspelt_column_is_refused(tmp_path, part, meant):
    (tmp_path / "study.yaml").write_text(STUDY + part)
    with pytest.raises(hubctl.InputError, match=f"no column .*did you mean '{meant}'"):
        hubctl.run(tmp_path / "study.yaml", out=tmp_path)
    assert not (tmp_path / "study").exists()


def test_a_measure_of_another_method_is_no_mistake(tmp_path):
    (tmp_path / "study.yaml").write_text(STUDY + "table: {columns: [iterations]}")
    ((_, entries),) = prepare([tmp_path / "study.yaml"], {})
    assert len(entries) == 2


def test_every_measure_of_the_stored_runs_is_listed():
    possible = possible_columns()
    for listing in ROOT.glob("results/reference/*/results.csv"):
        columns = list(read_csv(listing)[0])
        measures = columns[columns.index("status") :]
        assert [name for name in measures if not is_among(name, possible)] == [], listing
