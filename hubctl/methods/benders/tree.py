"""Branch and bound on the cost-sharing bound of `split`.

At each node the split is cooled until its bound discards the node or has stopped falling fast
enough to. On the way, a hub is fixed when the bound discards the other choice. A set with nothing
left to fix is priced by Phase I.
"""

import heapq
from collections.abc import Callable
from itertools import count
from typing import NamedTuple

import numpy as np

from hubctl.methods.benders.annealing import COOLING, Climate, warm_up
from hubctl.methods.benders.master import Box
from hubctl.methods.benders.outlook import Outlook
from hubctl.methods.benders.phase_one import MANY_HUBS
from hubctl.methods.benders.plans import BestPlan
from hubctl.methods.benders.rounding import Rounder
from hubctl.methods.benders.split import Bounds, Split, State
from hubctl.solvers.clock import Stopped

LEAST_ROUNDS = 3  # of a survey and some steps, before a node may branch
MOST_ROUNDS = 40
PATIENCE = 4.0  # a node goes on if this many more falls of its bound would discard it
ROOT_PATIENCE = 10.0
WORTHWHILE = 0.15  # of the gap
MISSES = 10  # of the mean demand, before the scenarios get prices of their own
STORED_BYTES = 4e8  # of the states that open nodes start from
MOST_SLOTS = 2e7  # over all groups of scenarios


class Node(NamedTuple):
    bound: float
    box: Box
    state: State


