"""The coasts, borders and scale bar behind a map whose frame is in longitude and latitude."""

from enum import StrEnum
from functools import cache, lru_cache
from pathlib import Path
from typing import NamedTuple

import matplotlib.path
import numpy as np
from matplotlib.axes import Axes
from matplotlib.patches import PathPatch, Rectangle

from hubctl.core.arrays import Matrix
from hubctl.core.geometry import EARTH_RADIUS_KM
from hubctl.report.figures.frame import POINTS_PER_INCH, WIDTH, Frame

SEA = "#E4EEF5"
LAND = "#FBFAF6"
COAST = "#A9BCC9"
BORDER = "#C9C4BA"

_KM_PER_DEGREE = np.pi * EARTH_RADIUS_KM / 180
_RESOLUTION = 0.5  # points; finer detail of an outline is left out
_NARROWEST_OUTLINED_KM = 100  # on a smaller map, outlines this coarse would put towns in the sea
_WIDEST_SCALED_KM = 8000  # on a larger one, no single scale is near the truth
_COPIES_OF_THE_GLOBE = (-360, 0, 360, 720)  # a frame may reach past the date line

Point = tuple[float, ...]


class Outline(StrEnum):
    """The kinds of line in outlines/world.npz."""

    LAND = "land"
    BORDERS = "borders"


class _Outlines(NamedTuple):
    """All lines of one kind in degrees, with the corners of the box around each."""

    lines: list[Matrix]
    least: Matrix
    greatest: Matrix


def draw_basemap(axes: Axes, frame: Frame) -> None:
    """Draw the ground of a map, with outlines and a scale bar where its size suits them."""
    width, height = 2 * frame.corner
    left, bottom = -frame.corner
    ground = SEA if has_outlines(frame) else LAND
    axes.add_patch(Rectangle((left, bottom), width, height, color=ground, zorder=-3))
    if has_outlines(frame):
        _draw_outlines(axes, frame)
    if _width_km(frame) <= _WIDEST_SCALED_KM:
        _draw_scale_bar(axes, frame)


def has_outlines(frame: Frame) -> bool:
    """Whether a frame covers enough of the globe for coasts and borders to be drawn."""
    return _width_km(frame) >= _NARROWEST_OUTLINED_KM


def visible(kind: Outline, frame: Frame) -> list[Matrix]:
    """The lines of one kind that reach into a frame, in the frame's points."""
    return _visible(kind, tuple(frame.centre), tuple(frame.scale), tuple(frame.corner))


@lru_cache(maxsize=2 * len(Outline))  # the maps of a run's cases have the same frame
def _visible(kind: Outline, centre: Point, scale: Point, corner: Point) -> list[Matrix]:
    outlines = _outlines(kind)
    lines = []
    for shift in _COPIES_OF_THE_GLOBE:
        origin = np.subtract(centre, (shift, 0))
        starts_before_end = (outlines.least - origin) * scale <= corner
        ends_after_start = (origin - outlines.greatest) * scale <= corner
        for at in np.flatnonzero((starts_before_end & ends_after_start).all(axis=1)):
            points = (outlines.lines[at] - origin) * scale
            # For each coordinate: -1 or 1 beyond the frame's two edges, and 0 between them.
            sides = np.where(np.abs(points) > corner, np.sign(points), 0)
            lines.append(_simplified(points, sides))
    return lines


def _simplified(points: Matrix, sides: Matrix) -> Matrix:
    """A line without the points that cannot be seen, to keep files small.

    Inside the frame, the points in one cell of a fine grid count as one. Outside it, a cell is
    all that lies beyond the same edges, and the line keeps its first and its last point there.
    """
    is_outside = np.count_nonzero(sides, axis=1) > 0
    outer_cells = 1e9 * sides  # numbers that no cell of the grid has
    cells = np.where(is_outside[:, None], outer_cells, points // _RESOLUTION)
    changes_cell = np.diff(cells, axis=0).any(axis=1)
    is_first_in_cell = np.append(True, changes_cell)
    is_last_in_cell = np.append(changes_cell, True)
    is_kept = is_first_in_cell | (is_outside & is_last_in_cell)
    is_kept[-1] = True
    return points[is_kept]


def _draw_outlines(axes: Axes, frame: Frame) -> None:
    land = _as_one_path(visible(Outline.LAND, frame), is_closed=True)
    axes.add_artist(PathPatch(land, facecolor=LAND, edgecolor=COAST, linewidth=0.4, zorder=-2))
    borders = _as_one_path(visible(Outline.BORDERS, frame), is_closed=False)
    axes.add_artist(
        PathPatch(borders, fill=False, color=BORDER, linewidth=0.5, joinstyle="round", zorder=-1)
    )
    right, top = frame.corner
    axes.text(right - 3, -top + 3, "Natural Earth", ha="right", size=5, color="0.5")


def _as_one_path(lines: list[Matrix], *, is_closed: bool) -> matplotlib.path.Path:
    """Several lines as one path, which is quicker to draw and takes less room in a file."""
    paths = [matplotlib.path.Path(line, closed=is_closed) for line in lines]
    return matplotlib.path.Path.make_compound_path(*paths)


def _draw_scale_bar(axes: Axes, frame: Frame) -> None:
    length_km = _round_down(_width_km(frame) / 7)
    left, bottom = -frame.corner
    start = left + 8
    end = start + length_km / _km_per_point(frame)
    y = bottom + 7
    axes.plot([start, end], [y, y], color="0.4", linewidth=0.7, marker="|", markersize=3)
    axes.text(end + 3, y, f"{length_km:,g} km", va="center", size=6, color="0.4")


def _round_down(length: float) -> float:
    """The greatest of 1, 2 and 5 times a power of ten that does not exceed a length."""
    power = 10 ** np.floor(np.log10(length))
    return max(digit * power for digit in (1, 2, 5) if digit * power <= length)


def _km_per_point(frame: Frame) -> float:
    return float(_KM_PER_DEGREE / frame.scale[1])


def _width_km(frame: Frame) -> float:
    return POINTS_PER_INCH * WIDTH * _km_per_point(frame)


@cache
def _outlines(kind: Outline) -> _Outlines:
    """All lines of one kind. The file holds whole steps from point to point."""
    with np.load(Path(__file__).parent / "outlines" / "world.npz") as world:
        points = world["step"] * world[kind].T.cumsum(axis=0)
        ends = world[f"{kind}_ends"]
    starts = np.append(0, ends[:-1])
    return _Outlines(
        lines=np.split(points, ends[:-1]),
        least=np.minimum.reduceat(points, starts),
        greatest=np.maximum.reduceat(points, starts),
    )
