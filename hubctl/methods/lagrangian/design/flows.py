"""The best flows on a given network when hubs have capacities: an LP, by column generation.

A pair's fallback uses no link, and so no capacity. Each column is a route that beats it. The bound
comes from the prices alone: no flows earn more than each pair's best option at those prices,
plus the worth of all capacity.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from scipy import sparse

from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.common.tree import Tree
from hubctl.methods.lagrangian.design.hub_set import Plan
from hubctl.methods.lagrangian.design.presolve import Presolved
from hubctl.models.design.routes import cheapest_routes, hub_paths
from hubctl.models.design.solution import Shipment
from hubctl.network.arrays import Matrix, Vector
from hubctl.solvers.control import Control
from hubctl.solvers.highs import Program

CRUMB = 1e-10  # of a pair's flow

Pair = tuple[int, int]
Route = tuple[int, int, tuple[int, ...]]


class Routed(NamedTuple):
    plan: Plan  # with its shipments
    bound: float
    torn: Pair | None  # a pair that the LP would send partly on a direct link, which cannot be


class Router:
    def __init__(self, problem: Presolved, plan: Plan, control: Control) -> None:
        assert problem.capacity is not None
        self.problem, self.plan, self.control, self.capacity = (
            problem,
            plan,
            control,
            problem.capacity,
        )
        network = plan.solution()
        self.hubs, self.links, self.hubs_of = network.hubs, list(network.links), network.hubs_of
        self.columns: dict[Route, float] = {}  # their unit costs
        self.unlinked = {
            (i, j): (cost, path) for i, j, cost, path in self._cheapest([], np.zeros(problem.size))
        }

    def route(self, direct: dict[Pair, bool], cutoff: float) -> Routed:
        """`direct` says of some pairs whether they take their direct link."""
        problem, prices = self.problem, np.zeros(self.problem.size)
        revenue, unserved = problem.income, problem.unserved
        by_hub, flown = unserved.copy(), problem.otherwise(self.plan.hubs).copy()
        for pair, (cost, _) in self.unlinked.items():
            by_hub[pair] = min(by_hub[pair], cost)
        for pair, is_direct in direct.items():
            (by_hub if is_direct else flown)[pair] = np.inf
        fallback = np.minimum(by_hub, flown)
        demanded = problem.flows > 0
        base = (
            problem.flows[demanded] @ (revenue - fallback)[demanded]
            - problem.sites.cost[self.plan.hubs].sum()
        )
        base -= sum(problem.link_cost[link] for link in self.links)
        shares: dict[Route, float] = {}
        bound, is_solved = np.inf, False
        while True:
            known, gains = len(self.columns), 0.0
            for i, j, cost, path in self._cheapest(self.links, prices):
                if cost < fallback[i, j] and not direct.get((i, j)):
                    gains += problem.flows[i, j] * (fallback[i, j] - cost)
                    self.columns.setdefault((i, j, tuple(path)), cost - prices[path[:-1]].sum())
            bound = min(bound, base + gains + prices @ self.capacity)
            if (is_solved and len(self.columns) == known) or bound <= cutoff:
                break
            usable = [
                r
                for r, cost in self.columns.items()
                if cost < fallback[r[:2]] and not direct.get(r[:2])
            ]
            if (solved := self._solve(usable, fallback)) is None:
                break
            (shares, prices), is_solved = solved, True
        return self._complete(shares, by_hub, flown, bound)

    def _cheapest(
        self, links: list[Pair], prices: Vector
    ) -> Iterator[tuple[int, int, float, list[int]]]:
        problem = self.problem
        paths = hub_paths(
            problem.legs.transfer + prices[:, None],
            self.hubs,
            links,
            transit=problem.transit,
        )
        return cheapest_routes(problem.flows, problem.legs, paths, self.hubs_of)

    def _solve(
        self, routes: list[Route], fallback: Matrix
    ) -> tuple[dict[Route, float], Vector] | None:
        """Each route's share of its pair, and the prices. None if time ran out."""
        problem, size = self.problem, self.problem.size
        if not routes:
            return {}, np.zeros(size)
        origins, ends = np.array([route[:2] for route in routes]).T
        flows = problem.flows[origins, ends]
        margins = fallback[origins, ends] - [self.columns[route] for route in routes]
        hubs, columns = np.array(
            [(k, at) for at, route in enumerate(routes) for k in route[2][:-1]]
        ).T
        # A column's unit is the most that it can carry, and a row's its limit.
        units, room = flows.copy(), np.where(self.capacity > 0, self.capacity, flows.min())
        np.minimum.at(units, columns, room[hubs])
        loads = sparse.csr_array(
            (units[columns] / room[hubs], (hubs, columns)), (size, len(routes))
        )
        pairs = np.unique(origins * size + ends, return_inverse=True)[1]
        served = sparse.csr_array((units / flows, (pairs, np.arange(len(routes)))))
        money = 1e-4 * (units * margins).max()
        program = Program(
            -units * margins / money,
            np.zeros(len(routes)),
            np.full(len(routes), np.inf),
            self.control,
        )
        program.configure(primal_feasibility_tolerance=1e-9, dual_feasibility_tolerance=1e-9)
        limits = np.append(self.capacity / room, np.ones(served.shape[0]))
        program.add_rows(sparse.vstack([loads, served]), np.full(len(limits), -np.inf), limits)
        if (values := program.solve().values) is None:
            return None
        prices = np.maximum(-program.row_duals()[:size], 0) * money / room
        return dict(zip(routes, np.minimum(values * units / flows, 1), strict=True)), prices

    def _complete(
        self, shares: dict[Route, float], by_hub: Matrix, flown: Matrix, bound: float
    ) -> Routed:
        """Give what the columns leave of each pair to its fallback, and add up the profit."""
        problem, revenue, unserved = self.problem, self.problem.income, self.problem.unserved
        shipments: list[Shipment] = []
        rest, profit, torn = np.ones_like(problem.flows), 0.0, None
        for (i, j, hubs), share in shares.items():
            if share > CRUMB:
                shipments.append((i, j, float(share), list(hubs)))
                profit += share * problem.flows[i, j] * (revenue[i, j] - self.columns[i, j, hubs])
                rest[i, j] -= share
        for (i, j), (cost, path) in self.unlinked.items():
            if rest[i, j] <= CRUMB:
                continue
            if flown[i, j] < by_hub[i, j] and rest[i, j] == 1:
                cost, path = flown[i, j], []
            elif flown[i, j] < by_hub[i, j]:
                torn = i, j
            if cost < unserved[i, j]:
                shipments.append((i, j, float(rest[i, j]), path))
                profit += rest[i, j] * problem.flows[i, j] * (revenue[i, j] - cost)
        used = {link for *_, path in shipments for link in pairwise(path)}
        profit -= problem.sites.cost[self.plan.hubs].sum() + sum(
            problem.link_cost[link] for link in used
        )
        return Routed(self.plan._replace(profit=profit, shipments=shipments), bound, torn)


def route_exactly(router: Router, incumbent: Incumbent[Plan]) -> None:
    """Branch on the pairs that are torn between hubs and a direct link."""
    tree: Tree[dict[Pair, bool]] = Tree(incumbent, router.control)
    tree.add(router.plan.profit, {})
    for _, direct in tree:
        plan, bound, torn = router.route(direct, incumbent.cutoff)
        incumbent.offer(plan.profit, plan)
        if torn is None:
            incumbent.leave_open(bound)
        else:
            tree.add(bound, direct | {torn: True})
            tree.add(bound, direct | {torn: False})
