"""Names on a map, each where it covers the least. All lengths are in points."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.models.common.checks import percent
from hubctl.report.answer.changes import Changes
from hubctl.report.answer.facts import Answer, Link
from hubctl.report.figures.frame import Frame

CROWDED = 45  # with more nodes than this, only the hubs and the busiest others are named
NAMED_IN_A_CROWD = 25
LONGEST_NAME = 24  # characters

_DIRECTIONS = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_CORNERS = np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
_FURTHER_OUT = 7  # how far a name may be set apart from its node
_NODE_RADIUS = 3
_SAMPLES_A_LINE = 60

# What a place for a name costs
_COST_OFF_THE_MAP = 2000
_COST_OF_A_NAME = 500  # for each name or hub that it covers
_COST_OF_A_NODE = 60
_MOST_COST_OF_LINES = 25  # each sample of a line that it covers costs 1
_COST_SET_APART = 20


class PlacedName(NamedTuple):
    """A node's name at its place on a map."""

    text: str
    font: FontProperties
    centre: Vector
    pointer: Matrix | None  # the ends of a line from its node, if it is set apart


def place_names(
    answer: Answer, frame: Frame, lines: list[Link], changes: Changes
) -> list[PlacedName]:
    """The names of the hubs, of those that close, and of as many other nodes as suit the map."""
    labels = _Labels(frame, lines)
    labels.keep_clear(answer.design.hubs, radius=3.5)
    busiest_first = sorted(answer.hubs, key=lambda use: -use.flow)
    for rank, use in enumerate(busiest_first):
        name = answer.short_names[use.hub]
        suffix = _hub_suffix(answer, use.hub, is_new=use.hub in changes.opened)
        labels.add(use.hub, name, suffix, is_hub=True, only_if_free=rank >= NAMED_IN_A_CROWD)
    for node in changes.closed:
        labels.add(node, answer.short_names[node], is_hub=False, only_if_free=False)

    is_crowded = len(answer.names) > CROWDED
    named = {*answer.design.hubs, *changes.closed}
    nodes = [node for node in range(len(answer.names)) if node not in named]
    if is_crowded:
        nodes = answer.busiest_first(nodes)[:NAMED_IN_A_CROWD]
    for node in nodes:
        labels.add(node, answer.short_names[node], is_hub=False, only_if_free=is_crowded)
    return labels.placed


def _hub_suffix(answer: Answer, hub: int, *, is_new: bool) -> str:
    """What follows a hub's name, such as " (new, large) 80% full"."""
    marks = ["new"] if is_new else []
    if size := answer.size_of(hub):
        marks.append(shortened(size))
    suffix = f" ({', '.join(marks)})" if marks else ""
    load = answer.design.hub_loads.get(hub)
    if load and load.limit < math.inf:
        suffix += f" {percent(*load):.0f}% full"
    return suffix


def draw_names(axes: Axes, names: list[PlacedName]) -> None:
    """Draw names on pale boxes. The boxes are one artist, as one for each name is slow to draw."""
    boxes = [centre + _CORNERS * _half_size(text, font) for text, font, centre, _ in names]
    backing = PolyCollection(boxes, facecolor="white", alpha=0.6, linewidth=0, zorder=5.5)
    axes.add_collection(backing, autolim=False)
    for text, font, (x, y), pointer in names:
        if pointer is not None:
            axes.plot(*pointer.T, color="0.2", linewidth=0.4, zorder=3)
        axes.text(x, y, text, fontproperties=font, ha="center", va="center", zorder=6)


