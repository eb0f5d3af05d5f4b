"""Open hubs, link them, allocate nodes to them, and route the flows.

A route runs from its origin to a first hub, over links, and from a last hub to its destination. A
node may use one hub, r hubs or all, and a hub counts as one of its own. Two nodes that are not hubs
may have a direct link instead. Under load limits a pair may split over several routes.

              objective                 a pair                      links
profit        revenue less all costs    may be turned away          one-way
median        all costs but the hubs'   is served                   two-way; they join all hubs
fixed-cost    all costs                 is served                   the same
"""

import math
from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self, TypeVar

import numpy as np

from hubctl.core.arrays import Indices, Mask, MaskMatrix, Matrix
from hubctl.core.network import Network
from hubctl.models.common.notation import Notation, Quantity
from hubctl.models.common.sites import Legs, Sites, scaled
from hubctl.models.design.parts.commodities import Commodities
from hubctl.models.design.parts.counts import Counts
from hubctl.models.design.parts.fleet import Fleet
from hubctl.models.design.parts.load_limits import HubLimit, LinkLimit, LoadLimit
from hubctl.models.design.parts.objective import Objective
from hubctl.models.design.parts.resources import Kind, Resources
from hubctl.models.design.parts.rows import Rows, called_for
from hubctl.models.design.parts.variants import PriceLevel, Scenario

Limit = TypeVar("Limit", bound=LoadLimit)


