"""What the map on a case's page draws, in the points of a `Frame` with y pointing down."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.core.network import Network
from hubctl.core.text import counted
from hubctl.models.common.planning import Leg, LegKind
from hubctl.report.amounts import of_limit
from hubctl.report.answer.block import on_one_line
from hubctl.report.answer.changes import Changes
from hubctl.report.answer.facts import Answer, HubUse, Link, NodeRole, undirected
from hubctl.report.answer.plan_summary import PlanSummary
from hubctl.report.figures.basemap import Outline, has_outlines, visible
from hubctl.report.figures.frame import Frame
from hubctl.report.figures.map_labels import PlacedName, place_names, shortened

MOST_FAINT_LINES = 1500  # lesser allocations, and direct links: beyond the busiest they only blot
HUB_RADIUS = 7  # pixels


class LineClass(StrEnum):
    """The kinds of line on the map, by their classes in case_map.css."""

    HUB_LINK = "link"
    MAIN_ALLOCATION = "spoke"
    LESSER_ALLOCATION = "lesser"
    NEW_ALLOCATION = "spoke new"
    DIRECT_LINK = "direct"


class DotClass(StrEnum):
    """The kinds of dot on the map, by their classes in case_map.css."""

    HUB = "hub"
    SERVED = "node"
    UNSERVED = "unserved"
    OPENS = "hub opens"
    FAILED = "hub failed"
    CLOSES = "closes"
    MOVES = "node moves"


_DOT_CLASSES = {
    NodeRole.HUB: DotClass.HUB,
    NodeRole.SERVED: DotClass.SERVED,
    NodeRole.UNSERVED: DotClass.UNSERVED,
    NodeRole.WITHOUT_DEMAND: DotClass.UNSERVED,
}


class Line(NamedTuple):
    """A link or an allocation as an SVG path, with the text that pointing at it shows."""

    kind: LineClass
    path: str
    width: float
    tip: str

    @property
    def is_easy_to_point_at(self) -> bool:
        """Whether the line gets a wider, unseen twin. Lesser allocations are too many for that."""
        return self.kind is not LineClass.LESSER_ALLOCATION


class Dot(NamedTuple):
    """A node as an SVG circle, with its name and the text that pointing at it shows."""

    kind: DotClass
    x: float
    y: float
    radius: float
    label: str
    tip: str

    @property
    def is_prominent(self) -> bool:
        """Whether the node is or was a hub. Then it is named first, and the keyboard reaches it."""
        return self.kind in (DotClass.HUB, DotClass.OPENS, DotClass.FAILED, DotClass.CLOSES)


class LegendDot(NamedTuple):
    """The legend's entry for one kind of dot."""

    kind: DotClass
    name: str
    radius: float


class LegendLine(NamedTuple):
    """The legend's entry for one kind of line."""

    kind: LineClass
    name: str
    width: int


_LEGEND_DOTS = (
    LegendDot(DotClass.HUB, "Hub", radius=6),
    LegendDot(DotClass.OPENS, "Hub that opens", radius=5.5),
    LegendDot(DotClass.CLOSES, "Hub that closes", radius=5.5),
    LegendDot(DotClass.FAILED, "Hub that has failed", radius=5.5),
    LegendDot(DotClass.SERVED, "Place", radius=3.5),
    LegendDot(DotClass.MOVES, "Place that moves", radius=4),
    LegendDot(DotClass.UNSERVED, "Not served", radius=3.5),
)
_LABEL_ENDINGS = {
    DotClass.OPENS: " (opens)",
    DotClass.CLOSES: " (closes)",
    DotClass.FAILED: " (failed)",
}
_LEGEND_LINES = (
    LegendLine(LineClass.HUB_LINK, "Link between hubs", width=4),
    LegendLine(LineClass.MAIN_ALLOCATION, "From a place to its hub", width=1),
    LegendLine(LineClass.NEW_ALLOCATION, "To its new hub", width=2),
    LegendLine(LineClass.DIRECT_LINK, "Direct link", width=1),
)


