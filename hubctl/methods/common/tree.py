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
    """Iterating gives each bound and node that may beat the incumbent; add children meanwhile.

    The best bound comes first, and the latest among equals. Nodes are taken depth first to save
    memory once `width` are waiting, and with `plunges` until there is an incumbent. When time is
    up, the rest is left open.
    """

    def __init__(self, incumbent: Incumbent, control: Control, *, plunges: bool = True) -> None:
        self._incumbent = incumbent
        self._control = control
        self.width, self._plunges = math.inf, plunges
        self._ticket = count()
        self._heap: list[tuple[float, int, Node]] = []
        self._stack: list[tuple[float, int, Node]] = []

    def add(self, bound: float, node: Node) -> None:
        entry = -bound, -next(self._ticket), node
        is_plunging = self._plunges and self._incumbent.value == -math.inf
        if len(self._heap) < self.width and not is_plunging:
            heapq.heappush(self._heap, entry)
        else:
            self._stack.append(entry)

    @property
    def bound(self) -> float:
        """On everything but the node being worked on."""
        return max([self._incumbent.left_open, *(-key for key, *_ in self._heap[:1] + self._stack)])

    def __iter__(self) -> Iterator[tuple[float, Node]]:
        while (self._heap or self._stack) and not self._control.expired:
            key, _, node = self._stack.pop() if self._stack else heapq.heappop(self._heap)
            if not self._incumbent.discards(-key):
                yield -key, node
        self._incumbent.leave_open(self.bound)
