"""`covering` where links cost most: a MILP with one flow for each of a few pairs of nodes.

A network meets beta just if every pair of nodes has a journey within it. So the least cost that
serves some pairs is a bound, and is the optimum if that network happens to serve all. Pairs that it
fails are added until it does. A flow may split: its fastest part is then within beta too.
"""

from contextlib import suppress

import numpy as np
from pulp import lpSum

from hubctl.core.arrays import MaskMatrix, Matrix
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

FIRST_PAIRS = 12  # the model starts with so many of the farthest pairs
FEW_ARCS = 100  # for each of those. With more ways to choose from, the tree search is faster
NEW_PAIRS = 6  # the most that are added in one round

Pair = tuple[int, int]


def add_journeys(problem: CoveringProblem, best: Audited, control: Control) -> None:
    """Raise the bound of `best` until it meets a network, if the journeys have few ways."""
    assert problem.beta is not None
    with suppress(Stopped):
        relaxation = _JourneyRelaxation(problem, problem.beta * (1 + ROUNDING), control)
        pairs = _farthest_pairs(problem.times)
        arcs = sum(len(relaxation.arcs_in_time(i, j)) for i, j in pairs)
        if arcs > FEW_ARCS * len(pairs):
            return
        while pairs:
            for i, j in pairs:
                relaxation.add(i, j)
            solved = solve_milp(relaxation.model, control, known=best.objective)
            best.take_bound(solved.bound)
            if solved.status is not Status.OPTIMAL or solved.objective is None:
                return
            solution = relaxation.solution()
            best.check(solution)
            is_late = _journey_times(problem, solution) > relaxation.beta
            # The farthest pairs come first, and even a late pair at no distance has a priority.
            late = _disjoint_pairs(np.where(is_late, problem.times + relaxation.beta, 0.0))
            pairs = [pair for pair in late if pair not in relaxation.pairs]


def _farthest_pairs(times: Matrix) -> list[Pair]:
    farthest = np.argsort(-np.triu(times, 1), axis=None)[:FIRST_PAIRS].tolist()
    return [divmod(at, len(times)) for at in farthest if times.flat[at] > 0]


def _journey_times(problem: CoveringProblem, solution: Solution) -> Matrix:
    """The time between each two nodes, in this network."""
    own_hub = np.array(solution["allocation"]).ravel() - 1
    legs = np.where(np.eye(len(own_hub)), 0.0, np.inf)
    for k, l in np.array(solution["links"], int) - 1:
        legs[k, l] = legs[l, k] = problem.legs[k, l]
    access = problem.times[np.arange(len(own_hub)), own_hub]
    return access[:, None] + shortest_paths(legs)[np.ix_(own_hub, own_hub)] + access


def _disjoint_pairs(priority: Matrix) -> list[Pair]:
    """A few pairs of the highest positive priority.

    No two share a node, since those tend to be late for one reason.
    """
    remaining = np.triu(priority, 1)
    pairs: list[Pair] = []
    while remaining.any() and len(pairs) < NEW_PAIRS:
        i, j = divmod(int(remaining.argmax()), len(remaining))
        pairs.append((i, j))
        remaining[[i, j], :] = 0
        remaining[:, [i, j]] = 0
    return pairs


class _JourneyRelaxation(IncompleteFormulation):
    """The cheapest network in which the pairs added so far have a journey within beta."""

    def __init__(self, problem: CoveringProblem, beta: float, control: Control) -> None:
        super().__init__(
            "journeys", problem.sites, hub_count=None, link_count=None, control=control
        )
        self.problem = problem
        self.beta = beta
        self.pairs: set[Pair] = set()
        is_entry, self._reach = _entries_by_node(problem, beta)
        self._entries = {}  # the allocations that may be in time
        for key, is_allocated in self.allocate.items():
            if is_entry[key]:
                self._entries[key] = is_allocated
            else:
                is_allocated.upBound = 0
        self.set_objective(self.hub_costs + self.link_costs(problem.link_cost))

    def arcs_in_time(self, i: int, j: int) -> list[Pair]:
        """The arcs between hubs that a journey from i to j could use within beta."""
        least_time = self._reach[i][:, None] + self.problem.legs + self._reach[j]
        return [arc for arc in self.arcs if least_time[arc] <= self.beta]

    def add(self, i: int, j: int) -> None:
        """Require a unit of flow from i to j, over what is built and within beta."""
        hubs = self.candidates
        arcs = self.arcs_in_time(i, j)
        shares = self.amounts("flow", ((i, j, *arc) for arc in arcs), high=1)
        flow = dict(zip(arcs, shares.values(), strict=True))
        for k in hubs:
            arriving = lpSum([self._entries.get((i, k), 0), *(flow.get((l, k), 0) for l in hubs)])
            leaving = lpSum([self._entries.get((j, k), 0), *(flow.get((k, l), 0) for l in hubs)])
            self.require("flow_balance", (i, j, k), arriving == leaving)
            self.require("flow_needs_hub", (i, j, k), arriving <= self.hub[k])
        for (k, l), is_built in self.link.items():
            if both_ways := [flow[arc] for arc in ((k, l), (l, k)) if arc in flow]:
                self.require("flow_needs_link", (i, j, k, l), lpSum(both_ways) <= is_built)

        times = self.problem.times
        legs = self.problem.legs
        terms = [(x, times[node, k]) for (node, k), x in self._entries.items() if node in (i, j)]
        terms += [(share, legs[arc]) for arc, share in flow.items()]
        self.require("journey_within_beta", (i, j), total(terms) <= self.beta)
        self.pairs.add((i, j))


def _entries_by_node(problem: CoveringProblem, beta: float) -> tuple[MaskMatrix, Matrix]:
    """The two tables of `find_entries`, with a column for every node, candidate or not."""
    hubs = problem.sites.candidates
    size = len(problem.times)
    hub_of = np.full(size, -1)
    hub_of[hubs] = np.arange(len(hubs))
    is_entry = np.zeros((size, size), bool)
    reach = np.full((size, size), np.inf)
    is_entry[:, hubs], reach[:, hubs] = find_entries(
        access=problem.times.take(hubs, axis=1),
        legs=problem.legs[hubs[:, None], hubs],
        beta=beta,
        hub_of=hub_of,
        opened=problem.sites.required[hubs],
    )
    return is_entry, reach
