"""What a network with its routes earns, costs and carries."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.models.common.base import UNTYPED, Design, Usage
from hubctl.models.common.routes import Path, Routes
from hubctl.models.design.verify.built import Built, Link
from hubctl.models.design.verify.terms import Terms

# By `capacity_counts`: the hubs of a route at which it counts
_COUNTED = {"collected": slice(1), "handled": slice(None), "leaving": slice(-1)}


@dataclass(frozen=True)
class Accounts:
    terms: Terms
    built: Built
    routes: Routes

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
        )

    @cached_property
    def served(self) -> Matrix:
        """The flow by pair."""
        return self.routes.by_pair(self.terms.size)

    @cached_property
    def link_flows(self) -> dict[Link, float]:
        """A two-way link's is that of both directions together."""
        flows = dict.fromkeys(self.built.links, 0.0)
        for path, flow in self._by_path.items():
            for k, l in pairwise(path):
                flows[(k, l) if (k, l) in flows else (l, k)] += flow
        return flows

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
    def _fixed_costs(self) -> dict[str, float]:
        terms, built = self.terms, self.built
        of_types = sum(link_type.cost[link] for link, link_type in built.types.items())
        costs = {
            "hubs": terms.hub_cost[built.hubs].sum(),
            "links": sum(terms.link_cost[link] for link in built.links) + of_types,
        }
        if terms.direct_cost is not None:
            direct = self.routes.direct
            costs["direct links"] = terms.direct_cost[direct.origin, direct.destination].sum()
        elif terms.is_profit:
            costs["direct links"] = 0.0
        return costs

    def _money(self) -> dict[str, float]:
        money = {"revenue": float(self.routes.revenue.sum())} if self.terms.is_profit else {}
        money["transport"] = -self._transport
        if self.terms.handling_cost.any():
            money["handling"] = -self._handling
        return money | {part: -cost for part, cost in self._fixed_costs.items()}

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
        if terms.capacity is None:
            return {}
        counts = terms.settings.capacity_counts or ("leaving" if terms.is_profit else "collected")
        loads = dict.fromkeys(self.built.hubs, 0.0)
        for path, flow in self._by_path.items():
            for hub in path[_COUNTED[counts]]:
                loads[hub] += flow
        return {hub: Usage(load, terms.capacity[hub]) for hub, load in loads.items()}

    def _link_usage(self) -> dict[Link, Usage]:
        if (most := self.terms.link_capacity) is None:
            return {}
        return {link: Usage(flow, most[link]) for link, flow in self.link_flows.items()}

    def _investment(self) -> Usage | None:
        if (most := self.terms.settings.max_investment) is None:
            return None
        return Usage(sum(self._fixed_costs.values()), float(most))
