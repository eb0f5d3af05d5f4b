"""Measures against a swept setting, and a decomposition's bounds against its iterations."""

import math
import re
import textwrap
from collections.abc import Iterator
from itertools import cycle, product
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.textpath import TextPath
from matplotlib.ticker import MaxNLocator, ScalarFormatter

from hubctl.core.arrays import Vector
from hubctl.core.control import Status
from hubctl.core.errors import InputError, suggest
from hubctl.core.text import tidy
from hubctl.models import find_model
from hubctl.report.figures.scale import Scale, swept_value
from hubctl.report.figures.style import COLOURS, DASHES, MARKERS, styled
from hubctl.report.runs import Run, as_number, distinct, select
from hubctl.report.tables.layout import Curve
from hubctl.solving.result import Result
from hubctl.study.store.files import Row

_SYMBOLS = {"alpha": "α", "beta": "β", "nu": "ν", "phi": "φ", "seconds": "Time (s)"}
# Markers for cases without a solution, at the foot of a panel
_INFEASIBLE = "x"
_UNSOLVED = TextPath((-2.5, -3.5), "?", size=10)
_FOOT = 0.04  # their height as a share of the panel's, and the step from one line's to the next


class _Pen(NamedTuple):
    colour: str
    marker: str
    dash: str
    rank: int  # of its line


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
        axis for axis in plain if all(swept_value(row.get(axis, "")) is not None for row in rows)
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
    rows = select(rows, curve.where)
    solved = [row for row in rows if row.get("objective")]
    if not solved or any(_swept(row, curve) is None for row in solved):
        raise InputError(f"no solved cases with a number for '{curve.x}' to draw")
    rows = [row for row in rows if _swept(row, curve) is not None]
    scale = Scale((_swept(row, curve) or 0 for row in rows), is_logarithmic=curve.log_x)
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
        for line, pen in zip(lines, _pens(), strict=False):
            where = dict(zip(curve.panels + curve.lines, panel + line, strict=True))
            handle = _draw_line(axes, select(rows, where), curve, y, scale, pen)
            if handle and line:
                handles[_caption(run, curve.lines, line)] = handle
        axes.set_title(_caption(run, curve.panels, panel))
        axes.set_xlabel(_name(curve, curve.x, rows) + " (%)" * rows[0][curve.x].endswith("%"))
        if len(curve.y) > 1 or at % width == 0:
            name = _name(curve, y, solved)
            axes.set_ylabel(
                f"Decrease in {name[0].lower()}{name[1:]} (%)" if curve.decrease else name
            )
        if curve.log_x:
            axes.set_xscale("log")
        _finish(axes)
        scale.mark(axes)
    if handles:
        figure.legend(
            list(handles.values()),
            list(handles),
            loc="outside lower center",
            ncols=2 if len(curve.lines) > 1 else 4,
        )
    title = textwrap.fill(tidy(run.title), 30 * max(width, 2))
    figure.suptitle("\n".join([title, *_explanations(rows)]))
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
    margin = upper[settled] - lower[settled]
    if 0 < margin < math.inf:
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


def _pens() -> Iterator[_Pen]:
    styles = zip(cycle(COLOURS), cycle(MARKERS), cycle(DASHES))
    return (_Pen(*style, rank) for rank, style in enumerate(styles))


def _swept(row: Row, curve: Curve) -> float | None:
    return swept_value(row.get(curve.x, ""))


def _draw_line(
    axes: Axes, rows: list[Row], curve: Curve, y: str, scale: Scale, pen: _Pen
) -> Line2D | None:
    """The line breaks at each case without a value, and does not run on to infinity."""
    if not rows:
        return None
    rows = sorted(rows, key=lambda row: _swept(row, curve) or 0)
    swept = [_swept(row, curve) or 0 for row in rows]
    places = np.array([scale.place(value) for value in swept])
    values = _heights(rows, y, as_decrease=curve.decrease)
    style: dict[str, Any] = {"color": pen.colour, "markersize": 4}
    is_finite = np.isfinite(swept)
    (line,) = axes.plot(
        places[is_finite], values[is_finite], pen.dash, marker=pen.marker, linewidth=1.2, **style
    )
    for row, place, value, is_on_line in zip(rows, places, values, is_finite, strict=True):
        if not row.get("objective"):
            _mark_without_solution(axes, row, place, pen)
        elif row["status"] != "optimal":
            axes.plot(place, value, pen.marker, markerfacecolor="white", **style)
        elif not is_on_line:
            axes.plot(place, value, pen.marker, **style)
    return line


def _heights(rows: list[Row], y: str, *, as_decrease: bool) -> Vector:
    """Each case's measure; NaN where it has no solution or no finite value."""
    cells = (row.get(y) if row.get("objective") else None for row in rows)
    values = np.array([as_number(cell) for cell in cells], dtype=float)
    values[np.isinf(values)] = np.nan
    known = values[~np.isnan(values)]
    if as_decrease and len(known):
        return 100 * (1 - values / (known[0] or 1))
    return values


def _mark_without_solution(axes: Axes, row: Row, place: float, pen: _Pen) -> None:
    """At the foot of the panel, whose height means no value."""
    height = _FOOT * (1 + pen.rank % len(COLOURS))
    marker = _INFEASIBLE if row["status"] == Status.INFEASIBLE else _UNSOLVED
    foot = axes.get_xaxis_transform()
    axes.add_artist(Line2D([place], [height], marker=marker, color=pen.colour, transform=foot))
    axes.update_datalim([(place, 0)], updatey=False)
    axes.margins(y=max(axes.margins()[1], 2 * (height + _FOOT)))  # type: ignore[index]


def _explanations(rows: list[Row]) -> Iterator[str]:
    """A sentence for each special mark that these cases get."""
    solved = {row["status"] for row in rows if row.get("objective")}
    unsolved = {row["status"] for row in rows if not row.get("objective")}
    if solved - {Status.OPTIMAL}:
        yield "Hollow marks are not proven optimal."
    if Status.INFEASIBLE in unsolved:
        yield "× marks a case that is infeasible."
    if unsolved - {Status.INFEASIBLE}:
        yield "? marks a case that failed, was not run, or was stopped without a network."


def _finish(axes: Axes) -> None:
    axes.grid(color="0.9", linewidth=0.6)
    for axis in (axes.xaxis, axes.yaxis):
        is_linear = axis.get_scale() == "linear"
        axis.set_major_formatter(_Thousands() if is_linear else "{x:g}")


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
