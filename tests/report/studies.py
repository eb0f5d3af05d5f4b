"""Small studies for the tests of pages and baselines."""

import numpy as np

import hubctl
from hubctl.core.geometry import great_circle_distances

HOSTILE = "</script><img src=x onerror=alert(1)>"
LONG = "Grand Junction Regional and International Airport"


def towns(size):
    random = np.random.default_rng(0)
    points = random.uniform((-5, 40), (25, 55), (size, 2))
    labels = [HOSTILE, LONG, *(f"Town {number}" for number in range(2, size))]
    names = ["<b>&amp;", *(f"T{number}" for number in range(1, size))]
    flows = random.integers(0, 9, (size, size))
    distances = great_circle_distances(points)
    return hubctl.Network(
        flows, distances, names, coordinates=points, geographic=True, labels=labels
    )
