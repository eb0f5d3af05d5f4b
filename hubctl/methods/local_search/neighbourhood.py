"""What a family of models gives the local search over hubs."""

from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.methods.local_search.work import WorkLimit
from hubctl.models.common.sites import Sites

NONE = -1  # in place of the hub that closes, or of the one that opens
SHAKEN = 3  # neighbouring hubs that a restart may move
LEAPS = 0.6  # the share of restarts that instead open, close or move one hub anywhere


class Move(NamedTuple):
    old: int
    new: int


class Point(Protocol):
    """A network."""

    @property
    def hubs(self) -> Indices: ...

    @property
    def score(self) -> float:
        """Its profit, less a penalty if it breaks a rule."""

    @property
    def violation(self) -> float: ...


class CandidateSites(NamedTuple):
    """Where hubs may go."""

    sites: Sites
    distances: Matrix
    traffic: Vector  # by node
    fewest_hubs: int
    most_hubs: int

    def kick(self, hubs: Indices, random: np.random.Generator) -> list[Move]:
        """Random moves for a restart. Busy nodes are the likeliest to become hubs."""
        closed = np.setdiff1d(self.sites.candidates, hubs, assume_unique=True)
        movable = random.permutation(hubs[~self.sites.required[hubs]])
        if len(movable) and len(closed) and random.random() > LEAPS:
            olds = movable[np.argsort(self.distances[movable[0], movable])[:SHAKEN]]
            around = np.argsort(self.distances[olds[:, None], closed])[
                :, : len(closed) // len(hubs) + 2
            ]
            origins = dict(zip(closed[[*map(random.choice, around)]], olds, strict=True))
            return [Move(old, new) for new, old in origins.items()]
        busy = np.argsort(random.exponential(size=len(closed)) / (self.traffic[closed] + 1e-300))
        olds = np.append(movable[:1], np.full(int(len(hubs) < self.most_hubs), NONE))
        news = np.append(closed[busy[:1]], np.full(int(len(hubs) > self.fewest_hubs), NONE))
        leaps = [Move(old, new) for old in olds for new in news if old != new]
        return [leaps[random.integers(len(leaps))]] if leaps else []


def after(hubs: Indices, moves: list[Move]) -> Indices:
    olds, news = np.array(moves, int).reshape(-1, 2).T
    return np.union1d(np.setdiff1d(hubs, olds), news[news != NONE])


Own = TypeVar("Own", bound=Point)


class Neighbourhood(Protocol[Own]):
    candidates: CandidateSites
    work: WorkLimit

    def estimates(self, point: Own, old: int, candidates: Indices) -> Vector:
        """About what it would cost with each candidate in place of `old`; last, with none."""

    def effort(self, hubs: int) -> float:
        """Of the estimate for one candidate, beside so many hubs."""

    def trial(self, point: Own, moves: list[Move], enough: float | None) -> Own | None:
        """The network after these moves. It may be None or rough if it cannot score `enough`."""

    def completed(self, point: Own, *, exactly: bool) -> Own:
        """As good as its hubs allow, for one that the search goes on from."""

    def offer(self, point: Own) -> None:
        """To the incumbent, if it keeps the rules."""
