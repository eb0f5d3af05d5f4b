"""For each place, the nearest of those that are kept."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.core.geometry import EARTH_RADIUS_KM
from hubctl.data.transform.entries import Entries


class Nearest(NamedTuple):
    """By place: the nearest kept place, by its position among those, and how far it is."""

    home: Indices
    distance: Vector


def nearest_in_matrix(distances: Matrix, kept: Indices) -> Nearest:
    """The nearest by the shorter of the two ways."""
    apart = np.minimum(distances, distances.T)[:, kept]
    return Nearest(apart.argmin(axis=1), apart.min(axis=1))


def nearest_point(points: Matrix, kept: Indices, *, geographic: bool) -> Nearest:
    """The nearest in a straight line, or along a great circle."""
    from scipy.spatial import KDTree

    if not geographic:
        distance, home = KDTree(points[kept]).query(points)
        return Nearest(home, distance)
    lon, lat = np.radians(points).T
    on_sphere = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    chord, home = KDTree(on_sphere[kept]).query(on_sphere)
    return Nearest(home, 2 * EARTH_RADIUS_KM * np.arcsin(np.minimum(chord / 2, 1)))


def nearest_by_path(links: Entries, end_count: int, at: Indices, kept: Indices) -> Nearest:
    """The nearest over links, each taken either way. The places are `at` these ends, or at -1."""
    from scipy.sparse import csr_matrix
    from scipy.sparse.csgraph import dijkstra

    size = end_count + 1  # the last end stands for -1, and has no links
    graph = csr_matrix((links.values, (links.origins, links.destinations)), shape=(size, size))
    starts = at[kept]
    distance, _, nearest_start = dijkstra(
        graph, directed=False, indices=starts[starts >= 0], return_predecessors=True, min_only=True
    )
    position = np.zeros(size, np.int64)
    position[starts] = np.arange(len(kept))
    return Nearest(position[np.maximum(nearest_start[at], 0)], distance[at])


def nearest_listed(distances: Entries, size: int, kept: Indices) -> Nearest:
    """The nearest by the distances as they are listed, either way."""
    position = np.full(size, -1)
    position[kept] = np.arange(len(kept))
    home = np.zeros(size, np.int64)
    least = np.full(size, np.inf)
    for places, others, values in (distances, distances.reversed()):
        to_kept = np.flatnonzero(position[others] >= 0)
        np.minimum.at(least, places[to_kept], values[to_kept])
        best = to_kept[values[to_kept] == least[places[to_kept]]]
        best = best[::-1]  # of equals, the first is written last and stays
        home[places[best]] = position[others[best]]
    return Nearest(home, least)
