"""A solution on a map."""

import textwrap
from collections import defaultdict
from dataclasses import dataclass, field
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure

from hubctl.core.text import tidy
from hubctl.models.common.base import UNTYPED
from hubctl.models.common.checks import percent
from hubctl.report.amounts import amount, of_limit
from hubctl.report.answer.facts import Answer
from hubctl.report.answer.summary import Summary
from hubctl.report.figures.basemap import WIDTH, Frame, draw_basemap
from hubctl.report.figures.map_labels import Labels
from hubctl.report.figures.style import COLOURS, styled

CROWDED = 45  # with more nodes than this, only the hubs and the busiest others are named
NAMED_IN_A_CROWD = 25
WIDEST_LINK = 5.0  # points
LINK_COLOURS = {"hub link": COLOURS[0], UNTYPED: COLOURS[0], "air link": COLOURS[4]}
TYPE_COLOURS = COLOURS[3:]

Link = tuple[int, int]


@dataclass
class _Pen:
    """Draws between nodes, and enters each kind of mark in the legend."""

    axes: Axes
    frame: Frame
    drawn: list[Link] = field(default_factory=list)

    def lines(self, links: list[Link], label: str, **style: Any) -> None:
        if links:
            segments, of = self.frame.segments(links)
            style["linewidth"] = np.broadcast_to(style["linewidth"], len(links))[of]
            self.axes.add_collection(LineCollection(list(segments), **style))
            style |= {"linewidth": np.max(style["linewidth"]), "alpha": 1}
            self.axes.plot([], [], label=label, solid_capstyle="butt", **style)
            self.drawn += links

    def dots(self, nodes: list[int], label: str, **style: Any) -> None:
        if nodes:
            self.axes.scatter(*self.frame.nodes[nodes].T, label=label, **style)


@styled
def draw_map(answer: Answer, caption: str = "") -> Figure:
    network = answer.case.network
    frame = Frame.around(network)
    height, (right, top) = frame.height, frame.corner
    figure = Figure(figsize=(WIDTH, height + 1.0))
    axes = figure.add_axes((0.0, 0.5 / (height + 1), 1.0, height / (height + 1)))
    axes.set_axis_off()
    axes.set(xlim=(-right, right), ylim=(-top, top))
    if network.geographic and network.coordinates is not None:
        draw_basemap(axes, frame)
    pen, is_crowded = _Pen(axes, frame), network.size > CROWDED
    _draw_spokes(pen, answer, is_crowded)
    _draw_links(pen, answer)
    _draw_nodes(pen, answer)
    _name_nodes(Labels(axes, frame, pen.drawn), answer, is_crowded)

    handles, labels = axes.get_legend_handles_labels()
    columns = 4 if len(labels) in (4, 7, 8) else 3
    figure.legend(handles[::-1], labels[::-1], loc="lower center", ncols=columns, fontsize=8)
    title = [*textwrap.wrap(tidy(caption), 105)[:1], Summary(answer).headline(timed=False)]
    if network.coordinates is None:
        title[-1] += "; nodes placed by multidimensional scaling"
    if facts := _facts(answer):
        axes.text(0.01, 0.015, facts, transform=axes.transAxes, fontsize=8, zorder=6)
    figure.text(
        0.5, 1 - 0.08 / (height + 1), "\n".join(title), ha="center", va="top", linespacing=1.4
    )
    return figure


def _facts(answer: Answer) -> str:
    """What the options add that has no place of its own."""
    design, slowest = answer.design, answer.slowest_route
    facts = {
        "Longest time": slowest and amount(slowest.time or 0.0),
        "Investment": of_limit(design.investment),
        "Handling cost": "handling" in design.money and amount(-design.money["handling"]),
    }
    return "\n".join(f"{name}: {fact}" for name, fact in facts.items() if fact)


