"""An example of a method of one's own, for the p-hub median problem with single allocation.

Start from random hubs, and swap a hub for another node as long as that lowers the cost. Each node
uses its nearest hub, and all hubs are linked. Nodes count from 0 here, and from 1 for hubctl.
"""

import random
from collections.abc import Iterator
from typing import Any

import numpy as np

STARTS = 5


def search(task: Any) -> Iterator[dict[str, Any]]:
    """Yield each network that is better than all before it. hubctl costs and verifies them."""
    nodes = range(task.network.size)
    draw = random.Random(task.seed)
    least_cost = np.inf
    for _ in range(STARTS):
        hubs: list[int] | None = draw.sample(nodes, task.settings["p"])
        while hubs is not None:
            if cost(task, hubs) < least_cost:
                least_cost = cost(task, hubs)
                yield {"hubs": np.array(hubs) + 1, "allocation": nearest_hubs(task, hubs) + 1}
            hubs = better_swap(task, hubs)


def better_swap(task: Any, hubs: list[int]) -> list[int] | None:
    """The best hubs that differ from these in one; None if that is no improvement."""
    others = [node for node in range(task.network.size) if node not in hubs]
    swaps = [[new if hub == old else hub for hub in hubs] for old in hubs for new in others]
    best = min([hubs, *swaps], key=lambda swap: cost(task, swap))
    return None if best == hubs else best


def nearest_hubs(task: Any, hubs: list[int]) -> np.ndarray:
    """The hub of each node."""
    return np.array(hubs)[task.network.distances[:, hubs].argmin(axis=1)]


def cost(task: Any, hubs: list[int]) -> float:
    """The cost of carrying each flow to its origin's hub, to its destination's hub, and on."""
    distances = task.network.distances
    hub_of = nearest_hubs(task, hubs)
    access = distances[np.arange(task.network.size), hub_of]
    between_hubs = distances[np.ix_(hub_of, hub_of)]
    unit_cost = access[:, None] + task.settings["alpha"] * between_hubs + access[None, :]
    return float((task.network.flows * unit_cost).sum())
