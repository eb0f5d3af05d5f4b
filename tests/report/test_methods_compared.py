"""The columns, aggregates and figures that compare methods."""

import csv
import math
import shutil

import pytest

import hubctl
from hubctl.core.errors import InputError
from hubctl.report.figures.contest import Contest
from hubctl.report.figures.gallery import NothingToDraw, pictures_of
from hubctl.report.figures.profiles import profiles_of
from hubctl.report.html.run_page import write_page
from hubctl.report.presentation.schema import Column
from hubctl.report.runs import Run, open_run
from hubctl.report.tables.cells import make_cell
from hubctl.study.comparison import gaps_to_best, with_gaps_to_best
from tests.support import ROOT

STUDY = """
{model: median, instance: cab10, p: 3, q: 2, normalize: true, method: milp,
 grid: {alpha: [0.8, 0.2], effort: {full: {gap: 1e-6}, none: {time_limit: 1e-6}}}}
"""


def rows_of(*cases, model="median"):
    return [
        {"model": model, "status": "unproven", "number": str(number), "case": f"key{number}"}
        | {key: str(value) for key, value in case.items()}
        for number, case in enumerate(cases, start=1)
    ]


def figures(folder, kind, **conditions):
    pictures = pictures_of(folder, conditions, kind, "png", None, None, "objective")
    return {picture.path.stem: picture.draw for picture in pictures}


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = tmp_path_factory.mktemp("compared")
    (folder / "study.yaml").write_text(STUDY)
    return folder / "study", hubctl.run(folder / "study.yaml", out=folder, jobs=1)


def test_the_best_is_that_of_the_same_problem():
    cases = [
        {"alpha": 0.2, "method": "auto", "objective": 100},
        {"alpha": 0.2, "method": "milp", "seed": 3, "time_limit": 1, "objective": 125},
        {"alpha": 0.2, "method": "heuristic", "objective": ""},
        {"alpha": 0.4, "method": "auto", "objective": 300},
    ]
    assert gaps_to_best(rows_of(*cases)) == {"1": 0, "2": 25, "4": 0}
    assert gaps_to_best(rows_of(*cases, model="profit")) == {"1": 20, "2": 0, "4": 0}
    assert gaps_to_best(rows_of(*cases, model="capacity")) == {"1": 0, "2": 0, "4": 0}


def test_gaps_near_zero_and_of_estimates():
    nothing, loss = {"objective": 0}, {"objective": -1, "method": "heuristic"}
    assert gaps_to_best(rows_of(nothing, loss, model="profit")) == {"1": 0, "2": math.inf}
    assert gaps_to_best(rows_of({"objective": 5, "estimate": "true"}, model="stochastic")) == {}


@pytest.mark.parametrize(
    ("model", "column", "text"),
    [
        ("median", {"value": "objective", "aggregate": "worst"}, "14*"),
        ("profit", {"value": "objective", "aggregate": "worst"}, "10*"),
        ("median", {"value": "hubs", "aggregate": "worst"}, "3*"),
        ("profit", {"value": "seconds", "aggregate": "worst"}, "7*"),
        ("median", {"value": "objective", "aggregate": "deviation"}, "2*"),
        ("median", {"value": "hubs", "aggregate": "deviation"}, "-*"),
        ("median", {"aggregate": "solved", "pattern": "{} of {}"}, "1 of 3"),
        ("profit", {"aggregate": "at_best"}, "1"),
    ],
)
def test_aggregates(model, column, text):
    rows = rows_of(
        {"objective": 10, "hubs": 1, "seconds": 1, "status": "optimal"},
        {"objective": 12, "hubs": 2, "seconds": 7},
        {"objective": 14, "hubs": 3, "seconds": 2},
        model=model,
    )
    assert make_cell(Column(**column), with_gaps_to_best(rows)).text == text


def test_the_best_of_a_heuristics_seeds():
    rows = with_gaps_to_best(rows_of({"seed": 1, "objective": 12}, {"seed": 2, "objective": 11}))
    assert make_cell(Column(value="objective", aggregate="best"), rows).numbers == (11,)


def test_profiles_by_hand(study):
    exact = {"method": "auto", "status": "optimal", "objective": 100}
    rows = rows_of(
        exact | {"p": 2, "seconds": 4, "seconds_to_best": 3},
        {"p": 2, "method": "quick", "objective": 100, "seconds": 2, "seconds_to_best": 1},
        exact | {"p": 3, "seconds": 9, "seconds_to_best": 8},
        {"p": 3, "method": "quick", "objective": 110, "seconds": 2, "seconds_to_best": 1},
    )
    rows = with_gaps_to_best(rows)
    run = Run(**vars(open_run(study[0])) | {"rows": rows, "axes": ["p", "method"]})
    quality, to_best, to_proof = (each.scores for each in profiles_of(Contest(run, rows)))
    assert quality == {"auto": [0, 0], "quick": [0, 10]}
    assert to_best == {"auto": [3, 1], "quick": [1, math.inf]}
    assert to_proof == {"auto": [1, 1], "quick": [math.inf, math.inf]}


def test_a_run_has_both_columns(study):
    folder, (full, rough, *_) = study
    frame = hubctl.results(folder)
    assert rough.objective > full.objective
    expected = [0, 100 * (rough.objective / full.objective - 1)]
    assert list(frame["gap_to_best_pct"][:2]) == pytest.approx(expected)
    assert (frame["seconds_to_best"] > 0).all()
    assert (frame["seconds_to_best"] <= frame["seconds"] + 1e-3).all()
    assert hubctl.verify(folder) == []


@pytest.mark.parametrize("column", ["gap_to_best_pct", "seconds_to_best"])
def test_verify_finds_a_changed_cell(study, tmp_path, column):
    folder = shutil.copytree(study[0], tmp_path / "study")
    rows = list(csv.DictReader((folder / "results.csv").read_text().splitlines()))
    rows[1][column] = "0"
    with (folder / "results.csv").open("w", newline="") as file:
        writer = csv.DictWriter(file, rows[0])
        writer.writeheader()
        writer.writerows(rows)
    (fault,) = hubctl.verify(folder)
    assert f"has {column} 0" in fault


def test_convergence_curves_end_in_the_results(study):
    folder, results = study
    (draw,) = figures(folder, "convergence", alpha=0.8).values()
    figure = draw()
    solid = [line for line in figure.axes[0].lines if line.get_linestyle() == "-"]
    assert [line.get_ydata()[-1] for line in solid] == [each.objective for each in results[:2]]
    legend = [text.get_text() for text in figure.legends[0].texts]
    assert legend == ["effort: full", "effort: none", "bound"]


def test_only_a_run_of_several_methods_gets_these_figures_unasked(study):
    folder, _ = study
    drawings = figures(folder, None)
    assert {"profile", "convergence_1_0.8", "convergence_3_0.2"} <= drawings.keys()
    assert len(drawings["profile"]().axes) == 3
    alone = figures(folder, None, effort="full")
    assert not [name for name in alone if name.startswith(("profile", "convergence"))]
    with pytest.raises(InputError, match="a profile needs several methods"):
        figures(folder, "profile", effort="full")


def test_the_page_of_a_run_has_the_profiles(study):
    assert 'alt="profile"' in write_page(study[0], None).read_text("utf-8")


def test_a_run_of_an_earlier_release_has_no_timelines():
    with pytest.raises(NothingToDraw, match="need case files with a timeline"):
        figures(ROOT / "tests/releases/65e4b94/models_demo", "convergence")
