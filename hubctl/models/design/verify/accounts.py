"""What a network with its routes earns, costs and carries."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.models.common.base import UNTYPED, Design, Usage
from hubctl.models.common.checks import percent
from hubctl.models.common.planning import HubChanges, Leg, LegVehicles, PriceLevel, Prices
from hubctl.models.common.routes import Path, Routes
from hubctl.models.design.verify.built import Built, Link
from hubctl.models.design.verify.fleet import Counts, vehicles_by_leg
from hubctl.models.design.verify.routing import are_late
from hubctl.models.design.verify.terms import Terms

# By `capacity_counts`: the hubs of a route at which it counts
_COUNTED = {"collected": slice(1), "handled": slice(None), "leaving": slice(-1)}


def flows_on(links: list[Link], by_path: dict[Path, float]) -> dict[Link, float]:
    """The flow on each link. A two-way link's is that of both directions together."""
    flows = dict.fromkeys(links, 0.0)
    for path, flow in by_path.items():
        for k, l in pairwise(path):
            flows[(k, l) if (k, l) in flows else (l, k)] += flow
    return flows


@dataclass(frozen=True)
class Accounts:
    terms: Terms
    built: Built
    routes: Routes
    listed_vehicles: dict[Leg, Counts]

    @cached_property
    def design(self) -> Design:
        """What options add to it is there only if they are set."""
        return Design(
            hubs=self.built.hubs,
            links=self.built.links,
            routes=self.routes,
            money=self._money(),
            link_types=self._type_names(),
            hub_loads=self._hub_usage(),
            link_loads=self._link_usage(),
            investment=self._investment(),
            transport=self._transport_by_leg(),
            demand=self.terms.flows,
            hub_sizes={hub: size.name for hub, size in self.built.sizes.items()},
            hub_changes=None if self.terms.settings.current_hubs is None else self._changes,
            failed_hubs=sorted(self.terms.future.failed_hubs.intersection(self.built.hubs)),
            vehicles=self._vehicles,
            fleet=self._fleet(),
            has_round_trips=self.terms.settings.round_trips,
            prices=self._prices(),
            on_time_pct=self._on_time_pct(),
        )

    @cached_property
    def served(self) -> Matrix:
        """The flow by pair."""
        return self.routes.by_pair(self.terms.size)

    @cached_property
    def link_flows(self) -> dict[Link, float]:
        return flows_on(self.built.links, self._by_path)

    def hub_loads(self, counts: str) -> dict[int, float]:
        """The flow at each hub, under a value of `capacity_counts`."""
        loads = dict.fromkeys(self.built.hubs, 0.0)
        for path, flow in self._by_path.items():
            for hub in path[_COUNTED[counts]]:
                loads[hub] += flow
        return loads

    @cached_property
    def _changes(self) -> HubChanges:
        return self.built.changes_from(self.terms.current_hubs)

    @cached_property
    def _vehicles(self) -> list[LegVehicles]:
        return vehicles_by_leg(self.terms, self.routes, self.listed_vehicles)

    @cached_property
    def _by_path(self) -> dict[Path, float]:
        return self.routes.by_path()

    @cached_property
    def _handling(self) -> float:
        cost = self.terms.handling_cost
        return float(sum(flow * cost[list(path)].sum() for path, flow in self._by_path.items()))

    @cached_property
    def _transport(self) -> float:
        return float(self.routes.cost.sum()) - self._handling

    @cached_property
    def _invested(self) -> dict[str, float]:
        terms, built = self.terms, self.built
        of_types = sum(link_type.cost[link] for link, link_type in built.types.items())
        costs = {
            "hubs": terms.hub_cost[built.hubs].sum(),
            "links": sum(terms.link_cost[link] for link in built.links) + of_types,
        }
        if terms.direct_cost is not None and built.direct_links is not None:
            costs["direct links"] = sum(terms.direct_cost[pair] for pair in built.direct_links)
        elif terms.direct_cost is not None:
            direct = self.routes.direct
            costs["direct links"] = terms.direct_cost[direct.origin, direct.destination].sum()
        elif terms.is_profit:
            costs["direct links"] = 0.0
        if terms.hub_sizes:
            costs["hub sizes"] = sum(size.cost[hub] for hub, size in built.sizes.items())
        if terms.settings.opening_cost:
            costs["opening"] = terms.opening_cost[self._changes.opened].sum()
        return costs

    def _running_costs(self) -> dict[str, float]:
        terms, routes = self.terms, self.routes
        costs = {"transport": self._transport}
        if terms.handling_cost.any():
            costs["handling"] = self._handling
        if terms.settings.vehicles:
            costs["vehicles"] = sum(each.cost for each in self._vehicles)
        if terms.settings.late_cost is not None:
            late = routes.only(are_late(terms, routes))
            costs["late flow"] = float(late.flow @ terms.late_cost[late.origin, late.destination])
        if terms.settings.unserved_cost is not None:
            unserved = np.maximum(terms.flows - self.served, 0)
            costs["unserved flow"] = float((unserved * terms.unserved_cost).sum())
        return costs

    def _money(self) -> dict[str, float]:
        money = {"revenue": float(self.routes.revenue.sum())} if self.terms.is_profit else {}
        costs = self._running_costs() | self._invested
        if self.terms.settings.closing_cost:
            costs["closing"] = self.terms.closing_cost[self._changes.closed].sum()
        return money | {part: -cost for part, cost in costs.items()}

    def _transport_by_leg(self) -> dict[str, float]:
        terms, routes = self.terms, self.routes
        first, last = routes.hub_at(0), routes.hub_at(-1)
        units = (
            terms.collection[routes.origin, first] + terms.distribution[last, routes.destination]
        )
        access = float(routes.flow @ np.where(first < 0, 0, units))
        direct = float(routes.direct.cost.sum())
        parts = {"access": access, "transfer": 0.0}
        if any(len(path) > 1 for path in self._by_path):
            parts["transfer"] = max(self._transport - access - direct, 0.0)
        if terms.direct_cost is not None:
            parts["direct transport"] = direct
        return parts

    def _type_names(self) -> dict[Link, str]:
        if not self.terms.link_types:
            return {}
        names = {link: link_type.name for link, link_type in self.built.types.items()}
        return dict.fromkeys(self.built.links, UNTYPED) | names

    def _hub_usage(self) -> dict[int, Usage]:
        terms = self.terms
        if terms.capacity is None and not terms.hub_sizes:
            return {}
        limits = np.full(terms.size, np.inf) if terms.capacity is None else terms.capacity.copy()
        for hub, size in self.built.sizes.items():
            limits[hub] = min(limits[hub], size.capacity)
        counts = terms.settings.capacity_counts or ("leaving" if terms.is_profit else "collected")
        return {hub: Usage(load, limits[hub]) for hub, load in self.hub_loads(counts).items()}

    def _link_usage(self) -> dict[Link, Usage]:
        if (most := self.terms.link_capacity) is None:
            return {}
        return {link: Usage(flow, most[link]) for link, flow in self.link_flows.items()}

    def _investment(self) -> Usage | None:
        if (most := self.terms.settings.max_investment) is None:
            return None
        return Usage(sum(self._invested.values()), float(most))

    def _fleet(self) -> dict[str, Usage]:
        fleet = {}
        for at, kind in enumerate(self.terms.settings.vehicles):
            running = sum(each.counts[at] for each in self._vehicles)
            available = np.inf if kind.available is None else kind.available
            fleet[self.terms.vehicle_names[at]] = Usage(running, available)
        return fleet

    def _on_time_pct(self) -> float | None:
        routes = self.routes
        if routes.is_late is None:
            return None
        return 100 - percent(routes.flow[routes.is_late].sum(), routes.flow.sum())

    def _prices(self) -> Prices | None:
        terms = self.terms
        if terms.price_levels is None:
            return None
        levels = [
            PriceLevel(price.name or f"price {number}", price.revenue_scale, price.flow_scale)
            for number, price in enumerate(terms.settings.prices, start=1)
        ]
        return Prices(levels, terms.price_levels, terms.list_price)
