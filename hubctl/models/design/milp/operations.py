"""One scenario in a MILP: what it serves, earns and costs, and the limits on its loads."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from pulp import LpAffineExpression, LpVariable, lpSum

from hubctl.models.common.formulation import Variables, chosen, total
from hubctl.models.common.planning import LegKind
from hubctl.models.design.milp.network import NetworkFormulation
from hubctl.models.design.milp.traffic import Pair, Terms, Traffic
from hubctl.models.design.milp.vehicles import Vehicles
from hubctl.models.design.parts.fleet import Leg
from hubctl.models.design.parts.load_limits import (
    COLLECTED,
    CostLimit,
    HubLimit,
    HubLoad,
    HubMinimum,
    LateLimit,
    LinkLimit,
    SizeLimit,
)
from hubctl.models.design.problem import DesignProblem


class Operations:
    """A formulation routes the flows of `traffics` over hubs, and then calls `complete`."""

    def __init__(
        self, milp: NetworkFormulation, problem: DesignProblem, tag: tuple[str, ...]
    ) -> None:
        self.milp = milp
        self.problem = problem
        self.tag = tag
        self.allocate = self._own_allocations() if problem.reallocates else milp.allocate
        self.traffics = [
            Traffic(priced, (*tag, f"p{level}") if problem.price_levels else tag, self.allocate)
            for level, priced in enumerate(problem.by_price, start=1)
        ]

    def complete(self, fixed_cost: LpAffineExpression) -> None:
        """Add the direct links, the vehicles and the limits, and sum up `cost` and `revenue`."""
        for level, traffic in enumerate(self.traffics):
            self._link_directly(traffic, level)
            self._serve(traffic, level)
        self.vehicles = Vehicles(self.milp, self.problem.fleet, self.traffics, self.tag)
        self.revenue = total(term for traffic in self.traffics for term in _revenue(traffic))
        self.cost = fixed_cost + self.vehicles.cost + lpSum(self._running_costs())
        for limit in self.problem.load_limits:
            match limit:
                case HubLimit():
                    self._limit_hubs(limit)
                case SizeLimit():
                    self._limit_sizes(limit)
                case HubMinimum():
                    self._fill_hubs(limit)
                case LinkLimit():
                    self._limit_links(limit)
                case LateLimit():
                    self._limit_lateness(limit)
                case CostLimit():
                    self.milp.require(limit.name, self.tag, self.cost <= limit.most)

    def hub_load(self, k: int, load: HubLoad) -> LpAffineExpression:
        terms: Terms = []
        for traffic in self.traffics:
            arriving = [term for l in self.milp.hub for term in traffic.carried[l, k]]
            departing = [term for l in self.milp.hub for term in traffic.carried[k, l]]
            for weight, on_legs in zip(
                load, (traffic.collected[k], arriving, departing), strict=True
            ):
                if weight:
                    terms += [(x, weight * flow) for x, flow in on_legs]
        return total(terms)

    def hubs_of(self) -> list[list[int]]:
        """In the solution: the hubs that each node may use."""
        hubs, pairs = chosen(self.milp.hub), set(chosen(self.allocate))
        if not self.allocate:
            return [hubs] * self.problem.size
        return [[k for k in hubs if (i, k) in pairs] for i in self.milp.nodes]

    def _own_allocations(self) -> Variables:
        """A hub is one of its own, unless it has failed."""
        milp, failed = self.milp, self.problem.failed
        assert failed is not None
        pairs = [(i, k) for i in milp.nodes for k in milp.hub if i != k or failed[k]]
        named = milp.binaries("allocate", ((*self.tag, *pair) for pair in pairs))
        allocate = {(k, k): z for k, z in milp.hub.items()} | dict(
            zip(pairs, named.values(), strict=True)
        )
        for i, k in pairs:
            milp.require("allocation_needs_hub", (*self.tag, i, k), allocate[i, k] <= milp.hub[k])
        for i in milp.nodes:
            uses = lpSum(allocate[i, k] for k in milp.hub)
            milp.require(
                "allocation_limit", (*self.tag, i), uses <= self.problem.resources.hubs_per_node
            )
            if self.problem.minimises:
                milp.require("allocate_everyone", (*self.tag, i), uses >= 1)
        return allocate

    def _link_directly(self, traffic: Traffic, level: int) -> None:
        commodities, deadlines = traffic.problem.commodities, traffic.problem.commodities.deadlines
        for pair in filter(self.milp.direct.__contains__, traffic.pairs):
            share, flow = self._direct_share(traffic, pair, level), commodities.flows[pair]
            traffic.served[pair].append(share)
            leg = Leg(LegKind.DIRECT, *pair)
            traffic.load(leg, pair, [(share, flow)], commodities.haulage[pair])
            is_late = bool(deadlines and deadlines.leg_time[pair] > commodities.deadline[pair])
            traffic.arrive(pair[0], [(share, flow)], is_late=is_late)

    def _direct_share(self, traffic: Traffic, pair: Pair, level: int) -> LpVariable:
        """1 if the pair has a direct link and this price."""
        milp, key = self.milp, (*traffic.tag, *pair)
        if not milp.price:
            return milp.direct[pair]
        share = milp.amounts("direct_share", [key], high=1)[key]
        milp.require("direct_share_needs_link", key, share <= milp.direct[pair])
        milp.require(
            "direct_takes_all", key, share >= milp.direct[pair] + milp.price[*pair, level] - 1
        )
        return share

    def _offered(self, pair: Pair, level: int) -> LpVariable | int:
        """1 if the pair has this price."""
        return self.milp.price[*pair, level] if self.milp.price else 1

    def _serve(self, traffic: Traffic, level: int) -> None:
        for pair, shares in traffic.served.items():
            key = *traffic.tag, *pair
            if self.problem.serves_all:
                self.milp.require("serve", key, lpSum(shares) == 1)
            elif shares:  # (3.2), (3.28)
                self.milp.require("serve_once", key, lpSum(shares) <= self._offered(pair, level))

    def _running_costs(self) -> Iterator[LpAffineExpression]:
        unserved_cost, deadlines = (
            self.problem.commodities.unserved_cost,
            self.problem.commodities.deadlines,
        )
        for level, traffic in enumerate(self.traffics):
            yield total(traffic.transport)
            if deadlines and traffic.late and deadlines.late_cost:
                yield deadlines.late_cost * total(
                    term for own in traffic.late.values() for term in own
                )
            if 0 < unserved_cost < np.inf:
                for pair in traffic.pairs:
                    unserved = self._offered(pair, level) - lpSum(traffic.served[pair])
                    yield float(unserved_cost * traffic.problem.flows[pair]) * unserved

    @property
    def _volume(self) -> float:
        """No load is greater."""
        return max(float(traffic.problem.flows.sum()) for traffic in self.traffics)

    def _limit_hubs(self, limit: HubLimit) -> None:
        """(3.12)"""
        room = np.minimum(limit.room, self._volume * max(sum(limit.load), 1))
        for k, z in self.milp.hub.items():
            row = self.hub_load(k, limit.load) <= float(room[k]) * z
            self.milp.require(limit.name, (*self.tag, k), row)

    def _limit_sizes(self, limit: SizeLimit) -> None:
        room = np.minimum(limit.room, self._volume * max(sum(limit.load), 1))
        for k in self.milp.hub:
            own_room = total((self.milp.hub_size[k, size], each) for size, each in enumerate(room))
            self.milp.require(limit.name, (*self.tag, k), self.hub_load(k, limit.load) <= own_room)

    def _fill_hubs(self, limit: HubMinimum) -> None:
        failed = self.problem.failed
        for k, z in self.milp.hub.items():
            if failed is None or not failed[k]:
                row = self.hub_load(k, COLLECTED) >= limit.least * z
                self.milp.require(limit.name, (*self.tag, k), row)

    def _limit_links(self, limit: LinkLimit) -> None:
        """(4.6*)"""
        room = np.minimum(limit.room, self._volume)
        for (k, l), z in self.milp.link.items():
            arcs = [(k, l), (l, k)] if self.problem.resources.two_way else [(k, l)]
            load = total(
                term for each in self.traffics for arc in arcs for term in each.carried[arc]
            )
            self.milp.require(limit.name, (*self.tag, k, l), load <= float(room[k, l]) * z)

    def _limit_lateness(self, limit: LateLimit) -> None:
        excess: dict[tuple, Terms] = defaultdict(list)  # by origin, or all together
        for traffic in self.traffics:
            weighted = (traffic.late, 1 - limit.share), (traffic.punctual, -limit.share)
            for by_origin, weight in weighted:
                for i, terms in by_origin.items():
                    group = (i,) if limit.by_origin else ()
                    excess[group] += [(x, weight * flow) for x, flow in terms]
        for group, terms in excess.items():
            if terms:
                self.milp.require(limit.name, (*self.tag, *group), total(terms) <= 0)


def _revenue(traffic: Traffic) -> Iterator[tuple[LpVariable, float]]:
    commodities = traffic.problem.commodities
    for pair, shares in traffic.served.items():
        if earned := commodities.flows[pair] * commodities.revenue[pair]:
            yield from ((x, earned) for x in shares)
