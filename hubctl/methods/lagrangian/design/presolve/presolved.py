"""A problem's parts as the dense arrays that the search works on, each derived once."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from hubctl.core.arrays import Cube, Indices, MaskMatrix, Matrix, Vector
from hubctl.methods.common.shortest_paths import link_paths
from hubctl.methods.lagrangian.design.presolve import hub_range, reductions
from hubctl.methods.lagrangian.design.presolve.levels import Levels
from hubctl.methods.lagrangian.design.presolve.load_limits import LoadLimits
from hubctl.methods.lagrangian.design.presolve.merging import Merged
from hubctl.methods.lagrangian.design.presolve.pairs import Pairs
from hubctl.methods.lagrangian.design.presolve.refinements import NO_REFINEMENTS, Refinements
from hubctl.methods.lagrangian.design.presolve.row_columns import RowColumns
from hubctl.methods.lagrangian.design.presolve.scales import Scales
from hubctl.methods.lagrangian.design.presolve.segments import Segment
from hubctl.methods.lagrangian.design.presolve.side_rows import SideRows
from hubctl.models.common.sites import Legs, cost_of
from hubctl.models.design.parts.commodities import Commodities
from hubctl.models.design.parts.counts import Counts
from hubctl.models.design.parts.resources import Block, Kind
from hubctl.models.design.problem import DesignProblem

MANY_CANDIDATES = 600
MANY_ROUTES = 5e4  # pairs times candidates, from which groups pay under multiple allocation
CENTRES = 64  # of the merged network on which links are searched first


class Presolved:
    """With `segments`, the stated commodities are their average. No limit may couple several."""

    def __init__(
        self,
        stated: DesignProblem,
        counts: Counts,
        side_rows: SideRows,
        segments: Sequence[Segment] = (),
        bonus: float = 0.0,  # that every network earns
        refinements: Refinements = NO_REFINEMENTS,
    ) -> None:
        self.stated = stated
        self.is_as_stated = not segments
        self.segments = segments or [Segment.of_all(stated.commodities)]
        self.bonus = bonus
        self.refinements = refinements
        self.counts = counts
        self.side_rows = side_rows
        self.loads = LoadLimits.of(stated)
        self.scales = Scales(self)
        self.commodities = stated.commodities
        self.size = stated.size
        self.flows = stated.flows
        self.distances = stated.network.distances
        self.sites = replace(stated.sites, cost=stated.sites.cost - stated.resources.closing_cost)
        self.minimises = stated.minimises
        self.serves_all = stated.serves_all
        # A closing cost is paid in any case, and earned back by the hub.
        self.base_cost = float(stated.resources.closing_cost.sum()) - bonus
        self.two_way = stated.resources.two_way
        self.hubs_per_node = stated.resources.hubs_per_node
        self.has_direct_links = stated.resources.direct_cost is not None
        self.hub_count = counts.hubs
        self.link_count = counts.links
        self.among_candidates: Any = np.ix_(self.sites.candidates, self.sites.candidates)

    @classmethod
    def of(
        cls, problem: DesignProblem, segments: Sequence[Segment] = (), bonus: float = 0.0
    ) -> Self:
        """With the symmetry that rounding has hidden."""
        counts, legs = problem.counts, problem.commodities.legs
        collect, deliver = _matched(legs.collect, legs.deliver.T)
        transfer, _ = _matched(legs.transfer, legs.transfer.T)
        problem = problem.with_commodities(legs=Legs(collect, transfer, deliver.T.copy()))
        side_rows = SideRows.of(counts.other_rows, problem.resources)
        return cls(problem, counts, side_rows, segments, bonus)

    def refined(self, refinements: Refinements) -> "Presolved":
        given = self.stated, self.counts, self.side_rows, self.segments, self.bonus
        return Presolved(*given, refinements)

    def with_free_links(self) -> "Presolved":
        """An easier problem with the same hubs and allocations, in the same side rows."""
        links = Block.optional(np.where(self.linkable, 0.0, np.inf))
        easier = self.stated.with_resources(links=links, link_types=())
        easier = replace(easier, load_limits=tuple(easier.hub_limits))
        counts, side_rows = self.counts._replace(links=None), self.side_rows.without_links()
        return Presolved(easier, counts, side_rows, self.segments, self.bonus, self.refinements)

    # Hubs and allocations

    @cached_property
    def fewest_hubs(self) -> int:
        return hub_range.fewest_hubs(self)

    @cached_property
    def most_hubs(self) -> int:
        return hub_range.most_hubs(self)

    @property
    def least_hub_cost(self) -> float:
        """A lower bound on what the hubs cost, with those that close."""
        sites = self.sites
        may_pay = sites.allowed & ~sites.required & (sites.cost < 0)
        return self.base_cost + sites.required_cost + float(sites.cost[may_pay].sum())

    @cached_property
    def limits_allocation(self) -> bool:
        """Whether allocations are resources."""
        return self.hubs_per_node is not None and not reductions.may_use_all_hubs(self)

    @cached_property
    def allocations_in_rows(self) -> MaskMatrix:
        """By node and hub: whether a side row mentions the allocation."""
        is_mentioned = np.zeros(self.flows.shape, bool)
        is_mentioned.flat[self.side_rows.terms[Kind.ALLOCATION].resource] = True
        return is_mentioned

    @cached_property
    def is_assignment(self) -> bool:
        return self.stated.is_assignment

    @cached_property
    def groups_nodes(self) -> bool:
        """Whether the grouped relaxation is used."""
        is_large = int(np.count_nonzero(self.flows)) * len(self.sites.candidates) > MANY_ROUTES
        return (self.limits_allocation or is_large) and reductions.may_group_nodes(self)

    @cached_property
    def access(self) -> tuple[Matrix, Matrix]:
        """The unit costs of collection and of distribution, both by node and hub."""
        legs = self.commodities.route_legs
        if not reductions.may_average_access(self):
            return legs.collect, legs.deliver.T
        traffic = self.outflow + self.inflow
        sent = np.divide(self.outflow, traffic, out=np.zeros(self.size), where=traffic > 0)[:, None]
        mean = cost_of(sent, legs.collect) + cost_of(1 - sent, legs.deliver.T)
        return mean, mean

    # Links

    @cached_property
    def linkable(self) -> MaskMatrix:
        """A link that can carry nothing may still be needed to join the hubs, or by a row."""
        links = self.stated.resources.links
        linkable = np.isfinite(links.cost) & ~np.eye(self.size, dtype=bool)
        if self.two_way or self.link_count or self.side_rows.calls_for(Kind.LINK, Kind.LINK_TYPE):
            return linkable
        return linkable & (np.isfinite(self.commodities.legs.transfer) | links.required)

    @cached_property
    def levels(self) -> Levels:
        return Levels.of(self.stated, self.side_rows, self.linkable)

    @cached_property
    def transfer(self) -> Matrix:
        """The unit cost of each link at its best level. It is infinite where there can be none."""
        return self.levels.transfer.min(axis=0)

    def paths(self, hubs: Indices, *, transit: bool) -> Matrix:
        """The unit cost between these hubs, if they have every possible link."""
        transfer = self.transfer[hubs[:, None], hubs]
        return link_paths(transfer, transfer < np.inf, transit)

    @cached_property
    def counts_links(self) -> bool:
        """Whether the number of links takes a row."""
        if self.link_count is None:
            return False
        return not (self.stated.has_all_links and reductions.may_fill_up_links(self))

    @cached_property
    def chooses_links(self) -> bool:
        """Whether links are resources."""
        return not reductions.may_build_all_links(self)

    @cached_property
    def has_shortcuts(self) -> bool:
        return reductions.has_shortcuts(self, self.transfer)

    @cached_property
    def needs_transit(self) -> bool:
        """Whether routes of more than two hubs must be searched."""
        return self.commodities.transit and not reductions.may_skip_transit(self)

    @cached_property
    def may_transit(self) -> bool:
        """For costing a network: `needs_transit`, unless that takes seconds to tell."""
        is_large = len(self.sites.candidates) > MANY_CANDIDATES
        return self.commodities.transit and (is_large or self.needs_transit)

    # What couples the pairs

    @cached_property
    def priced_hub_limits(self) -> list[int]:
        """The places of those that get prices. The other is a knapsack row over allocations."""
        return [
            limit
            for limit, load in enumerate(self.loads.hub_loads)
            if not (load.is_collection and reductions.may_pack_nodes(self))
        ]

    @cached_property
    def knapsack_room(self) -> Vector | None:
        """By node: the most that the nodes of a hub there may send, if that is a knapsack row."""
        rooms = np.delete(self.loads.hub_room, self.priced_hub_limits, axis=0)
        return rooms[0] if len(rooms) else None

    @cached_property
    def collection_room(self) -> Vector | None:
        """By node: the most that a hub there can collect, if all flow must be collected."""
        counts_all = [load.counts_every_route for load in self.loads.hub_loads]
        if not self.serves_all or self.has_direct_links or not any(counts_all):
            return None
        return self.loads.hub_room[counts_all].min(axis=0)

    @cached_property
    def prices_loads(self) -> bool:
        return bool(self.priced_hub_limits) or self.loads.link_room is not None

    @cached_property
    def buys_direct_links(self) -> bool:
        """Whether they compete in rows, which makes each one a resource."""
        return self.side_rows.mentions(Kind.DIRECT)

    @cached_property
    def direct_weights(self) -> Cube:
        """By row with direct links, and by pair: the weight of the pair's direct link."""
        rows, terms = self.side_rows.with_direct_links, self.side_rows.terms[Kind.DIRECT]
        weights = np.zeros((len(rows), self.flows.size))
        weights[np.searchsorted(rows, terms.row), terms.resource] = terms.weight
        return weights.reshape(len(rows), *self.flows.shape)

    @property
    def couples_pairs(self) -> bool:
        """If not, each pair simply takes its cheapest way over a given network."""
        return self.prices_loads or self.buys_direct_links

    @property
    def is_limited(self) -> bool:
        """Whether limits make rounding hard, and the tree deep."""
        return bool(self.loads) or bool(self.side_rows)

    @property
    def follows_loads(self) -> bool:
        """Whether each pair's cheapest route tells about what the load limits will have to bear."""
        return self.hubs_per_node == 1 and self.prices_loads

    @cached_property
    def enumerates(self) -> bool:
        """Whether networks are also tried one by one, since the LP can dodge the load limits."""
        return self.prices_loads and reductions.may_enumerate(self)

    @cached_property
    def row_columns(self) -> RowColumns:
        return RowColumns.of(self.side_rows, self.levels.terms, self.size)

    # Flows

    @cached_property
    def timed(self) -> Commodities:
        """The commodities with the deadlines that the bounds heed."""
        soft = self.refinements.soft_deadlines
        return replace(self.commodities, deadlines=soft.deadlines) if soft else self.commodities

    @cached_property
    def pairs(self) -> Pairs:
        """A pair is listed once for each segment in which it has flow."""
        by_segment = map(self._pairs_of, range(len(self.segments)))
        pairs = Pairs._make(map(np.concatenate, zip(*by_segment, strict=True)))
        return pairs._replace(number=np.arange(len(pairs.number)))

    def _pairs_of(self, at: int) -> Pairs:
        segment = self.segments[at]
        commodities, direct = self.timed, self.stated.direct_unit_cost
        if self.buys_direct_links:  # then the fixed cost is the resource's
            direct = np.where(direct < segment.unserved, commodities.haulage, np.inf)
        flows = segment.flows
        by_pair = [segment.revenue, segment.unserved, direct, commodities.deadline]
        if reductions.may_mirror_pairs(self, by_pair):
            flows = np.triu(flows) + np.triu(flows.T, 1)
        ends = origin, destination = np.nonzero(flows)
        return Pairs(
            number=np.arange(len(origin)),
            segment=np.full(len(origin), at),
            origin=origin,
            destination=destination,
            flow=flows[ends],
            revenue=segment.revenue[ends],
            unserved=segment.unserved[ends],
            direct=direct[ends],
            deadline=commodities.deadline[ends],
            listed_share=np.zeros(len(origin)),
        )

    @cached_property
    def segment_tables(self) -> tuple[Cube, Cube, Cube]:
        """By segment and pair: the flow, the revenue, and all that is lost if it is turned away."""
        if len(self.segments) == 1:  # without copies
            return self.flows[None], self.commodities.revenue[None], self.commodities.unserved[None]
        return (
            np.array([segment.flows for segment in self.segments]),
            np.array([segment.revenue for segment in self.segments]),
            np.array([segment.unserved for segment in self.segments]),
        )

    @cached_property
    def flows_back(self) -> Matrix:
        """The flows by destination and origin, for kernels that go through a node's inflows."""
        return self.flows.T.copy()

    @cached_property
    def outflow(self) -> Vector:
        return self.flows.sum(axis=1)

    @cached_property
    def inflow(self) -> Vector:
        return self.flows.sum(axis=0)

    @cached_property
    def merged(self) -> Merged | None:
        """Fewer nodes that stand for all; None if the network is small enough as it is."""
        is_large = self.size > 1.5 * CENTRES and self.flows.any()
        return Merged.into(CENTRES, self.flows, self.distances) if is_large else None


def _matched(there: Matrix, back: Matrix) -> tuple[Matrix, Matrix]:
    """The lower of the two for both, if they differ only as sums in another order do."""
    if not np.allclose(there, back, rtol=1e-14, atol=0):
        return there, back
    least = np.minimum(there, back, order="C")
    return least, least
