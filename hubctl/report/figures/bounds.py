"""A decomposition's bounds and their gap against its iterations."""

import math

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from hubctl.core.text import tidy
from hubctl.models import find_model
from hubctl.report.figures.style import BLUE, VERMILION, finish_axes, styled
from hubctl.solving.result import Result

LEAST_GAP = 1e-7  # percent; a closed gap has no place on a logarithmic axis


@styled
def draw_bounds(result: Result, caption: str) -> Figure:
    """Two panels from a result's history: the upper and the lower bound, and their gap."""
    upper = [step["upper"] for step in result.history]
    lower = [step["lower"] for step in result.history]
    figure = Figure(figsize=(7, 3), layout="constrained")
    bound_axes, gap_axes = figure.subplots(1, 2)

    _plot_bounds(bound_axes, upper, lower)
    bound_axes.set_ylabel(find_model(result.settings["model"]).objective.capitalize())
    _plot_gaps(gap_axes, upper, lower)
    gap_axes.set_ylabel("Gap (%)")

    for axes in (bound_axes, gap_axes):
        axes.set(xlabel="Iteration", xlim=(0.5, len(result.history) + 0.5))
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        finish_axes(axes)
    gap_axes.tick_params(axis="y", which="minor", labelleft=False)
    figure.suptitle(tidy(caption))
    return figure


def _plot_bounds(axes: Axes, upper: list[float], lower: list[float]) -> None:
    iterations = range(1, len(upper) + 1)
    axes.step(iterations, upper, "-", where="post", marker=".", color=BLUE, label="Upper bound")
    axes.step(
        iterations, lower, "--", where="post", marker=".", color=VERMILION, label="Lower bound"
    )
    settled = len(upper) // 4  # the first bounds would flatten all the rest
    gap = upper[settled] - lower[settled]
    if 0 < gap < math.inf:
        axes.set_ylim(lower[settled] - gap / 2, upper[settled] + gap / 2)
    axes.legend()


def _plot_gaps(axes: Axes, upper: list[float], lower: list[float]) -> None:
    gaps = {}
    for iteration, (high, low) in enumerate(zip(upper, lower, strict=True), start=1):
        size = max(abs(high), abs(low)) or 1
        gap = 100 * (high - low) / size
        if gap > LEAST_GAP:
            gaps[iteration] = gap
    if gaps:
        axes.semilogy(list(gaps), list(gaps.values()), marker=".", color=BLUE)
