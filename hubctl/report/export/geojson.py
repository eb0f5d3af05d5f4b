"""A solution as GeoJSON (RFC 7946): a point for each node, a line for each connection."""

import json
import math
from collections import defaultdict
from collections.abc import Iterator
from typing import Any

import numpy as np

from hubctl.core.errors import InputError
from hubctl.core.network import Network
from hubctl.models.common.base import Usage
from hubctl.report.amounts import finite_limit
from hubctl.report.answer.facts import Answer

Feature = dict[str, Any]


def check_coordinates(network: Network) -> list[str]:
    """Returns what the user should know about them."""
    if network.coordinates is None:
        raise InputError("GeoJSON needs coordinates, and the instance has none; give lat and lon")
    note = "x and y are not degrees, as GeoJSON expects; set the layer's coordinate system"
    return [note] * (not network.geographic)


def to_geojson(answer: Answer) -> bytes:
    """Lines come first, so that viewers draw the nodes over them."""
    features = [*_lines(answer), *_points(answer)]
    collection = {"type": "FeatureCollection", "summary": _summary(answer), "features": features}
    return (json.dumps(collection, ensure_ascii=False, allow_nan=False) + "\n").encode()


def _summary(answer: Answer) -> dict[str, Any]:
    investment, slowest = answer.design.investment, answer.slowest_route
    facts = {
        "investment": investment and float(investment.used),
        "longest_time": slowest and slowest.time,
    }
    return {"status": answer.result.status, **answer.money, **_given(facts)}


def _given(properties: dict[str, Any]) -> dict[str, Any]:
    """Those that are known and finite, since JSON has no infinity."""
    return {name: value for name, value in properties.items() if value not in (None, math.inf)}


def _load(usage: Usage | None) -> dict[str, Any]:
    return {"load": float(usage.used), "capacity": finite_limit(usage)} if usage else {}


def _points(answer: Answer) -> Iterator[Feature]:
    routes, longest = answer.design.routes, {}
    if routes.time is not None:  # of each origin's routes, the slowest comes last
        order = np.argsort(routes.time)
        longest = dict(zip(routes.origin[order].tolist(), routes.time[order].tolist(), strict=True))
    handled, idle = {hub: flow for hub, flow, _ in answer.hubs}, set(answer.unserved_nodes)
    for node, name in enumerate(answer.names):
        kind = "hub" if node in handled else "served node"
        if node in idle:
            kind = "unserved node" if answer.has_demand[node] else "node without demand"
        properties = {
            "kind": kind,
            "name": name,
            "id": answer.case.network.names[node],
            "node": node + 1,
            "flow": handled.get(node),
            "demand_out": answer.demand[node].sum(),
            "served_out": answer.served[node].sum(),
            **_load(answer.design.hub_loads.get(node)),
            **_given({"longest_time_out": longest.get(node)}),
        }
        yield _feature("Point", _place(answer, node), properties)


def _lines(answer: Answer) -> Iterator[Feature]:
    flows: defaultdict[tuple[str, int, int], float] = defaultdict(float)
    for (node, hub), flow in answer.spoke_flows.items():
        flows["allocation", node, hub] = flow
    for route in answer.design.routes.direct:
        flows["direct link", route.origin, route.destination] += route.flow
    for (k, l), flow in answer.link_flows.items():
        flows[answer.link_kind(k, l), k, l] = flow
    for (kind, start, end), flow in flows.items():
        ends = [_place(answer, start), _place(answer, end)]
        parts = _cut_at_date_line(*ends) if answer.case.network.geographic else [ends]
        names = {"from": answer.names[start], "to": answer.names[end]}
        properties = {"kind": kind, **names, "flow": flow}
        if kind == "hub link":
            properties |= _given({"type": answer.link_type(start, end)})
            properties |= _load(answer.link_load(start, end))
        yield _feature("MultiLineString", parts, properties)


def _place(answer: Answer, node: int) -> list[float]:
    network = answer.case.network
    assert network.coordinates is not None
    x, y = network.coordinates[node].tolist()
    return [x - 360 if network.geographic and x > 180 else x, y]


def _cut_at_date_line(start: list[float], end: list[float]) -> list[list[list[float]]]:
    """Or a short link across it would be drawn round the world."""
    if abs(end[0] - start[0]) <= 180:
        return [[start, end]]
    edge = math.copysign(180, start[0])
    share = (edge - start[0]) / (end[0] + 2 * edge - start[0] or 1)
    latitude = start[1] + share * (end[1] - start[1])
    return [[start, [edge, latitude]], [[-edge, latitude], end]]


def _feature(shape: str, coordinates: Any, properties: dict[str, Any]) -> Feature:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
