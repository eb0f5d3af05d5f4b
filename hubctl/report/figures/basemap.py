"""Where a network's nodes go on the page, and the coasts, borders and scale behind them."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import matplotlib.path
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.patches import PathPatch, Rectangle

from hubctl.core.arrays import Cube, Indices, Matrix, Vector
from hubctl.core.geometry import EARTH_RADIUS_KM, embed
from hubctl.core.network import Network

WIDTH = 7.0  # inches: two columns of a journal
SEA, LAND, COAST, BORDER = "#E4EEF5", "#FBFAF6", "#A9BCC9", "#C9C4BA"

_KM_PER_DEGREE = np.pi * EARTH_RADIUS_KM / 180
_DOT = 0.5  # points
_NARROWEST_KM = 100  # on a smaller map, outlines this coarse would put towns in the sea
_WIDEST_SCALED_KM = 8000  # on a larger one, no single scale is near the truth


@dataclass(frozen=True)
class Frame:
    """The map's area, measured in points from its centre."""

    height: float  # inches
    centre: Vector  # in the network's coordinates
    scale: Vector  # points for a unit of each coordinate
    nodes: Matrix
    turn: float = np.inf  # once round the globe

    @classmethod
    def around(cls, network: Network) -> "Frame":
        places = embed(network.distances) if network.coordinates is None else network.coordinates
        stretch = np.ones(2)
        if network.geographic and network.coordinates is not None:
            places = np.column_stack([_side_by_side(places[:, 0]), places[:, 1]])
            stretch[0] = max(np.cos(np.radians(places[:, 1].mean())), 0.1)
        spans = stretch * np.ptp(places, axis=0)
        extent = np.maximum(spans, 0.3 * spans.max() or 1)
        height = float(np.clip(WIDTH * extent[1] / extent[0], 2.6, 6.0))
        scale = 72 * stretch * min((WIDTH - 1.3) / extent[0], (height - 0.6) / extent[1])
        centre = (places.min(axis=0) + places.max(axis=0)) / 2
        turn = 360 * scale[0] if network.geographic else np.inf
        return cls(height, centre, scale, (places - centre) * scale, turn)

    def segments(self, links: list[tuple[int, int]]) -> tuple[Cube, Indices]:
        """And the link of each. The short way may lead off one edge, and in at the other."""
        ends = self.nodes[np.array(links, dtype=int).reshape(-1, 2)]
        across = ends[:, 1, 0] - ends[:, 0, 0]
        long = np.flatnonzero(np.abs(across) > self.turn / 2)
        arriving, shift = ends[long], np.sign(across[long]) * self.turn
        ends[long, 1, 0] -= shift
        arriving[:, 0, 0] += shift
        return np.concatenate([ends, arriving]), np.append(np.arange(len(ends)), long)

    @property
    def corner(self) -> Vector:
        return 36 * np.array([WIDTH, self.height])

    @property
    def has_outlines(self) -> bool:
        """For a frame in longitude and latitude."""
        return bool(72 * WIDTH * _KM_PER_DEGREE / self.scale[1] >= _NARROWEST_KM)


def draw_basemap(axes: Axes, frame: Frame) -> None:
    """For a frame in longitude and latitude."""
    km_per_point = _KM_PER_DEGREE / frame.scale[1]
    width_km = 72 * WIDTH * km_per_point
    left, bottom = -frame.corner
    colour = SEA if frame.has_outlines else LAND
    axes.add_patch(Rectangle((left, bottom), -2 * left, -2 * bottom, color=colour, zorder=-3))
    if frame.has_outlines:
        rings = [matplotlib.path.Path(ring, closed=True) for ring in visible("land", frame)]
        land = matplotlib.path.Path.make_compound_path(*rings)
        axes.add_artist(PathPatch(land, facecolor=LAND, edgecolor=COAST, linewidth=0.4, zorder=-2))
        borders = visible("borders", frame)
        axes.add_collection(LineCollection(borders, color=BORDER, linewidth=0.5, zorder=-1))
        axes.text(-left - 3, bottom + 3, "Natural Earth", ha="right", size=5, color="0.5")
    if width_km <= _WIDEST_SCALED_KM:
        unit = 10 ** np.floor(np.log10(width_km / 7))
        length = unit * max(step for step in (1, 2, 5) if step * unit <= width_km / 7)
        ends = left + 8, left + 8 + length / km_per_point
        axes.plot(ends, [bottom + 7] * 2, color="0.4", linewidth=0.7, marker="|", markersize=3)
        axes.text(ends[1] + 3, bottom + 7, f"{length:,g} km", va="center", size=6, color="0.4")


def visible(kind: str, frame: Frame) -> list[Matrix]:
    """The lines of `land` or `borders` that reach into a frame, in its points."""
    lines: list[Matrix] = []
    for turn in (-360, 0, 360, 720):
        for line in _outlines(kind):
            points = (line - frame.centre + np.array([turn, 0])) * frame.scale
            sides = np.sign(points) * (np.abs(points) > frame.corner)
            if not (np.abs(sides.sum(axis=0)) == len(points)).any():
                # To keep files small, skip what stays beyond one edge or within one dot.
                spots = np.where(sides.any(axis=1, keepdims=True), 1e9 * sides, points // _DOT)
                moves = np.diff(spots, axis=0).any(axis=1)
                is_beyond = sides.any(axis=1) & np.append(moves, True)
                kept = np.append(True, moves) | is_beyond
                kept[-1] = True
                lines.append(points[kept])
    return lines


@cache
def _outlines(kind: str) -> list[Matrix]:
    with np.load(Path(__file__).parent / "outlines" / "world.npz") as world:
        return np.split(world["step"] * world[kind].T.cumsum(axis=0), world[f"{kind}_ends"][:-1])


def _side_by_side(longitudes: Vector) -> Vector:
    """Cut the globe where the nodes leave the widest gap, which may not be at the date line."""
    around = (longitudes + 180) % 360 - 180
    ordered = np.sort(around)
    west = ordered[np.diff(ordered, prepend=ordered[-1] - 360).argmax()]
    return around + 360 * (around < west)