class Tree:
    def __init__(
        self, best: BestPlan, note: Callable[[float, int], None], *, heuristics: bool = True
    ) -> None:
        """After each step, `note` is given the bound on all sets and the count of candidates."""
        self.best = best
        self.root_state: State | None = None
        self.alive = best.sample.problem.sites.allowed
        self._note = note
        self._rounder = Rounder(best) if heuristics else None
        self._outlooks: dict[int, tuple[float, Outlook]] = {}  # by the count of groups
        self._heap: list[tuple[float, int, Node]] = []
        self._tickets = count()
        self._stored = 0
        self._bound = np.inf  # of the node being worked on
        self._climate = Climate(1.0, 1.0)

    def run(self, box: Box, bound: float, start: State | None = None) -> None:
        """Leaves its proof in the incumbent, also when time runs out."""
        self._bound = bound
        try:
            if start is None:
                start = warm_up(self.best, self._outlook(1), box, self._rounder)
                self._report()
            self._climate = Climate.at(self.best)
            node: Node | None = Node(bound, box, start)
            while node is not None:
                children = self._explore(node)
                self._bound = children[0].bound if children else -np.inf
                self._push(children[1:])
                node = children[0] if children else self._pop()
                self._bound = node.bound if node else -np.inf
                self._report()
        except Stopped:
            self.best.leave_open(self._frontier)

    @property
    def _frontier(self) -> float:
        return max(self._bound, -self._heap[0][0] if self._heap else -np.inf, self.best.left_open)

    def _report(self) -> None:
        self._note(self._frontier, int(self.alive.sum()))

    def _explore(self, node: Node) -> list[Node]:
        """The node's children, the one to dive into first."""
        best, (self._bound, box, state), is_root = self.best, node, self.root_state is None
        if best.discards(self._bound):
            return []
        groups = self._group_count(state)
        if groups > len(state.slots):
            state = state.repeated(groups)
        split, trail = Split(self._outlook(groups), state, best.control), []
        while (box.allowed & ~box.opened).any():
            bounds = split.survey(box)
            trail.append(bounds.whole)
            self._bound = min(self._bound, bounds.whole)
            is_stalled = self._is_stalled(trail, is_root)
            if self._bound > best.cutoff and len(trail) > 1:
                self._look_for_plans(box, split, trail, is_root, is_stalled)
            box = self._fix(box, bounds)
            if is_root:
                self.alive = box.allowed
                self._report()
            if best.discards(self._bound) or (box.opened & ~box.allowed).any():
                children = []
                break
            if is_stalled and (box.allowed & ~box.opened).any():
                children = self._branch(box, bounds, self._reheated(split))
                break
            split.improve(box)
            split.temperature = self._climate.cooled(split.temperature, self._bound - best.value)
        else:
            best.leave_open(min(self._bound, best.consider(box.opened, split.open_prices)))
            children = []
        if is_root:
            self.root_state = self._reheated(split)
        return children

    def _is_stalled(self, trail: list[float], is_root: bool) -> bool:
        """Whether the bound falls too slowly to discard the node."""
        if len(trail) <= LEAST_ROUNDS + 2 * is_root:
            return False
        fall = max(abs(trail[-3] - trail[-2]) * COOLING, trail[-2] - trail[-1])
        patience = ROOT_PATIENCE if is_root else PATIENCE
        return patience * fall < trail[-1] - self.best.cutoff or len(trail) > MOST_ROUNDS

    def _look_for_plans(
        self, box: Box, split: Split, trail: list[float], is_root: bool, is_stalled: bool
    ) -> None:
        if self._rounder is None:
            return
        best, opening, prices = self.best, split.opening, split.open_prices
        hubs, before = self._rounder.rounded(box, opening), best.value
        self._rounder.least_gain = WORTHWHILE * (self._bound - before)
        if is_root:
            # While the bound falls by more than a better plan could add, the split comes first.
            if 4 * (trail[-2] - trail[-1]) < trail[-1] - before:
                self._rounder.search(hubs, opening, prices)
                self._rounder.search(best.leader.hubs, opening, prices)
            elif hubs.sum() <= MANY_HUBS:
                self._rounder.search(hubs, opening, prices, trials=0)
        elif is_stalled or np.abs(hubs - opening).max() < 0.3:
            best.consider(hubs, prices)
            if best.value > before:
                self._rounder.search(hubs, opening, prices)
        if best.value > before:
            self._climate = Climate.at(best)

    def _fix(self, box: Box, bounds: Bounds) -> Box:
        free = box.allowed & ~box.opened
        useless, needed = np.zeros((2, len(free)), bool)
        useless[free] = self.best.discards_each(bounds.if_open[free])
        needed[free] = self.best.discards_each(bounds.if_closed[free])
        return Box(box.opened | needed, box.allowed & ~useless)

    def _branch(self, box: Box, bounds: Bounds, state: State) -> list[Node]:
        opening, free = state.opening, box.allowed & ~box.opened
        doubt = opening * (1 - opening) * (0.5 + opening)
        hub = np.where(free, doubt + 1e-3 * opening, -1).argmax()
        choice = np.arange(len(free)) == hub
        return [
            Node(
                min(self._bound, bounds.if_open[hub]), Box(box.opened | choice, box.allowed), state
            ),
            Node(
                min(self._bound, bounds.if_closed[hub]),
                Box(box.opened, box.allowed & ~choice),
                state,
            ),
        ]

    def _reheated(self, split: Split) -> State:
        temperature = self._climate.reheated(split.temperature, self._bound - self.best.value)
        return split.state._replace(temperature=temperature)

    def _push(self, nodes: list[Node]) -> None:
        for node in nodes:
            if self._stored > STORED_BYTES and self.root_state is not None:
                node = node._replace(state=self.root_state)
            self._stored += self._own_bytes(node)
            heapq.heappush(self._heap, (-node.bound, next(self._tickets), node))

    def _pop(self) -> Node | None:
        if not self._heap:
            return None
        node = heapq.heappop(self._heap)[2]
        self._stored -= self._own_bytes(node)
        return node

    def _own_bytes(self, node: Node) -> int:
        return 0 if node.state is self.root_state else node.state.nbytes

    def _group_count(self, state: State) -> int:
        if len(state.slots) > 1 or self.best.misses < MISSES:
            return len(state.slots)
        slots = sum(len(each.hub) for each in state.slots[0]) + state.thresholds.size
        return min(max(int(MOST_SLOTS / slots), 1), len(self.best.sample))

    def _outlook(self, groups: int) -> Outlook:
        """Made anew for a better plan, if its revenues depend on the plan."""
        best, sample = self.best, self.best.sample
        value, outlook = self._outlooks.get(groups, (best.value, None))
        if outlook is None or (value < best.value and (sample.budget or len(sample.revenues) > 1)):
            outlook = Outlook(sample, groups, best.leader, best.control)
            self._outlooks = {1: self._outlooks[1]} if 1 in self._outlooks else {}
            self._outlooks[groups] = best.value, outlook
        return outlook
