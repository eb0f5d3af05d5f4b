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

from hubctl.core.text import counted, tidy
from hubctl.models.common.base import UNTYPED
from hubctl.report.amounts import amounts, of_limit
from hubctl.report.answer.changes import Changes
from hubctl.report.answer.facts import Answer, Link, LinkKind, NodeRole, undirected
from hubctl.report.answer.money import HANDLING
from hubctl.report.answer.summary import Summary
from hubctl.report.figures.basemap import draw_basemap
from hubctl.report.figures.frame import WIDTH, Frame
from hubctl.report.figures.map_labels import CROWDED, draw_names, place_names
from hubctl.report.figures.style import BLUE, COLOURS, GREEN, ORANGE, VERMILION, styled
from hubctl.report.wording import units_sentence

WIDEST_LINK = 5.0  # points
MARGIN = 0.5  # inches, for the title above the map and for the legend below it
FACT_HEIGHT = 0.14  # inches, for each line between the map and the legend
LONGEST_CAPTION = 105  # characters

LINK_COLOURS: dict[str, str] = {LinkKind.HUB: BLUE, UNTYPED: BLUE, LinkKind.AIR: ORANGE}
TYPE_COLOURS = COLOURS[3:]  # those that hubs, plain links and direct links leave free


@dataclass
class _Pen:
    """Draws nodes and the lines between them, and enters each kind of mark in the legend."""

    axes: Axes
    frame: Frame
    drawn: list[Link] = field(default_factory=list)

    def lines(
        self, links: list[Link], label: str, width: float | list[float], **style: Any
    ) -> None:
        """Draw links with one width, or each with its own. The legend shows the widest."""
        if not links:
            return
        segments = self.frame.segments(links)
        widths = np.broadcast_to(width, len(links))[segments.link]
        lines = LineCollection(list(segments.ends), linewidth=widths, **style)
        self.axes.add_collection(lines, autolim=False)
        legend_style: dict[str, Any] = style | {"linewidth": widths.max(), "alpha": 1}
        self.axes.plot([], [], label=label, solid_capstyle="butt", **legend_style)
        self.drawn += links

    def dots(self, nodes: list[int], label: str, **style: Any) -> None:
        if nodes:
            xs, ys = self.frame.nodes[nodes].T
            self.axes.scatter(xs, ys, label=label, **style)


@styled
def draw_map(answer: Answer, caption: str = "") -> Figure:
    """The map of a solution, with its objective as the title and a legend."""
    network = answer.case.network
    frame = Frame.around(network)
    facts = _facts(answer)
    figure = Figure(figsize=(WIDTH, frame.height + 2 * MARGIN + FACT_HEIGHT * len(facts)))
    axes = _add_axes(figure, frame)
    if network.geographic and network.coordinates is not None:
        draw_basemap(axes, frame)

    is_crowded = network.size > CROWDED
    pen = _Pen(axes, frame)
    _draw_allocations(pen, answer, is_crowded=is_crowded)
    _draw_direct_links(pen, answer)
    _draw_hub_links(pen, answer)
    _draw_nodes(pen, answer)

    draw_names(axes, place_names(answer, frame, pen.drawn, Changes.between(None, answer)))

    _add_legend(figure, axes)
    if facts:
        axes.text(0.01, 0, "\n".join(facts), transform=axes.transAxes, va="top", fontsize=8)
    _add_title(figure, answer, caption)
    return figure


def _add_axes(figure: Figure, frame: Frame) -> Axes:
    """Axes right under a figure's upper margin, whose units are the frame's points."""
    height = figure.get_figheight()
    bottom = height - MARGIN - frame.height
    axes = figure.add_axes((0.0, bottom / height, 1.0, frame.height / height))
    axes.set_axis_off()
    right, top = frame.corner
    axes.set(xlim=(-right, right), ylim=(-top, top))
    return axes