def _draw_spokes(pen: _Pen, answer: Answer, is_crowded: bool) -> None:
    """In a crowd, each node's line to its main hub stands out from those to its others."""
    spokes = {_either_way(spoke) for spoke in answer.spoke_flows}
    main = spokes
    if is_crowded:
        by_flow = sorted(answer.spoke_flows, key=answer.spoke_flows.__getitem__)
        main = set(map(_either_way, dict(by_flow).items()))
    others = sorted(spokes - main)
    faint = _fading(len(others), 40)
    pen.lines(others, "Lesser allocation", color="0.62", linewidth=0.3, alpha=0.6 * faint, zorder=1)
    colour, width = ("0.45", 0.5) if is_crowded else ("0.62", 0.6)
    pen.lines(sorted(main), "Allocation", color=colour, linewidth=width, zorder=1)


def _draw_links(pen: _Pen, answer: Answer) -> None:
    direct = sorted({_either_way(route[:2]) for route in answer.design.routes.direct})
    faint = _fading(len(direct), 40)
    style = {"linewidth": 0.3 + 0.6 * faint, "alpha": faint, "linestyle": "--"}
    pen.lines(direct, "Direct link", color=COLOURS[2], zorder=2, **style)
    flows: defaultdict[Link, float] = defaultdict(float)
    for link, flow in answer.link_flows.items():
        flows[_either_way(link)] += flow
    heaviest, thinnest = max(flows.values(), default=0) or 1, _fading(len(flows), 8)
    widest = WIDEST_LINK * max(thinnest, 0.7)
    by_kind: defaultdict[str, list[Link]] = defaultdict(list)
    for link in flows:
        by_kind[answer.link_type(*link) or answer.link_kind(*link)].append(link)
    others = cycle(TYPE_COLOURS)
    for kind, links in sorted(by_kind.items()):
        colour = LINK_COLOURS.get(kind) or next(others)
        widths = [thinnest + (widest - thinnest) * flows[link] / heaviest for link in links]
        most = amount(max((flows[link] for link in links), default=0))
        label = f"{tidy(kind[:1].upper() + kind[1:])} (widest: flow {most})"
        pen.lines(links, label, color=colour, linewidth=widths, alpha=max(thinnest, 0.7), zorder=3)


def _draw_nodes(pen: _Pen, answer: Answer) -> None:
    hubs, count = answer.design.hubs, len(answer.names)
    others = [node for node in range(count) if node not in hubs]
    idle = [node for node in others if not answer.has_demand[node]]
    unserved = [node for node in answer.unserved_nodes if answer.has_demand[node]]
    served = sorted(set(others).difference(idle, unserved))
    size = 16 * _fading(count, CROWDED)
    pen.dots(idle, "Node without flow", s=size / 2, color="0.7", linewidths=0, zorder=4)
    pen.dots(served, "Served node", s=size, color="0.2", linewidths=0, zorder=4)
    outline = {"facecolors": "white", "edgecolors": "0.4", "linewidths": 0.6}
    pen.dots(unserved, "Unserved node", s=size, zorder=4, **outline)
    square = {"marker": "s", "facecolors": COLOURS[1], "edgecolors": "white", "linewidths": 0.8}
    pen.dots(hubs, "Hub", s=60 * max(_fading(len(hubs), 8), 0.5), zorder=5, **square)


def _name_nodes(labels: Labels, answer: Answer, is_crowded: bool) -> None:
    hubs, names = answer.design.hubs, answer.short_names
    labels.keep_clear(hubs, 3.5)
    for rank, hub in enumerate(sorted(answer.hubs, key=lambda use: -use.flow)):
        load = answer.design.hub_loads.get(hub.hub)
        fullness = f" {percent(*load):.0f}% full" if load and load.limit < np.inf else ""
        labels.add(
            hub.hub, names[hub.hub], fullness, is_hub=True, only_if_free=rank >= NAMED_IN_A_CROWD
        )
    others = [node for node in range(len(names)) if node not in hubs]
    if is_crowded:
        others = sorted(others, key=lambda node: -answer.traffic[node])[:NAMED_IN_A_CROWD]
    for node in others:
        labels.add(node, names[node], is_hub=False, only_if_free=is_crowded)


def _fading(count: int, few: int) -> float:
    """1 for a few marks, and less for more, so that together they do not blot out the map."""
    return float(np.clip(np.sqrt(few / max(count, 1)), 0.15, 1))


def _either_way(ends: tuple) -> Link:
    return min(ends), max(ends)
