"""One flow for each pair: `formulation: pairs`.

A pair's share at a hub is at most that hub's variable, on a link at most the link's, and at its
first and last hub at most the allocation's. The theses sum link flows by origin, which takes fewer
variables and has a far weaker LP relaxation.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, pairwise
from typing import Any, NamedTuple

import numpy as np
from pulp import LpAffineExpression, LpVariable, lpSum

from hubctl.models.common.formulation import Variables, total
from hubctl.models.design.milp.base import DesignFormulation
from hubctl.models.design.milp.decomposition import NEGLIGIBLE, ArcFlow
from hubctl.models.design.milp.useful_legs import UsefulLegs
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.solution import Link, Shipment

MOST_PATHS = 1_000_000  # of one pair, that are counted to tell the size of the model

Shares = dict[Any, list[LpVariable]]


class PairFlow(NamedTuple):
    """Shares of one pair's flow: by first hub, by last hub, and on each link in each direction."""

    enter: Shares
    leave: Shares
    carried: Shares
    paths: Variables | None = None  # if those are its variables


class PairFormulation(DesignFormulation):
    @staticmethod
    def nonzeros(problem: DesignProblem) -> float:
        useful, pairs = UsefulLegs(problem), np.argwhere(problem.flows > 0)
        sample = pairs[:: len(pairs) // 200 + 1]
        most = MOST_PATHS // max(len(sample), 1)

        def size(i: int, j: int) -> int:
            if not _needs_paths(problem, useful, i, j):
                return useful.links(i, j).sum() + 2 * useful.first(i, j).sum()
            stops = sum(map(len, islice(useful.paths(i, j), most)))
            return stops if stops < most else 100 * stops

        counts = [size(i, j) for i, j in sample]
        return 6 * (1 + len(problem.link_types)) * sum(counts) * len(pairs) / max(len(sample), 1)

    def _route(self) -> LpAffineExpression:
        problem, terms = self.problem, []
        self._useful, self._hubs = UsefulLegs(problem), np.array(self.candidates, dtype=int)
        self.flows: dict[tuple[int, int], PairFlow] = {}
        for i, j in self.pairs:
            is_by_paths = _needs_paths(problem, self._useful, i, j)
            flow = self.flows[i, j] = self._by_paths(i, j) if is_by_paths else self._by_arcs(i, j)
            self._use_the_network(i, j, flow)
            terms += [*self._losses(i, j, flow), *self._use_links(i, j, flow.carried)]
        return total(terms)

    def _by_paths(self, i: int, j: int) -> PairFlow:
        paths = self._shares("path", i, j, list(self._useful.paths(i, j)))
        flow = PairFlow(defaultdict(list), defaultdict(list), defaultdict(list), paths)
        for path, x in paths.items():
            flow.enter[path[0]].append(x)
            flow.leave[path[-1]].append(x)
            for arc in pairwise(path):
                flow.carried[arc].append(x)
        return flow

    def _by_arcs(self, i: int, j: int) -> PairFlow:
        """Under a deadline the shares are whole, so that a row can add up the time."""
        useful, is_timed = self._useful, self._useful.may_be_late(i, j)

        def shares(family: str, kept: np.ndarray) -> Variables:
            keys = [tuple(key) for key in self._hubs[np.argwhere(kept)].tolist()]
            return self._shares(family, i, j, keys, whole=is_timed)

        enter, leave = shares("enter", useful.first(i, j)), shares("leave", useful.last(i, j))
        carried, balance = shares("flow", useful.links(i, j)), defaultdict(list)
        for sign, variables, end in (
            (1, enter, 0),
            (-1, leave, 0),
            (-1, carried, 0),
            (1, carried, 1),
        ):
            for key, x in variables.items():
                balance[key[end]].append((x, sign))
        for k, terms in sorted(balance.items()):
            self.require("flow_balance", (i, j, k), total(terms) == 0)
        if is_timed and (times := self.problem.times):
            journey = [(x, times.leg[i, k] + times.handling[k]) for (k,), x in enter.items()]
            journey += [(x, times.leg[k, l] + times.handling[l]) for (k, l), x in carried.items()]
            journey += [(x, times.leg[l, j]) for (l,), x in leave.items()]
            self.require("max_time", (i, j), total(journey) <= self.problem.deadline[i, j])
        return PairFlow(
            {k: [x] for (k,), x in enter.items()},
            {l: [x] for (l,), x in leave.items()},
            {arc: [x] for arc, x in carried.items()},
        )

    def _shares(self, family: str, i: int, j: int, keys: list, *, whole: bool = False) -> Variables:
        named = [(i, j, *key) for key in keys]
        shares = self.binaries(family, named) if whole else self.amounts(family, named, high=1)
        return dict(zip(keys, shares.values(), strict=True))

    def _losses(self, i: int, j: int, flow: PairFlow) -> Iterator[tuple[LpVariable, float]]:
        legs, volume, income = (
            self.problem.route_legs,
            self.problem.flows[i, j],
            self.problem.income[i, j],
        )
        for k, shares in flow.enter.items():
            yield from ((x, volume * (legs.collect[i, k] - income)) for x in shares)
        for arc, shares in flow.carried.items():
            yield from ((x, volume * legs.transfer[arc]) for x in shares)
        for l, shares in flow.leave.items():
            yield from ((x, volume * legs.deliver[l, j]) for x in shares)

    def _use_the_network(self, i: int, j: int, flow: PairFlow) -> None:
        volume = self.problem.flows[i, j]
        passing: Shares = defaultdict(list)
        self.served[i, j].append(lpSum(flow.enter.values()))
        for k, shares in flow.enter.items():
            passing[k] += shares
            self.collected[k] += [(x, volume) for x in shares]
        for arc, shares in flow.carried.items():
            passing[arc[1]] += shares
            self.carried[arc] += [(x, volume) for x in shares]
        for k, shares in passing.items():
            self.require("flow_needs_hub", (i, j, k), lpSum(shares) <= self.hub[k])
        for family, node, ends in ("first", i, flow.enter), ("last", j, flow.leave):
            for k, shares in ends.items() if self.allocate else ():
                row = lpSum(shares) <= self.allocate[node, k]
                self.require(f"{family}_hub_allocated", (i, j, k), row)

    def _use_links(self, i: int, j: int, carried: Shares) -> Iterator[tuple[LpVariable, float]]:
        """Yields what the shares on typed links save. Two directions of a link share its rows."""
        problem, kinds = self.problem, range(len(self.problem.link_types))
        by_link: dict[Link, list[Link]] = defaultdict(list)
        for k, l in carried if kinds or not problem.has_all_links else ():
            by_link[(k, l) if (k, l) in self.link else (l, k)].append((k, l))
        for link, arcs in by_link.items():
            typed = self._shares("typed_flow", i, j, [(*arc, t) for arc in arcs for t in kinds])
            for t in kinds:
                row = lpSum(typed[*arc, t] for arc in arcs) <= self.link_type[*link, t]
                self.require("flow_needs_type", (i, j, *link, t), row)
            for arc in arcs if kinds else ():
                row = lpSum(typed[*arc, t] for t in kinds) <= lpSum(carried[arc])
                self.require("typed_flow_is_flow", (i, j, *arc), row)
            untyped = lpSum(carried[arc] for arc in arcs) - lpSum(typed.values())
            room = self.link[link] - lpSum(self.link_type[*link, t] for t in kinds)
            self.require("flow_needs_link", (i, j, *link), untyped <= room)
            for (k, l, t), x in typed.items():
                saving = problem.legs.transfer[k, l] - problem.link_types[t].transfer[k, l]
                yield x, -problem.flows[i, j] * saving

    def _shipments(self) -> Iterator[Shipment]:
        for (i, j), (enter, leave, carried, paths) in self.flows.items():
            if paths is not None:
                yield from ((i, j, x.varValue, list(path)) for path, x in paths.items())
                continue
            flow = ArcFlow(
                *({key: x.varValue for key, (x,) in each.items()} for each in (enter, carried))
            )
            for last, (x,) in leave.items():
                yield from ((i, j, *part) for part in flow.take(last, x.varValue, NEGLIGIBLE))


def _needs_paths(problem: DesignProblem, useful: UsefulLegs, i: int, j: int) -> bool:
    """Routes of two hubs are few. And if a pair may split, each of its parts must be in time."""
    may_split = problem.has_capacities or problem.keeps_all_routes
    return not problem.transit or (may_split and useful.may_be_late(i, j))
