"""What opening a hub would save, estimated for many candidates at once.

The estimates leave out deadlines and capacities, and they link a new hub as well as the nearest
present one is linked. So they only tell which moves are worth costing in full.
"""

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix, Vector
from hubctl.methods.lagrangian.design.evaluation.costing import by_hub
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal.nearest_hub import Assigned, with_nearest_hub
from hubctl.methods.local_search.insertion import FAR, Insertions, with_all_links
from hubctl.methods.local_search.work import CALL, WorkLimit


class Estimates:
    def __init__(self, problem: Presolved, work: WorkLimit) -> None:
        self.problem, self.work = problem, work
        self._far = FAR * problem.unit_cost
        self._kind: _Single | Insertions
        if problem.is_assignment:
            self._kind = _Single(problem, self._far, work)
        else:
            demand = problem.flows[None], problem.otherwise([])[None]
            self._kind = Insertions(*demand, problem.access, problem.unit_cost, work)

    def effort(self, hubs: int) -> float:
        """For each candidate, beside so many hubs."""
        return self._kind.effort(hubs)

    def costs(self, hubs: Indices, paths: Matrix, kept: Mask, candidates: Indices) -> Vector:
        """Of transport and hubs: those `kept` with each candidate, and last without any."""
        transfer, paths = self.problem.transfer, np.minimum(paths, self._far)
        direct, there, back = (
            np.minimum(legs, self._far) for legs in with_all_links(transfer, hubs, candidates)
        )
        if len(hubs):
            detours = np.maximum(paths - direct, 0)
            nearest = self.problem.distances[candidates[:, None], hubs].argmin(axis=1)
            there, back = there + detours[nearest], back + detours.T[nearest]
            for legs, own in (there, paths), (back, paths.T):
                is_open = candidates == hubs[nearest]
                legs[is_open] = own[nearest[is_open]]
        self.work.left -= 30 * CALL
        paths, there, back = (each.compress(kept, axis=1) for each in (paths[kept], there, back))
        transport = self._kind.costs(hubs[kept], candidates, (paths, there, back))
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

    def costs(self, hubs: Indices, candidates: Indices, between: tuple[Matrix, ...]) -> Vector:
        problem, access = self.problem, np.vstack([self._access[hubs], self._nowhere])
        hub_of = access.argmin(axis=0)
        paths, there, back = (np.hstack([each, np.zeros((len(each), 1))]) for each in between)
        sent, received = (
            by_hub(flows, hub_of, len(access)).T.copy()
            for flows in (problem.flows_back, problem.flows)
        )
        paths = np.vstack([paths, np.zeros(len(access))])
        given = Assigned(hub_of, access.min(axis=0), paths, sent, received)
        self.work.left -= problem.flows.size / 2 + self.effort(len(hubs)) * len(candidates)
        return with_nearest_hub(problem.flows, given, self._access[candidates], there, back)
