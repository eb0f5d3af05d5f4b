"""A user's rows over hubs, links, link types and allocations, as parts of the design problem."""

import math
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np
import pulp

from hubctl.models.design.milp.variables import ResourceVariables
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.parts.rows import Rows, Terms


class Translation(NamedTuple):
    rows: Rows  # those that are over resources alone, and any bounds that were put on resources
    others: list[pulp.LpConstraint]


def translated(rows: list[pulp.LpConstraint], resources: ResourceVariables) -> Translation:
    over_resources = list(_tightened_bounds(resources))
    others: list[pulp.LpConstraint] = []
    for row in rows:
        is_over_resources = all(z in resources.places or not row.expr[z] for z in row.expr)
        (over_resources if is_over_resources else others).append(row)
    least = [-math.inf if row.getLb() is None else row.getLb() for row in over_resources]
    most = [math.inf if row.getUb() is None else row.getUb() for row in over_resources]
    terms = _terms(over_resources, resources)
    return Translation(
        Rows("own_row", terms, np.array(least, float), np.array(most, float)), others
    )


def mentions(rows: list[pulp.LpConstraint], resources: ResourceVariables) -> Rows:
    """Equations with the rows' terms on resources, which call for each resource that they name."""
    zero = np.zeros(len(rows))
    return Rows("mention", _terms(rows, resources), zero, zero)


def _tightened_bounds(resources: ResourceVariables) -> Iterator[pulp.LpConstraint]:
    for z in resources.places:
        if (z.lowBound or 0) > 0:
            yield z >= z.lowBound
        if z.upBound is not None and z.upBound < 1:
            yield z <= z.upBound


def _terms(rows: Iterable[pulp.LpConstraint], resources: ResourceVariables) -> dict[Kind, Terms]:
    by_kind: dict[Kind, list[tuple[int, int, float]]] = {}
    for at, row in enumerate(rows):
        for z, weight in row.expr.items():
            if weight and z in resources.places:
                kind, resource = resources.places[z]
                by_kind.setdefault(kind, []).append((at, resource, float(weight)))
    return {
        kind: Terms._make(map(np.array, zip(*own, strict=True))) for kind, own in by_kind.items()
    }
