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
from hubctl.models.design.milp.base import DesignFormulation, Terms, available_types
from hubctl.models.design.milp.decomposition import NEGLIGIBLE, ArcFlow
from hubctl.models.design.milp.useful_legs import UsefulLegs
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.solution import Link, Shipment

MOST_PATHS = 1_000_000  # that are counted to tell the size of the model
SAMPLED_PAIRS = 200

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
        """An estimate from a sample of the pairs."""
        useful, pairs = UsefulLegs(problem), np.argwhere(problem.flows > 0)
        sample = pairs[:: len(pairs) // SAMPLED_PAIRS + 1]
        most = MOST_PATHS // max(len(sample), 1)

        def size(i: int, j: int) -> int:
            if not _needs_paths(problem, useful, i, j):
                return useful.links(i, j).sum() + 2 * useful.first(i, j).sum()
            stops = sum(map(len, islice(useful.paths(i, j), most)))
            return stops if stops < most else 100 * stops

        mean = sum(size(i, j) for i, j in sample) / max(len(sample), 1)
        return 6 * (1 + len(available_types(problem))) * mean * len(pairs)

    def _route(self) -> LpAffineExpression:
        self._useful = UsefulLegs(self.problem)
        self._hubs = np.array(self.candidates, dtype=int)
        self.flows: dict[tuple[int, int], PairFlow] = {}
        losses: Terms = []
        for i, j in self.pairs:
            is_by_paths = _needs_paths(self.problem, self._useful, i, j)
            flow = self._by_paths(i, j) if is_by_paths else self._by_arcs(i, j)
            self.flows[i, j] = flow
            self._use_hubs(i, j, flow)
            losses += self._losses(i, j, flow)
            if self.types or not self.problem.has_all_links:
                losses += self._use_links(i, j, flow.carried)
        return total(losses)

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
        may_be_late = self._useful.may_be_late(i, j)

        def shares(family: str, is_useful: np.ndarray) -> Variables:
            keys = [tuple(key) for key in self._hubs[np.argwhere(is_useful)].tolist()]
            return self._shares(family, i, j, keys, whole=may_be_late)

        enter = {k: x for (k,), x in shares("enter", self._useful.first(i, j)).items()}
        leave = {l: x for (l,), x in shares("leave", self._useful.last(i, j)).items()}
        carried = shares("flow", self._useful.links(i, j))
        self._balance(i, j, enter, carried, leave)
        if may_be_late:
            times = self.problem.commodities.time_legs
            journey = [(x, times.collect[i, k]) for k, x in enter.items()]
            journey += [(x, times.transfer[arc]) for arc, x in carried.items()]
            journey += [(x, times.deliver[l, j]) for l, x in leave.items()]
            deadline = self.problem.commodities.deadline[i, j]
            self.require("max_time", (i, j), total(journey) <= deadline)
        return PairFlow(
            enter={k: [x] for k, x in enter.items()},
            leave={l: [x] for l, x in leave.items()},
            carried={arc: [x] for arc, x in carried.items()},
        )

    def _balance(
        self, i: int, j: int, enter: Variables, carried: Variables, leave: Variables
    ) -> None:
        inflow: dict[int, Terms] = defaultdict(list)
        for k, x in enter.items():
            inflow[k].append((x, 1))
        for l, x in leave.items():
            inflow[l].append((x, -1))
        for (k, l), x in carried.items():
            inflow[k].append((x, -1))
            inflow[l].append((x, 1))
        for k, terms in sorted(inflow.items()):
            self.require("flow_balance", (i, j, k), total(terms) == 0)

    def _shares(self, family: str, i: int, j: int, keys: list, *, whole: bool = False) -> Variables:
        named = [(i, j, *key) for key in keys]
        shares = self.binaries(family, named) if whole else self.amounts(family, named, high=1)
        return dict(zip(keys, shares.values(), strict=True))

    def _losses(self, i: int, j: int, flow: PairFlow) -> Iterator[tuple[LpVariable, float]]:
        """What each share costs on plain links, less its revenue."""
        commodities = self.problem.commodities
        legs, volume = commodities.route_legs, commodities.flows[i, j]
        for k, shares in flow.enter.items():
            loss = legs.collect[i, k] - commodities.revenue[i, j]
            yield from ((x, volume * loss) for x in shares)
        for arc, shares in flow.carried.items():
            yield from ((x, volume * legs.transfer[arc]) for x in shares)
        for l, shares in flow.leave.items():
            yield from ((x, volume * legs.deliver[l, j]) for x in shares)

    def _use_hubs(self, i: int, j: int, flow: PairFlow) -> None:
        volume = self.problem.flows[i, j]
        passing: Shares = defaultdict(list)
        self.served[i, j].append(lpSum(flow.enter.values()))
        for k, shares in flow.enter.items():
            passing[k] += shares
            self.collected[k] += [(x, volume) for x in shares]
        for (k, l), shares in flow.carried.items():
            passing[l] += shares
            self.carried[k, l] += [(x, volume) for x in shares]
        for k, shares in passing.items():
            self.require("flow_needs_hub", (i, j, k), lpSum(shares) <= self.hub[k])
        if not self.allocate:
            return
        for end, node, by_hub in ("first", i, flow.enter), ("last", j, flow.leave):
            for k, shares in by_hub.items():
                row = lpSum(shares) <= self.allocate[node, k]
                self.require(f"{end}_hub_allocated", (i, j, k), row)

    def _use_links(self, i: int, j: int, carried: Shares) -> Iterator[tuple[LpVariable, float]]:
        """Yields what the shares on typed links save. Two directions of a link share its rows."""
        by_link: dict[Link, list[Link]] = defaultdict(list)
        for k, l in carried:
            by_link[(k, l) if (k, l) in self.link else (l, k)].append((k, l))
        for link, arcs in by_link.items():
            typed = self._use_types(i, j, link, {arc: carried[arc] for arc in arcs})
            untyped = lpSum(carried[arc] for arc in arcs) - lpSum(typed.values())
            is_plain = self.link[link] - lpSum(self.link_type[*link, t] for t in self.types)
            self.require("flow_needs_link", (i, j, *link), untyped <= is_plain)
            for (k, l, t), x in typed.items():
                plain = self.problem.commodities.legs.transfer[k, l]
                saving = plain - self.problem.resources.link_types[t].transfer[k, l]
                yield x, -self.problem.flows[i, j] * saving

    def _use_types(self, i: int, j: int, link: Link, carried: Shares) -> Variables:
        """typed_flow[i, j, k, l, t]: the part of the pair's share on an arc that has a type."""
        if not self.types:
            return {}
        typed = self._shares("typed_flow", i, j, [(*arc, t) for arc in carried for t in self.types])
        for t in self.types:
            row = lpSum(typed[*arc, t] for arc in carried) <= self.link_type[*link, t]
            self.require("flow_needs_type", (i, j, *link, t), row)
        for arc, shares in carried.items():
            row = lpSum(typed[*arc, t] for t in self.types) <= lpSum(shares)
            self.require("typed_flow_is_flow", (i, j, *arc), row)
        return typed

    def _shipments(self) -> Iterator[Shipment]:
        for (i, j), (enter, leave, carried, paths) in self.flows.items():
            if paths is not None:
                yield from ((i, j, x.varValue, list(path)) for path, x in paths.items())
                continue
            flow = ArcFlow(
                supply={k: x.varValue for k, (x,) in enter.items()},
                carried={arc: x.varValue for arc, (x,) in carried.items()},
            )
            for last, (x,) in leave.items():
                yield from ((i, j, *part) for part in flow.take(last, x.varValue, NEGLIGIBLE))


def _needs_paths(problem: DesignProblem, useful: UsefulLegs, i: int, j: int) -> bool:
    """Routes of two hubs are few. And if a pair may split, each of its parts must be in time."""
    may_split = bool(problem.load_limits) or problem.has_rows_on_flows
    return not problem.commodities.transit or (may_split and useful.may_be_late(i, j))
