"""Measures against a swept setting, and a decomposition's bounds against its iterations."""

import math
import re
import textwrap
from itertools import cycle, product

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from hubctl.errors import InputError, suggest
from hubctl.experiment.files import Row
from hubctl.experiment.result import Result
from hubctl.models import find_model
from hubctl.network.text import tidy
from hubctl.report.figures import COLOURS, DASHES, MARKERS, styled
from hubctl.report.layout import Curve
from hubctl.report.runs import Run, as_number, distinct, select

_SYMBOLS = {"alpha": "α", "beta": "β", "nu": "ν", "phi": "φ", "seconds": "Time (s)"}


class _Thousands(ScalarFormatter):
    """Matplotlib's own choice of decimals, with thousands separators."""

    def __call__(self, value: float, position: int | None = None) -> str:
        return re.sub(
            r"(?<![.\d])\d{4,}",
            lambda digits: f"{int(digits[0]):,}",
            super().__call__(value, position),
        )


def swept_curve(run: Run, rows: list[Row], x: str | None, y: str) -> Curve | None:
    """A curve along `x`, by default the longest numeric axis. The rest make lines and panels."""
    axes = [axis for axis in run.axes if len(distinct(rows, axis)) > 1]
    plain = [axis.removesuffix("_level") for axis in axes]
    numeric = [
        axis for axis in plain if all(_position(row.get(axis, "")) is not None for row in rows)
    ]
    x = x or max(reversed(numeric), key=lambda axis: len(distinct(rows, axis)), default=None)
    if x is None:
        return None
    rest = [axis for axis, name in zip(axes, plain, strict=True) if name != x]
    split = min(max(len(rest) - 1, 0), 2)
    return Curve(
        name=f"{y}_by_{x}", x=x, y=(y,), panels=tuple(rest[:split]), lines=tuple(rest[split:])
    )


@styled
def draw_curve(run: Run, rows: list[Row], curve: Curve) -> Figure:
    known = {name for row in run.rows for name in row}
    for name in (curve.x, *curve.y, *curve.lines, *curve.panels):
        if name not in known:
            raise InputError(f"the results have no column '{name}'{suggest(name, known)}")
    rows = [row for row in select(rows, curve.where) if row.get("objective")]
    if not rows or any(_position(row.get(curve.x, "")) is None for row in rows):
        raise InputError(f"no solved cases with a number for '{curve.x}' to draw")
    panels, lines = (
        list(dict.fromkeys(tuple(row.get(k, "") for k in keys) for row in rows))
        for keys in (curve.panels, curve.lines)
    )
    cells = list(product(panels, curve.y))
    width = len(distinct(rows, curve.panels[-1])) if len(curve.panels) > 1 else len(cells)
    width = min(width, 4 if width % 3 else 3)
    height = math.ceil(len(cells) / width)
    figure = Figure(figsize=(max(2.5 * width, 5.5), 2.3 * height + 1), layout="constrained")
    handles = {}
    for at, (panel, y) in enumerate(cells):
        axes = figure.add_subplot(height, width, at + 1)
        for line, colour, marker, dash in zip(lines, cycle(COLOURS), cycle(MARKERS), cycle(DASHES)):
            where = dict(zip(curve.panels + curve.lines, panel + line, strict=True))
            if (
                handle := _draw_line(axes, select(rows, where), curve, y, colour, marker, dash)
            ) and line:
                handles[_caption(run, curve.lines, line)] = handle
        axes.set_title(_caption(run, curve.panels, panel))
        axes.set_xlabel(_name(curve, curve.x, rows) + " (%)" * rows[0][curve.x].endswith("%"))
        if len(curve.y) > 1 or at % width == 0:
            name = _name(curve, y, rows)
            axes.set_ylabel(
                f"Decrease in {name[0].lower()}{name[1:]} (%)" if curve.decrease else name
            )
        if curve.log_x:
            axes.set_xscale("log")
        if len(ticks := distinct(rows, curve.x)) <= 5:
            axes.set_xticks([_position(tick) or 0 for tick in ticks], minor=False)
        _finish(axes)
    if handles:
        figure.legend(
            list(handles.values()),
            list(handles),
            loc="outside lower center",
            ncols=2 if len(curve.lines) > 1 else 4,
        )
    hollow = "\nHollow marks are not proven optimal." * any(
        row["status"] != "optimal" for row in rows
    )
    figure.suptitle(textwrap.fill(tidy(run.title), 30 * max(width, 2)) + hollow)
    return figure


