"""The open nodes of a branch and bound, and the accounting of their bounds."""

import heapq
import math
from collections.abc import Iterator
from itertools import count
from typing import Generic, TypeVar

from hubctl.core.control import Control
from hubctl.methods.common.incumbent import Incumbent

Node = TypeVar("Node")


class Tree(Generic[Node]):
    """The nodes that wait to be explored. Iterate over it, and add children meanwhile.

    Iterating gives each node that may beat the incumbent, with its bound. The best bound comes
    first, and the latest among equals. Nodes are taken depth first to save memory once `width` are
    waiting, and with `plunges` until there is an incumbent. When time is up, the rest is left open.
    """

    def __init__(self, incumbent: Incumbent, control: Control, *, plunges: bool = True) -> None:
        self.width = math.inf
        self._incumbent = incumbent
        self._control = control
        self._plunges = plunges
        self._serial_numbers = count()
        # Bounds and serial numbers are negated, since a heap gives its least entry first.
        self._heap: list[tuple[float, int, Node]] = []
        self._stack: list[tuple[float, int, Node]] = []

    def add(self, bound: float, node: Node) -> None:
        entry = (-bound, -next(self._serial_numbers), node)
        is_plunging = self._plunges and self._incumbent.value == -math.inf
        if len(self._heap) < self.width and not is_plunging:
            heapq.heappush(self._heap, entry)
        else:
            self._stack.append(entry)

    @property
    def bound(self) -> float:
        """A bound on everything but the node that is being explored."""
        waiting = [-negated_bound for negated_bound, _, _ in self._heap[:1] + self._stack]
        return max([self._incumbent.left_open, *waiting])

    def __iter__(self) -> Iterator[tuple[float, Node]]:
        while (self._heap or self._stack) and not self._control.expired:
            bound, node = self._pop()
            if not self._incumbent.discards(bound):
                yield bound, node
        self._incumbent.leave_open(self.bound)

    def _pop(self) -> tuple[float, Node]:
        negated_bound, _, node = self._stack.pop() if self._stack else heapq.heappop(self._heap)
        return -negated_bound, node
