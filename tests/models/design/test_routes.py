from itertools import pairwise

import numpy as np
import pytest
from scipy.sparse.csgraph import csgraph_from_dense, shortest_path

from hubctl.models.design.routes import hub_paths


@pytest.mark.parametrize("seed", range(10))
def test_paths_between_hubs_are_the_shortest(seed):
    random = np.random.default_rng(seed)
    lengths = random.integers(0, 9, (8, 8)).astype(float)  # with ties, and links of no length
    is_link = (random.random((8, 8)) < 0.3) & ~np.eye(8, dtype=bool)
    graph = np.where(is_link, lengths, np.inf)
    shortest = shortest_path(csgraph_from_dense(graph, null_value=np.inf))

    paths = hub_paths(lengths, range(8), map(tuple, np.argwhere(is_link).tolist()))
    assert set(paths) == set(map(tuple, np.argwhere(shortest < np.inf).tolist()))
    for ends, (length, hubs) in paths.items():
        assert (hubs[0], hubs[-1]) == ends
        assert length == shortest[ends] == sum(graph[link] for link in pairwise(hubs))