@dataclass
class Layer:
    """The marks of one answer, with what has changed from another."""

    answer: Answer
    frame: Frame
    changes: Changes

    @cached_property
    def lines(self) -> list[Line]:
        """The lines in the order of drawing, so the most important last."""
        return [*self._allocations(), *self._direct_links(), *self._hub_links()]

    @property
    def left_out(self) -> int:
        """The number of allocations and direct links that are too light to be drawn."""
        drawn = [line for line in self.lines if line.kind is not LineClass.HUB_LINK]
        return len(self.answer.spoke_flows) + len(self._direct_flows) - len(drawn)

    @cached_property
    def dots(self) -> list[Dot]:
        """The nodes in the order of drawing, so the busiest hub last."""
        answer = self.answer
        hubs = {use.hub: use for use in answer.hubs}
        nodes = range(len(answer.names))
        ordered = sorted(
            nodes,
            key=lambda node: (node in hubs, node in self.changes.closed, answer.traffic[node]),
        )
        return [self._dot(node, hubs.get(node)) for node in ordered]

    @property
    def names(self) -> list[PlacedName]:
        """The names for paper, and for a browser without scripts."""
        links = list(self.answer.link_flows)
        return place_names(self.answer, self.frame, links, self.changes)

    @property
    def legend_dots(self) -> list[LegendDot]:
        kinds = {dot.kind for dot in self.dots}
        return [entry for entry in _LEGEND_DOTS if entry.kind in kinds]

    @property
    def legend_lines(self) -> list[LegendLine]:
        kinds = {line.kind for line in self.lines}
        return [entry for entry in _LEGEND_LINES if entry.kind in kinds]

    @cached_property
    def _hubs_before(self) -> dict[int, list[int]]:
        """For each node that moves, the hubs that it leaves."""
        return {move.node: move.before for move in self.changes.moves}

    def _dot_class(self, node: int) -> DotClass:
        if node in self.answer.design.failed_hubs and node in self.answer.design.hubs:
            return DotClass.FAILED
        if node in self.changes.opened:
            return DotClass.OPENS
        if node in self.changes.closed:
            return DotClass.CLOSES
        kind = _DOT_CLASSES[self.answer.roles[node]]
        return DotClass.MOVES if kind is DotClass.SERVED and node in self._hubs_before else kind

    def _dot(self, node: int, use: HubUse | None) -> Dot:
        answer = self.answer
        kind = self._dot_class(node)
        if use or kind is DotClass.CLOSES:
            radius: float = HUB_RADIUS
        else:
            share_of_busiest = answer.traffic[node] / (answer.traffic.max() or 1)
            radius = round(2.2 + 2.3 * np.sqrt(share_of_busiest), 1)
        x, y = self.frame.nodes[node].round(3)
        return Dot(
            kind=kind,
            x=x,
            y=-y,
            radius=radius,
            label=shortened(answer.short_names[node]) + _LABEL_ENDINGS.get(kind, ""),
            tip=self._node_tip(node, use),
        )

    def _node_tip(self, node: int, use: HubUse | None) -> str:
        answer = self.answer
        name = answer.names[node]
        if answer.codes:
            name += f" ({answer.codes[node]})"
        flow = answer.wording.flow
        sent = answer.demand[node].sum()
        received = answer.demand[:, node].sum()
        lines = [name, f"Sends {flow(sent)}, receives {flow(received)}"]
        if use:
            users = counted(len(use.users), "other node")
            lines.append(f"Hub for {users}; handles {flow(use.flow)}")
            if load := answer.design.hub_loads.get(node):
                lines.append(f"Load: {of_limit(load)}")
        elif hubs := answer.hubs_in_use[node]:
            lines.append(f"Uses {self._named(hubs)}")
        if hubs_before := self._hubs_before.get(node):
            lines.append(f"Before, it used {self._named(hubs_before)}")
        if size := answer.size_of(node):
            lines.append(f"Size: {size}")
        if node in self.changes.opened:
            lines.append("The hub opens")
        if node in self.changes.closed:
            lines.append("The hub closes")
        if node in answer.design.failed_hubs:
            lines.append("It has failed in this scenario")
        return "\n".join(lines)

    def _named(self, hubs: list[int]) -> str:
        return on_one_line([self.answer.short_names[hub] for hub in hubs])

    def _allocations(self) -> Iterator[Line]:
        """A line from each node to the hub that has most of its flow, and faint ones to others."""
        flows = self.answer.spoke_flows
        busiest_first = sorted(flows, key=lambda spoke: -flows[spoke])
        main_hub = dict(reversed(busiest_first))  # a node's last hub is the one that stays
        lesser = [(node, hub) for node, hub in busiest_first if hub != main_hub[node]]
        for node, hub in lesser[:MOST_FAINT_LINES]:
            yield self._allocation(LineClass.LESSER_ALLOCATION, node, hub, width=0.5)
        for node, hub in main_hub.items():
            if hub in self._hubs_before.get(node, [hub]):
                yield self._allocation(LineClass.MAIN_ALLOCATION, node, hub, width=0.9)
            else:
                yield self._allocation(LineClass.NEW_ALLOCATION, node, hub, width=1.6)

    def _allocation(self, kind: LineClass, node: int, hub: int, width: float) -> Line:
        names = self.answer.short_names
        flow = self.answer.spoke_flows[node, hub]
        tip = f"{names[node]} uses {names[hub]}\nFlow both ways: {self.answer.wording.flow(flow)}"
        collection = Leg(LegKind.COLLECTION, node, hub)
        tip += self._vehicle_tip(collection, collection.reverse)
        return self._line(kind, (node, hub), width, tip)

    @cached_property
    def _direct_flows(self) -> dict[Link, float]:
        """The flow on each direct link, the busiest first."""
        routes = self.answer.design.routes.direct
        busiest_first = routes.only(np.argsort(-routes.flow))
        return {(route.origin, route.destination): route.flow for route in busiest_first}

    def _direct_links(self) -> Iterator[Line]:
        for link, flow in list(self._direct_flows.items())[:MOST_FAINT_LINES]:
            tip = f"Direct link: {self.answer.pair_name(*link)}"
            tip += f"\nFlow: {self.answer.wording.flow(flow)}"
            tip += self._vehicle_tip(Leg(LegKind.DIRECT, *link))
            yield self._line(LineClass.DIRECT_LINK, link, 0.9, tip)

    def _hub_links(self) -> Iterator[Line]:
        """One line for both directions of each hub link, as wide as their flow together."""
        directions: defaultdict[Link, dict[Link, float]] = defaultdict(dict)
        for arc, flow in self.answer.link_flows.items():
            directions[undirected(*arc)][arc] = flow
        totals = {link: sum(flows.values()) for link, flows in directions.items()}
        heaviest = max(totals.values(), default=0) or 1
        for link, flows in directions.items():
            width = 1 + 6 * totals[link] / heaviest
            yield self._line(LineClass.HUB_LINK, link, width, self._hub_link_tip(link, flows))

    def _hub_link_tip(self, link: Link, flows: dict[Link, float]) -> str:
        answer = self.answer
        heading = answer.link_kind(*link).capitalize()
        if link_type := answer.link_type(*link):
            heading += f" ({link_type})"
        lines = [heading]
        for arc, flow in flows.items():
            line = f"{answer.pair_name(*arc)}: {self.answer.wording.flow(flow)}"
            if load := answer.design.link_loads.get(arc):
                line += f"; load {of_limit(load)}"
            lines.append(line)
        leg = Leg(LegKind.LINK, *link)
        return "\n".join(lines) + self._vehicle_tip(leg, leg.reverse)

    def _vehicle_tip(self, *legs: Leg) -> str:
        """The further lines of a tip, one for each of these legs that has vehicles."""
        plan = PlanSummary(self.answer)
        return "".join(f"\n{plan.vehicle_line(each)}" for each in self.answer.vehicles_on(*legs))

    def _line(self, kind: LineClass, link: Link, width: float, tip: str) -> Line:
        path = _svg_path(self.frame.segments([link]).ends, decimals=3)
        return Line(kind, path, round(width, 1), tip)


@dataclass(frozen=True)
class Ground:
    """What all maps of a page share: their frame, and the outlines behind them."""

    frame: Frame
    outlines: dict[Outline, str]  # an SVG path for each kind, or none at all
    has_coordinates: bool

    @classmethod
    def of(cls, network: Network) -> "Ground":
        frame = Frame.around(network)
        outlines = {}
        if network.geographic and has_outlines(frame):
            outlines = {kind: _svg_path(visible(kind, frame), decimals=1) for kind in Outline}
        return cls(frame, outlines, has_coordinates=network.coordinates is not None)

    @property
    def aspect(self) -> float:
        """The frame's width over its height."""
        right, top = self.frame.corner
        return float(right / top)

    @property
    def view_box(self) -> str:
        """The SVG attribute that puts the whole frame in view."""
        right, top = self.frame.corner
        return f"{-right} {-top} {2 * right} {2 * top}"


def _svg_path(lines: Iterable[Matrix], decimals: int) -> str:
    """The `d` attribute of an SVG path through the points of each line."""
    commands = []
    for line in lines:
        points = [f"{x:.{decimals}f},{-y:.{decimals}f}" for x, y in line.tolist()]
        commands.append("M" + " ".join(points))
    return "".join(commands)
