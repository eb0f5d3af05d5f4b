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
from hubctl.models.common.base import Solution, numbered
from hubctl.models.common.sites import cost_of
from hubctl.models.incomplete.problem import ROUNDING, write_network
from hubctl.models.multimodal.problem import MultimodalProblem

# Rounds of `share_out`: while the allocation is too slow, and once it is in time.
FEW_ROUNDS = 1
MANY_ROUNDS = 4


class Branch(NamedTuple):
    """The networks on a backbone that keep to some allocations, and have at least some radii."""

    backbone: Backbone
    allowed: MaskMatrix  # by node and hub
    radii: Matrix  # by service and hub; -inf where the service need not use the hub


class Branching:
    """Bounds and splits the branches of one set of hubs, and offers the networks that it meets."""

    def __init__(self, problem: MultimodalProblem, hubs: Indices, best: Audited) -> None:
        self._hubs = hubs
        self._best = best
        self._flows = np.ascontiguousarray(problem.flows)
        self._allocation_cost = problem.allocation_cost[:, hubs]
        self._betas = np.array([service.beta * (1 + ROUNDING) for service in problem.services])
        members = np.array([service.members for service in problem.services])
        # By service, node and hub; -inf for a node that the service does not have.
        self._access = np.where(members[:, :, None], problem.access_time[:, hubs], -np.inf)
        self._least_radii = np.where(members[:, hubs], 0.0, -np.inf)

    def root(self, backbone: Backbone) -> Branch:
        """The branch that has all networks on a backbone."""
        allowed = self._allocation_cost < np.inf
        allowed[self._hubs] &= np.eye(len(self._hubs), dtype=bool)  # a hub is its own
        return Branch(backbone=backbone, allowed=allowed, radii=self._least_radii)

    def evaluate(self, branch: Branch, cutoff: float) -> tuple[float, list[Branch]]:
        """A branch's least cost and its children. It has none if it is settled or cut off."""
        backbone = branch.backbone
        ranks = self._cheapest_in_time(branch)
        if ranks is None:
            return np.inf, []
        chosen = (*np.indices(ranks.shape), ranks)
        between = np.ascontiguousarray(backbone.paths.unit_costs[chosen])
        branch = self._without_late_access(branch)
        own = np.ascontiguousarray(np.where(branch.allowed, self._allocation_cost, np.inf))
        for rounds in (FEW_ROUNDS, MANY_ROUNDS):
            tables = share_out(self._flows, between, own, rounds)
            bound = backbone.least_cost + tables.min(axis=1).sum()
            if bound >= cutoff:
                return bound, []
            hub_of = tables.argmin(axis=1)
            if children := self._by_radius(branch, hub_of, backbone.paths.times[chosen]):
                return bound, children

        access = own[np.arange(len(own)), hub_of].sum()
        transport = access + cost_of(self._flows, between[np.ix_(hub_of, hub_of)]).sum()
        unpaid = self._offer(backbone, hub_of, ranks, transport)
        # What the bound lacks of that network's cost decides the branching.
        links_lack = backbone.paid + sum(unpaid.values()) - backbone.least_cost
        nodes_lack = backbone.least_cost + transport - bound
        if links_lack >= nodes_lack:
            return bound, _by_link(branch, unpaid) or _by_node(branch, tables)
        return bound, _by_node(branch, tables) or _by_link(branch, unpaid)

    def _cheapest_in_time(self, branch: Branch) -> IndexMatrix | None:
        """For each two hubs, the rank of the cheapest path that fits; None if two have none."""
        times = branch.backbone.paths.times
        room = self._room(branch.radii).min(axis=0)
        fits = (times <= room[:, :, None]) & (times < np.inf)
        if not fits.any(axis=2).all():
            return None
        return fits.argmax(axis=2)

    def _without_late_access(self, branch: Branch) -> Branch:
        """The branch without the allocations that must be late.

        A node's access must leave time for the farthest hub's nodes, and for its own return.
        """
        betas = self._betas[:, None]
        fastest = branch.backbone.paths.times.min(axis=2)
        onward = (fastest + branch.radii[:, None, :]).max(axis=2)
        longest_access = np.minimum(betas - onward, betas / 2)
        is_in_time = (self._access <= longest_access[:, None, :]).all(axis=0)
        return branch._replace(allowed=branch.allowed & is_in_time)

    def _room(self, radii: Matrix) -> Cube:
        """By service and two hubs: the time that these radii leave for the path between them."""
        return self._betas[:, None, None] - radii[:, :, None] - radii[:, None, :]

    def _by_radius(self, branch: Branch, hub_of: Indices, times: Matrix) -> list[Branch]:
        """Two children that split on the radius at one end of an allocation's latest journey.

        In one the hub's radius is at least that long, and in the other it is shorter. There are no
        children if all journeys are in time.
        """
        is_own = hub_of[:, None] == np.arange(len(times))
        longest_access = np.where(is_own, self._access, -np.inf).max(axis=1)
        radii = np.maximum(longest_access, branch.radii)
        delays = times - self._room(radii)
        if delays.max() <= 0:
            return []
        service, *ends = np.unravel_index(delays.argmax(), delays.shape)
        hub = max(ends, key=lambda end: radii[service, end] - branch.radii[service, end])
        longer = branch.radii.copy()
        longer[service, hub] = radii[service, hub]
        nearer = branch.allowed.copy()
        nearer[:, hub] &= self._access[service, :, hub] < radii[service, hub]
        return [branch._replace(radii=longer), branch._replace(allowed=nearer)]

    def _offer(
        self, backbone: Backbone, hub_of: Indices, ranks: IndexMatrix, transport: float
    ) -> dict[Link, float]:
        """Offer the network with the paths of these ranks. Returns its links' unpaid costs."""
        paths = [stops[ranks[k, l]] for (k, l), stops in backbone.paths.stops.items() if k != l]
        links = {(min(arc), max(arc)) for stops in paths for arc in pairwise(stops)}
        unpaid = {link: backbone.unpaid[link] for link in sorted(links)}
        cost = backbone.paid + sum(unpaid.values()) + transport
        # Also where it gains less than the gap: a leaf's bound may lie just below the cutoff.
        if -cost > self._best.value:
            self._best.check(_write(backbone, links, hub_of, paths))
        return unpaid


