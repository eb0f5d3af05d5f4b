"""What the page's map draws, in the points of a `Frame` with y pointing down."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hubctl.core.text import counted
from hubctl.models.common.checks import percent
from hubctl.report.amounts import amount, of_limit
from hubctl.report.answer.facts import Answer
from hubctl.report.figures.basemap import Frame, visible
from hubctl.report.figures.map_labels import shortened

MOST_FAINT = 1500  # lesser allocations, and direct links: beyond the busiest they only blot


class Line(NamedTuple):
    kind: str
    path: str
    width: float
    tip: str


class Dot(NamedTuple):
    kind: str
    x: float
    y: float
    radius: float
    label: str
    tip: str


class Load(NamedTuple):
    name: str
    share: float  # of its capacity, or else of the busiest hub's flow
    text: str


@dataclass
class Layer:
    title: str
    answer: Answer
    frame: Frame

    @cached_property
    def lines(self) -> list[Line]:
        """In the order of drawing."""
        spokes, direct = self._ranked
        main = dict(reversed(spokes))
        lesser = [pair for pair in spokes if main[pair[0]] != pair[1]]
        flows, name = self.answer.spoke_flows, self.answer.short_names
        lines = [
            self._line(
                kind,
                (node, hub),
                width,
                f"{name[node]} uses {name[hub]}\nFlow both ways: {amount(flows[node, hub])}",
            )
            for kind, width, pairs in (
                ("lesser", 0.5, lesser[:MOST_FAINT]),
                ("spoke", 0.9, main.items()),
            )
            for node, hub in pairs
        ]
        for (i, j), flow in list(direct.items())[:MOST_FAINT]:
            lines.append(
                self._line(
                    "direct",
                    (i, j),
                    0.9,
                    f"Direct link: {name[i]} to {name[j]}\nFlow: {amount(flow)}",
                )
            )
        return lines + list(self._hub_links())

    @property
    def left_out(self) -> int:
        spokes, direct = self._ranked
        return len(spokes) + len(direct) - sum(line.kind != "link" for line in self.lines)

    @cached_property
    def dots(self) -> list[Dot]:
        """The least important first."""
        answer = self.answer
        sent, received, hubs = (
            answer.demand.sum(axis=1),
            answer.demand.sum(axis=0),
            {use.hub: use for use in answer.hubs},
        )
        traffic, unserved, dots = answer.traffic, set(answer.unserved_nodes), []
        for node in sorted(range(len(sent)), key=lambda node: (node in hubs, traffic[node])):
            tip = [answer.names[node] + (f" ({answer.codes[node]})" if answer.codes else "")]
            tip.append(f"Sends {amount(sent[node])}, receives {amount(received[node])}")
            if node in hubs:
                users, handled = len(hubs[node].users), amount(hubs[node].flow)
                tip.append(f"Hub for {counted(users, 'other node')}; handles {handled}")
                tip += [
                    f"Load: {of_limit(load)}"
                    for load in [answer.design.hub_loads.get(node)]
                    if load
                ]
            elif own := answer.hubs_in_use[node]:
                tip.append(f"Uses {answer.some(own)}")
            kind = "hub" if node in hubs else "unserved" if node in unserved else "node"
            radius = (
                7 if node in hubs else 2.2 + 2.3 * np.sqrt(traffic[node] / (traffic.max() or 1))
            )
            x, y = self.frame.nodes[node].round(3)
            dots.append(
                Dot(
                    kind,
                    x,
                    -y,
                    round(radius, 1),
                    shortened(answer.short_names[node]),
                    "\n".join(tip),
                )
            )
        return dots

    @property
    def loads(self) -> Iterator[Load]:
        answer = self.answer
        busiest = max((use.flow for use in answer.hubs), default=0)
        for hub, flow, _ in sorted(answer.hubs, key=lambda use: -use.flow):
            load = answer.design.hub_loads.get(hub)
            if load and load.limit < np.inf:
                yield Load(answer.short_names[hub], percent(*load), of_limit(load))
            else:
                yield Load(answer.short_names[hub], percent(flow, busiest), amount(flow))

    @cached_property
    def _ranked(self) -> tuple[list[tuple[int, int]], dict[tuple[int, int], float]]:
        """Allocations and direct links, the busiest first."""
        flows, routes = self.answer.spoke_flows, self.answer.design.routes.direct
        direct = {route[:2]: route.flow for route in routes.only(np.argsort(-routes.flow))}
        return sorted(flows, key=lambda pair: -flows[pair]), direct

    def _hub_links(self) -> Iterator[Line]:
        answer, name = self.answer, self.answer.short_names
        by_link: defaultdict[tuple[int, int], dict] = defaultdict(dict)
        for (k, l), flow in answer.link_flows.items():
            by_link[min(k, l), max(k, l)][k, l] = flow
        heaviest = max((sum(ways.values()) for ways in by_link.values()), default=0) or 1
        for link, ways in by_link.items():
            tip = [
                answer.link_kind(*link).capitalize()
                + f" ({answer.link_type(*link)})" * bool(answer.link_type(*link))
            ]
            for (k, l), flow in ways.items():
                load = answer.design.link_loads.get((k, l))
                tip.append(
                    f"{name[k]} to {name[l]}: {amount(flow)}"
                    + f"; load {of_limit(load)}" * bool(load)
                )
            yield self._line("link", link, 1 + 6 * sum(ways.values()) / heaviest, "\n".join(tip))

    def _line(self, kind: str, link: tuple[int, int], width: float, tip: str) -> Line:
        return Line(kind, _path(list(self.frame.segments([link])[0]), 3), round(width, 1), tip)


def outlines(frame: Frame) -> dict[str, str] | None:
    return (
        {kind: _path(visible(kind, frame), 1) for kind in ("land", "borders")}
        if frame.has_outlines
        else None
    )


def _path(lines: list[np.ndarray], decimals: int) -> str:
    return "".join(
        "M" + " ".join(f"{x:.{decimals}f},{-y:.{decimals}f}" for x, y in line.tolist())
        for line in lines
    )
