"""Small networks and helpers that the tests share."""

import subprocess
import sys
import time
from itertools import chain, combinations
from pathlib import Path

import numpy as np
import pytest

import hubctl
from hubctl import Network
from hubctl.methods import METHODS
from hubctl.solvers.installed import PACKAGES, is_installed

ROOT = Path(__file__).parents[1]
SHAPES = ("metric", "asymmetric", "rough")

every_solver = pytest.mark.parametrize(
    "solver",
    [
        pytest.param(name, marks=pytest.mark.skipif(not is_installed(name), reason=f"no {name}"))
        for name in PACKAGES
    ],
)


def line_network(**parts):
    """A, B, C at 0, 1 and 3 on a line; 10 units go from A to C, and 4 from C to B."""
    flows = [[0, 0, 10], [0, 0, 0], [0, 4, 0]]
    return Network(flows, [[0, 1, 3], [1, 0, 2], [3, 2, 0]], ("A", "B", "C"), **parts)


def random_network(seed, size, shape=None, **parts):
    """`rough` costs break the triangle inequality; all but `metric` flows have zeros and loops."""
    random = np.random.default_rng(seed)
    shape = shape or SHAPES[seed % 3]
    points = random.uniform(0, 10, (size, 2))
    distances = np.linalg.norm(points[:, None] - points, axis=2)
    flows = random.uniform(1, 10, (size, size))
    if shape == "metric":
        np.fill_diagonal(flows, 0)
    else:
        flows *= random.random((size, size)) > 0.25
        distances *= random.uniform(
            *{"asymmetric": (0.9, 1.1), "rough": (0.2, 2)}[shape], flows.shape
        )
    own = {"hub_cost": random.uniform(10, 60, size), "capacity": random.uniform(5, 50, size)}
    return Network(flows, distances, **own | parts)


def subsets(items, smallest=0):
    items = list(items)
    return chain.from_iterable(combinations(items, k) for k in range(smallest, len(items) + 1))


def optimum(network, **settings):
    """The proven objective; None if the case is infeasible."""
    result = hubctl.solve(network, **{"gap": 1e-9, "explain": 0} | settings)
    assert result.status in ("optimal", "infeasible"), result.message
    return result.objective


def close(value):
    return value if value is None else pytest.approx(value, rel=2e-6, abs=1e-9)


def command(*words, **options):
    line = [sys.executable, "-m", "hubctl", *map(str, words)]
    return subprocess.run(line, capture_output=True, text=True, timeout=600, **options)


def wait_for(find):
    deadline = time.monotonic() + 120
    while not (found := find()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return found


def exact_methods(model):
    return [method for method in METHODS[model] if method != "heuristic"]