def _write(
    backbone: Backbone, links: set[Link], hub_of: Indices, paths: list[tuple[int, ...]]
) -> Solution:
    """A network as it is stored, from positions among the backbone's hubs."""
    hubs = backbone.hubs
    built = [(hubs[a], hubs[b]) for a, b in links.union(backbone.air)]
    return write_network(hubs, built, hubs[hub_of, None].tolist()) | {
        "air_links": [numbered(hubs[list(link)]) for link in backbone.air],
        "paths": sorted(numbered(hubs[list(stops)]) for stops in paths),
    }


def _by_link(branch: Branch, unpaid: dict[Link, float]) -> list[Branch]:
    """Two children, with and without the dearest link that is used and not paid for, if any is."""
    if not any(unpaid.values()):
        return []
    link = max(unpaid, key=lambda link: unpaid[link])
    return [
        branch._replace(backbone=branch.backbone.with_link(link)),
        branch._replace(backbone=branch.backbone.without_link(link)),
    ]


def _by_node(branch: Branch, tables: Matrix) -> list[Branch]:
    """Two children, with the least decided node at its best hub and away from it, if any is."""
    undecided = np.flatnonzero(branch.allowed.sum(axis=1) > 1)
    if not len(undecided):
        return []
    best_two = np.sort(tables[undecided])[:, :2]
    node = undecided[np.diff(best_two).argmin()]
    is_best = np.arange(tables.shape[1]) == tables[node].argmin()
    at_best = branch.allowed.copy()
    at_best[node] = is_best
    elsewhere = branch.allowed.copy()
    elsewhere[node] &= ~is_best
    return [branch._replace(allowed=at_best), branch._replace(allowed=elsewhere)]
