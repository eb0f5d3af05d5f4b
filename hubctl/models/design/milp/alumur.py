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

from hubctl.core.control import Control
from hubctl.models.common.formulation import ByName, Commodity, Variables, commodities, total
from hubctl.models.common.planning import LegKind
from hubctl.models.design.milp.base import DesignFormulation
from hubctl.models.design.milp.decomposition import NEGLIGIBLE, ArcFlow
from hubctl.models.design.milp.traffic import Traffic
from hubctl.models.design.parts.fleet import Leg
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.solution import Shipment


class OriginFlow(NamedTuple):
    commodity: Commodity
    enter: Variables  # by hub
    carried: Variables  # by arc
    leave: Variables  # by destination and hub


class AlumurFormulation(DesignFormulation):
    def __init__(
        self, problem: DesignProblem, control: Control, shared: ByName | None = None
    ) -> None:
        self.flows: dict[Traffic, list[OriginFlow]] = {}
        super().__init__(problem, control, shared)

    @staticmethod
    def fits(problem: DesignProblem) -> bool:
        """Flows by origin do not tell which route a pair takes, and some parts need to know."""
        commodities, resources = problem.commodities, problem.resources
        minds_loads = bool(problem.load_limits or problem.fleet)
        return (
            problem.serves_all
            and not (commodities.deadlines or resources.link_types or problem.has_rows_on_flows)
            and resources.direct_cost is None
            and (commodities.transit or not minds_loads or resources.hubs_per_node == 1)
        )

    @staticmethod
    def nonzeros(problem: DesignProblem) -> float:
        hubs = len(problem.sites.candidates)
        return 4 * problem.size * hubs * (hubs + problem.size) * len(problem.by_scenario)

    def _route(self, traffics: list[Traffic]) -> None:
        (traffic,) = traffics
        origins = commodities(traffic.problem.flows)
        self.flows[traffic] = [self._carry(traffic, commodity) for commodity in origins]
        for flow in self.flows[traffic]:
            self._load(traffic, flow)

    def _carry(self, traffic: Traffic, commodity: Commodity) -> OriginFlow:
        """Send one origin's flow through the hubs."""
        hubs, key = self.candidates, (*traffic.tag, commodity.name)
        enter, leave = self._choose_hubs(traffic, commodity)
        named = self.amounts("flow", ((*key, k, l) for k, l in self.arcs))
        carried = dict(zip(self.arcs, named.values(), strict=True))
        for (k, l), f in carried.items():
            self.require("flow_needs_link", (*key, k, l), f <= self.link_of(k, l))
        for k in hubs:
            sent = lpSum(carried[k, l] for l in hubs if l != k)
            received = lpSum(carried[l, k] for l in hubs if l != k)
            delivered = total((leave[j, k], share) for j, share in commodity.shares.items())
            self.require("flow_balance", (*key, k), sent + delivered == enter[k] + received)
            if not self.problem.commodities.transit:
                self.require("one_link_only", (*key, k), sent <= enter[k])
        return OriginFlow(commodity, enter, carried, leave)

    def _choose_hubs(self, traffic: Traffic, commodity: Commodity) -> tuple[Variables, Variables]:
        """Its shares by first hub, and for each destination by last hub."""
        hubs, tag, allocate = self.candidates, traffic.tag, traffic.allocate
        name, i, _, shares = commodity
        last_legs = list(product(shares, hubs))
        if self.problem.resources.hubs_per_node == 1:
            return {k: allocate[i, k] for k in hubs}, {leg: allocate[leg] for leg in last_legs}
        named = self.amounts("enter", ((*tag, name, k) for k in hubs))
        enter = dict(zip(hubs, named.values(), strict=True))
        named = self.amounts("leave", ((*tag, i, *leg) for leg in last_legs))
        leave = dict(zip(last_legs, named.values(), strict=True))
        for k, x in enter.items():
            self.require("enter_needs_hub", (*tag, name, k), x <= allocate.get((i, k), self.hub[k]))
        for (j, l), x in leave.items():
            self.require("leave_needs_hub", (*tag, i, j, l), x <= allocate.get((j, l), self.hub[l]))
        for j in shares:
            self.require("deliver_all", (*tag, i, j), lpSum(leave[j, l] for l in hubs) == 1)
        return enter, leave

    def _load(self, traffic: Traffic, flow: OriginFlow) -> None:
        legs = traffic.problem.commodities.route_legs
        name, i, volume, shares = flow.commodity
        for k, x in flow.enter.items():
            traffic.load(Leg(LegKind.COLLECTION, i, k), (name,), [(x, volume)], legs.collect[i, k])
        for (k, l), f in flow.carried.items():
            traffic.load(Leg(LegKind.LINK, k, l), (name,), [(f, volume)], legs.transfer[k, l])
        for (j, l), x in flow.leave.items():
            terms = [(x, volume * shares[j])]
            traffic.load(Leg(LegKind.DISTRIBUTION, l, j), (name,), terms, legs.deliver[l, j])

    def _shipments(self, traffic: Traffic) -> Iterator[Shipment]:
        for (_, i, _, shares), enter, carried, leave in self.flows[traffic]:
            flow = ArcFlow(
                supply={k: x.varValue for k, x in enter.items()},
                carried={arc: f.varValue for arc, f in carried.items() if f.varValue > 0},
            )
            # The small pairs first, so that the solver's rounding falls on a large one.
            for (j, last), x in sorted(leave.items(), key=lambda item: shares[item[0][0]]):
                for moved, path in flow.take(last, x.varValue * shares[j], NEGLIGIBLE * shares[j]):
                    yield i, j, moved / shares[j], path