class _Labels:
    """The names that are on a map so far, and what the next one should keep clear of."""

    def __init__(self, frame: Frame, lines: list[Link]) -> None:
        self.placed: list[PlacedName] = []
        self._frame = frame
        self._line_samples = _samples_along(lines, frame)
        # The boxes that are taken
        self._centres = np.zeros((0, 2))
        self._half_sizes = np.zeros((0, 2))

    def keep_clear(self, nodes: list[int], radius: float) -> None:
        """Treat a square around each of the nodes as taken."""
        for node in nodes:
            self._take(self._frame.nodes[node], np.array([radius, radius]))

    def add(
        self, node: int, name: str, suffix: str = "", *, is_hub: bool, only_if_free: bool
    ) -> None:
        """Name a node. With `only_if_free`, not if the name would cover a node or a name."""
        text = shortened(name) + suffix
        font = _font(is_hub=is_hub, is_minor=only_if_free)
        half_size = _half_size(text, font)
        point = self._frame.nodes[node]

        gap = 5.5 if is_hub else 3.5
        reach = half_size + gap / np.linalg.norm(_DIRECTIONS, axis=1, keepdims=True)
        centres = point + _DIRECTIONS * reach
        if not only_if_free:
            centres = np.vstack([centres, point + _DIRECTIONS * (reach + _FURTHER_OUT)])
        is_set_apart = np.arange(len(centres)) >= len(_DIRECTIONS)

        costs = self._costs(centres, half_size)
        costs[is_set_apart] += _COST_SET_APART
        best = costs.argmin()
        if only_if_free and costs[best] >= _COST_OF_A_NODE:
            return

        furthest = self._frame.corner - half_size
        centre = np.clip(centres[best], -furthest, furthest)
        edge = np.clip(point, centre - half_size, centre + half_size)
        pointer = np.array([point, edge]) if is_set_apart[best] else None
        self._take(centre, half_size)
        self.placed.append(PlacedName(text, font, centre, pointer))

    def _costs(self, centres: Matrix, half_size: Vector) -> Indices:
        """How much a name of a given size would be in the way at each of several places."""
        names = _count_within(centres, self._centres, half_size + self._half_sizes)
        nodes = _count_within(centres, self._frame.nodes, half_size + _NODE_RADIUS)
        line_samples = _count_within(centres, self._line_samples, half_size)
        costs = _COST_OF_A_NAME * names + _COST_OF_A_NODE * nodes
        costs += np.minimum(line_samples, _MOST_COST_OF_LINES)
        is_off_the_map = (np.abs(centres) + half_size > self._frame.corner).any(axis=1)
        costs[is_off_the_map] += _COST_OFF_THE_MAP
        return costs

    def _take(self, centre: Vector, half_size: Vector) -> None:
        self._centres = np.vstack([self._centres, centre])
        self._half_sizes = np.vstack([self._half_sizes, half_size])


def shortened(name: str) -> str:
    """A name cut to the length that a map has room for."""
    if len(name) <= LONGEST_NAME:
        return name
    return name[: LONGEST_NAME - 1] + "…"


def _font(*, is_hub: bool, is_minor: bool) -> FontProperties:
    if is_hub:
        return FontProperties(size=8, weight="bold")
    return FontProperties(size=6 if is_minor else 7, weight="normal")


@lru_cache(maxsize=1000)  # the maps of a run's cases have the same names
def _half_size(text: str, font: FontProperties) -> Vector:
    """Half the width and half the height of the box around a text."""
    width, _, _ = text_to_path.get_text_width_height_descent(text, font, ismath=False)
    return np.array([width / 2 + 1, 0.55 * font.get_size()])


def _samples_along(lines: list[tuple[int, int]], frame: Frame) -> Matrix:
    """Evenly spaced points on the lines between some pairs of nodes."""
    ends = frame.segments(lines).ends
    shares = np.linspace(0, 1, _SAMPLES_A_LINE)[:, None, None]
    samples = shares * ends[:, 0] + (1 - shares) * ends[:, 1]
    return samples.reshape(-1, 2)


def _count_within(centres: Matrix, points: Matrix, reach: Vector | Matrix) -> Indices:
    """For each centre, the number of points that are within reach of it in both coordinates."""
    across, down = (np.abs(points[:, axis] - centres[:, axis, None]) for axis in range(2))
    return np.count_nonzero((across < reach[..., 0]) & (down < reach[..., 1]), axis=1)
