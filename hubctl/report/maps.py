"""A solution on a map."""

import textwrap
from collections import defaultdict
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path

from hubctl.network.arrays import Matrix
from hubctl.network.geometry import embed
from hubctl.network.network import Network
from hubctl.network.text import tidy
from hubctl.report.answer import Answer, amount
from hubctl.report.figures import COLOURS, styled

WIDTH = 7.0  # inches: two columns of a journal
LABELLED = 45  # with more nodes than this, only hubs are named
WIDEST_LINK = 5.0  # points

Link = tuple[int, int]


@styled
def draw_map(answer: Answer, caption: str = "") -> Figure:
    design, points = answer.design, positions(answer.case.network)
    extent = np.maximum(np.ptp(points, axis=0), 0.3 * np.ptp(points, axis=0).max() + 1e-9)
    height = float(np.clip(WIDTH * extent[1] / extent[0], 2.6, 6.0))
    figure = Figure(figsize=(WIDTH, height + 1.0))
    axes = figure.add_axes((0.0, 0.5 / (height + 1), 1.0, height / (height + 1)))
    axes.set_axis_off()
    scale = min((WIDTH - 1.3) / extent[0], (height - 0.45) / extent[1])
    points = 72 * scale * (points - (points.min(axis=0) + points.max(axis=0)) / 2)  # now in points
    axes.set(xlim=(-36 * WIDTH, 36 * WIDTH), ylim=(-36 * height, 36 * height))

    def lines(links: list[Link], label: str, **style: Any) -> list[Link]:
        if links:
            axes.add_collection(LineCollection([points[list(link)] for link in links], **style))
            style["linewidth"] = np.max(style["linewidth"])
            axes.plot([], [], label=label, solid_capstyle="butt", **style)
        return links

    def dots(nodes: list[int], label: str, **style: Any) -> None:
        if nodes:
            axes.scatter(*points[nodes].T, label=label, zorder=4, linewidths=0.8, **style)

    flows: defaultdict[Link, float] = defaultdict(float)
    for link, flow in answer.link_flows.items():
        flows[_either_way(link)] += flow
    heaviest = max(flows.values(), default=0) or 1
    direct = {_either_way(route[:2]) for route in design.routes if not route.hubs}
    spokes = {_either_way(spoke) for spoke in answer.spokes}
    drawn = lines(sorted(spokes), "Allocation", color="0.62", linewidth=0.6, zorder=1)
    drawn += lines(
        sorted(direct), "Direct link", color=COLOURS[2], linewidth=0.9, linestyle="--", zorder=2
    )
    for is_air, name, colour in ((False, "Hub link", COLOURS[0]), (True, "Air link", COLOURS[4])):
        links = [link for link in flows if (link in design.air_links) == is_air]
        widths = [1 + (WIDEST_LINK - 1) * flows[link] / heaviest for link in links]
        label = f"{name} (widest: flow {amount(max((flows[link] for link in links), default=0))})"
        drawn += lines(links, label, color=colour, linewidth=widths, zorder=3)
    idle = answer.unserved_nodes
    served = [node for node in range(len(points)) if node not in idle and node not in design.hubs]
    size = 16 if len(points) <= 100 else 6
    dots(served, "Served node", s=size, color="0.2")
    dots(idle, "Unserved node", s=size, facecolors="white", edgecolors="0.4")
    dots(design.hubs, "Hub", s=60, marker="s", facecolors=COLOURS[1], edgecolors="white")
    _label(axes, answer, points, drawn)

    handles, labels = axes.get_legend_handles_labels()
    figure.legend(
        handles[::-1], labels[::-1], loc="lower center", ncols=3 + (len(labels) == 4), fontsize=8
    )
    title = [*textwrap.wrap(tidy(caption), 105)[:1], answer.headline(timed=False)]
    if answer.case.network.coordinates is None:
        title[-1] += "; nodes placed by multidimensional scaling"
    figure.text(
        0.5, 1 - 0.08 / (height + 1), "\n".join(title), ha="center", va="top", linespacing=1.4
    )
    return figure


def positions(network: Network) -> Matrix:
    if network.coordinates is None:
        return embed(network.distances)
    if not network.geographic:
        return network.coordinates
    lon, lat = network.coordinates.T
    if np.ptp(lon % 360) < np.ptp(lon):  # the network spans the date line
        lon = lon % 360
    return np.column_stack([lon * np.cos(np.radians(lat.mean())), lat])


def _either_way(ends: tuple) -> Link:
    return min(ends), max(ends)


def _label(axes: Axes, answer: Answer, points: Matrix, links: list[Link]) -> None:
    """Put each name where it covers the least: other names count most, then nodes, then lines."""
    hubs = answer.design.hubs
    others = [node for node in range(len(points)) if node not in hubs and len(points) <= LABELLED]
    along = np.linspace(0, 1, 60)[:, None, None]
    ends = points[np.array(links, dtype=int).reshape(-1, 2)]
    ink = (along * ends[:, 0] + (1 - along) * ends[:, 1]).reshape(-1, 2)
    ways = np.array([(1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (-1, 1), (1, -1), (-1, -1)])
    limits, taken = np.array([axes.get_xlim()[1], axes.get_ylim()[1]]), np.zeros((0, 2, 2))
    for node in hubs + others:
        name, size = answer.names[node], 8 if node in hubs else 7
        name = name if len(name) <= 24 else name[:23] + "…"
        font = FontProperties(size=size, weight="bold" if node in hubs else "normal")
        half = np.array(
            [text_to_path.get_text_width_height_descent(name, font, False)[0] / 2 + 1, 0.55 * size]
        )
        gap = (5.5 if node in hubs else 3.5) / np.linalg.norm(ways, axis=1, keepdims=True)
        centres = points[node] + np.vstack([ways * (half + gap), ways * (half + gap + 7)])

        def covered(spots: Matrix, reach: Any, centres: Matrix = centres) -> np.ndarray:
            return (np.abs(spots - centres[:, None]) < reach).all(axis=2).sum(axis=1)

        cost = 100 * covered(taken[:, 0], half + taken[:, 1]) + 60 * covered(points, half + 3)
        cost += np.minimum(covered(ink, half), 25) + 100 * (np.abs(centres) + half > limits).any(
            axis=1
        )
        spot = (cost + 20 * (np.arange(len(centres)) >= len(ways))).argmin()
        centre = centres[spot]
        if spot >= len(ways):  # set apart, so lead the eye to its node
            edge = np.clip(points[node], centre - half, centre + half)
            axes.plot(*np.transpose([points[node], edge]), color="0.2", linewidth=0.4, zorder=3)
        taken = np.concatenate([taken, [[centre, half]]])
        axes.text(
            centre[0],
            centre[1],
            name,
            fontproperties=font,
            ha="center",
            va="center",
            zorder=5,
            bbox={"facecolor": "white", "alpha": 0.7, "pad": 0.4, "linewidth": 0},
        )
