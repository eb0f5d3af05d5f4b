"""What opening a hub would save, estimated for many candidates at once.

The estimates leave out deadlines and capacities, and they link a new hub as well as the nearest
present one is linked. So they only tell which moves are worth costing in full.
"""

from typing import NamedTuple

import numpy as np

from hubctl.methods.common.shortest_paths import min_plus
from hubctl.methods.common.threads import map_in_threads
from hubctl.methods.lagrangian.design.costing import by_hub
from hubctl.methods.lagrangian.design.presolve import Presolved
from hubctl.methods.lagrangian.design.primal.insertion import (
    Assigned,
    with_any_hubs,
    with_nearest_hub,
)
from hubctl.methods.lagrangian.design.work import CALL, WorkLimit
from hubctl.network.arrays import Indices, Matrix, Vector

FAR = 1e3  # typical unit costs: what stands in for a leg that is not available
TASK = 1e6  # the effort from which a second thread pays


class Between(NamedTuple):
    """Unit costs."""

    paths: Matrix  # by hub and hub
    there: Matrix  # by candidate and hub
    back: Matrix


class Estimates:
    def __init__(self, problem: Presolved, work: WorkLimit) -> None:
        self.problem, self.work = problem, work
        self._far = FAR * problem.unit_cost
        self._kind = (_Single if problem.is_assignment else _Multiple)(problem, self._far, work)

    def effort(self, hubs: int) -> float:
        """For each candidate, beside so many hubs."""
        return self._kind.effort(hubs)

    def costs(self, hubs: Indices, paths: Matrix, kept: np.ndarray, candidates: Indices) -> Vector:
        """Of transport and hubs: those `kept` with each candidate, and last without any."""
        transfer, paths = self.problem.transfer, np.minimum(paths, self._far)
        there, back, direct = (
            np.minimum(legs, self._far)
            for legs in (
                transfer[candidates[:, None], hubs],
                transfer[hubs, candidates[:, None]],
                transfer[hubs[:, None], hubs],
            )
        )
        if len(hubs):
            detours = np.maximum(paths - direct, 0)
            nearest = self.problem.distances[candidates[:, None], hubs].argmin(axis=1)
            there, back = there + detours[nearest], back + detours.T[nearest]
            for legs, own in (there, paths), (back, paths.T):
                is_open = candidates == hubs[nearest]
                legs[is_open] = own[nearest[is_open]]
        between = Between(*(each.compress(kept, axis=1) for each in (paths[kept], there, back)))
        self.work.left -= 15 * CALL + self.effort(len(hubs)) * len(candidates)
        transport = self._kind.costs(hubs[kept], between, candidates)
        return transport + np.append(self.problem.sites.cost[candidates], 0)


class _Single:
    """Each node uses its nearest hub. A last one, far from all, takes those that have none."""

    def __init__(self, problem: Presolved, far: float, work: WorkLimit) -> None:
        self.problem, self.work = problem, work
        weight = problem.outflow + problem.inflow
        self._access = np.minimum(problem.access[0].T, far, order="C") * weight
        self._nowhere = 2 * far * weight

    def effort(self, hubs: int) -> float:
        size = self.problem.size
        return 3 * size + 2 * (size / (hubs + 1)) ** 2

    def costs(self, hubs: Indices, between: Between, candidates: Indices) -> Vector:
        problem, access = self.problem, np.vstack([self._access[hubs], self._nowhere])
        hub_of = access.argmin(axis=0)
        paths, there, back = (np.hstack([each, np.zeros((len(each), 1))]) for each in between)
        sent, received = (
            by_hub(flows, hub_of, len(access)).T.copy()
            for flows in (problem.flows_back, problem.flows)
        )
        paths = np.vstack([paths, np.zeros(len(access))])
        given = Assigned(hub_of, access.min(axis=0), paths, sent, received)
        self.work.left -= problem.flows.size / 2
        return with_nearest_hub(problem.flows, given, self._access[candidates], there, back)


class _Multiple:
    """Each pair uses any hubs. Single precision is enough, in units of the typical amounts."""

    def __init__(self, problem: Presolved, far: float, work: WorkLimit) -> None:
        self.work, self._unit, self._flow = work, problem.unit_cost, problem.flows.mean() or 1.0
        self._collect, self._deliver = (
            np.minimum(legs.T, far, order="C") for legs in problem.access
        )
        self._flows = (problem.flows / self._flow).astype(np.float32)
        self._otherwise = self._short(np.minimum(problem.otherwise([]), 3 * far))

    def effort(self, hubs: int) -> float:
        return self._flows.size / 12 + hubs * len(self._flows) / 2

    def costs(self, hubs: Indices, between: Between, candidates: Indices) -> Vector:
        collect, deliver = self._collect[hubs], self._deliver[hubs]
        reach = np.minimum(self._collect[candidates], min_plus(between.back, collect))
        onward = np.minimum(self._deliver[candidates], min_plus(between.there, deliver))
        lead, trail, reach, onward = map(
            self._short, (collect, min_plus(between.paths, deliver), reach, onward)
        )
        effort = self.effort(len(hubs))
        self.work.left -= effort * len(hubs)

        def of_origins(rows: slice) -> Vector:
            given, tried = (lead[:, rows].copy(), trail), (reach[:, rows].copy(), onward)
            return with_any_hubs(self._flows[rows], self._otherwise[rows], given, tried)

        size, is_large = len(self._flows), effort * (len(hubs) + len(candidates)) > TASK
        step = -(-size // (8 if is_large else 1))
        parts = [slice(first, first + step) for first in range(0, size, step)]
        total = np.sum(map_in_threads(of_origins, parts, self.work.control.threads), axis=0)
        return total * self._unit * self._flow

    def _short(self, costs: Matrix) -> np.ndarray:
        return (costs / self._unit).astype(np.float32)
