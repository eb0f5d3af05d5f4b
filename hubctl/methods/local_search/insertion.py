"""The transport cost under multiple allocation, with each of several candidates added.

It is for estimates, so single precision is enough, in units of the typical amounts.
"""

# mypy: disable-error-code="arg-type, assignment"

import numpy as np

from hubctl.core.arrays import Cube, Indices, Matrix, ShortMatrix, Vector
from hubctl.methods.common.jit import kernel
from hubctl.methods.common.shortest_paths import min_plus
from hubctl.methods.common.threads import map_in_threads
from hubctl.methods.local_search.work import WorkLimit

FAR = 1e3  # typical unit costs: what stands in for a leg that is not available
TASK = 1e6  # the effort from which more threads pay
PARTS = 8


def with_all_links(
    transfer: Matrix, hubs: Indices, candidates: Indices
) -> tuple[Matrix, Matrix, Matrix]:
    """The unit costs among the hubs, from each candidate to each hub, and back."""
    new = candidates[:, None]
    return transfer[hubs[:, None], hubs], transfer[new, hubs], transfer[hubs, new]


class Insertions:
    def __init__(
        self,
        flows: Cube,
        otherwise: Cube,
        access: tuple[Matrix, Matrix],
        unit: float,
        work: WorkLimit,
    ) -> None:
        """Flows and the unit cost without hubs are by class and pair; `access` by node and hub."""
        self._work, self._unit, self._flow = work, unit, flows.mean() or 1.0
        self._collect, self._deliver = (
            np.minimum(legs.T, FAR * unit, order="C") for legs in access
        )
        self._flows, self._otherwise = (
            (flows / self._flow).astype(np.float32),
            self._short(otherwise),
        )

    def effort(self, hubs: int) -> float:
        return self._flows.size / 12 + hubs * len(self._collect) / 2

    def costs(
        self,
        hubs: Indices,
        candidates: Indices,
        between: tuple[Matrix, Matrix, Matrix],
        prices: tuple[Vector, Vector] | None = None,
    ) -> Vector:
        """Last, without any candidate.

        `between` is laid out as `with_all_links` gives it.
        `prices` are what a unit pays once at each hub, and at each candidate, that it passes.
        """
        (paths, there, back), count = between, len(hubs)
        price, own = prices or (np.zeros(count), np.zeros(len(candidates)))
        collect, deliver = (
            self._collect[hubs] + price[:, None],
            self._deliver[hubs] + price[:, None],
        )
        reach = np.minimum(self._collect[candidates], min_plus(back, collect)) + own[:, None]
        onward = np.minimum(self._deliver[candidates], min_plus(there, deliver))
        trail = min_plus(paths - np.diag(price), deliver)
        lead, trail, reach, onward = map(self._short, (collect, trail, reach, onward))

        def of_origins(rows: slice) -> Vector:
            given, tried = (lead[:, rows].copy(), trail), (reach[:, rows].copy(), onward)
            by_class = zip(self._flows[:, rows], self._otherwise[:, rows], strict=True)
            return np.sum([_costs(*demand, given, tried) for demand in by_class], axis=0)

        size, effort = len(self._collect), self.effort(count) * (count + len(candidates))
        self._work.left -= effort
        step = -(-size // (PARTS if effort > TASK else 1))
        parts = [slice(first, first + step) for first in range(0, size, step)]
        total = np.sum(map_in_threads(of_origins, parts, self._work.control.threads), axis=0)
        return total * self._unit * self._flow

    def _short(self, costs: np.ndarray) -> np.ndarray:
        return np.minimum(costs / self._unit, 3 * FAR).astype(np.float32)


@kernel
def _costs(
    flows: ShortMatrix,
    otherwise: ShortMatrix,
    hubs: tuple[ShortMatrix, ShortMatrix],
    candidates: tuple[ShortMatrix, ShortMatrix],
) -> Vector:
    """Hubs and candidates each come with their costs from every origin and to every destination."""
    (origins, size), count = flows.shape, len(candidates[0])
    totals, cost = np.zeros(count + 1), np.empty(size, np.float32)
    for i in range(origins):
        for j in range(size):
            cost[j] = otherwise[i, j]
        for k in range(len(hubs[0])):
            lead = hubs[0][k, i]
            for j in range(size):
                cost[j] = min(cost[j], lead + hubs[1][k, j])
        for c in range(count):
            lead, total = candidates[0][c, i], np.float32(0)
            for j in range(size):
                total += flows[i, j] * min(cost[j], lead + candidates[1][c, j])
            totals[c] += total
        total = np.float32(0)
        for j in range(size):
            total += flows[i, j] * cost[j]
        totals[count] += total
    return totals
