"""The best objective and bound of each method on one problem, against time."""

import textwrap
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hubctl.core.text import tidy
from hubctl.models import find_model
from hubctl.report.figures.contest import Contest
from hubctl.report.figures.style import BLACK, finish_axes, styled
from hubctl.study.store.files import Row

Timeline = list[dict[str, Any]]

LEAST_VIEW = 0.05  # of the best objective, that the figure shows on either side of it


@styled
def draw_convergence(contest: Contest, rows: list[Row], caption: str) -> Figure:
    """A solid line for each case's objective and a dotted one for its bound, up to its end."""
    timelines = [contest.run.store.result(row["case"]).timeline for row in rows]
    figure = Figure(figsize=(5.5, 3.6), layout="constrained")
    axes = figure.add_subplot()

    legend = {}
    for row, timeline in zip(rows, timelines, strict=True):
        method = contest.method_of(row)
        style = contest.style_of(method)
        seconds = [moment["seconds"] for moment in timeline]
        look: dict[str, Any] = {"where": "post", "color": style.colour, "linewidth": 1.2}
        axes.step(seconds, _values(timeline, "bound"), ":", **look)
        at_end: dict[str, Any] = {"marker": style.marker, "markevery": [-1], "markersize": 5}
        (legend[method],) = axes.step(seconds, _values(timeline, "objective"), **at_end, **look)
    if any(timeline[-1]["bound"] is not None for timeline in timelines):
        legend["bound"] = Line2D([], [], linestyle=":", color=BLACK, linewidth=1.2)

    objective = find_model(rows[0]["model"]).objective
    axes.set(xscale="log", xlabel="Time (s)", ylabel=objective.capitalize())
    _look_at_the_end(axes, timelines)
    finish_axes(axes)
    axes.tick_params(axis="x", which="minor", labelbottom=False)
    figure.legend(list(legend.values()), list(legend), loc="outside lower center", ncols=4)
    figure.suptitle(textwrap.fill(tidy(caption), width=60))
    return figure


def _values(timeline: Timeline, key: str) -> np.ndarray:
    """NaN, which is not drawn, stands for no value."""
    return np.array([moment[key] for moment in timeline], dtype=float)


def _look_at_the_end(axes: Axes, timelines: list[Timeline]) -> None:
    """Show the values around the final ones, since the first would flatten all the rest."""
    objectives = [timeline[-1]["objective"] for timeline in timelines]
    margin = max(LEAST_VIEW * abs(objectives[0]), max(objectives) - min(objectives))
    if margin == 0:
        return
    bounds = [timeline[-1]["bound"] for timeline in timelines if timeline[-1]["bound"] is not None]
    tightest = min(bounds, key=lambda bound: abs(bound - objectives[0]), default=objectives[0])
    finals = [*objectives, tightest]
    low, high = axes.get_ylim()
    axes.set_ylim(max(low, min(finals) - margin), min(high, max(finals) + margin))
