"""Random numbers. Each purpose has a stream of its own, so that no draw disturbs another."""

from enum import IntEnum

import numpy as np

from hubctl.models.common.settings import Settings


class Stream(IntEnum):
    """The independent random streams of one seed. Stored results depend on these numbers."""

    REVENUE = 0
    DEVIATION = 1
    REVENUE_SCENARIOS = 2
    SAMPLE = 3
    SCREENING = 4
    EVALUATION = 5
    COMPARISON = 6
    NODE_DEMAND = 7


def random_stream(settings: Settings, stream: Stream, *index: int) -> np.random.Generator:
    """A generator for one purpose. The index tells repeats apart, such as replications."""
    seed = np.random.SeedSequence(settings.seed, spawn_key=(stream, *index))
    return np.random.default_rng(seed)
