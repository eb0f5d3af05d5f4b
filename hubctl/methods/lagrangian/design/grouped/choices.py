"""Kernels: each customer's choice of a hub, at the potentials and at the hubs' prices.

A customer's *share* in a hub is its multiplier for using that only if it is open. A hub uses itself
just if it is open, so its own share may be negative. Money is for each unit of a customer's weight.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, Matrix, ShortCube, Vector
from hubctl.methods.common.jit import kernel
from hubctl.methods.lagrangian.design.grouped.groups import Groups

DEPTH = 22.0  # a choice whose logarithm is further down is not made at all


class Choices(NamedTuple):
    """Smoothed ones, and what follows from them."""

    logs: Matrix  # by customer and hub, like the next
    values: Matrix
    wanted: ShortCube  # by group, slot and hub: the share of that edge's flow
    loads: Vector  # by hub, like the next
    slopes: Vector  # how fast the load falls with its price, times the temperature


@kernel
def choose(
    costs: Matrix,
    sizes: tuple[Vector, Vector],
    groups: Groups,
    potentials: ShortCube,
    multipliers: Matrix,
    temperature: float,
) -> Choices:
    """`sizes` are the customers' weights and loads, and `multipliers` those of a `Location`."""
    (count, hubs), slots = costs.shape, groups.traffic.shape[1]
    logs, values = np.empty((count, hubs)), np.zeros((count, hubs))
    wanted, loads, slopes = np.zeros(potentials.shape, np.float32), np.zeros(hubs), np.zeros(hubs)
    short = np.empty(hubs, np.float32)
    for c in range(count):
        group, weight, load = groups.of[c], sizes[0][c], sizes[1][c]
        short[:] = 0
        for slot in range(slots):
            traffic = np.float32(groups.traffic[c, slot])
            for k in range(hubs):
                short[k] += traffic * potentials[group, slot, k]
        least, mass = np.inf, 0.0
        for k in range(hubs):
            logs[c, k] = costs[c, k] + multipliers[c, k] + load * multipliers[count, k] + short[k]
        for k in range(hubs):
            least = min(least, logs[c, k])
        for k in range(hubs):
            logs[c, k] = max((least - logs[c, k]) / temperature, -DEPTH)
        for k in range(hubs):
            if logs[c, k] > -DEPTH:
                values[c, k] = np.exp(logs[c, k])
                mass += values[c, k]
        log_mass = np.log(mass)
        for k in range(hubs):
            value = values[c, k] / mass
            logs[c, k], values[c, k], short[k] = logs[c, k] - log_mass, value, value
        for k in range(hubs):
            loads[k] += weight * load * values[c, k]
            slopes[k] += weight * load**2 * values[c, k] * (1 - values[c, k])
        for slot in range(slots):
            part = np.float32(groups.parts[c, slot])
            for k in range(hubs):
                wanted[group, slot, k] += part * short[k]
    return Choices(logs, values, wanted, loads, slopes)


@kernel
def transfer_costs(groups: Groups, potentials: Cube) -> Matrix:
    """By customer and hub: what it pays at these potentials."""
    costs = np.zeros((len(groups.of), potentials.shape[2]))
    for c in range(len(costs)):
        for slot in range(groups.traffic.shape[1]):
            group, traffic = groups.of[c], groups.traffic[c, slot]
            for k in range(costs.shape[1] if traffic > 0 else 0):
                costs[c, k] += traffic * potentials[group, slot, k]
    return costs