@dataclass(frozen=True)
class DesignProblem:
    """A case in general parts. Its network and settings are there for the options and verifier."""

    network: Network
    settings: Any
    objective: Objective
    commodities: Commodities
    resources: Resources
    rows: tuple[Rows, ...] = ()
    load_limits: tuple[LoadLimit, ...] = ()
    scenarios: tuple[Scenario, ...] = ()  # without any, the commodities are the only one
    reallocates: bool = False  # whether each scenario has allocations of its own
    failed: Mask | None = None  # in one scenario's own problem: the hubs that have failed
    price_levels: tuple[PriceLevel, ...] = ()
    fleet: Fleet | None = None
    has_rows_on_flows: bool = False  # a user's, in a MILP; they may call for routes that lose

    def with_commodities(self, **changes: Any) -> Self:
        return replace(self, commodities=replace(self.commodities, **changes))

    def with_resources(self, **changes: Any) -> Self:
        return replace(self, resources=replace(self.resources, **changes))

    def with_rows(self, *rows: Rows) -> Self:
        return replace(self, rows=(*self.rows, *rows))

    def with_load_limit(self, limit: LoadLimit) -> Self:
        return replace(self, load_limits=(*self.load_limits, limit))

    def with_transport_scaled(self, factor: float) -> Self:
        """With a factor on the unit costs of all legs, and on the vehicles' costs."""
        link_types = tuple(
            one._replace(transfer=scaled(factor, one.transfer)) for one in self.resources.link_types
        )
        fleet = self.fleet
        if fleet:
            kinds = (kind._replace(cost=scaled(factor, kind.cost)) for kind in fleet.kinds)
            fleet = fleet._replace(kinds=tuple(kinds))
        commodities = self.commodities.with_transport_scaled(factor)
        problem = replace(self, commodities=commodities, fleet=fleet)
        return problem.with_resources(link_types=link_types)

    def with_costs_scaled(self, factor: float) -> Self:
        """With a positive factor on every cost. Rows and limits stay as they are."""
        if factor == 1:
            return self
        commodities, deadlines = self.commodities, self.commodities.deadlines
        problem = self.with_transport_scaled(factor).with_commodities(
            unserved_cost=factor * commodities.unserved_cost,
            handling_cost=factor * commodities.handling_cost,
            deadlines=deadlines and deadlines._replace(late_cost=factor * deadlines.late_cost),
        )
        return replace(problem, resources=problem.resources.with_fixed_costs_scaled(factor))

    @property
    def size(self) -> int:
        return self.network.size

    @property
    def flows(self) -> Matrix:
        return self.commodities.flows

    @property
    def sites(self) -> Sites:
        return self.resources.sites

    def told(self, amount: float, quantity: Quantity) -> str:
        """An amount for a message, in the user's units."""
        return Notation.of(self.settings).precisely(amount, quantity)

    @property
    def minimises(self) -> bool:
        """Whether the objective is a cost. Then there is a hub, and each node is allocated."""
        return not self.objective.counts_revenue

    @property
    def serves_all(self) -> bool:
        """Whether no flow may be turned away."""
        return self.commodities.unserved_cost == np.inf

    @property
    def is_assignment(self) -> bool:
        """Whether each node sends and receives all its flow through one hub, in every scenario."""
        resources = self.resources
        has_one_hub = resources.hubs_per_node == 1 and not self.reallocates
        return has_one_hub and self.serves_all and resources.direct_cost is None

    @property
    def ignores_some_costs(self) -> bool:
        """Whether a solution can waste money in some scenario, and have the same objective."""
        objective = self.objective
        return objective.takes_worst or not objective.counts_costs or not all(self.probabilities)

    def with_hubs(self, allowed: Collection[int], required: Collection[int]) -> Self:
        nodes = np.arange(self.size)
        sites = replace(
            self.sites,
            allowed=np.isin(nodes, list(allowed)),
            required=np.isin(nodes, list(required)),
        )
        return self.with_resources(sites=sites)

    def limits(self, kind: type[Limit]) -> list[Limit]:
        """The load limits of one kind."""
        return [limit for limit in self.load_limits if isinstance(limit, kind)]

    @property
    def hub_limits(self) -> list[HubLimit]:
        return self.limits(HubLimit)

    @property
    def link_limits(self) -> list[LinkLimit]:
        return self.limits(LinkLimit)

    @property
    def is_plain(self) -> bool:
        """Whether each pair is one commodity, whose flow costs the same for every unit.

        Deadlines are then hard, and the only load limits are fixed ones of hubs and links.
        """
        deadlines = self.commodities.deadlines
        return (
            not (self.scenarios or self.price_levels or self.fleet)
            and self.objective.counts_costs
            and (deadlines is None or deadlines.are_hard)
            and all(isinstance(limit, HubLimit | LinkLimit) for limit in self.load_limits)
        )

    @cached_property
    def by_scenario(self) -> list["DesignProblem"]:
        """For each scenario, the problem in which that one is certain."""
        return [self._in(scenario) for scenario in self.scenarios] or [self]

    @property
    def probabilities(self) -> list[float]:
        return [scenario.probability for scenario in self.scenarios] or [1.0]

    @cached_property
    def by_price(self) -> list["DesignProblem"]:
        """For each price level, the problem in which every pair has it."""
        return [self._at(level) for level in self.price_levels] or [self]

    @cached_property
    def has_flow(self) -> MaskMatrix:
        """By pair: whether it has flow in some scenario."""
        return np.any([each.flows > 0 for each in self.by_scenario], axis=0)

    def _in(self, scenario: Scenario) -> Self:
        problem = self.with_transport_scaled(scenario.transport_scale)
        legs = problem.commodities.legs
        no_way = np.where(scenario.failed, np.inf, 0.0)
        no_link = no_way + no_way[:, None]
        np.fill_diagonal(no_link, 0.0)
        problem = problem.with_commodities(
            flows=scenario.flows,
            revenue=scenario.revenue_scale * self.commodities.revenue,
            legs=Legs(
                legs.collect + no_way, legs.transfer + no_link, legs.deliver + no_way[:, None]
            ),
        )
        link_types = tuple(
            one._replace(transfer=one.transfer + no_link) for one in problem.resources.link_types
        )
        problem = problem.with_resources(link_types=link_types)
        return replace(problem, scenarios=(), failed=scenario.failed)

    def _at(self, level: PriceLevel) -> Self:
        return replace(self, price_levels=()).with_commodities(
            flows=level.flow_scale * self.flows,
            revenue=level.revenue_scale * self.commodities.revenue,
        )

    @cached_property
    def counts(self) -> Counts:
        return Counts.of(self.resources, self.rows)

    @property
    def has_all_links(self) -> bool:
        """Whether the counts leave a two-way link between each two hubs."""
        hubs, links = self.counts.hubs, self.counts.links
        return self.resources.two_way and bool(hubs) and links == math.comb(hubs or 0, 2)

    @property
    def limits_direct_links(self) -> bool:
        """Whether direct links compete in a row, so that no pair can choose for itself."""
        return any(Kind.DIRECT in rows.terms for rows in self.rows)

    def called_for(self, kind: Kind) -> np.ndarray:
        """By resource of a kind: whether a row might fail without it."""
        return called_for(self.rows, kind, self.resources.shape(kind))

    @cached_property
    def cheapest_legs(self) -> Legs:
        """The legs of a route, if every link had its best type."""
        legs = self.commodities.route_legs
        for link_type in self.resources.link_types:
            transfer = self.commodities.with_handling(link_type.transfer)
            legs = replace(legs, transfer=np.minimum(legs.transfer, transfer))
        return legs

    @cached_property
    def direct_unit_cost(self) -> Matrix:
        """By pair: the unit cost on a direct link, with its fixed cost and its lateness."""
        commodities, fixed = self.commodities, self.resources.direct_cost
        if fixed is None:
            return np.full_like(self.flows, np.inf)
        cost = commodities.haulage + fixed / np.where(self.flows > 0, self.flows, 1)
        if deadlines := commodities.deadlines:
            cost[deadlines.leg_time > commodities.deadline] += deadlines.late_cost
        return cost

    def fallback_cost(self, hubs: Indices | list[int]) -> Matrix:
        """By pair: the least unit cost without a route over hubs, given the open ones."""
        unserved = self.commodities.unserved
        if self.resources.direct_cost is None:
            return unserved
        cost = np.minimum(unserved, self.direct_unit_cost)
        cost[hubs] = unserved[hubs]
        cost[:, hubs] = unserved[:, hubs]
        return cost
