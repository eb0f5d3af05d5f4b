"""The pairs in batches, for several threads to work on between looks at the clock."""

import copy
import math
from collections.abc import Callable, Iterable, Iterator
from functools import reduce
from typing import Any, Self, TypeVar

import numpy as np

from hubctl.core.clock import check_clock
from hubctl.core.control import Control
from hubctl.methods.common.threads import map_in_threads
from hubctl.methods.lagrangian.design.presolve.pairs import Pairs

Done = TypeVar("Done")

LANES = 8  # the most threads that can be kept busy
# Steps of work: from which two threads pay, from which all do, and the most between two looks
FOR_TWO, FOR_ALL, LONGEST = 1e6, 2e7, 4e9


def batch_count(steps: float) -> int:
    if steps < FOR_TWO:
        return 1
    if steps < FOR_ALL:
        return 2
    return LANES * math.ceil(steps / LONGEST)


def halves(by_batch: list[Done]) -> list[list[Done]]:
    return [by_batch[::2], by_batch[1::2]]


class Batches:
    """They and their lanes depend on the problem alone, so no result depends on the threads."""

    def __init__(self, pairs: Pairs, hubs: int, control: Control) -> None:
        count = batch_count(len(pairs.flow) * hubs**2)
        self.pairs = [Pairs._make(part[at::count].copy() for part in pairs) for at in range(count)]
        self.lanes = min(count, LANES)
        self.control = control

    def are_too_many(self, hubs: int) -> bool:
        """Whether so few hubs are left that the calls take much of the time."""
        pairs = sum(len(batch.flow) for batch in self.pairs)
        return len(self.pairs) > 2 and pairs * hubs**2 < FOR_ALL / 4

    def in_two(self) -> Self:
        """With each of the `halves` joined to one batch."""
        joined = copy.copy(self)
        columns = [zip(*half, strict=True) for half in halves(self.pairs)]
        joined.pairs = [Pairs._make(map(np.concatenate, half)) for half in columns]
        joined.lanes = 2
        return joined

    def by_lane(self, work: Callable[[int, Iterator[int]], Done], lanes: int) -> list[Done]:
        """`work` gets a lane and its batches, which raise Stopped once time is up."""

        def batches(lane: int) -> Iterator[int]:
            for batch in range(lane, len(self.pairs), lanes):
                check_clock(self.control)
                yield batch

        def run(lane: int) -> Done:
            return work(lane, batches(lane))

        return map_in_threads(run, range(lanes), self.control.threads)

    def total(self, work: Callable[[int], Done]) -> Done:
        """The sum over all batches of a named tuple of arrays, in a fixed order."""
        if len(self.pairs) == 1:  # so small that the way through lanes would count
            check_clock(self.control)
            return work(0)
        return _added(self.by_lane(lambda _, batches: _added(map(work, batches)), self.lanes))


def _added(parts: Iterable[Any]) -> Any:
    return reduce(lambda one, other: one._make(map(np.add, one, other)), parts)
