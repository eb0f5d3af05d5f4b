"""Names on a map, each where it covers the least."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from hubctl.core.arrays import Matrix
from hubctl.report.figures.basemap import Frame

_WAYS = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
_CLASH = 60  # the cost of covering a node. A name costs more, and lines less


class Labels:
    def __init__(self, axes: Axes, frame: Frame, lines: list[tuple[int, int]]) -> None:
        self._axes, self._frame = axes, frame
        along = np.linspace(0, 1, 60)[:, None, None]
        ends = frame.segments(lines)[0]
        self._ink = (along * ends[:, 0] + (1 - along) * ends[:, 1]).reshape(-1, 2)
        self._taken = np.zeros((0, 2, 2))  # each box's centre, and half its size

    def keep_clear(self, nodes: list[int], radius: float) -> None:
        boxes = [(self._frame.nodes[node], (radius, radius)) for node in nodes]
        self._taken = np.concatenate([self._taken, np.reshape(boxes, (-1, 2, 2))])

    def add(
        self, node: int, name: str, suffix: str = "", *, is_hub: bool, only_if_free: bool
    ) -> None:
        point, size = self._frame.nodes[node], 8 if is_hub else 6 if only_if_free else 7
        name = shortened(name) + suffix
        font = FontProperties(size=size, weight="bold" if is_hub else "normal")
        width = text_to_path.get_text_width_height_descent(name, font, False)[0]
        half = np.array([width / 2 + 1, 0.55 * size])
        gap = (5.5 if is_hub else 3.5) / np.linalg.norm(_WAYS, axis=1, keepdims=True)
        distances = (0,) if only_if_free else (0, 7)
        centres = point + np.vstack([_WAYS * (half + gap + more) for more in distances])

        def covered(spots: Matrix, reach: Any) -> np.ndarray:
            return (np.abs(spots - centres[:, None]) < reach).all(axis=2).sum(axis=1)

        is_outside = (np.abs(centres) + half > self._frame.corner).any(axis=1)
        cost = 500 * (covered(self._taken[:, 0], half + self._taken[:, 1]) + 4 * is_outside)
        cost += _CLASH * covered(self._frame.nodes, half + 3)
        cost += np.minimum(covered(self._ink, half), 25)
        spot = (cost + 20 * (np.arange(len(centres)) >= len(_WAYS))).argmin()
        if only_if_free and cost[spot] >= _CLASH:
            return
        centre = np.clip(centres[spot], half - self._frame.corner, self._frame.corner - half)
        if spot >= len(_WAYS):  # set apart, so lead the eye to its node
            edge = np.clip(point, centre - half, centre + half)
            self._axes.plot(*np.transpose([point, edge]), color="0.2", linewidth=0.4, zorder=3)
        self._taken = np.concatenate([self._taken, [[centre, half]]])
        self._axes.text(
            centre[0],
            centre[1],
            name,
            fontproperties=font,
            ha="center",
            va="center",
            zorder=6,
            bbox={"facecolor": "white", "alpha": 0.6, "pad": 0.4, "linewidth": 0},
        )


def shortened(name: str) -> str:
    return name if len(name) <= 24 else name[:23] + "…"
