"""Measures against a swept setting, in panels of one or more lines."""

import math
import textwrap
from dataclasses import dataclass
from functools import cached_property
from itertools import product

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from hubctl.core.errors import InputError, suggest
from hubctl.core.text import tidy
from hubctl.models import find_model
from hubctl.report.figures.curve_lines import LineStyle, draw_line, explain_marks, swept_number
from hubctl.report.figures.scale import Scale, swept_value
from hubctl.report.figures.style import finish_axes, styled
from hubctl.report.presentation.schema import Curve
from hubctl.report.rows import (
    axis_name,
    columns_of,
    distinct,
    has_solution,
    is_estimate,
    select,
    values_of,
)
from hubctl.report.runs import Run
from hubctl.study.store.files import Row

MOST_PANEL_AXES = 2  # of a curve that no config describes

_SYMBOLS = {"alpha": "α", "beta": "β", "nu": "ν", "phi": "φ", "seconds": "Time (s)"}

Values = tuple[str, ...]  # of the columns that tell panels, or lines, apart


def swept_curve(run: Run, rows: list[Row], x: str | None, y: str) -> Curve | None:
    """A curve of `y` along `x`, in which the run's other axes make the panels and the lines.

    By default `x` is the numeric axis with the most values. Without one there is no curve.
    """
    axes = [axis for axis in run.axes if len(distinct(rows, axis)) > 1]
    x = x or _longest_numeric_axis(rows, axes)
    if x is None:
        return None
    others = tuple(axis for axis in axes if axis_name(axis) != x)
    panels = others[:-1][:MOST_PANEL_AXES]  # the last axis always makes lines
    lines = others[len(panels) :]
    return Curve(name=f"{y}_by_{x}", x=x, y=(y,), panels=panels, lines=lines)


@styled
def draw_curve(run: Run, rows: list[Row], curve: Curve) -> Figure:
    """The figure of a curve over some cases of a run. Raises InputError if none can be drawn."""
    _check_columns(run, curve)
    rows = select(rows, curve.where)
    solved = [row for row in rows if has_solution(row)]
    if not solved or not all(_has_number(row, curve.x) for row in solved):
        raise InputError(f"no solved cases with a number for '{curve.x}' to draw")
    rows = [row for row in rows if _has_number(row, curve.x)]
    return _Drawing(run, rows, curve).to_figure()


@dataclass(frozen=True)
class _Drawing:
    """A curve with its cases, each of which has a number for the swept setting."""

    run: Run
    rows: list[Row]
    curve: Curve

    def to_figure(self) -> Figure:
        curve = self.curve
        panels = list(product(self._combinations(curve.panels), curve.y))
        across = self._panels_across(len(panels))
        down = math.ceil(len(panels) / across)
        figure = Figure(figsize=(max(2.5 * across, 5.5), 2.3 * down + 1), layout="constrained")

        legend: dict[str, Line2D] = {}
        for index, (panel, measure) in enumerate(panels):
            axes = figure.add_subplot(down, across, index + 1)
            legend |= self._draw_panel(axes, panel, measure)
            is_leftmost = index % across == 0
            if is_leftmost or len(curve.y) > 1:
                axes.set_ylabel(self._y_label(measure))
        if curve.lines and legend:
            columns = 2 if len(curve.lines) > 1 else 4
            figure.legend(
                list(legend.values()), list(legend), loc="outside lower center", ncols=columns
            )

        title = textwrap.fill(tidy(self.run.title), width=30 * max(across, 2))
        figure.suptitle("\n".join([title, *self.run.notes_on_units, *explain_marks(self.rows)]))
        return figure

    @cached_property
    def _scale(self) -> Scale:
        values = [swept_number(row, self.curve) for row in self.rows]
        return Scale(values, is_logarithmic=self.curve.log_x)

    def _combinations(self, columns: tuple[str, ...]) -> list[Values]:
        """The values that some columns take together, in the order of their first case."""
        return list(dict.fromkeys(values_of(row, columns) for row in self.rows))

    def _panels_across(self, count: int) -> int:
        """The number of panels side by side. With several keys, the last one runs across."""
        keys = self.curve.panels
        wanted = len(distinct(self.rows, keys[-1])) if len(keys) > 1 else count
        if wanted % 3 == 0:
            return 3
        return min(wanted, 4)

    def _draw_panel(self, axes: Axes, panel: Values, measure: str) -> dict[str, Line2D]:
        """Draw one panel, and return its lines by their captions."""
        curve = self.curve
        in_panel = select(self.rows, dict(zip(curve.panels, panel, strict=True)))
        drawn = {}
        for rank, line in enumerate(self._combinations(curve.lines)):
            rows = select(in_panel, dict(zip(curve.lines, line, strict=True)))
            if rows:
                style = LineStyle.of_line(rank)
                caption = self._caption(curve.lines, line)
                drawn[caption] = draw_line(axes, rows, curve, measure, self._scale, style)

        axes.set_title(self._caption(curve.panels, panel))
        axes.set_xlabel(self._x_label())
        if curve.log_x:
            axes.set_xscale("log")
        finish_axes(axes)
        self._scale.set_ticks(axes)
        return drawn

    def _x_label(self) -> str:
        name = self._name(self.curve.x)
        is_in_percent = self.rows[0][self.curve.x].endswith("%")
        return f"{name} (%)" if is_in_percent else name

    def _y_label(self, measure: str) -> str:
        name = self._name(measure)
        if self.curve.decrease:
            return f"Decrease in {name[0].lower()}{name[1:]} (%)"
        return name

    def _name(self, column: str) -> str:
        """What a column is called on an axis: the config's label, a symbol, or plain words."""
        if label := self.curve.labels.get(column):
            return label
        if column == "objective":
            solved = next(row for row in self.rows if has_solution(row))
            objective = find_model(solved["model"]).objective
            return f"Estimated {objective}" if is_estimate(solved) else objective.capitalize()
        words = column.replace("_pct", " (%)").replace("_", " ").capitalize()
        return _SYMBOLS.get(column, words)

    def _caption(self, columns: tuple[str, ...], values: Values) -> str:
        """The title of a panel or the legend's entry for a line, such as "p: 3"."""
        parts = []
        for column, value in zip(columns, values, strict=True):
            name = _SYMBOLS.get(column, axis_name(column).replace("_", " "))
            parts.append(f"{name}: {value}")
        return tidy(self.run.paths.in_text(", ".join(parts)))


def _longest_numeric_axis(rows: list[Row], axes: list[str]) -> str | None:
    """The numeric axis with the most values, and of several such the last."""
    names = [axis_name(axis) for axis in reversed(axes)]
    numeric = [name for name in names if all(_has_number(row, name) for row in rows)]
    return max(numeric, key=lambda name: len(distinct(rows, name)), default=None)


def _has_number(row: Row, column: str) -> bool:
    return swept_value(row.get(column, "")) is not None


def _check_columns(run: Run, curve: Curve) -> None:
    known = columns_of(run.rows)
    for name in (curve.x, *curve.y, *curve.lines, *curve.panels):
        if name not in known:
            raise InputError(f"the results have no column '{name}'{suggest(name, known)}")
