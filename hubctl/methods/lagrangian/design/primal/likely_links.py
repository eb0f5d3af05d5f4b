"""Among many hubs: the links to start from, and the missing ones that are worth costing."""

import numpy as np

from hubctl.core.arrays import Indices, LevelMatrix, MaskMatrix, Matrix
from hubctl.methods.common.jit import kernel
from hubctl.methods.common.shortest_paths import link_paths
from hubctl.methods.lagrangian.design.evaluation.costing import at_levels
from hubctl.methods.lagrangian.design.evaluation.hub_set import HubSet
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.models.design.parts.resources import Kind

MANY_HUBS = 12
STRETCH = 1.08  # a first link is left out if a way over one more hub is at most this much longer
LIKELIEST = 1.5  # missing links for each hub


def first_links(problem: Presolved, hubs: Indices) -> LevelMatrix:
    """Links to start from. They include a shortest spanning tree."""
    if len(hubs) <= MANY_HUBS or not problem.may_transit or problem.commodities.deadlines:
        return np.ones((len(hubs), len(hubs)), np.int8)
    among = hubs[:, None], hubs
    length = np.where(problem.linkable[among], problem.distances[among], np.inf)
    # By a link's start, a further hub, and its end
    there, onward, whole = length[:, :, None], length[None], length[:, None]
    is_bypass = (there + onward <= STRETCH * whole) & (np.maximum(there, onward) < whole)
    is_needed = np.all(~is_bypass, axis=1)
    return np.array(is_needed | is_needed.T, np.int8)


def likeliest(hub_set: HubSet, plan: Plan) -> MaskMatrix:
    """The missing links that save most for their cost, if each node used its nearest hub."""
    problem, count = hub_set.problem, len(hub_set.hubs)
    missing = (plan.links == 0) & (hub_set.most_levels > 0)
    may_mend_a_row = plan.violation and problem.side_rows.calls_for(Kind.LINK, Kind.LINK_TYPE)
    if count <= MANY_HUBS or may_mend_a_row:
        return missing
    transfer, far = hub_set.network.links.transfer, 10 * problem.scales.unit_cost
    paths = np.minimum(link_paths(at_levels(transfer, plan.links), plan.links > 0, True), far)
    savings = _savings(hub_set.nearest_flows, paths, transfer.min(axis=0))
    hub_set.work.left -= count**4 / 6
    if problem.two_way:
        savings = savings + savings.T
    gains = savings - hub_set.directions * hub_set.link_cost[1]
    order = np.argsort(np.where(missing, -gains, np.inf), axis=None, kind="stable")
    is_likely = np.zeros(missing.shape, bool)
    is_likely.flat[order[: hub_set.directions * int(LIKELIEST * count)]] = True
    return missing & is_likely


@kernel
def _savings(flows: Matrix, paths: Matrix, transfer: Matrix) -> Matrix:
    """By link: what these flows between hubs would save with it."""
    count = len(paths)
    savings = np.zeros(paths.shape)
    for k in range(count):
        for l in range(count):
            if transfer[k, l] >= paths[k, l]:
                continue
            for start in range(count):
                lead = paths[start, k] + transfer[k, l]
                if lead >= paths[start, l]:
                    continue
                total = 0.0
                for end in range(count):
                    total += flows[start, end] * max(paths[start, end] - lead - paths[l, end], 0.0)
                savings[k, l] += total
    return savings
