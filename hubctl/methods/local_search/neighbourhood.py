"""What a family of models gives the local search over hubs."""

from typing import NamedTuple, Protocol, TypeVar

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.methods.local_search.work import WorkLimit
from hubctl.models.common.sites import Sites

NONE = -1  # in place of the hub that closes, or of the one that opens
SHAKEN = 3  # the number of neighbouring hubs that a restart may move
LEAPS = 0.6  # the share of restarts that instead open, close or move one hub anywhere


class Move(NamedTuple):
    """A change of hubs: `old` closes and `new` opens. Either may be `NONE`."""

    old: int
    new: int


class Point(Protocol):
    """A network, as far as the search over hubs knows it."""

    @property
    def hubs(self) -> Indices: ...

    @property
    def score(self) -> float:
        """The network's profit, less a penalty if it breaks a rule."""

    @property
    def violation(self) -> float:
        """How far the network breaks the rules; zero if it keeps them."""


class CandidateSites(NamedTuple):
    """Where hubs may go, and how many there may be."""

    sites: Sites
    distances: Matrix
    traffic: Vector  # by node
    fewest_hubs: int
    most_hubs: int

    def kick(self, hubs: Indices, random: np.random.Generator) -> list[Move]:
        """Random moves away from these hubs, for a restart."""
        closed = np.setdiff1d(self.sites.candidates, hubs, assume_unique=True)
        movable = random.permutation(hubs[~self.sites.required[hubs]])
        if len(movable) and len(closed) and random.random() > LEAPS:
            return self._shake(hubs, movable, closed, random)
        return self._leap(hubs, movable, closed, random)

    def _shake(
        self, hubs: Indices, movable: Indices, closed: Indices, random: np.random.Generator
    ) -> list[Move]:
        """Moves of the first movable hub and its neighbours, each to a closed site nearby."""
        by_distance = np.argsort(self.distances[movable[0], movable])
        shaken = movable[by_distance[:SHAKEN]]
        choices = len(closed) // len(hubs) + 2
        old_by_new = {}  # if two hubs draw the same site, only the later one moves
        for old in shaken:
            nearby = np.argsort(self.distances[old, closed])[:choices]
            old_by_new[closed[random.choice(nearby)]] = old
        return [Move(old, new) for new, old in old_by_new.items()]

    def _leap(
        self, hubs: Indices, movable: Indices, closed: Indices, random: np.random.Generator
    ) -> list[Move]:
        """One move, if there is any: of the first movable hub, to a site drawn by its traffic."""
        # The first of these random times to end is drawn in proportion to its rate.
        times = random.exponential(size=len(closed)) / (self.traffic[closed] + 1e-300)
        olds = list(movable[:1])
        news = list(closed[np.argsort(times)[:1]])
        if len(hubs) < self.most_hubs:
            olds.append(NONE)
        if len(hubs) > self.fewest_hubs:
            news.append(NONE)
        leaps = [Move(old, new) for old in olds for new in news if old != new]
        if not leaps:
            return []
        return [leaps[random.integers(len(leaps))]]


def after(hubs: Indices, moves: list[Move]) -> Indices:
    """The hubs that are open after these moves, in ascending order."""
    closing = {move.old for move in moves}
    opening = {move.new for move in moves if move.new != NONE}
    staying = set(hubs.tolist()) - closing  # for so few, NumPy's set routines are far slower
    return np.array(sorted(staying | opening), int)


Own = TypeVar("Own", bound=Point)


class Neighbourhood(Protocol[Own]):
    """A family's way to estimate and to cost the networks that are a few moves from a given one."""

    candidates: CandidateSites
    work: WorkLimit

    def estimates(self, point: Own, old: int, candidates: Indices) -> Vector:
        """The rough cost with each candidate in place of `old`. A last entry has none of them."""

    def effort(self, hubs: int) -> float:
        """The work of the estimate for one candidate, beside so many hubs."""

    def trial(self, point: Own, moves: list[Move], enough: float | None) -> Own | None:
        """The network after these moves. It may be None or rough if it cannot score `enough`."""

    def completed(self, point: Own, *, exactly: bool) -> Own:
        """The network made as good as its hubs allow, before the search goes on from it."""

    def offer(self, point: Own) -> None:
        """Offer a network to the incumbent, if it keeps the rules."""
