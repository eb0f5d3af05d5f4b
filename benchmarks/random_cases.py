"""Seeded random cases: 20 to 100 nodes, 3 to 20 hubs, each allocation rule."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from hubctl import Network

SIZES = (20, 30, 50, 70, 100)
ALLOCATIONS = ("single", 2, "multiple")
KINDS = (
    "profit",
    "median",
    "profit, direct",
    "fixed-cost",
    "profit",
    "median, q",
    "capacity",
    "profit",
)


class RandomCase(NamedTuple):
    name: str
    network: Network
    settings: dict[str, Any]


def random_cases(
    count: int = 40, first_seed: int = 0, sizes: tuple[int, ...] = SIZES
) -> Iterator[RandomCase]:
    """One case for each seed. Sizes, kinds and allocation rules take turns."""
    for seed in range(first_seed, first_seed + count):
        size = sizes[seed % len(sizes)]
        kind = KINDS[seed % len(KINDS)]
        random = np.random.default_rng([2026, seed])
        is_clustered = random.random() < 0.5
        most_hubs = min(size // 2, 20)
        hubs = int(random.integers(3, most_hubs + 1))
        alpha = float(random.choice([0.2, 0.4, 0.6, 0.8]))

        settings = _settings(kind, hubs, alpha)
        if kind != "capacity":
            settings["allocation"] = ALLOCATIONS[seed % len(ALLOCATIONS)]
        spread = "clustered" if is_clustered else "uniform"
        network = _network(random, size, is_clustered=is_clustered)
        yield RandomCase(f"{seed}: {kind}, {size} {spread} nodes", network, settings)


def _network(random: np.random.Generator, size: int, *, is_clustered: bool) -> Network:
    """A network on a square of side 1,000, with gravity flows that add up to one."""
    points = random.uniform(0, 1000, (size, 2))
    if is_clustered:
        centres = points[: size // 8 + 2]
        own_centres = centres[random.integers(len(centres), size=size)]
        points = random.normal(own_centres, 60)
    distances = np.linalg.norm(points[:, None] - points, axis=2)

    weights = random.lognormal(0, 0.8, size)
    flows = np.outer(weights, weights) * random.uniform(0.5, 1.5, (size, size))
    np.fill_diagonal(flows, 0)
    return Network(flows / flows.sum(), distances, hub_cost=random.uniform(0.7, 1.3, size))


def _settings(kind: str, hubs: int, alpha: float) -> dict[str, Any]:
    """The settings of a kind of case, under which about so many hubs open."""
    # The cost of access falls as one over the root of the number of hubs.
    priced = {"alpha": alpha, "hub_cost_scale": 150 * (1.1 - alpha) / hubs**1.5}
    profit = priced | {"revenue": 700, "link_cost": "10%"}
    median = {"model": "median", "alpha": alpha, "p": hubs}
    classes = {"revenue": [900, 700], "shares": [0.4, 0.6]}
    by_kind = {
        "profit": profit,
        "profit, direct": profit | {"direct": True, "direct_cost": "2%"},
        "median": median,
        "median, q": median | {"q": 2 * hubs - 3},
        "fixed-cost": priced | {"model": "fixed-cost", "link_cost": "10%"},
        "capacity": priced | classes | {"model": "capacity", "capacity": 2 / hubs},
    }
    return by_kind[kind]
