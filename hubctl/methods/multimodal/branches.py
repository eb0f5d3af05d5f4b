"""The networks on one backbone: their bound, a network that tries to meet it, and the branching.

A hub's radius is its longest access among a service's nodes. All flow between two hubs takes one
path, which must fit between their radii. So a lower limit on the radii rules out slow, cheap paths,
and the bound gives each two hubs the cheapest that is left.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, IndexMatrix, Indices, MaskMatrix, Matrix
from hubctl.methods.common.incumbent import Audited
from hubctl.methods.multimodal.allocation import share_out
from hubctl.methods.multimodal.backbone import Backbone, Link
from hubctl.models.common.base import numbered
from hubctl.models.common.sites import cost_of
from hubctl.models.incomplete.problem import ROUNDING, write_network
from hubctl.models.multimodal.problem import MultimodalProblem

FEW_ROUNDS, MANY_ROUNDS = 1, 4  # while the allocation is too slow, and once it is in time


class Branch(NamedTuple):
    backbone: Backbone
    allowed: MaskMatrix  # by node and hub
    radii: Matrix  # at least, by service and hub; -inf where the service need not use the hub


class Branching:
    """For one set of hubs."""

    def __init__(self, problem: MultimodalProblem, hubs: Indices, best: Audited) -> None:
        self._hubs, self._best = hubs, best
        self._flows = np.ascontiguousarray(problem.flows)
        self._own = problem.allocation_cost[:, hubs]
        self._limits = np.array([limit * (1 + ROUNDING) for _, limit in problem.services])
        members = np.array([members for members, _ in problem.services])
        self._access = np.where(members[:, :, None], problem.access_time[:, hubs], -np.inf)
        self._least_radii = np.where(members[:, hubs], 0.0, -np.inf)

    def root(self, backbone: Backbone) -> Branch:
        allowed = self._own < np.inf
        allowed[self._hubs] &= np.eye(len(self._hubs), dtype=bool)
        return Branch(backbone, allowed, self._least_radii)

    def evaluate(self, branch: Branch, cutoff: float) -> tuple[float, list[Branch]]:
        """Its bound and its children, of which it has none if it is settled or cut off."""
        paths, fixed = branch.backbone.paths, branch.backbone.least_cost
        room = self._room(branch.radii).min(axis=0)
        fits = (paths.times <= room[:, :, None]) & (paths.times < np.inf)
        if not fits.any(axis=2).all():
            return np.inf, []
        ranks = fits.argmax(axis=2)
        cheapest = (*np.indices(ranks.shape), ranks)
        between = np.ascontiguousarray(paths.unit_costs[cheapest])
        branch = self._without_late_access(branch)
        own = np.ascontiguousarray(np.where(branch.allowed, self._own, np.inf))
        for rounds in (FEW_ROUNDS, MANY_ROUNDS):
            tables = share_out(self._flows, between, own, rounds)
            bound, hub_of = fixed + tables.min(axis=1).sum(), tables.argmin(axis=1)
            if bound >= cutoff:
                return bound, []
            if children := self._by_radius(branch, hub_of, paths.times[cheapest]):
                return bound, children

        transport = own[np.arange(len(own)), hub_of].sum()
        transport += cost_of(self._flows, between[np.ix_(hub_of, hub_of)]).sum()
        unpaid = self._offer(branch.backbone, hub_of, ranks, transport)
        # What the bound lacks of that network's cost decides the branching.
        links_lack = branch.backbone.paid + sum(unpaid.values()) - fixed
        nodes_lack = fixed + transport - bound
        by_link, by_node = _by_link(branch, unpaid), _by_node(branch, tables)
        return bound, (by_link or by_node) if links_lack >= nodes_lack else (by_node or by_link)

    def _without_late_access(self, branch: Branch) -> Branch:
        """A node's access must leave time for the farthest hub's nodes, and for its own return."""
        fastest, limits = branch.backbone.paths.times.min(axis=2), self._limits[:, None]
        onward = (fastest + branch.radii[:, None, :]).max(axis=2)
        longest = np.minimum(limits - onward, limits / 2)
        is_in_time = (self._access <= longest[:, None, :]).all(axis=0)
        return branch._replace(allowed=branch.allowed & is_in_time)

    def _room(self, radii: Matrix) -> Cube:
        """By service: the time that is left for the path between two hubs."""
        return self._limits[:, None, None] - radii[:, :, None] - radii[:, None, :]

    def _by_radius(self, branch: Branch, hub_of: Indices, times: Matrix) -> list[Branch]:
        """At the latest journey, if one is late: a hub of it has a radius that long, or less."""
        is_own = hub_of[:, None] == np.arange(len(times))
        radii = np.maximum(np.where(is_own, self._access, -np.inf).max(axis=1), branch.radii)
        delays = times - self._room(radii)
        if delays.max() <= 0:
            return []
        service, *ends = np.unravel_index(delays.argmax(), delays.shape)
        hub = max(ends, key=lambda end: radii[service, end] - branch.radii[service, end])
        longer, nearer = branch.radii.copy(), branch.allowed.copy()
        longer[service, hub] = radii[service, hub]
        nearer[:, hub] &= self._access[service, :, hub] < radii[service, hub]
        return [branch._replace(radii=longer), branch._replace(allowed=nearer)]

    def _offer(
        self, backbone: Backbone, hub_of: Indices, ranks: IndexMatrix, transport: float
    ) -> dict[Link, float]:
        """The network that takes the paths of these ranks. Returns what its links still cost."""
        paths = [stops[ranks[k, l]] for (k, l), stops in backbone.paths.stops.items() if k != l]
        links = {(min(arc), max(arc)) for stops in paths for arc in pairwise(stops)}
        unpaid = {link: backbone.unpaid[link] for link in sorted(links)}
        cost, hubs = backbone.paid + sum(unpaid.values()) + transport, self._hubs
        # Also where it gains less than the gap: a leaf's bound may lie just below the cutoff.
        if -cost > self._best.value:
            built = [(hubs[a], hubs[b]) for a, b in links.union(backbone.air)]
            solution = write_network(hubs, built, hubs[hub_of, None].tolist())
            solution["air_links"] = [numbered(hubs[list(link)]) for link in backbone.air]
            solution["paths"] = sorted(numbered(hubs[list(stops)]) for stops in paths)
            self._best.check(solution)
        return unpaid


def _by_link(branch: Branch, unpaid: dict[Link, float]) -> list[Branch]:
    """With and without the dearest link that is used and not paid for."""
    if not any(unpaid.values()):
        return []
    link = max(unpaid, key=unpaid.__getitem__)
    backbones = (branch.backbone.deciding(link, is_built=is_built) for is_built in (True, False))
    return [branch._replace(backbone=backbone) for backbone in backbones]


def _by_node(branch: Branch, tables: Matrix) -> list[Branch]:
    """With the least decided node at its best hub, and away from it."""
    undecided = np.flatnonzero(branch.allowed.sum(axis=1) > 1)
    if not len(undecided):
        return []
    node = undecided[np.diff(np.sort(tables[undecided])[:, :2]).argmin()]
    is_best = np.arange(tables.shape[1]) == tables[node].argmin()
    at, away = branch.allowed.copy(), branch.allowed.copy()
    at[node], away[node] = is_best, away[node] & ~is_best
    return [branch._replace(allowed=at), branch._replace(allowed=away)]
