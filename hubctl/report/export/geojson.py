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
from hubctl.models.common.checks import percent
from hubctl.models.common.planning import Leg, LegKind
from hubctl.report.amounts import finite_limit
from hubctl.report.answer.facts import Answer, LinkKind
from hubctl.report.answer.summary import Summary

Feature = dict[str, Any]
Properties = dict[str, Any]
Position = list[float]  # longitude and latitude, or x and y


def check_coordinates(network: Network) -> list[str]:
    """Notes on how a network's coordinates suit GeoJSON. Raises InputError if it has none."""
    if network.coordinates is None:
        raise InputError("GeoJSON needs coordinates, and the instance has none; give lat and lon")
    if network.geographic:
        return []
    return ["x and y are not degrees, as GeoJSON expects; set the layer's coordinate system"]


def to_geojson(answer: Answer) -> bytes:
    """The content of a GeoJSON file of an answer."""
    features = [*_lines(answer), *_points(answer)]  # so that viewers draw nodes over lines
    collection = {"type": "FeatureCollection", "summary": _summary(answer), "features": features}
    text = json.dumps(collection, ensure_ascii=False, allow_nan=False)
    return f"{text}\n".encode()


def _summary(answer: Answer) -> Properties:
    summary = {**Summary(answer).to_json(), "status": answer.result.status, **answer.money}
    if investment := answer.design.investment:
        summary |= _if_known("investment", float(investment.used))
    if route := answer.slowest_route:
        summary |= _if_known("longest_time", route.time)
    design = answer.design
    summary |= _if_known("on_time_pct", design.on_time_pct)
    if design.fleet:
        summary["fleet"] = {name: int(usage.used) for name, usage in design.fleet.items()}
    if design.scenarios:
        summary["scenarios"] = {each.name: float(each.objective) for each in design.scenarios}
    if prices := design.prices:
        levels = enumerate(prices.levels)
        summary["pairs_by_price"] = {level.name: prices.pairs_at(at) for at, level in levels}
    return summary


def _points(answer: Answer) -> Iterator[Feature]:
    handled = {use.hub: use.flow for use in answer.hubs}
    longest_times = _longest_times(answer)
    for node, name in enumerate(answer.names):
        properties = {
            "kind": answer.roles[node],
            "name": name,
            "id": answer.case.network.names[node],
            "node": node + 1,
            "flow": handled.get(node),
            "demand_out": answer.demand[node].sum(),
            "served_out": answer.served[node].sum(),
            **_load(answer.design.hub_loads.get(node)),
            **_if_known("longest_time_out", longest_times.get(node)),
            **_if_known("size", answer.size_of(node)),
            **_if_known("change", answer.change_at(node)),
        }
        yield _feature("Point", _position(answer, node), properties)


def _longest_times(answer: Answer) -> dict[int, float]:
    """The time of the slowest route from each origin. Empty unless routes have times."""
    longest = np.full(len(answer.names), -np.inf)
    for routes in answer.routes_of_each_scenario:
        if routes.time is not None:
            np.maximum.at(longest, routes.origin, routes.time)
    return {origin: time for origin, time in enumerate(longest.tolist()) if time >= 0}


def _lines(answer: Answer) -> Iterator[Feature]:
    for (kind, start, end), flow in _connections(answer).items():
        properties = {
            "kind": kind,
            "from": answer.names[start],
            "to": answer.names[end],
            "flow": flow,
        }
        if kind is LinkKind.HUB:
            properties |= _if_known("type", answer.link_type(start, end))
            properties |= _load(answer.link_load(start, end))
        properties |= _vehicles(answer, kind, start, end)
        ends = [_position(answer, start), _position(answer, end)]
        pieces = _cut_at_date_line(*ends) if answer.case.network.geographic else [ends]
        yield _feature("MultiLineString", pieces, properties)


def _vehicles(answer: Answer, kind: LinkKind, start: int, end: int) -> Properties:
    """How many vehicles run on a line, and how full. An allocation has a leg each way."""
    if kind is LinkKind.ALLOCATION:
        collection = Leg(LegKind.COLLECTION, start, end)
        vehicles = answer.vehicles_on(collection, collection.reverse)
    else:
        leg_kind = LegKind.DIRECT if kind is LinkKind.DIRECT else LegKind.LINK
        vehicles = answer.vehicles_on(Leg(leg_kind, start, end))
    if not vehicles:
        return {}
    load = sum(each.load for each in vehicles)
    capacity = sum(each.capacity for each in vehicles)
    count = sum(sum(each.counts) for each in vehicles)
    return {"vehicles": count, "vehicles_full_pct": percent(load, capacity)}


def _connections(answer: Answer) -> dict[tuple[LinkKind, int, int], float]:
    """The flow on every line of the map, by the line's kind and its two ends."""
    flows: defaultdict[tuple[LinkKind, int, int], float] = defaultdict(float)
    for (node, hub), flow in answer.spoke_flows.items():
        flows[LinkKind.ALLOCATION, node, hub] = flow
    for route in answer.design.routes.direct:
        flows[LinkKind.DIRECT, route.origin, route.destination] += route.flow
    for (k, l), flow in answer.link_flows.items():
        flows[answer.link_kind(k, l), k, l] = flow
    return flows


def _position(answer: Answer, node: int) -> Position:
    network = answer.case.network
    assert network.coordinates is not None
    x, y = network.coordinates[node].tolist()
    if network.geographic and x > 180:
        x -= 360
    return [x, y]


def _cut_at_date_line(start: Position, end: Position) -> list[list[Position]]:
    """A line in two pieces if it crosses the date line, or a viewer draws it round the world."""
    start_longitude, start_latitude = start
    end_longitude, end_latitude = end
    if abs(end_longitude - start_longitude) <= 180:
        return [[start, end]]
    edge = math.copysign(180, start_longitude)  # the date line, on the side of the start
    span = end_longitude + 2 * edge - start_longitude
    share_before_edge = (edge - start_longitude) / (span or 1)
    latitude = start_latitude + share_before_edge * (end_latitude - start_latitude)
    return [[start, [edge, latitude]], [[-edge, latitude], end]]


def _load(usage: Usage | None) -> Properties:
    if usage is None:
        return {}
    return {"load": float(usage.used), "capacity": finite_limit(usage)}


def _if_known(name: str, value: Any) -> Properties:
    """One property, or none if its value is unknown or infinite, which JSON cannot say."""
    return {} if value in (None, math.inf) else {name: value}


def _feature(shape: str, coordinates: Any, properties: Properties) -> Feature:
    geometry = {"type": shape, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}
