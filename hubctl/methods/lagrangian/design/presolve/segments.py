"""The pairs' flows in parts that share their routes' costs, and differ in what they earn."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.models.design.parts.commodities import Commodities


class Segment(NamedTuple):
    """A part of each pair's flow, which is turned away once its route costs too much."""

    flows: Matrix
    revenue: Matrix
    unserved_cost: float
    failed: tuple[int, ...] = ()  # the hubs that it cannot use

    @classmethod
    def of_all(cls, commodities: Commodities) -> "Segment":
        return cls(commodities.flows, commodities.revenue, commodities.unserved_cost)

    @property
    def unserved(self) -> Matrix:
        return self.revenue + self.unserved_cost


def merged(segments: Iterable[Segment]) -> list[Segment]:
    """Those that differ only in their flows, as one."""
    distinct: dict[tuple, Segment] = {}
    for segment in segments:
        key = segment.revenue.tobytes(), segment.unserved_cost, segment.failed
        earlier = distinct[key].flows if key in distinct else 0.0
        distinct[key] = segment._replace(flows=earlier + segment.flows)
    return list(distinct.values())


def averaged(commodities: Commodities, segments: Sequence[Segment]) -> Commodities:
    """Commodities with the segments' flows. With several segments, their money is an estimate."""
    if len(segments) == 1:
        flows, revenue, unserved_cost, _ = segments[0]
        return replace(commodities, flows=flows, revenue=revenue, unserved_cost=unserved_cost)
    flows = np.sum([segment.flows for segment in segments], axis=0)
    earned = np.sum([segment.flows * segment.revenue for segment in segments], axis=0)
    return replace(
        commodities,
        flows=flows,
        revenue=earned / np.where(flows > 0, flows, 1),
        unserved_cost=max(segment.unserved_cost for segment in segments),
    )
