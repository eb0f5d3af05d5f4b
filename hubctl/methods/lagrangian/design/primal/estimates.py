"""What opening a hub would save, estimated for many candidates at once.

The estimates leave out deadlines and load limits, and they link a new hub as well as the nearest
present one is linked. So they only tell which moves are worth costing in full.
"""

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix, Vector
from hubctl.methods.lagrangian.design.evaluation.costing import by_hub
from hubctl.methods.lagrangian.design.evaluation.row_check import violations_with_each
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal.nearest_hub import Assigned, with_nearest_hub
from hubctl.methods.local_search.insertion import FAR, Insertions, with_all_links
from hubctl.methods.local_search.work import CALL, WorkLimit


class Estimates:
    def __init__(self, problem: Presolved, work: WorkLimit) -> None:
        self.problem = problem
        self.work = work
        unit_cost = problem.scales.unit_cost
        self._far = FAR * unit_cost
        self._transport: _SingleAllocation | Insertions
        if problem.is_assignment:
            self._transport = _SingleAllocation(problem, self._far, work)
        else:
            flows, fallback_cost = problem.flows[None], problem.stated.fallback_cost([])[None]
            self._transport = Insertions(flows, fallback_cost, problem.access, unit_cost, work)

    def effort(self, hubs: int) -> float:
        """The work for each candidate, beside so many hubs."""
        return self._transport.effort(hubs)

    def costs(self, hubs: Indices, paths: Matrix, kept: Mask, candidates: Indices) -> Vector:
        """The cost of the hubs `kept` with each candidate, and last without any.

        It is that of transport and of the candidate, with a penalty for rows that the hubs break.
        """
        problem = self.problem
        paths = np.minimum(paths, self._far)
        there, back = self._ways(hubs, paths, candidates)
        self.work.left -= 30 * CALL
        paths, there, back = (each.compress(kept, axis=1) for each in (paths[kept], there, back))
        costs = self._transport.costs(hubs[kept], candidates, (paths, there, back))
        costs = costs + np.append(problem.sites.cost[candidates], 0)
        if problem.side_rows:
            costs += problem.scales.penalty * violations_with_each(problem, hubs[kept], candidates)
        return costs

    def _ways(self, hubs: Indices, paths: Matrix, candidates: Indices) -> tuple[Matrix, Matrix]:
        """By candidate and hub: the unit cost there and back, with its nearest hub's detours."""
        linked = with_all_links(self.problem.transfer, hubs, candidates)
        among_hubs, there, back = (np.minimum(legs, self._far) for legs in linked)
        if not len(hubs):
            return there, back
        detours = np.maximum(paths - among_hubs, 0)
        nearest = self.problem.distances[candidates[:, None], hubs].argmin(axis=1)
        there = there + detours[nearest]
        back = back + detours.T[nearest]
        is_open = candidates == hubs[nearest]
        there[is_open] = paths[nearest[is_open]]
        back[is_open] = paths.T[nearest[is_open]]
        return there, back


class _SingleAllocation:
    """Each node uses its nearest hub. A last one, far from all, takes those that have none."""

    def __init__(self, problem: Presolved, far: float, work: WorkLimit) -> None:
        self.problem = problem
        self.work = work
        traffic = problem.outflow + problem.inflow
        self._access = np.minimum(problem.access[0].T, far, order="C") * traffic
        self._nowhere = 2 * far * traffic

    def effort(self, hubs: int) -> float:
        size = self.problem.size
        return 3 * size + 2 * (size / (hubs + 1)) ** 2

    def costs(self, hubs: Indices, candidates: Indices, between: tuple[Matrix, ...]) -> Vector:
        problem = self.problem
        access = np.vstack([self._access[hubs], self._nowhere])
        hub_of, count = access.argmin(axis=0), len(access)
        paths, there, back = (np.hstack([each, np.zeros((len(each), 1))]) for each in between)
        given = Assigned(
            hub_of=hub_of,
            access=access.min(axis=0),
            paths=np.vstack([paths, np.zeros(count)]),
            sent=by_hub(problem.flows_back, hub_of, count).T.copy(),
            received=by_hub(problem.flows, hub_of, count).T.copy(),
        )
        self.work.left -= problem.flows.size / 2 + self.effort(len(hubs)) * len(candidates)
        return with_nearest_hub(problem.flows, given, self._access[candidates], there, back)
