"""Alumur's formulation of `median` and `fixed-cost`.

It extends Ernst and Krishnamoorthy's (1996, 1998) with links.
"""

from collections.abc import Iterator
from itertools import product

from pulp import LpAffineExpression, lpSum

from hubctl.models.common.formulation import Commodity, commodities, total
from hubctl.models.design.milp.base import DesignFormulation
from hubctl.models.design.milp.decomposition import NEGLIGIBLE, ArcFlow
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.solution import Shipment


class AlumurFormulation(DesignFormulation):
    """flow[i, k, l]: the share of node i's outflow on the link from k to l."""

    @staticmethod
    def nonzeros(problem: DesignProblem) -> float:
        hubs = len(problem.sites.candidates)
        return 4 * problem.size * hubs * (hubs + problem.size)

    def _route(self) -> LpAffineExpression:
        self.flows: list[tuple[Commodity, dict, dict, dict]] = []  # entering, carried, leaving
        return lpSum(map(self._carry, commodities(self.problem.flows)))

    def _carry(self, commodity: Commodity) -> LpAffineExpression:
        """Send one origin's flow through the hubs, and return its cost."""
        legs, hubs, (name, i, volume, shares) = self.problem.route_legs, self.candidates, commodity
        if self.problem.allocation == 1:
            enter = {k: self.allocate[i, k] for k in hubs}
            leave = {(j, l): self.allocate[j, l] for j, l in product(shares, hubs)}
        else:
            enter, leave = self._choose_hubs(commodity)
        flow = self.amounts("flow", ((name, k, l) for k, l in self.arcs))
        for (_, k, l), f in flow.items():
            self.require("flow_needs_link", (name, k, l), f <= self.link_of(k, l))
            self.carried[k, l].append((f, volume))
        self.flows.append((commodity, enter, {key[1:]: f for key, f in flow.items()}, leave))
        for k in hubs:
            self.collected[k].append((enter[k], volume))
            sent = lpSum(flow[name, k, l] for l in hubs if l != k)
            received = lpSum(flow[name, l, k] for l in hubs if l != k)
            delivered = total((leave[j, k], share) for j, share in shares.items())
            self.require("flow_balance", (name, k), sent + delivered == enter[k] + received)
            if not self.problem.transit:
                self.require("one_link_only", (name, k), sent <= enter[k])
        return total(
            [(x, volume * legs.collect[i, k]) for k, x in enter.items()]
            + [(f, volume * legs.transfer[k, l]) for (_, k, l), f in flow.items()]
            + [(x, volume * shares[j] * legs.deliver[l, j]) for (j, l), x in leave.items()]
        )

    def _choose_hubs(self, commodity: Commodity) -> tuple[dict, dict]:
        """With several hubs a node: shares by first hub, and for each destination by last hub."""
        hubs, (name, i, _, shares) = self.candidates, commodity
        enter = self.amounts("enter", product([name], hubs))
        leave = self.amounts("leave", product([i], shares, hubs))
        for (_, k), x in enter.items():
            self.require("enter_needs_hub", (name, k), x <= self.allocate.get((i, k), self.hub[k]))
        for (_, j, l), x in leave.items():
            self.require("leave_needs_hub", (i, j, l), x <= self.allocate.get((j, l), self.hub[l]))
        for j in shares:
            self.require("deliver_all", (i, j), lpSum(leave[i, j, l] for l in hubs) == 1)
        return {k: x for (_, k), x in enter.items()}, {key[1:]: x for key, x in leave.items()}

    def _shipments(self) -> Iterator[Shipment]:
        for (_, i, _, shares), enter, carried, leave in self.flows:
            flow = ArcFlow(
                {k: x.varValue for k, x in enter.items()},
                {arc: f.varValue for arc, f in carried.items() if f.varValue > 0},
            )
            # The small pairs first, so that the solver's rounding falls on a large one.
            for (j, last), x in sorted(leave.items(), key=lambda item: shares[item[0][0]]):
                for moved, path in flow.take(last, x.varValue * shares[j], NEGLIGIBLE * shares[j]):
                    yield i, j, moved / shares[j], path
