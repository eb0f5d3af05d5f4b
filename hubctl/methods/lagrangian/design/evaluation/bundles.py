"""The pairs of a given network that can share their routes, and so count as one in its LP."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Vector
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved


class Bundles(NamedTuple):
    """Each is routed as its first pair would be, if that had all of the bundle's flow."""

    pairs: tuple[Indices, Indices]  # all with flow, bundle by bundle
    start: Indices  # the pairs of bundle b lie from start[b] to start[b + 1]
    flow: Vector  # by bundle
    further_access: float  # what the access of all pairs costs more than as their first ones

    @classmethod
    def of(cls, problem: Presolved, plan: Plan) -> "Bundles":
        """Where each node has one hub and time does not count, a pair's two hubs decide."""
        origins, destinations = np.nonzero(problem.flows)
        flows = problem.flows[origins, destinations]
        if not problem.is_assignment or problem.commodities.deadlines or not len(flows):
            return cls((origins, destinations), np.arange(len(flows) + 1), flows, 0.0)

        hub_of = plan.hubs[plan.uses.argmax(axis=1)]
        collect, deliver = (legs[np.arange(problem.size), hub_of] for legs in problem.access)
        access = collect[origins] + deliver[destinations]
        hub_pairs = hub_of[origins] * problem.size + hub_of[destinations]
        order = np.argsort(hub_pairs, kind="stable")
        _, firsts = np.unique(hub_pairs[order], return_index=True)
        bundled = np.add.reduceat(flows[order], firsts)
        return cls(
            pairs=(origins[order], destinations[order]),
            start=np.append(firsts, len(flows)),
            flow=bundled,
            further_access=float(flows @ access - bundled @ access[order][firsts]),
        )

    @property
    def first_pairs(self) -> tuple[Indices, Indices]:
        origins, destinations = self.pairs
        return origins[self.start[:-1]], destinations[self.start[:-1]]

    def members(self, bundles: Indices) -> tuple[Indices, Indices, Indices]:
        """For each pair of some bundles: its bundle's place among those, its origin and its end."""
        sizes = np.diff(self.start)[bundles]
        place = np.repeat(np.arange(len(bundles)), sizes)
        within = np.arange(len(place)) - (sizes.cumsum() - sizes)[place]
        origins, destinations = (ends[self.start[bundles][place] + within] for ends in self.pairs)
        return place, origins, destinations
