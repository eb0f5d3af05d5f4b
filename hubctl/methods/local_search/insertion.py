"""The transport cost under multiple allocation, with each of several candidates added.

It is for estimates, so single precision is enough, in units of the typical amounts.
"""

# mypy: disable-error-code="arg-type, assignment"

import math

import numpy as np

from hubctl.core.arrays import Cube, Indices, Matrix, ShortMatrix, Vector
from hubctl.methods.common.extremes import lesser
from hubctl.methods.common.jit import kernel
from hubctl.methods.common.shortest_paths import min_plus
from hubctl.methods.common.threads import map_in_threads
from hubctl.methods.local_search.work import WorkLimit

FAR = 1e3  # the cost that stands in for a leg that is not available, in typical unit costs
THREADED_EFFORT = 1e6  # the work from which more threads pay
PARTS = 8  # the number of tasks that the origins are then split into


def with_all_links(
    transfer: Matrix, hubs: Indices, candidates: Indices
) -> tuple[Matrix, Matrix, Matrix]:
    """The unit costs among the hubs, from each candidate to each hub, and back.

    The last two are both by candidate and hub.
    """
    among = transfer[hubs[:, None], hubs]
    there = transfer[candidates[:, None], hubs]
    back = transfer[hubs, candidates[:, None]]
    return among, there, back


class Insertions:
    """An estimator of the transport cost after one more hub opens."""

    def __init__(
        self,
        flows: Cube,
        fallback_cost: Cube,
        access: tuple[Matrix, Matrix],
        unit: float,
        work: WorkLimit,
    ) -> None:
        """`flows` and `fallback_cost`, the unit cost without hubs, are by class and pair.

        `access` has the costs to collect and to deliver, by node and hub. `unit` is a typical cost.
        """
        collect, deliver = access
        self._work = work
        self._unit_cost = unit
        self._unit_flow = flows.mean() or 1.0
        self._collect = np.minimum(collect.T, FAR * unit, order="C")  # by hub and node
        self._deliver = np.minimum(deliver.T, FAR * unit, order="C")
        self._flows = (flows / self._unit_flow).astype(np.float32)
        self._fallback_cost = self._scaled(fallback_cost)

    def effort(self, hubs: int) -> float:
        """The work of the estimate for one candidate, beside so many hubs."""
        return self._flows.size / 12 + hubs * len(self._collect) / 2

    def costs(
        self,
        hubs: Indices,
        candidates: Indices,
        between: tuple[Matrix, Matrix, Matrix],
        prices: tuple[Vector, Vector] | None = None,
    ) -> Vector:
        """The transport cost with the hubs and each candidate. A last entry has the hubs alone.

        `between` is laid out as `with_all_links` gives it.
        `prices` are what a unit pays once at each hub, and at each candidate, that it passes.
        """
        among, there, back = between
        if prices is None:
            prices = (np.zeros(len(hubs)), np.zeros(len(candidates)))
        hub_prices, candidate_prices = prices

        collect = self._collect[hubs] + hub_prices[:, None]
        deliver = self._deliver[hubs] + hub_prices[:, None]
        # A route with a single hub would pay its price in both of those.
        from_hub = min_plus(among - np.diag(hub_prices), deliver)
        to_candidate = np.minimum(self._collect[candidates], min_plus(back, collect))
        from_candidate = np.minimum(self._deliver[candidates], min_plus(there, deliver))
        return self._totals(
            to_hub=self._scaled(collect),
            from_hub=self._scaled(from_hub),
            to_candidate=self._scaled(to_candidate + candidate_prices[:, None]),
            from_candidate=self._scaled(from_candidate),
        )

    def _totals(
        self,
        to_hub: ShortMatrix,
        from_hub: ShortMatrix,
        to_candidate: ShortMatrix,
        from_candidate: ShortMatrix,
    ) -> Vector:
        """The sum of `_costs` over all classes and origins, in money."""

        def of_origins(origins: slice) -> Vector:
            legs = (
                to_hub[:, origins].copy(),
                from_hub,
                to_candidate[:, origins].copy(),
                from_candidate,
            )
            classes = zip(self._flows[:, origins], self._fallback_cost[:, origins], strict=True)
            by_class = [_costs(flows, fallback_cost, *legs) for flows, fallback_cost in classes]
            return np.sum(by_class, axis=0)

        effort = self.effort(len(to_hub)) * (len(to_hub) + len(to_candidate))
        self._work.left -= effort
        nodes = len(self._collect)
        part_size = math.ceil(nodes / PARTS) if effort > THREADED_EFFORT else nodes
        parts = [slice(first, first + part_size) for first in range(0, nodes, part_size)]
        by_part = map_in_threads(of_origins, parts, self._work.control.threads)
        return np.sum(by_part, axis=0) * self._unit_cost * self._unit_flow

    def _scaled(self, costs: np.ndarray) -> np.ndarray:
        """Costs in typical units and single precision, at most those of three missing legs."""
        return np.minimum(costs / self._unit_cost, 3 * FAR).astype(np.float32)


@kernel
def _costs(
    flows: ShortMatrix,
    fallback_cost: ShortMatrix,
    to_hub: ShortMatrix,
    from_hub: ShortMatrix,
    to_candidate: ShortMatrix,
    from_candidate: ShortMatrix,
) -> Vector:
    """The cost of some origins' flows with each candidate. A last entry has the hubs alone.

    The `to` tables are by site and origin, and the `from` tables by site and destination.
    """
    origins, destinations = flows.shape
    candidates = len(to_candidate)
    totals = np.zeros(candidates + 1)
    cost = np.empty(destinations, np.float32)  # from one origin, without any candidate
    for i in range(origins):
        for j in range(destinations):
            cost[j] = fallback_cost[i, j]
        for k in range(len(to_hub)):
            lead = to_hub[k, i]
            for j in range(destinations):
                cost[j] = lesser(cost[j], lead + from_hub[k, j])

        for c in range(candidates):
            lead = to_candidate[c, i]
            total = np.float32(0)
            for j in range(destinations):
                total += flows[i, j] * min(cost[j], lead + from_candidate[c, j])
            totals[c] += total

        total = np.float32(0)
        for j in range(destinations):
            total += flows[i, j] * cost[j]
        totals[candidates] += total
    return totals
