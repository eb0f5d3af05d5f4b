"""A solution's routes, by column: there may be millions."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import NamedTuple, Self

import numpy as np

from hubctl.core.arrays import Indices, Mask, Matrix, Vector

Path = tuple[int, ...]  # the hubs passed; none on a direct link


class Route(NamedTuple):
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
    """Iterating gives each as a `Route`."""

    paths: list[Path]
    path: Indices  # its place in `paths`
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
        """Without their times."""
        i, j, hubs, *amounts, kind, _ = [*zip(*routes, strict=True)] or [()] * 8
        places = {path: at for at, path in enumerate(dict.fromkeys(hubs))}
        path, origin, destination = np.array([[*map(places.get, hubs)], i, j], int)
        flow, revenue, cost = np.array(amounts, float)
        return cls([*places], path, origin, destination, flow, revenue, cost, np.array(kind, str))

    @classmethod
    def weighted_sum(cls, parts: Sequence["Routes"], weights: Sequence[float]) -> Self:
        """Each route that a part with some weight has, once, with the sums of its amounts."""
        paths = list(dict.fromkeys(path for part in parts for path in part.paths))
        places = {path: at for at, path in enumerate(paths)}

        def joined(column: str) -> np.ndarray:
            return np.concatenate([getattr(part, column) for part in parts])

        path = np.concatenate(
            [np.array([places[path] for path in part.paths], int)[part.path] for part in parts]
        )
        keys = joined("origin"), joined("destination"), path
        flat_keys = np.ravel_multi_index(keys, [key.max(initial=0) + 1 for key in keys])
        _, first, route = np.unique(flat_keys, return_index=True, return_inverse=True)
        weight = np.repeat(weights, [len(part) for part in parts])
        flow, revenue, cost = (
            np.bincount(route, weight * joined(column), len(first)).astype(float)
            for column in ("flow", "revenue", "cost")
        )
        origin, destination, path = (key[first] for key in keys)
        time = None if parts[0].time is None else joined("time")[first]
        is_late = None if parts[0].is_late is None else joined("is_late")[first]
        summed = cls(paths, path, origin, destination, flow, revenue, cost, None, time, is_late)
        return summed.only(flow > 0)

    def __len__(self) -> int:
        return len(self.path)

    def __iter__(self) -> Iterator[Route]:
        hubs = map(self.paths.__getitem__, self.path.tolist())
        kind = np.full(len(self), "") if self.kind is None else self.kind
        time = np.full(len(self), None) if self.time is None else self.time
        rest = (each.tolist() for each in (self.flow, self.revenue, self.cost, kind, time))
        return map(Route, self.origin.tolist(), self.destination.tolist(), hubs, *rest)

    def only(self, kept: Mask | Indices) -> Self:
        columns = {part.name: getattr(self, part.name) for part in fields(self)[1:]}
        return replace(self, **{k: each[kept] for k, each in columns.items() if each is not None})

    @property
    def direct(self) -> Self:
        return self.only(self.hub_at(0) < 0)

    def hub_at(self, place: int) -> Indices:
        """By route: its first hub for 0, and its last for -1. It is -1 on a direct link."""
        return np.array([path[place] if path else -1 for path in self.paths], int)[self.path]

    def by_path(self) -> dict[Path, float]:
        """The flow on each that has any."""
        flows = np.bincount(self.path, self.flow, len(self.paths)).tolist()
        return {path: flow for path, flow in zip(self.paths, flows, strict=True) if flow}

    def by_pair(self, size: int) -> Matrix:
        return self.by_ends(self.origin, self.destination, size)

    def by_ends(self, starts: Indices, ends: Indices, size: int) -> Matrix:
        """The flow by two of each route's nodes, such as its origin and its destination."""
        return (
            np.bincount(starts * size + ends, self.flow, size**2).reshape(size, size).astype(float)
        )
