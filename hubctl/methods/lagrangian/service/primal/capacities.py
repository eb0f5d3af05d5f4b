"""Fit routes into the nodes' capacities, greedily, and choose the levels that hold them."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, Mask, Vector
from hubctl.methods.common.jit import kernel
from hubctl.models.common.sites import scaled
from hubctl.models.service.problem import ServiceProblem

LOADED_NODES = 4  # the most that a route loads: its two ends and its two hubs


class Fit(NamedTuple):
    """How routes fit into the largest capacities."""

    shares: Vector  # by route
    levels: Indices  # by node: the cheapest capacity level that holds its load
    excess: Vector  # by node: the share by which the routes that pay its price would overfill it


def fit_into_capacities(
    problem: ServiceProblem, hubs: Indices, courses: IndexMatrix, loads: Vector, pays: Mask
) -> Fit:
    """Fill the capacities with these routes, in their order.

    A route `pays` if it earns more than the prices of the capacities that it loads.
    """
    assert problem.capacity is not None
    is_hub = np.isin(np.arange(problem.size), hubs)
    first_level = scaled(np.where(is_hub, 1.0, problem.settings.served_capacity), problem.capacity)
    ample = LOADED_NODES * loads.sum()
    by_level = np.minimum(np.outer(first_level, problem.capacity_levels), ample)
    largest = by_level.max(axis=1)

    nodes = _loaded_nodes(courses, is_hub)
    room = np.append(largest, np.inf)  # the last is for the places at which a route loads no node
    shares = _fill(nodes, loads, room)
    load = largest - room[:-1].clip(0)
    holds_load = by_level >= load[:, None]

    paying_loads = np.repeat(np.where(pays, loads, 0.0), LOADED_NODES)
    wanted = np.bincount(nodes.ravel(), weights=paying_loads, minlength=len(room))[:-1]
    return Fit(
        shares=shares,
        levels=np.where(holds_load, problem.cost_levels, np.inf).argmin(axis=1),
        excess=(wanted - largest) / (np.maximum(wanted, largest) + 1e-300),
    )


def _loaded_nodes(courses: IndexMatrix, is_hub: Mask) -> IndexMatrix:
    """By route: its ends that are not hubs, and its hubs. The number of nodes stands for none."""
    origin, destination, _, first_hub, last_hub = courses.T
    none = len(is_hub)
    return np.column_stack(
        [
            np.where(is_hub[origin], none, origin),
            np.where(is_hub[destination], none, destination),
            first_hub,
            np.where(last_hub == first_hub, none, last_hub),
        ]
    )


@kernel
def _fill(nodes: IndexMatrix, loads: Vector, room: Vector) -> Vector:
    """The shares of routes that fit in turn. Each loads its `nodes`, and `room` falls in place."""
    shares = np.ones(len(loads))
    for route, load in enumerate(loads):
        for node in nodes[route]:
            times = 0  # the flow within a node loads it twice
            for other in nodes[route]:
                if other == node:
                    times += 1
            shares[route] = min(shares[route], max(room[node], 0.0) / (times * load))
        for node in nodes[route]:
            room[node] -= shares[route] * load
    return shares
