"""Kernels: each customer's choice of a hub, at the potentials and at the hubs' prices.

A customer's *share* in a hub is its multiplier for using that only if it is open. A hub uses itself
just if it is open, so its own share may be negative. Money is for each unit of a customer's weight.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import IndexMatrix, Matrix, ShortCube, Vector
from hubctl.methods.common.jit import kernel, step
from hubctl.methods.lagrangian.design.grouped.groups import Groups
from hubctl.methods.lagrangian.design.grouped.shortlists import Shortlists

DEPTH = 22.0  # a choice whose logarithm is further down is not made at all


class Choices(NamedTuple):
    """The customers' smoothed choices of a hub, and what follows from them."""

    logs: Matrix  # of `values`
    values: Matrix  # by customer and hub: the part of the customer that goes there
    wanted: ShortCube  # by group, slot and place on the shortlist: the share of that edge's flow
    loads: Vector  # by hub
    slopes: Vector  # by hub: how fast the load falls with its price, times the temperature


@step
def _soft_minimum(logs: Vector, values: Vector, temperature: float) -> None:
    """Fill in the shares in proportion to exp(-cost / temperature), and their logarithms.

    `logs` must start as the costs, and `values` at zero. The loops are apart so that most of them
    vectorise.
    """
    hubs = len(logs)
    least = np.inf
    for k in range(hubs):
        least = min(least, logs[k])
    for k in range(hubs):
        logs[k] = max((least - logs[k]) / temperature, -DEPTH)
    total = 0.0
    for k in range(hubs):
        if logs[k] > -DEPTH:
            values[k] = np.exp(logs[k])
            total += values[k]
    log_total = np.log(total)
    for k in range(hubs):
        logs[k] -= log_total
        values[k] /= total


@kernel
def choose(
    costs: Matrix,
    sizes: tuple[Vector, Vector],
    groups: Groups,
    lists: Shortlists,
    potentials: ShortCube,
    multipliers: Matrix,
    temperature: float,
) -> Choices:
    """The customers' choices, given their access `costs` by hub, at these potentials and prices.

    `sizes` are the customers' weights and loads. `multipliers` has a row of shares for each
    customer, and a last one of the capacities' prices.
    """
    customers, hubs = costs.shape
    _, slots, width = potentials.shape
    customer_weights, customer_loads = sizes
    logs = np.empty((customers, hubs))
    values = np.zeros((customers, hubs))
    wanted = np.zeros(potentials.shape, np.float32)
    loads = np.zeros(hubs)
    slopes = np.zeros(hubs)
    # By place on the shortlist, for the customer at hand
    transfer = np.empty(width, np.float32)
    short_values = np.empty(width, np.float32)
    for c in groups.members:
        group = groups.group_of[c]
        listed = lists.hubs[group, : lists.length[group]]
        weight = customer_weights[c]
        load = customer_loads[c]

        for a in range(len(listed)):
            transfer[a] = 0
        for slot in range(slots):
            traffic = np.float32(groups.traffic[c, slot])
            for a in range(len(listed)):
                transfer[a] += traffic * potentials[group, slot, a]
        for k in range(hubs):
            logs[c, k] = np.inf
        for a, k in enumerate(listed):
            cost = costs[c, k] + multipliers[c, k] + load * multipliers[customers, k]
            logs[c, k] = cost + transfer[a]
        _soft_minimum(logs[c], values[c], temperature)

        for a, k in enumerate(listed):
            loads[k] += weight * load * values[c, k]
            slopes[k] += weight * load**2 * values[c, k] * (1 - values[c, k])
            short_values[a] = values[c, k]
        for slot in range(slots):
            part = np.float32(groups.parts[c, slot])
            for a in range(len(listed)):
                wanted[group, slot, a] += part * short_values[a]
    return Choices(logs=logs, values=values, wanted=wanted, loads=loads, slopes=slopes)


@kernel
def add_transfer_costs(groups: Groups, edges: IndexMatrix, valid: Matrix, costs: Matrix) -> None:
    """Add what each customer pays at each hub in place of the transfers on these edges."""
    for edge in range(len(edges)):
        for side in range(2):
            group, slot = edges[edge, 2 * side], edges[edge, 2 * side + 1]
            for c in groups.members[groups.start[group] : groups.start[group + 1]]:
                traffic = -groups.traffic[c, slot] if side else groups.traffic[c, slot]
                for k in range(valid.shape[1]):
                    costs[c, k] += traffic * valid[edge, k]
