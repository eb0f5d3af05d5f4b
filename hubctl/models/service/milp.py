"""The formulations of Alibeyg, Contreras and Fernández (2015), with their equation numbers.

Pair (i, j) has the flow W(i, j, v) and the price P(i, j, v) at demand level v. A unit of it costs
F(i, j, k, l) over the first hub k and the last hub l. The variables are

    x(i, j, v, k, l)  `route`         the share of the pair that takes that level and route
    z(k, t)           `hub_level`     k is a hub at capacity level t, for the cost f(k, t)
    s(i, t)           `served_level`  i is a served node at capacity level t, for c(i, t)
    y(e)              `link`          hub edge e is built, for r(e)
    a(e)              `access`        access edge e is built, for q(e)

and every model is

    maximise    sum of W (P - F) x  -  f z  -  c s  -  r y  -  q a                         (1)
    subject to  a pair's shares <= its origin is active, and its destination is       (2), (3)
                a pair's shares over a hub <= the hub is open                              (4)
                a node is a hub or served at one level, at most                      (5), (28)
                a pair's shares over an edge <= the edge is built                   (6) to (8)

`po2` adds (14), `so1` (15), `so2` (16), and `pom2` the capacities (29) and (30).
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import combinations, product
from typing import Any

import numpy as np
from pulp import LpAffineExpression, LpVariable, lpSum

from hubctl.core.clock import check_clock
from hubctl.core.control import Control
from hubctl.models.common.base import Solution
from hubctl.models.common.formulation import Formulation, Variables, chosen, total
from hubctl.models.service.problem import ServiceProblem
from hubctl.models.service.solution import Shipment, earnings, edge, write_solution
from hubctl.solvers.milp import require_room

# By origin, destination, demand level, first hub and last hub.
RouteProfits = dict[tuple[int, ...], float]
# The name of a family of constraints, the nodes of a part of the network, and whether it is built.
_Need = tuple[str, tuple[int, ...], LpVariable | LpAffineExpression]

NONZEROS_PER_ROUTE = 9
NONZEROS_PER_CAPACITATED_ROUTE = 13


class ServiceFormulation(Formulation):
    """The MILP of `po1` to `pom2`, over the routes that it is given."""

    def __init__(
        self, problem: ServiceProblem, control: Control, routes: Iterable[RouteProfits]
    ) -> None:
        """Build the model. `routes` may come in parts, so that the clock is heeded between them."""
        super().__init__(problem.model, problem.sites, maximise=True, control=control)
        self.problem = problem
        self._add_design()
        self.route: Variables = {}
        profits: RouteProfits = {}
        for part in routes:
            self.route |= self.amounts("route", part)
            profits |= part
        self.set_objective(self._profit(profits))
        self._route_over_what_is_built()
        if problem.serves_active_pairs:
            self._serve_active_pairs()
        elif problem.beta and problem.flows.any():
            self._keep_commitment()
        if problem.capacity is not None:
            self._respect_capacities(np.outer(problem.capacity, problem.capacity_levels))

    def solution(self) -> Solution:
        """The design that the variables hold, without the traces of flow on what is closed."""
        hubs = set(chosen(self.hub))
        levels = dict(chosen(self.hub_level) + chosen(self.served_level))
        loops = {(k, k) for k in hubs}  # staying at a hub takes no edge
        links = loops.union(chosen(self.link))
        access = loops.union(chosen(self.access))
        shipments = [
            Shipment(i, j, x.varValue, level, k, l)
            for (i, j, level, k, l), x in self.route.items()
            if x.varValue > 0
            and {i, j} <= levels.keys()
            and {k, l} <= hubs
            and edge(k, l) in links
            and {edge(i, k), edge(j, l)} <= access
        ]
        return write_solution(hubs, shipments, levels)

    def _add_design(self) -> None:
        """Add the binaries of the nodes and edges, and give each node one role at most."""
        levels = range(len(self.problem.cost_levels))
        access_edges = {edge(i, k) for i in self.nodes for k in self.candidates if i != k}
        self.hub_level = self.binaries("hub_level", product(self.candidates, levels))
        self.served_level = self.binaries("served", product(self.nodes, levels))
        self.link = self.binaries("link", combinations(self.candidates, 2))
        self.access = self.binaries("access", sorted(access_edges))
        self.active = [
            lpSum(self.served_level[i, t] for t in levels) + self.hub.get(i, 0) for i in self.nodes
        ]
        for i in self.nodes:
            self.require("hub_or_served", i, self.active[i] <= 1)  # (5), (28)
        for k, is_hub in self.hub.items():
            self.require("one_level", k, lpSum(self.hub_level[k, t] for t in levels) == is_hub)

    def _profit(self, profits: RouteProfits) -> LpAffineExpression:
        """The objective, (1)."""
        problem = self.problem
        hub_cost = np.outer(problem.sites.cost, problem.cost_levels)
        served_cost = np.outer(problem.served_cost, problem.cost_levels)
        terms: list[tuple[LpVariable, Any]] = [(x, profits[key]) for key, x in self.route.items()]
        terms += [(z, -hub_cost[key]) for key, z in self.hub_level.items()]
        terms += [(s, -served_cost[key]) for key, s in self.served_level.items()]
        terms += [(y, -problem.link_cost[key]) for key, y in self.link.items()]
        terms += [(a, -problem.access_cost[key]) for key, a in self.access.items()]
        return total(terms)

    def _route_over_what_is_built(self) -> None:
        """For each pair and each part of the network: the shares that use it <= it is built."""
        shares = defaultdict(list)
        is_built = {}
        for (i, j, _, k, l), x in self.route.items():
            check_clock(self.control)
            for family, part, variable in self._needs(i, j, k, l):
                row = family, (i, j, *part)
                shares[row].append(x)
                is_built[row] = variable
        for row, users in shares.items():
            self.require(*row, lpSum(users) <= is_built[row])

    def _needs(self, i: int, j: int, k: int, l: int) -> Iterator[_Need]:
        """The parts of the network that the route from i over k and l to j uses."""
        yield "origin_active", (i,), self.active[i]  # (2)
        yield "destination_active", (j,), self.active[j]  # (3)
        yield "hub_open", (k,), self.hub[k]  # (4)
        if k != l:
            link = edge(k, l)
            yield "hub_open", (l,), self.hub[l]  # (4)
            yield "link_open", link, self.link[link]  # (6), (21)
        if i != k:
            collection = edge(i, k)
            yield "collection_open", collection, self.access[collection]  # (7)
        if j != l:
            distribution = edge(j, l)
            yield "distribution_open", distribution, self.access[distribution]  # (8)

    def _serve_active_pairs(self) -> None:
        shares = defaultdict(list)
        for (i, j, *_), x in self.route.items():
            shares[i, j].append(x)
        for i, j in np.argwhere(self.problem.flows > 0).tolist():
            active_ends = self.active[i] + self.active[j]
            served = lpSum(shares[i, j])
            self.require("serve_active_pair", (i, j), active_ends <= served + 1)  # (14)

    def _keep_commitment(self) -> None:
        weights = self.problem.commitment
        served = total((x, weights[i, j]) for (i, j, *_), x in self.route.items())
        self.require("service_level", (), served >= self.problem.beta)  # (15), (16)

    def _respect_capacities(self, capacity: np.ndarray) -> None:
        """Limit the loads on hubs and served nodes. `capacity` is a hub's, by node and level."""
        problem = self.problem
        through_hub = defaultdict(list)
        at_end = defaultdict(list)
        for (i, j, level, k, l), x in self.route.items():
            load = x, problem.flows[i, j] * problem.demand_levels[level]
            for hub in {k, l}:
                through_hub[hub].append(load)
            for end in (i, j):
                at_end[end].append(load)

        for k, loads in through_hub.items():
            room = total((self.hub_level[k, t], size) for t, size in enumerate(capacity[k]))
            self.require("hub_capacity", k, total(loads) <= room)  # (29)

        # A hub has no limit on its own flow, so the most that this can be serves as the big M.
        traffic = problem.flows.sum(axis=0) + problem.flows.sum(axis=1)
        own_flow = traffic * problem.demand_levels.max()
        for i, loads in at_end.items():
            limits = np.minimum(problem.settings.served_capacity * capacity[i], own_flow[i])
            as_served = total((self.served_level[i, t], size) for t, size in enumerate(limits))
            as_hub = float(own_flow[i]) * self.hub.get(i, 0)
            self.require("node_capacity", i, total(loads) <= as_served + as_hub)  # (30)


