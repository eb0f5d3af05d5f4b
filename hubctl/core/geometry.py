"""Distances from coordinates, and coordinates from distances."""

import numpy as np

from hubctl.core.arrays import Matrix

EARTH_RADIUS_KM = 6371.0088


def planar_distances(points: Matrix) -> Matrix:
    """The straight lines between points in a plane."""
    return np.linalg.norm(points[:, None] - points[None, :], axis=2)


def great_circle_distances(points: Matrix) -> Matrix:
    """Kilometres between points given as longitude and latitude, by the haversine formula."""
    lon, lat = np.radians(points).T
    north_south = np.sin((lat[:, None] - lat) / 2) ** 2
    east_west = np.outer(np.cos(lat), np.cos(lat)) * np.sin((lon[:, None] - lon) / 2) ** 2
    haversine = np.minimum(north_south + east_west, 1)
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(haversine))


def point_distances(points: Matrix, *, geographic: bool) -> Matrix:
    """The distances between points, on the globe or in a plane."""
    return great_circle_distances(points) if geographic else planar_distances(points)


def look_like_degrees(points: Matrix) -> bool:
    """Whether points fit on the globe, have fractions, and do not start at 0 as a drawing does."""
    lowest = points.min(axis=0)
    extent = np.ptp(points, axis=0)
    start_at_zero = ((lowest >= 0) & (lowest <= extent / 2)).all()
    fit_on_globe = (np.abs(points) <= (180, 90)).all()
    have_fractions = (points % 1).any()
    return bool(fit_on_globe and have_fractions and not start_at_zero)


def embed(distances: Matrix) -> Matrix:
    """Points in the plane that are about this far apart, by classical multidimensional scaling."""
    squared = _symmetric_and_finite(distances) ** 2
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1)[:, None] + squared.mean()
    spreads, axes = np.linalg.eigh(-centred / 2)
    widest = [-1, -2]
    points = axes[:, widest] * np.sqrt(np.maximum(spreads[widest], 0))
    return points * np.where(points[0] < 0, -1, 1)  # an eigenvector's sign is arbitrary


def _symmetric_and_finite(distances: Matrix) -> Matrix:
    """The mean of both ways. A missing leg is a detour, and nodes that none joins are far apart."""
    if np.isinf(distances).any():
        distances = shortest_paths(np.minimum(distances, distances.T))
        longest = distances[np.isfinite(distances)].max()
        distances[np.isinf(distances)] = 1.5 * longest if longest > 0 else 1
    return (distances + distances.T) / 2


def shortest_paths(lengths: Matrix) -> Matrix:
    """The length of the shortest path between each two nodes. A missing link is infinitely long."""
    from scipy.sparse import csr_array  # late, as it is slow to import
    from scipy.sparse.csgraph import floyd_warshall

    # In a dense matrix, SciPy would take a length of 0 for a missing link.
    links = np.nonzero(np.isfinite(lengths))
    return floyd_warshall(csr_array((lengths[links], links), shape=lengths.shape))
