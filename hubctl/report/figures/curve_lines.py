"""One line of a curve, with marks for the cases that are unproven or have no solution."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.textpath import TextPath

from hubctl.core.arrays import Vector
from hubctl.report.figures.scale import Scale, swept_value
from hubctl.report.figures.style import COLOURS, DASHES, MARKERS
from hubctl.report.presentation.schema import Curve
from hubctl.report.rows import as_number, has_solution, is_infeasible, is_optimal
from hubctl.study.store.files import Row

# Markers for cases without a solution, at the foot of a panel
_INFEASIBLE = "x"
_UNSOLVED = TextPath((-2.5, -3.5), "?", size=10)
_FOOT = 0.04  # their height as a share of the panel's, and the step from one line's to the next


class LineStyle(NamedTuple):
    """How one line is told from the others, also in black and white."""

    colour: str
    marker: str
    dash: str
    foot: float  # the height of its marks for cases without a solution, as a share of the panel's

    @classmethod
    def of_line(cls, rank: int) -> "LineStyle":
        """The style of a panel's first, second or later line, counted from 0."""
        return cls(
            colour=COLOURS[rank % len(COLOURS)],
            marker=MARKERS[rank % len(MARKERS)],
            dash=DASHES[rank % len(DASHES)],
            foot=_FOOT * (1 + rank % len(COLOURS)),
        )


def draw_line(
    axes: Axes, rows: list[Row], curve: Curve, measure: str, scale: Scale, style: LineStyle
) -> Line2D:
    """Draw a measure of some cases against the swept setting.

    The line breaks at each case without a value, and does not run on to infinity.
    """
    rows = sorted(rows, key=lambda row: swept_number(row, curve))
    swept = [swept_number(row, curve) for row in rows]
    xs = np.array([scale.place(value) for value in swept])
    ys = _heights(rows, measure, as_decrease=curve.decrease)
    is_finite = np.isfinite(swept)

    look: dict[str, Any] = {"color": style.colour, "markersize": 4}
    (line,) = axes.plot(
        xs[is_finite], ys[is_finite], style.dash, marker=style.marker, linewidth=1.2, **look
    )
    for row, x, y, is_on_line in zip(rows, xs, ys, is_finite, strict=True):
        if not has_solution(row):
            _mark_without_solution(axes, row, x, style)
        elif not is_optimal(row):
            axes.plot(x, y, style.marker, markerfacecolor="white", **look)
        elif not is_on_line:
            axes.plot(x, y, style.marker, **look)
    return line


def swept_number(row: Row, curve: Curve) -> float:
    """The value of a curve's swept setting in a case that is known to have one."""
    value = swept_value(row[curve.x])
    assert value is not None
    return value


def explain_marks(rows: list[Row]) -> Iterator[str]:
    """A sentence for each special mark that some cases get."""
    solved = [row for row in rows if has_solution(row)]
    unsolved = [row for row in rows if not has_solution(row)]
    if not all(map(is_optimal, solved)):
        yield "Hollow marks are not proven optimal."
    if any(map(is_infeasible, unsolved)):
        yield "× marks a case that is infeasible."
    if not all(map(is_infeasible, unsolved)):
        yield "? marks a case that failed, was not run, or was stopped without a network."


def _heights(rows: list[Row], measure: str, *, as_decrease: bool) -> Vector:
    """Each case's measure, or its decrease in percent of the first. NaN stands for no value."""
    numbers = [as_number(row.get(measure)) if has_solution(row) else None for row in rows]
    values = np.array(numbers, dtype=float)
    values[np.isinf(values)] = np.nan
    known = values[~np.isnan(values)]
    if as_decrease and len(known) > 0:
        return 100 * (1 - values / (known[0] or 1))
    return values


def _mark_without_solution(axes: Axes, row: Row, x: float, style: LineStyle) -> None:
    """Mark a case at the foot of the panel, where height means no value."""
    marker = _INFEASIBLE if is_infeasible(row) else _UNSOLVED
    in_panel_heights = axes.get_xaxis_transform()
    mark = Line2D([x], [style.foot], marker=marker, color=style.colour, transform=in_panel_heights)
    axes.add_artist(mark)
    axes.update_datalim([(x, 0)], updatey=False)
    # Keep the lines above the mark.
    _, margin = axes.margins()  # type: ignore[misc]
    axes.margins(y=max(margin, 2 * (style.foot + _FOOT)))