@styled
def draw_bounds(result: Result, caption: str) -> Figure:
    figure = Figure(figsize=(7, 3), layout="constrained")
    bounds, gaps = figure.subplots(1, 2)
    steps = range(1, len(result.history) + 1)
    upper, lower = ([step[side] for step in result.history] for side in ("upper", "lower"))
    for values, name, colour, dash in zip(
        (upper, lower), ("Upper bound", "Lower bound"), COLOURS, DASHES, strict=False
    ):
        bounds.step(steps, values, dash, where="post", marker=".", color=colour, label=name)
    settled = len(steps) // 4  # the first bounds would flatten all the rest
    if margin := upper[settled] - lower[settled]:
        bounds.set_ylim(lower[settled] - margin / 2, upper[settled] + margin / 2)
    bounds.set_ylabel(find_model(result.settings["model"]).objective.capitalize())
    bounds.legend()
    shares = [
        100 * (high - low) / (max(abs(high), abs(low)) or 1)
        for high, low in zip(upper, lower, strict=True)
    ]
    shown = [(step, share) for step, share in zip(steps, shares, strict=True) if share > 1e-7]
    if shown:
        gaps.semilogy(*zip(*shown, strict=True), marker=".", color=COLOURS[0])
    gaps.set_ylabel("Gap (%)")
    for axes in (bounds, gaps):
        axes.set(xlabel="Iteration", xlim=(0.5, len(steps) + 0.5))
        axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
        _finish(axes)
    gaps.tick_params(axis="y", which="minor", labelleft=False)
    figure.suptitle(tidy(caption))
    return figure


def _draw_line(
    axes: Axes, rows: list[Row], curve: Curve, y: str, colour: str, marker: str, dash: str
) -> Line2D | None:
    points = sorted(
        (_position(row[curve.x]) or 0, value, row["status"] == "optimal")
        for row in rows
        if (value := as_number(row.get(y))) is not None
    )
    if not points:
        return None
    if curve.decrease:
        points = [
            (x, 100 * (1 - value / (points[0][1] or 1)), proven) for x, value, proven in points
        ]
    xs, ys, _ = zip(*points, strict=True)
    (line,) = axes.plot(xs, ys, dash, color=colour, marker=marker, markersize=4, linewidth=1.2)
    for x, value, proven in points:
        if not proven:
            axes.plot(x, value, marker, color=colour, markerfacecolor="white", markersize=4)
    return line


def _finish(axes: Axes) -> None:
    axes.grid(color="0.9", linewidth=0.6)
    for axis in (axes.xaxis, axes.yaxis):
        is_linear = axis.get_scale() == "linear"
        axis.set_major_formatter(_Thousands() if is_linear else "{x:g}")


def _position(cell: str) -> float | None:
    return as_number(cell.removesuffix("%"))


def _name(curve: Curve, column: str, rows: list[Row]) -> str:
    if column == "objective" and column not in curve.labels:
        estimated = "estimated " * (rows[0].get("estimate") == "true")
        return (estimated + find_model(rows[0]["model"]).objective).capitalize()
    plain = column.replace("_pct", " (%)").replace("_", " ").capitalize()
    return curve.labels.get(column) or _SYMBOLS.get(column, plain)


def _caption(run: Run, keys: tuple[str, ...], values: tuple[str, ...]) -> str:
    names = (_SYMBOLS.get(key, key.removesuffix("_level").replace("_", " ")) for key in keys)
    caption = ", ".join(f"{name}: {value}" for name, value in zip(names, values, strict=True))
    return tidy(run.paths.in_text(caption))
