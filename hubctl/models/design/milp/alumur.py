"""Alumur's (2009) formulation of `median` and `fixed-cost`.

It extends Ernst and Krishnamoorthy's (1996, 1998) with links. For each origin i, as shares of its
outflow:

enter[i, k]      what is collected at hub k; under single allocation that is allocate[i, k]
flow[i, k, l]    what crosses the link from k to l
leave[i, j, l]   the share of its flow to j that is distributed from hub l
"""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from pulp import lpSum

from hubctl.models.common.formulation import Commodity, Variables, commodities, total
from hubctl.models.design.milp.base import DesignFormulation
from hubctl.models.design.milp.decomposition import NEGLIGIBLE, ArcFlow
from hubctl.models.design.milp.traffic import Terms, Traffic
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.solution import Shipment


class OriginFlow(NamedTuple):
    commodity: Commodity
    enter: Variables  # by hub
    carried: Variables  # by arc
    leave: Variables  # by destination and hub


class AlumurFormulation(DesignFormulation):
    @staticmethod
    def nonzeros(problem: DesignProblem) -> float:
        hubs = len(problem.sites.candidates)
        return 4 * problem.size * hubs * (hubs + problem.size)

    def _route(self, traffics: list[Traffic]) -> None:
        (traffic,) = traffics
        self.flows = [self._carry(traffic, one) for one in commodities(self.problem.flows)]
        for flow in self.flows:
            traffic.transport += self._costs(flow)

    def _carry(self, traffic: Traffic, commodity: Commodity) -> OriginFlow:
        """Send one origin's flow through the hubs."""
        hubs = self.candidates
        name, _, volume, shares = commodity
        enter, leave = self._choose_hubs(commodity)
        named = self.amounts("flow", ((name, k, l) for k, l in self.arcs))
        carried = dict(zip(self.arcs, named.values(), strict=True))
        for (k, l), f in carried.items():
            self.require("flow_needs_link", (name, k, l), f <= self.link_of(k, l))
            traffic.carried[k, l].append((f, volume))
        for k in hubs:
            traffic.collected[k].append((enter[k], volume))
            sent = lpSum(carried[k, l] for l in hubs if l != k)
            received = lpSum(carried[l, k] for l in hubs if l != k)
            delivered = total((leave[j, k], share) for j, share in shares.items())
            self.require("flow_balance", (name, k), sent + delivered == enter[k] + received)
            if not self.problem.commodities.transit:
                self.require("one_link_only", (name, k), sent <= enter[k])
        return OriginFlow(commodity, enter, carried, leave)

    def _choose_hubs(self, commodity: Commodity) -> tuple[Variables, Variables]:
        """Its shares by first hub, and for each destination by last hub."""
        hubs = self.candidates
        name, i, _, shares = commodity
        if self.problem.resources.hubs_per_node == 1:
            enter = {k: self.allocate[i, k] for k in hubs}
            leave = {(j, l): self.allocate[j, l] for j, l in product(shares, hubs)}
            return enter, leave
        enter = {k: x for (_, k), x in self.amounts("enter", product([name], hubs)).items()}
        leave = {key[1:]: x for key, x in self.amounts("leave", product([i], shares, hubs)).items()}
        for k, x in enter.items():
            self.require("enter_needs_hub", (name, k), x <= self.allocate.get((i, k), self.hub[k]))
        for (j, l), x in leave.items():
            self.require("leave_needs_hub", (i, j, l), x <= self.allocate.get((j, l), self.hub[l]))
        for j in shares:
            self.require("deliver_all", (i, j), lpSum(leave[j, l] for l in hubs) == 1)
        return enter, leave

    def _costs(self, flow: OriginFlow) -> Terms:
        legs = self.problem.commodities.route_legs
        _, i, volume, shares = flow.commodity
        terms = [(x, legs.collect[i, k]) for k, x in flow.enter.items()]
        terms += [(f, legs.transfer[arc]) for arc, f in flow.carried.items()]
        terms += [(x, shares[j] * legs.deliver[l, j]) for (j, l), x in flow.leave.items()]
        return [(x, volume * cost) for x, cost in terms]

    def _shipments(self, traffic: Traffic) -> Iterator[Shipment]:
        for (_, i, _, shares), enter, carried, leave in self.flows:
            flow = ArcFlow(
                supply={k: x.varValue for k, x in enter.items()},
                carried={arc: f.varValue for arc, f in carried.items() if f.varValue > 0},
            )
            # The small pairs first, so that the solver's rounding falls on a large one.
            for (j, last), x in sorted(leave.items(), key=lambda item: shares[item[0][0]]):
                for moved, path in flow.take(last, x.varValue * shares[j], NEGLIGIBLE * shares[j]):
                    yield i, j, moved / shares[j], path
