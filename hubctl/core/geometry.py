"""Distances from coordinates, and coordinates from distances."""

import numpy as np

from hubctl.core.arrays import Matrix

EARTH_RADIUS_KM = 6371.0088


def planar_distances(points: Matrix) -> Matrix:
    return np.linalg.norm(points[:, None] - points[None, :], axis=2)


def great_circle_distances(points: Matrix) -> Matrix:
    """Kilometres between points given as longitude and latitude, by the haversine formula."""
    lon, lat = np.radians(points).T
    haversine = (
        np.sin((lat[:, None] - lat) / 2) ** 2
        + np.outer(np.cos(lat), np.cos(lat)) * np.sin((lon[:, None] - lon) / 2) ** 2
    )
    return 2 * EARTH_RADIUS_KM * np.arcsin(np.sqrt(np.minimum(haversine, 1)))


def point_distances(points: Matrix, *, geographic: bool) -> Matrix:
    return (great_circle_distances if geographic else planar_distances)(points)


def look_like_degrees(points: Matrix) -> bool:
    """On the globe, not whole numbers, and not starting at the origin as a drawn plane does."""
    low, extent = points.min(axis=0), np.ptp(points, axis=0)
    from_origin = ((low >= 0) & (low <= extent / 2)).all()
    return bool((np.abs(points) <= (180, 90)).all() and (points % 1).any() and not from_origin)


def embed(distances: Matrix) -> Matrix:
    """Points in the plane about that far apart: classical multidimensional scaling."""
    squared = _both_ways(distances) ** 2
    centred = squared - squared.mean(axis=0) - squared.mean(axis=1)[:, None] + squared.mean()
    spreads, axes = np.linalg.eigh(-centred / 2)
    points = axes[:, [-1, -2]] * np.sqrt(np.maximum(spreads[[-1, -2]], 0))
    return points * np.where(points[0] < 0, -1, 1)  # an eigenvector's sign is arbitrary


def _both_ways(distances: Matrix) -> Matrix:
    """Symmetric and finite: a missing leg is a detour, and nodes that none joins are far apart."""
    if np.isinf(distances).any():
        distances = shortest_paths(np.minimum(distances, distances.T))
        distances[np.isinf(distances)] = 1.5 * distances[np.isfinite(distances)].max() or 1
    return (distances + distances.T) / 2


def shortest_paths(lengths: Matrix) -> Matrix:
    """Floyd-Warshall. A missing link has infinite length."""
    paths = lengths.copy()
    np.fill_diagonal(paths, 0)
    for via in range(len(paths)):
        np.minimum(paths, paths[:, via, None] + paths[via], out=paths)
    return paths