def formulate(problem: ServiceProblem, control: Control) -> ServiceFormulation:
    """The MILP over all routes that an optimum may need. Raises TooLargeError if it cannot fit."""
    per_route = NONZEROS_PER_ROUTE if problem.capacity is None else NONZEROS_PER_CAPACITATED_ROUTE
    require_room(_estimate_routes(problem) * per_route, control)
    routes = (_useful_routes(problem, origin) for origin in range(problem.size))
    return ServiceFormulation(problem, control, routes)


def _estimate_routes(problem: ServiceProblem) -> float:
    """About how many routes are useful, from a sample of five origins."""
    sample = range(0, problem.size, problem.size // 5 + 1)
    count = sum(np.count_nonzero(_is_useful(problem, i, earnings(problem, i))) for i in sample)
    return count * (problem.size / len(sample))


def _useful_routes(problem: ServiceProblem, origin: int) -> RouteProfits:
    profits = earnings(problem, origin)
    is_useful = _is_useful(problem, origin, profits)
    level, destination, first, last = np.nonzero(is_useful)
    hubs = problem.sites.candidates
    keys = zip(
        [origin] * len(destination),
        destination.tolist(),
        level.tolist(),
        hubs[first].tolist(),
        hubs[last].tolist(),
        strict=True,
    )
    return dict(zip(keys, profits[is_useful].tolist(), strict=True))


def _is_useful(problem: ServiceProblem, origin: int, profits: np.ndarray) -> np.ndarray:
    """Which of an origin's `earnings` belong to a route that an optimum may need.

    Without capacities, each route keeps only its best level. Proposition 1 would pick one level for
    the whole pair, but the best one depends on the route's cost.
    """
    has_flow = (problem.flows[origin] > 0)[:, None, None]
    least_profit = -np.inf if problem.may_lose else 0
    is_useful = has_flow & (profits > least_profit)
    if problem.capacity is None:
        levels = np.arange(len(profits))[:, None, None, None]
        is_useful &= levels == profits.argmax(axis=0)
    return is_useful
