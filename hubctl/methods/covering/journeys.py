"""`covering` where links cost most: a MILP with one flow for each of a few pairs of nodes.

A network meets beta just if every pair of nodes has a journey within it. So the least cost that
serves some pairs is a bound, and is the optimum if that network happens to serve all. Pairs that it
fails are added until it does. A flow may split: its fastest part is then within beta too.
"""

import numpy as np
from pulp import lpSum

from hubctl.core.arrays import Matrix
from hubctl.core.clock import Stopped
from hubctl.core.control import Control, Status
from hubctl.core.geometry import shortest_paths
from hubctl.methods.common.incumbent import Audited
from hubctl.methods.covering.cost_bounds import find_entries
from hubctl.models.common.base import Solution
from hubctl.models.common.formulation import total
from hubctl.models.covering.problem import CoveringProblem
from hubctl.models.incomplete.milp import IncompleteFormulation
from hubctl.models.incomplete.problem import ROUNDING
from hubctl.solvers.milp import solve_milp

FIRST_PAIRS = 12  # the farthest
FEW_ARCS = 100  # for each of those. With more ways to choose from, the tree search is faster
NEW_PAIRS = 6  # at most, in each round

Pair = tuple[int, int]


def add_journeys(problem: CoveringProblem, best: Audited, control: Control) -> None:
    """Raise the bound of `best` until it meets a network, if the journeys have few ways."""
    assert problem.beta is not None
    beta, times = problem.beta * (1 + ROUNDING), problem.times
    farthest = np.argsort(-np.triu(times, 1), axis=None)[:FIRST_PAIRS].tolist()
    pairs = [divmod(at, len(times)) for at in farthest if times.flat[at] > 0]
    try:
        relaxation = _Relaxation(problem, beta, control)
        if sum(len(relaxation.arcs_in_time(*pair)) for pair in pairs) > FEW_ARCS * len(pairs):
            return
        while pairs := [pair for pair in pairs if pair not in relaxation.pairs]:
            for pair in pairs:
                relaxation.add(*pair)
            solved = solve_milp(relaxation.model, control, known=best.objective)
            best.take_bound(solved.bound)
            if solved.status is not Status.OPTIMAL or solved.objective is None:
                return
            best.check(solution := relaxation.solution())
            pairs = _worst(np.where(_journeys(problem, solution) > beta, times + beta, 0.0))
    except Stopped:
        return


def _journeys(problem: CoveringProblem, solution: Solution) -> Matrix:
    """The time between each two nodes."""
    own = np.array(solution["allocation"]).ravel() - 1
    legs = np.where(np.eye(len(own)), 0.0, np.inf)
    for k, l in np.array(solution["links"], int) - 1:
        legs[k, l] = legs[l, k] = problem.legs[k, l]
    access = problem.times[np.arange(len(own)), own]
    return access[:, None] + shortest_paths(legs)[np.ix_(own, own)] + access


def _worst(lateness: Matrix) -> list[Pair]:
    """No two share a node, since those tend to fail for one reason."""
    left, pairs = np.triu(lateness, 1), list[Pair]()
    while left.any() and len(pairs) < NEW_PAIRS:
        pairs.append(divmod(int(left.argmax()), len(left)))
        left[pairs[-1], :] = left[:, pairs[-1]] = 0
    return pairs


class _Relaxation(IncompleteFormulation):
    def __init__(self, problem: CoveringProblem, beta: float, control: Control) -> None:
        super().__init__(
            "journeys", problem.sites, hub_count=None, link_count=None, control=control
        )
        self.problem, self.beta, self.pairs = problem, beta, set[Pair]()
        hubs, size = problem.sites.candidates, len(problem.times)
        hub_of = np.full(size, -1)
        hub_of[hubs] = np.arange(len(hubs))
        access, legs = problem.times.take(hubs, axis=1), problem.legs[hubs[:, None], hubs]
        is_entry, self.reach = np.zeros((size, size), bool), np.full((size, size), np.inf)
        is_entry[:, hubs], self.reach[:, hubs] = find_entries(
            access, legs, beta, hub_of, problem.sites.required[hubs]
        )
        self.entries = {key: x for key, x in self.allocate.items() if is_entry[key]}
        for key in self.allocate.keys() - self.entries.keys():
            self.allocate[key].upBound = 0
        link_costs = total((z, problem.link_cost[link]) for link, z in self.link.items())
        self.set_objective(self.hub_costs + link_costs)

    def arcs_in_time(self, i: int, j: int) -> list[Pair]:
        is_in_time = self.reach[i][:, None] + self.problem.legs + self.reach[j] <= self.beta
        return [arc for arc in self.arcs if is_in_time[arc]]

    def add(self, i: int, j: int) -> None:
        hubs, legs, times = self.candidates, self.problem.legs, self.problem.times
        arcs = self.arcs_in_time(i, j)
        shares = self.amounts("flow", ((i, j, *arc) for arc in arcs), high=1)
        flow = dict(zip(arcs, shares.values(), strict=True))
        for k in hubs:
            arriving = lpSum([self.entries.get((i, k), 0), *(flow.get((l, k), 0) for l in hubs)])
            leaving = lpSum([self.entries.get((j, k), 0), *(flow.get((k, l), 0) for l in hubs)])
            self.require("flow_balance", (i, j, k), arriving == leaving)
            self.require("flow_needs_hub", (i, j, k), arriving <= self.hub[k])
        for (k, l), z in self.link.items():
            if both_ways := [flow[arc] for arc in ((k, l), (l, k)) if arc in flow]:
                self.require("flow_needs_link", (i, j, k, l), lpSum(both_ways) <= z)
        access = [(x, times[key]) for key, x in self.entries.items() if key[0] in (i, j)]
        journey = total(access + [(f, legs[arc]) for arc, f in flow.items()])
        self.require("journey_within_beta", (i, j), journey <= self.beta)
        self.pairs.add((i, j))
