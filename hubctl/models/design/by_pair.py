"""One flow for each pair: `formulation: pairs`.

A pair's share at a hub is at most that hub's variable, on a link at most the link's, and at its
first and last hub at most the allocation's. The theses sum link flows by origin, which takes fewer
variables and has a far weaker LP relaxation.
"""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from pulp import LpAffineExpression, LpVariable, lpSum

from hubctl.models.common.formulation import Variables, total
from hubctl.models.design.decomposition import NEGLIGIBLE, ArcFlow, one_or_two
from hubctl.models.design.milp import DesignFormulation
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.solution import Shipment
from hubctl.models.design.useful_legs import UsefulLegs
from hubctl.network.arrays import Mask


class PairFlow(NamedTuple):
    """Shares of one pair's flow: by first hub, by last hub, and on each link in each direction."""

    enter: dict[int, LpAffineExpression]
    leave: dict[int, LpAffineExpression]
    carried: Variables  # without transit, (k, k) is the share that passes k alone


class PairFormulation(DesignFormulation):
    @staticmethod
    def nonzeros(problem: DesignProblem) -> float:
        useful, pairs = UsefulLegs(problem), np.argwhere(problem.flows > 0)
        sample = pairs[:: len(pairs) // 200 + 1]
        counts = [useful.links(i, j).sum() + 2 * useful.first(i, j).sum() for i, j in sample]
        return 6 * sum(counts) * len(pairs) / max(len(sample), 1)

    def _route(self) -> LpAffineExpression:
        self._useful, self._hubs = UsefulLegs(self.problem), np.array(self.candidates, dtype=int)
        self.flows = {pair: self._add_flow(*pair) for pair in self.pairs}
        return total(term for pair in self.pairs for term in self._losses(*pair))

    def _losses(self, i: int, j: int) -> Iterator[tuple[LpVariable, float]]:
        (enter, leave, carried), legs = self.flows[i, j], self.problem.legs
        flow, income = self.problem.flows[i, j], self.problem.income[i, j]
        for k, shares in enter.items():
            yield from ((x, flow * (legs.collect[i, k] - income)) for x in shares)
        yield from ((x, flow * legs.transfer[arc]) for arc, x in carried.items())
        for l, shares in leave.items():
            yield from ((x, flow * legs.deliver[l, j]) for x in shares)

    def _add_flow(self, i: int, j: int) -> PairFlow:
        arcs = self._hubs[np.argwhere(self._useful.links(i, j))].tolist()
        carried = self._shares("flow", i, j, [(k, l) for k, l in arcs])
        sent, received = defaultdict(list), defaultdict(list)
        for (k, l), share in carried.items():
            sent[k].append(share)
            received[l].append(share)
            if k != l:
                self.carried[k, l].append((share, self.problem.flows[i, j]))
        if self.problem.transit:
            enter, leave = self._balance(i, j, sent, received)
        else:
            enter = {k: lpSum(shares) for k, shares in sent.items()}
            leave = {l: lpSum(shares) for l, shares in received.items()}
        for family, key, constraint in self._limits(i, j, enter, leave, carried):
            self.require(family, (i, j, *key), constraint)
        self.served[i, j].append(lpSum(enter.values()))
        return PairFlow(enter, leave, carried)

    def _shares(self, family: str, i: int, j: int, keys: list[tuple[int, ...]]) -> Variables:
        shares = self.amounts(family, ((i, j, *key) for key in keys), high=1)
        return dict(zip(keys, shares.values(), strict=True))

    def _balance(self, i: int, j: int, sent: dict, received: dict) -> tuple[dict, dict]:
        """With transit: what enters or reaches a hub goes on or is delivered."""

        def access(family: str, useful: Mask) -> dict[int, LpAffineExpression]:
            shares = self._shares(family, i, j, [(k,) for k in self._hubs[useful].tolist()])
            return {k: lpSum([share]) for (k,), share in shares.items()}

        enter = access("enter", self._useful.first(i, j))
        leave = access("leave", self._useful.last(i, j))
        for k in sorted({*enter, *leave, *sent, *received}):
            arriving = lpSum([enter.get(k, 0), *received[k]])
            departing = lpSum([leave.get(k, 0), *sent[k]])
            self.require("flow_balance", (i, j, k), arriving == departing)
        return enter, leave

    def _limits(
        self, i: int, j: int, enter: dict, leave: dict, carried: Variables
    ) -> Iterator[tuple[str, tuple[int, ...], Any]]:
        passing = defaultdict(list, {k: [shares] for k, shares in enter.items()})
        on_link: dict[LpVariable, list[tuple[int, int]]] = defaultdict(list)
        for (k, l), share in carried.items():
            if k != l:
                passing[l].append(share)
                if not self.problem.has_all_links:  # a two-way link's directions share its row
                    on_link[self.link_of(k, l)].append((k, l))
        for k, shares in passing.items():
            yield "flow_needs_hub", (k,), lpSum(shares) <= self.hub[k]
        for link, arcs in on_link.items():
            yield "flow_needs_link", arcs[0], lpSum(carried[arc] for arc in arcs) <= link
        if self.allocate:
            for k, shares in enter.items():
                yield "first_hub_allocated", (k,), shares <= self.allocate[i, k]
            for l, shares in leave.items():
                yield "last_hub_allocated", (l,), shares <= self.allocate[j, l]

    def _shipments(self) -> Iterator[Shipment]:
        for (i, j), pair in self.flows.items():
            carried = {arc: share.varValue for arc, share in pair.carried.items()}
            if not self.problem.transit:
                yield from ((i, j, share, one_or_two(*arc)) for arc, share in carried.items())
                continue
            flow = ArcFlow({k: share.value() for k, share in pair.enter.items()}, carried)
            for last, share in pair.leave.items():
                yield from ((i, j, *part) for part in flow.take(last, share.value(), NEGLIGIBLE))
