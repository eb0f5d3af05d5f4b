"""Among many hubs: the links to start from, and the missing ones that are worth costing."""

import numpy as np

from hubctl.core.arrays import Indices, LevelMatrix, MaskMatrix, Matrix
from hubctl.methods.common.jit import kernel
from hubctl.methods.common.shortest_paths import link_paths
from hubctl.methods.lagrangian.design.evaluation.costing import at_levels
from hubctl.methods.lagrangian.design.evaluation.hub_set import HubSet
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved

MANY_HUBS = 12
STRETCH = 1.08  # a first link is left out if a way over one more hub is at most this much longer
LIKELIEST = 1.5  # missing links for each hub


def first_links(problem: Presolved, hubs: Indices) -> LevelMatrix:
    """They include a shortest spanning tree."""
    if len(hubs) <= MANY_HUBS or not problem.may_transit or problem.max_time is not None:
        return np.ones((len(hubs), len(hubs)), np.int8)
    among = hubs[:, None], hubs
    length = np.where(problem.linkable[among], problem.distances[among], np.inf)
    there, onward, whole = length[:, :, None], length[None], length[:, None]
    is_bypass = (there + onward <= STRETCH * whole) & (np.maximum(there, onward) < whole)
    is_needed = np.all(~is_bypass, axis=1)
    return np.array(is_needed | is_needed.T, np.int8)


def likeliest(hub_set: HubSet, links: LevelMatrix, missing: MaskMatrix) -> MaskMatrix:
    """Those that save most for their cost, if each node's flow went through its nearest hub."""
    problem, count = hub_set.problem, len(hub_set.hubs)
    if count <= MANY_HUBS:
        return missing
    levels, far = hub_set.network.links.transfer, 10 * problem.unit_cost
    paths = np.minimum(link_paths(at_levels(levels, links), links > 0, True), far)
    savings = _savings(hub_set.nearest_flows, paths, levels.min(axis=0))
    hub_set.work.left -= count**4 / 6
    gains = savings + savings.T * problem.two_way - hub_set.link_cost[1] * (1 + problem.two_way)
    order = np.argsort(np.where(missing, -gains, np.inf), axis=None, kind="stable")
    is_likely = np.zeros(missing.shape, bool)
    is_likely.flat[order[: int(LIKELIEST * count) * (1 + problem.two_way)]] = True
    return missing & is_likely


@kernel
def _savings(flows: Matrix, paths: Matrix, transfer: Matrix) -> Matrix:
    """By link: what these flows between hubs would save with it."""
    count, savings = len(paths), np.zeros(paths.shape)
    for k in range(count):
        for l in range(count):
            for a in range(count if transfer[k, l] < paths[k, l] else 0):
                lead, total = paths[a, k] + transfer[k, l], 0.0
                for b in range(count if lead < paths[a, l] else 0):
                    total += flows[a, b] * max(paths[a, b] - lead - paths[l, b], 0.0)
                savings[k, l] += total
    return savings
