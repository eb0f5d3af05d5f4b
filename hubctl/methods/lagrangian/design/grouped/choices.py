"""Kernels: each customer's choice of a hub, at the potentials and at the hubs' prices.

A customer's *share* in a hub is its multiplier for using that only if it is open. A hub uses itself
just if it is open, so its own share may be negative. Money is for each unit of a customer's weight.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, Matrix, ShortCube, Vector
from hubctl.methods.common.jit import kernel, step
from hubctl.methods.lagrangian.design.grouped.groups import Groups

DEPTH = 22.0  # a choice whose logarithm is further down is not made at all


class Choices(NamedTuple):
    """The customers' smoothed choices of a hub, and what follows from them."""

    logs: Matrix  # of `values`
    values: Matrix  # by customer and hub: the part of the customer that goes there
    wanted: ShortCube  # by group, slot and hub: the share of that edge's flow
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
    potentials: ShortCube,
    multipliers: Matrix,
    temperature: float,
) -> Choices:
    """The customers' choices, given their access `costs` by hub, at these potentials and prices.

    `sizes` are the customers' weights and loads. `multipliers` has a row of shares for each
    customer, and a last one of the capacities' prices.
    """
    customers, hubs = costs.shape
    slots = groups.traffic.shape[1]
    customer_weights, customer_loads = sizes
    logs = np.empty((customers, hubs))
    values = np.zeros((customers, hubs))
    wanted = np.zeros(potentials.shape, np.float32)
    loads = np.zeros(hubs)
    slopes = np.zeros(hubs)
    # By hub, for the customer at hand. What meets a table by slot is in single precision too.
    transfer = np.empty(hubs, np.float32)
    short_values = np.empty(hubs, np.float32)
    for c in range(customers):
        group = groups.of[c]
        weight = customer_weights[c]
        load = customer_loads[c]

        for k in range(hubs):
            transfer[k] = 0
        for slot in range(slots):
            traffic = np.float32(groups.traffic[c, slot])
            for k in range(hubs):
                transfer[k] += traffic * potentials[group, slot, k]
        for k in range(hubs):
            cost = costs[c, k] + multipliers[c, k] + load * multipliers[customers, k]
            logs[c, k] = cost + transfer[k]
        _soft_minimum(logs[c], values[c], temperature)

        for k in range(hubs):
            loads[k] += weight * load * values[c, k]
            slopes[k] += weight * load**2 * values[c, k] * (1 - values[c, k])
        for k in range(hubs):
            short_values[k] = values[c, k]
        for slot in range(slots):
            part = np.float32(groups.parts[c, slot])
            for k in range(hubs):
                wanted[group, slot, k] += part * short_values[k]
    return Choices(logs=logs, values=values, wanted=wanted, loads=loads, slopes=slopes)


@kernel
def transfer_costs(groups: Groups, potentials: Cube) -> Matrix:
    """What each customer pays at each hub in place of transfers, at these potentials."""
    customers, slots = groups.traffic.shape
    hubs = potentials.shape[2]
    costs = np.zeros((customers, hubs))
    for c in range(customers):
        group = groups.of[c]
        for slot in range(slots):
            traffic = groups.traffic[c, slot]
            if traffic > 0:
                for k in range(hubs):
                    costs[c, k] += traffic * potentials[group, slot, k]
    return costs
