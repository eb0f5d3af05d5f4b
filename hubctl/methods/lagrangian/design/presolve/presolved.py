"""The problem, with what the search derives from it once."""

from dataclasses import fields
from functools import cached_property
from itertools import count
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, Indices, MaskMatrix, Matrix, Vector
from hubctl.methods.common.shortest_paths import link_paths
from hubctl.methods.lagrangian.design.presolve.merging import Merged
from hubctl.methods.lagrangian.design.presolve.pairs import Pairs
from hubctl.models.common.sites import Legs, cost_of, scaled
from hubctl.models.design.problem import ROUNDING, DesignProblem

WIDEST_RANGE = 1e3  # of transfer costs over a typical leg's, that single precision can follow
MANY_CANDIDATES = 600
CENTRES = 64  # of the merged network on which links are searched first
SHORTCUTS = 0.1  # the share of the transfer costs that passing further hubs may save


class Levels(NamedTuple):
    """Link types as steps: level 0 is the link itself, and each further one needs those before."""

    transfer: Cube  # by level, and then by link like the next
    cost: Cube  # on top of the levels before
    types: list[int]  # from level 1: their places among the problem's


class Presolved(DesignProblem):
    @classmethod
    def of(cls, problem: DesignProblem) -> "Presolved":
        """Without capacities that cannot bind, and with the symmetry that rounding has hidden."""
        parts = {part.name: getattr(problem, part.name) for part in fields(problem)}
        volume = problem.flows.sum()
        for name in ("capacity", "link_capacity"):
            if (most := parts[name]) is not None:
                parts[name] = np.minimum(most, volume) if (most < volume).any() else None
        legs = problem.legs
        collect, deliver = _matched(legs.collect, legs.deliver.T)
        parts["legs"] = Legs(collect, _matched(legs.transfer, legs.transfer.T)[0], deliver.T.copy())
        return cls(**parts)

    @cached_property
    def _among(self) -> tuple:
        return np.ix_(self.sites.candidates, self.sites.candidates)

    @cached_property
    def linkable(self) -> MaskMatrix:
        """A link that can carry nothing may still be needed to join the hubs, or to be counted."""
        useful = np.isfinite(self.legs.transfer) | self.open_links
        useful |= self.two_way or self.link_count is not None
        return useful & np.isfinite(self.link_cost) & ~np.eye(self.size, dtype=bool)

    @cached_property
    def levels(self) -> Levels:
        """Without the types that another one beats in both alpha and cost."""
        transfers, totals, types = [self.legs.transfer], [np.zeros_like(self.flows)], []
        given = self.settings.link_types[: len(self.link_types)]
        for at in sorted(
            range(len(given)), key=lambda t: (given[t].cost_per_distance, given[t].alpha)
        ):
            if (self.link_types[at].transfer < transfers[-1]).any():
                transfers.append(self.link_types[at].transfer)
                totals.append(self.link_types[at].cost)
                types.append(at)
        steps = np.array([self.link_cost, *totals[1:]])
        steps[1:] -= np.nan_to_num(totals[:-1], posinf=0.0).reshape(-1, *self.flows.shape)
        transfer = np.array([self.with_handling(each) for each in transfers])
        is_possible = self.linkable & np.isfinite(steps)
        return Levels(
            np.where(is_possible, transfer, np.inf), np.where(is_possible, steps, np.inf), types
        )

    @cached_property
    def transfer(self) -> Matrix:
        """At the best level. Infinite where there can be no link."""
        return self.levels.transfer.min(axis=0)

    @cached_property
    def most_hubs(self) -> int:
        """That the links can join, and that the investment buys with those."""
        most, sites = super().most_hubs, self.sites
        if self.two_way and self.link_count is not None:
            most = min(most, self.link_count + 1)
        if self.max_investment is None:
            return most
        hubs = np.sort(np.where(sites.required, 0.0, sites.cost)[sites.allowed]).cumsum()
        link = self.link_cost[self.linkable].min(initial=1e300) * self.two_way
        spent = sites.required_cost + hubs + link * np.arange(len(hubs))
        return min(most, int((spent <= self.max_investment * (1 + ROUNDING)).sum()))

    @cached_property
    def limits_allocation(self) -> bool:
        return self.allocation is not None and self.allocation < self.most_hubs

    @property
    def is_assignment(self) -> bool:
        """Whether each node sends and receives all its flow through one hub."""
        return self.allocation == 1 and self.serves_all and self.direct_cost is None

    @cached_property
    def is_quadratic_assignment(self) -> bool:
        """Whether all that a pair costs follows from its two hubs, or very nearly so."""
        if not self.is_assignment or not self.limits_allocation or self.max_time is not None:
            return False
        if self.chooses_links or self.couples_pairs:
            return False
        transfer = self.paths(self.sites.candidates, transit=False)
        if transfer.max() > WIDEST_RANGE * self.unit_cost:
            return False
        paths = self.paths(self.sites.candidates, transit=self.needs_transit)
        return bool(paths.sum() >= (1 - SHORTCUTS) * transfer.sum())

    def paths(self, hubs: Indices, *, transit: bool) -> Matrix:
        """The unit cost between these hubs, if they have every possible link."""
        transfer = self.transfer[hubs[:, None], hubs]
        return link_paths(transfer, transfer < np.inf, transit)

    @cached_property
    def has_knapsack_rows(self) -> bool:
        """Whether a hub's load is that of its nodes, so that a row over allocations limits it."""
        is_collected = self.capacity is not None and self.capacity_counts == "collected"
        return is_collected and self.is_assignment and self.limits_allocation

    @property
    def prices_hubs(self) -> bool:
        return self.capacity is not None and not self.has_knapsack_rows

    @property
    def buys_direct_links(self) -> bool:
        """Whether they compete for the investment, which makes each one a resource."""
        return self.direct_cost is not None and self.max_investment is not None

    @property
    def couples_pairs(self) -> bool:
        """If not, each pair simply takes its cheapest way over a given network."""
        return self.prices_hubs or self.link_capacity is not None or self.buys_direct_links

    @property
    def is_limited(self) -> bool:
        """Whether limits make rounding hard, and the tree deep."""
        return self.has_capacities or self.max_investment is not None

    @property
    def follows_loads(self) -> bool:
        """Whether each pair's cheapest route tells about what capacities will have to carry."""
        return self.allocation == 1 and (self.prices_hubs or self.link_capacity is not None)

    @cached_property
    def _prices_links(self) -> bool:
        """Whether a link costs anything, or is closed."""
        between = ~np.eye(len(self.sites.candidates), dtype=bool)
        return bool(self.link_cost[self._among][between].any())

    @cached_property
    def counts_links(self) -> bool:
        return self.link_count is not None and (self._prices_links or not self.has_all_links)

    @property
    def needs_exact_count(self) -> bool:
        """If links are free, a further one never hurts, and their number is only a limit."""
        return self.counts_links and self._prices_links

    @cached_property
    def chooses_links(self) -> bool:
        """If not, every link that is possible may as well exist."""
        is_priced = self.link_cost[self._among][self.linkable[self._among]].any()
        is_varied = len(self.levels.types) > 0 or self.link_capacity is not None
        return bool(self.counts_links or is_priced or is_varied)

    @cached_property
    def fewest_hubs(self) -> int:
        """That the counts and the capacities call for."""
        links = (self.link_count or 0) * (1 + self.two_way)
        fewest = next(hubs for hubs in count() if hubs * (hubs - 1) >= links)
        if self.two_way:
            fewest = max(fewest, 1)
        if self.capacity is not None and self.must_collect_all:
            room = np.sort(self.capacity[self.sites.allowed])[::-1].cumsum() * (1 + ROUNDING)
            fewest = max(fewest, int(np.searchsorted(room, self.flows.sum())) + 1)
        return max(fewest, self.hub_count or 0)

    @property
    def must_collect_all(self) -> bool:
        """Whether every unit of flow counts against the capacity of some hub."""
        return self.serves_all and self.direct_cost is None and self.capacity_counts != "leaving"

    @cached_property
    def needs_transit(self) -> bool:
        """With all links, and the triangle inequality, no route gains by a third hub."""
        if not self.transit or self.chooses_links:
            return self.transit
        legs = [self.transfer, *[self.time_legs.transfer] * (self.max_time is not None)]
        return any(
            _has_shortcuts(np.where(self.linkable, each, np.inf)[self._among]) for each in legs
        )

    @property
    def may_transit(self) -> bool:
        """For costing a network: `needs_transit`, unless that takes seconds to tell."""
        return self.transit and (len(self.sites.candidates) > MANY_CANDIDATES or self.needs_transit)

    @cached_property
    def access(self) -> tuple[Matrix, Matrix]:
        """The unit costs of collection and of distribution, both by node and hub.

        In an assignment only the total of a node's two legs counts. Taking their mean for both
        lets opposite pairs merge.
        """
        collect, deliver = self.route_legs.collect, self.route_legs.deliver.T
        if not self.is_assignment:
            return collect, deliver
        sent, received = self.flows.sum(axis=1, keepdims=True), self.flows.sum(axis=0)[:, None]
        share = np.divide(sent, sent + received, out=np.zeros_like(sent), where=sent > 0)
        mean = cost_of(share, collect) + cost_of(1 - share, deliver)
        return mean, mean

    @cached_property
    def pairs(self) -> Pairs:
        """Where the way back always mirrors the way there, the two count as one pair."""
        direct = self.direct
        if self.buys_direct_links:
            direct = np.where(
                direct < self.unserved, scaled(self.settings.rate, self.distances), np.inf
            )
        flows, tables = self.flows, (self.income, self.unserved, direct, self.deadline)
        is_mirrored = (
            (self.two_way or not self.chooses_links)
            and not self.buys_direct_links
            and (not self.prices_hubs or self.capacity_counts == "handled")
            and np.array_equal(*self.access)
            and all(
                np.array_equal(table, table.T)
                for table in (*self.levels.transfer, self.time_legs.transfer, *tables)
            )
        )
        if is_mirrored:
            flows = np.triu(flows) + np.triu(flows.T, 1)
        ends = i, j = np.nonzero(flows)
        values = (table[ends] for table in (flows, *tables))
        return Pairs._make([np.arange(len(i)), i.copy(), j.copy(), *values, np.zeros(len(i))])

    @cached_property
    def flows_back(self) -> Matrix:
        """By destination and origin, for kernels that go through a node's inflows."""
        return self.flows.T.copy()

    @cached_property
    def merged(self) -> Merged | None:
        """None if the network is small enough as it is."""
        is_large = self.size > 1.5 * CENTRES and self.flows.any()
        return Merged.into(CENTRES, self.flows, self.distances) if is_large else None

    @cached_property
    def outflow(self) -> Vector:
        return self.flows.sum(axis=1)

    @cached_property
    def inflow(self) -> Vector:
        return self.flows.sum(axis=0)

    @cached_property
    def unit_cost(self) -> float:
        """A typical one, which a few huge distances do not sway."""
        legs = np.concatenate([self.access[0], self.legs.transfer], axis=None)
        usual = legs[(legs > 0) & (legs < np.inf)]
        return float(np.median(usual)) if len(usual) else 1.0

    @cached_property
    def overload_cost(self) -> float:
        """About what it takes to get a unit of flow off a full hub or link."""
        if self.serves_all:
            return 30 * self.unit_cost
        return 0.4 * float(np.median(self.income[self.flows > 0]))

    @cached_property
    def penalty(self) -> float:
        """For each unit of a plan's violation."""
        sites = self.sites
        hub = np.median(sites.cost[sites.allowed]) if sites.allowed.any() else 0.0
        return float(self.unit_cost * self.flows.sum() + hub) or 1.0

    @cached_property
    def floor(self) -> float:
        """No network earns less, once its pairs are routed as well as they can be."""

        def most(costs: np.ndarray) -> float:
            return float(costs.max(where=costs < np.inf, initial=0.0))

        hubs, (collect, deliver) = self.most_hubs, self.access
        fixed = hubs * most(self.sites.cost) + hubs**2 * sum(map(most, self.levels.cost))
        links = (hubs if self.may_transit else 1) * most(self.levels.transfer)
        route = np.maximum(
            most(collect) + links + most(deliver), np.nan_to_num(self.direct, posinf=0)
        )
        return -1.001 * float(fixed + self.serves_all * (self.flows * route).sum()) - 1e-300


def _has_shortcuts(lengths: Matrix) -> bool:
    np.fill_diagonal(lengths, 0)
    return bool((link_paths(lengths, np.isfinite(lengths), True) < lengths * (1 - 1e-14)).any())


def _matched(there: Matrix, back: Matrix) -> tuple[Matrix, Matrix]:
    """The lower of the two, if they differ only as sums in another order do."""
    if not np.allclose(there, back, rtol=1e-14, atol=0):
        return there, back
    return (least := np.minimum(there, back, order="C")), least
