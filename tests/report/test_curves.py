"""Curves show every case of a sweep."""

import math
from pathlib import Path

import numpy as np
import pytest

import hubctl
from hubctl.report.figures.curves import draw_curve
from hubctl.report.figures.style import render
from hubctl.report.presentation.schema import Curve
from hubctl.report.runs import open_run
from tests.cli.test_outputs import DISTANCES, FLOWS, invoke, write

STUDY = """
model: median
instance: net
p: 1
alpha: 0.5
method: milp
grid: {max_time: [1, 40, 50, 60, 80, 100, inf]}
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("sweep")
    files = {"net/flows.csv": FLOWS, "net/distances.csv": DISTANCES, "study.yaml": STUDY}
    write({folder / name: content for name, content in files.items()})
    hubctl.run(folder / "study.yaml", out=folder, jobs=1)
    return open_run(folder / "study")


def drawn(run, rows, **options):
    figure = draw_curve(run, rows, Curve(name="cost", x="max_time", **options))
    render(figure, "svg")
    return figure, figure.axes[0]


def test_plot_and_report_take_an_axis_with_inf(run):
    assert Path(invoke("report", run.store.folder).stdout.strip()).is_file()
    assert Path(invoke("plot", run.store.folder, "--kind=sweep").stdout.strip()).is_file()


@pytest.mark.parametrize("log_x", [False, True])
@pytest.mark.parametrize("first", [0, 4, 5, 6])
def test_infinity_stands_beyond_the_finite_values(run, first, log_x):
    _, axes = drawn(run, run.rows[first:], log_x=log_x)
    *finite, infinity = axes.get_xticklabels()
    place = infinity.get_position()[0]
    assert infinity.get_text() == "∞"
    assert all(float(tick.get_text()) == tick.get_position()[0] <= 100 for tick in finite)
    assert (100 if finite else 0) < place < axes.get_xlim()[1] < math.inf
    assert axes.lines[-1].get_xydata().tolist() == [[place, float(run.rows[-1]["objective"])]]


def test_cases_without_a_solution_are_marked_and_break_the_line(run):
    rows = [dict(row) for row in run.rows]
    rows[3] |= {"status": "time_limit", "objective": ""}
    figure, axes = drawn(run, rows)
    line, infeasible, stopped, _ = axes.lines
    assert np.isnan(line.get_ydata()).tolist() == [True, False, False, True, False, False]
    assert (infeasible.get_xdata(), infeasible.get_marker()) == ([1], "x")
    assert stopped.get_xdata() == [60]
    assert axes.get_xlim()[0] < 1
    assert "infeasible" in figure.get_suptitle() and "stopped" in figure.get_suptitle()
