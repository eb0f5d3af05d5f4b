"""Which pairs depend on hubs, and which of them can reach none."""

import numpy as np

from hubctl.core.arrays import MaskMatrix
from hubctl.core.late_imports import csgraph
from hubctl.core.text import counted, every
from hubctl.models.common.notation import Quantity
from hubctl.models.design.problem import DesignProblem


def needs_hubs(problem: DesignProblem) -> MaskMatrix:
    """By pair: whether it has flow that can neither be turned away nor take a direct link."""
    return (problem.flows > 0) & np.isinf(problem.fallback_cost([]))


def why_out_of_reach(problem: DesignProblem, limit: str = "") -> str:
    """Empty unless a node that needs a hub has no leg to any. `limit` tells what bars the legs."""
    sites, legs = problem.sites, problem.commodities.legs
    hubs, needs = sites.candidates, needs_hubs(problem)
    is_cut_off = needs.any(axis=1) & np.isinf(legs.collect[:, hubs]).all(axis=1)
    is_cut_off |= needs.any(axis=0) & np.isinf(legs.deliver[hubs]).all(axis=0)
    if not is_cut_off.any():
        return ""
    distances, allocations = problem.network.distances, problem.resources.allocations
    apart = np.maximum(distances, distances.T) + np.where(np.isinf(allocations.cost), np.inf, 0)
    apart = apart[:, hubs]
    node = int(np.where(is_cut_off, apart.min(axis=1), -1).argmax())
    kind = "assigned hub" if allocations.required[node].any() else "candidate hub"
    cause = f"{sites.label(node)} has no {kind} in reach: "
    if np.isinf(distance := apart[node].min()):
        cause += "no leg to one is available"
    else:
        nearest = sites.label(hubs[apart[node].argmin()])
        away = problem.told(distance, Quantity.DISTANCE)
        cause += f"the nearest, {nearest}, is {away} away{limit}"
    if others := [sites.label(other) for other in np.flatnonzero(is_cut_off) if other != node]:
        cause += f". The same holds for {counted(len(others), 'other place')}: {every(others)}"
    return cause


def why_no_route(problem: DesignProblem) -> str:
    """Empty unless a pair that needs hubs has no route, even with every candidate open."""
    hubs, legs = problem.sites.candidates, problem.cheapest_legs
    collect = np.isfinite(legs.collect[:, hubs])
    transfer = np.isfinite(legs.transfer[np.ix_(hubs, hubs)])
    deliver = np.isfinite(legs.deliver[hubs])
    if (collect.all(axis=0) & deliver.all(axis=1)).any():  # one hub could serve every pair
        return ""
    are_joined = transfer if transfer.all() else np.isfinite(csgraph.shortest_path(transfer))
    ways = collect.astype(np.float32) @ are_joined @ deliver
    for i, j in np.argwhere(needs_hubs(problem) & (ways == 0)):
        journey = f"{problem.sites.called(i)} to {problem.sites.called(j)}"
        return f"no route over the candidate hubs is available from {journey}"
    return ""