def _add_legend(figure: Figure, axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    columns = 4 if len(labels) in (4, 7, 8) else 3  # so that there are as few rows as can be
    # What was drawn last, on top, comes first.
    figure.legend(handles[::-1], labels[::-1], loc="lower center", ncols=columns, fontsize=8)


def _facts(answer: Answer) -> list[str]:
    """The figures of those options that have no mark on the map."""
    design = answer.design
    facts = []
    if route := answer.slowest_route:
        facts.append(f"Longest time: {answer.wording.time(route.time or 0.0)}")
    if design.investment:
        facts.append(f"Investment: {of_limit(design.investment)}")
    if HANDLING in design.money:
        facts.append(f"Handling cost: {answer.wording.money(-design.money[HANDLING])}")
    facts += [line.removesuffix(".") for line in Summary(answer).plan.figure_lines()]
    if design.scenarios:
        objectives = [scenario.objective for scenario in design.scenarios]
        span = " to ".join(amounts([min(objectives), max(objectives)]))
        scenarios = counted(len(objectives), "scenario")
        facts.append(f"{answer.case.objective_name.capitalize()} in {scenarios}: {span}")
    if units := units_sentence(answer.wording.units):
        facts.append(units)
    return facts


def _add_title(figure: Figure, answer: Answer, caption: str) -> None:
    headline = Summary(answer).headline(timed=False)
    if answer.case.network.coordinates is None:
        headline += "; nodes placed by multidimensional scaling"
    lines = textwrap.wrap(tidy(caption) or answer.case.settings.title, LONGEST_CAPTION)[:1]
    # That a network is best only under a choice must not be overlooked.
    lines.insert(0 if answer.fixed_parts else len(lines), headline)
    top = 1 - 0.08 / figure.get_figheight()
    figure.text(0.5, top, "\n".join(lines), ha="center", va="top", linespacing=1.4)


def _draw_allocations(pen: _Pen, answer: Answer, *, is_crowded: bool) -> None:
    """Draw a line from each node to its hubs. In a crowd, the one to its main hub stands out."""
    spokes = {undirected(*spoke) for spoke in answer.spoke_flows}
    if not is_crowded:
        pen.lines(sorted(spokes), "Allocation", width=0.6, color="0.62", zorder=1)
        return
    lightest_first = sorted(answer.spoke_flows, key=lambda spoke: answer.spoke_flows[spoke])
    main_hub = dict(lightest_first)  # a node's last hub is the one that stays
    main = {undirected(node, hub) for node, hub in main_hub.items()}
    lesser = sorted(spokes - main)
    opacity = 0.6 * _fading(len(lesser), few=40)
    pen.lines(lesser, "Lesser allocation", width=0.3, color="0.62", alpha=opacity, zorder=1)
    pen.lines(sorted(main), "Allocation", width=0.5, color="0.45", zorder=1)


def _draw_direct_links(pen: _Pen, answer: Answer) -> None:
    routes = answer.design.routes.direct
    links = sorted({undirected(route.origin, route.destination) for route in routes})
    opacity = _fading(len(links), few=40)
    width = 0.3 + 0.6 * opacity
    pen.lines(links, "Direct link", width, color=GREEN, alpha=opacity, linestyle="--", zorder=2)


def _draw_hub_links(pen: _Pen, answer: Answer) -> None:
    """Draw each hub link as wide as its flow in both directions, in the colour of its type."""
    flows: defaultdict[Link, float] = defaultdict(float)
    for link, flow in answer.link_flows.items():
        flows[undirected(*link)] += flow
    by_type: defaultdict[str, list[Link]] = defaultdict(list)
    for link in flows:
        by_type[answer.link_type(*link) or answer.link_kind(*link)].append(link)

    heaviest = max(flows.values(), default=0) or 1
    thinnest = _fading(len(flows), few=8)
    opacity = max(thinnest, 0.7)
    widest = WIDEST_LINK * opacity
    spare_colours = cycle(TYPE_COLOURS)
    for name, links in sorted(by_type.items()):
        colour = LINK_COLOURS.get(name) or next(spare_colours)
        widths = [thinnest + (widest - thinnest) * flows[link] / heaviest for link in links]
        most_flow = max(flows[link] for link in links)
        label = (
            f"{tidy(name[:1].upper() + name[1:])} (widest: flow {answer.wording.flow(most_flow)})"
        )
        pen.lines(links, label, widths, color=colour, alpha=opacity, zorder=3)


def _draw_nodes(pen: _Pen, answer: Answer) -> None:
    size = 16 * _fading(len(answer.names), few=CROWDED)
    idle = answer.nodes_in_role(NodeRole.WITHOUT_DEMAND)
    pen.dots(idle, "Node without flow", s=size / 2, color="0.7", linewidths=0, zorder=4)

    served = answer.nodes_in_role(NodeRole.SERVED)
    pen.dots(served, "Served node", s=size, color="0.2", linewidths=0, zorder=4)

    unserved = answer.nodes_in_role(NodeRole.UNSERVED)
    hollow = {"facecolors": "white", "edgecolors": "0.4", "linewidths": 0.6}
    pen.dots(unserved, "Unserved node", s=size, zorder=4, **hollow)

    hubs = answer.design.hubs
    hub_size = 60 * max(_fading(len(hubs), few=8), 0.5)
    square = {"marker": "s", "facecolors": VERMILION, "edgecolors": "white", "linewidths": 0.8}
    pen.dots(hubs, "Hub", s=hub_size, zorder=5, **square)

    outline = square | {"facecolors": "white", "edgecolors": VERMILION}
    pen.dots(answer.closed_hubs, "Hub that closes", s=hub_size, zorder=5, **outline)


def _fading(count: int, *, few: int) -> float:
    """A factor that is 1 for a few marks and less for more, so that they do not blot the map."""
    return float(np.clip(np.sqrt(few / max(count, 1)), 0.15, 1))
