"""A solution's routes, by column: there may be millions."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import NamedTuple, Self

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix, Vector

Path = tuple[int, ...]  # the hubs passed; none on a direct link


class Route(NamedTuple):
    """The flow of one pair over one path, with what it earns and costs."""

    origin: int
    destination: int
    hubs: Path
    flow: float
    revenue: float
    cost: float
    kind: str = ""  # the demand class or level
    time: float | None = None


@dataclass(frozen=True)
class Routes:
    """Many routes, with an array for each of their fields. Iterating gives each as a `Route`."""

    paths: list[Path]
    path: Indices  # each route's place in `paths`
    origin: Indices
    destination: Indices
    flow: Vector
    revenue: Vector
    cost: Vector
    kind: np.ndarray | None = None
    time: Vector | None = None
    is_late: Mask | None = None  # only where routes may be late

    @classmethod
    def of(cls, routes: Iterable[Route]) -> Self:
        """Single routes gathered into columns. Their times are left out."""
        listed = list(routes)
        places = _places(route.hubs for route in listed)
        return cls(
            paths=list(places),
            path=np.array([places[route.hubs] for route in listed], int),
            origin=np.array([route.origin for route in listed], int),
            destination=np.array([route.destination for route in listed], int),
            flow=np.array([route.flow for route in listed], float),
            revenue=np.array([route.revenue for route in listed], float),
            cost=np.array([route.cost for route in listed], float),
            kind=np.array([route.kind for route in listed], str),
        )

    @classmethod
    def weighted_sum(cls, parts: Sequence["Routes"], weights: Sequence[float]) -> Self:
        """The routes of several parts, each once, with the weighted sums of its amounts.

        Routes that are left without flow are dropped, and so are the kinds.
        """
        places = _places(path for part in parts for path in part.paths)

        def joined(column: str) -> np.ndarray:
            return np.concatenate([getattr(part, column) for part in parts])

        origin = joined("origin")
        destination = joined("destination")
        path = np.concatenate(
            [np.array([places[path] for path in part.paths], int)[part.path] for part in parts]
        )
        keys = (origin, destination, path)
        flat_keys = np.ravel_multi_index(keys, [key.max(initial=0) + 1 for key in keys])
        _, first, route = np.unique(flat_keys, return_index=True, return_inverse=True)
        weight = np.repeat(weights, [len(part) for part in parts])

        def summed(column: str) -> Vector:
            return np.bincount(route, weight * joined(column), len(first)).astype(float)

        routes = cls(
            paths=list(places),
            path=path[first],
            origin=origin[first],
            destination=destination[first],
            flow=summed("flow"),
            revenue=summed("revenue"),
            cost=summed("cost"),
            time=None if parts[0].time is None else joined("time")[first],
            is_late=None if parts[0].is_late is None else joined("is_late")[first],
        )
        return routes.only(routes.flow > 0)

    def __len__(self) -> int:
        return len(self.path)

    def __iter__(self) -> Iterator[Route]:
        hubs = map(self.paths.__getitem__, self.path.tolist())
        kind = np.full(len(self), "") if self.kind is None else self.kind
        time = np.full(len(self), None) if self.time is None else self.time
        return map(
            Route,
            self.origin.tolist(),
            self.destination.tolist(),
            hubs,
            self.flow.tolist(),
            self.revenue.tolist(),
            self.cost.tolist(),
            kind.tolist(),
            time.tolist(),
        )

    def only(self, kept: Mask | Indices) -> Self:
        """The routes that a mask or a list of positions picks."""
        columns = {}
        for field in fields(self):
            column = getattr(self, field.name)
            if field.name != "paths" and column is not None:
                columns[field.name] = column[kept]
        return replace(self, **columns)

    @property
    def direct(self) -> Self:
        """The routes that pass no hub."""
        return self.only(self.hub_at(0) < 0)

    def hub_at(self, place: int) -> Indices:
        """Each route's first hub if `place` is 0, or its last if -1. A direct link gives -1."""
        hub_of_path = np.array([path[place] if path else -1 for path in self.paths], int)
        return hub_of_path[self.path]

    def by_path(self) -> dict[Path, float]:
        """The flow on each path that carries any."""
        flows = np.bincount(self.path, self.flow, len(self.paths)).tolist()
        return {path: flow for path, flow in zip(self.paths, flows, strict=True) if flow}

    def by_pair(self, size: int) -> Matrix:
        """The flow from each origin to each destination, among `size` nodes."""
        return self.by_ends(self.origin, self.destination, size)

    def by_ends(self, starts: Indices, ends: Indices, size: int) -> Matrix:
        """The flow by two of each route's nodes, such as its origin and its destination."""
        flows = np.bincount(starts * size + ends, self.flow, size**2)
        return flows.reshape(size, size).astype(float)


def _places(paths: Iterable[Path]) -> dict[Path, int]:
    """A number for each distinct path, in the order in which they first appear."""
    return {path: place for place, path in enumerate(dict.fromkeys(paths))}
