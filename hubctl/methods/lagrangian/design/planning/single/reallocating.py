"""A plan's single allocation, searched again under the case's own costs and limits."""

from itertools import pairwise

import numpy as np

from hubctl.core.arrays import Indices, Matrix
from hubctl.methods.lagrangian.design.evaluation.plan import Plan
from hubctl.methods.lagrangian.design.evaluation.solutions import solution_of
from hubctl.methods.lagrangian.design.planning.rationing import fixed_cost_without_sizes
from hubctl.methods.lagrangian.design.planning.single.annealing import (
    NO_PARTNER,
    Moves,
    Rooms,
    Timing,
    Traffic,
    anneal,
)
from hubctl.methods.lagrangian.design.planning.unit_costs import (
    access_vehicle_costs,
    full_vehicle_rates,
    with_full_vehicles,
)
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.models.common.planning import LegKind
from hubctl.models.common.sites import cost_of
from hubctl.models.design.parts.load_limits import HubLimit, HubMinimum, LateLimit, SizeLimit
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.routes import hub_paths
from hubctl.models.design.solution import DesignSolution

MOVES_PER_NODE = 600
MOST_WORK = 3e7  # moves times nodes times scenarios
NEAR = 0.45  # the chance that a move takes a node to its cheapest hub, or else to the next
SWAPS = 0.7  # the share of the moves that have a partner
# Temperatures, as shares of a typical node's cost
HOTTEST = 0.05
COLDEST = 0.004
# For a unit over a limit, in typical unit costs. They rise, so that a hub first tries to shed load.
PENALTIES = 0.05, 0.1, 0.2, 0.5, 3.0, 100.0
FAR = 1e6  # in place of an infinite cost, likewise


def gains_by_annealing(problem: DesignProblem, relaxation: Presolved) -> bool:
    """Whether the relaxation misjudges single allocations, which no row ties down."""
    has_steps = problem.fleet or problem.load_limits or problem.commodities.deadlines
    is_free = not relaxation.side_rows.mentions(Kind.ALLOCATION)
    return problem.is_assignment and bool(has_steps) and is_free


class Reallocator:
    def __init__(self, problem: DesignProblem, relaxation: Presolved) -> None:
        self.problem = problem
        self.relaxation = relaxation
        self._random = np.random.default_rng(problem.settings.seed)
        self._flows = np.array([certain.flows for certain in problem.by_scenario])
        self._by_unit = [with_full_vehicles(certain) for certain in problem.by_scenario]
        self._far = FAR * relaxation.scales.unit_cost
        self._access = access_vehicle_costs(problem, problem.probabilities)
        for certain, probability in zip(problem.by_scenario, problem.probabilities, strict=True):
            flows, legs = probability * certain.flows, certain.commodities.route_legs
            self._access += cost_of(flows.sum(axis=1)[:, None], legs.collect)
            self._access += cost_of(flows.sum(axis=0)[:, None], legs.deliver.T)

    def improved(self, plan: Plan) -> Plan:
        """The plan with a new allocation, and with what that is likely to earn as its score."""
        hubs = plan.hubs
        network = solution_of(self.relaxation, plan._replace(shipments=[]))
        if not (traffic := self._traffic(hubs, network)):
            return plan
        hub_of, cost = plan.uses.argmax(axis=1), 0.0
        moves = self._moves(hubs, traffic.access, abs(plan.score))
        rooms, timing = self._rooms(hubs), self._timing(hubs, traffic)
        stages = zip(*(np.array_split(column, len(PENALTIES)) for column in moves), strict=True)
        for penalty, stage in zip(PENALTIES, stages, strict=True):
            priced = rooms._replace(penalty=penalty * rooms.penalty)
            hub_of, cost = anneal(traffic, priced, timing, Moves(*stage), hub_of)
        score = -cost - fixed_cost_without_sizes(self.problem, network)
        uses = hub_of[:, None] == np.arange(len(hubs))
        return plan._replace(score=score, uses=uses, shipments=None)

    def _traffic(self, hubs: Indices, network: DesignSolution) -> Traffic | None:
        """None if no node has a choice, or if some hubs have no path between them."""
        problem, among = self.problem, np.ix_(hubs, hubs)
        transfer = network.transfer_costs(self.relaxation.stated)
        arcs, transit = network.arcs(problem), problem.commodities.transit
        ways = hub_paths(transfer, network.hubs, arcs, transit=transit)
        if not 1 < len(hubs) < problem.size or len(ways) < len(hubs) ** 2:
            return None
        hops = [(*ends, *link) for ends, (_, path) in ways.items() for link in pairwise(path)]
        by_link = [network.transfer_costs(certain)[among] for certain in self._by_unit]
        running_empty = [_cost_of_running_empty(certain)[among] for certain in problem.by_scenario]
        return Traffic(
            flows=self._flows,
            probability=np.array(problem.probabilities, float),
            access=np.minimum(self._access.take(hubs, axis=1), self._far * self._flows.sum()),
            hops=np.searchsorted(hubs, hops),
            transfer=np.minimum(by_link, self._far),
            running_empty=np.minimum(running_empty, self._far),
        )

    def _moves(self, hubs: Indices, access: Matrix, cost: float) -> Moves:
        random, size = self._random, self.problem.size
        count = int(min(MOVES_PER_NODE * size, MOST_WORK / self._flows[:, 0].size))
        spokes = np.setdiff1d(np.arange(size), hubs)
        nodes = random.choice(spokes, count)
        ranks = (random.geometric(NEAR, count) - 1) % len(hubs)
        # A partner is one of the spokes near the node, as those share its likely hubs.
        by_distance = spokes[np.argsort(self.problem.network.distances[:, spokes])]
        nearness = random.geometric(min(len(hubs) / len(spokes), 1), count) % len(spokes)
        partners = by_distance[nodes, nearness]
        temperatures = cost / size * np.geomspace(HOTTEST, COLDEST, count)
        return Moves(
            node=nodes,
            hub=np.argsort(access)[nodes, ranks],
            partner=np.where(random.random(count) < SWAPS, partners, NO_PARTNER),
            tolerance=temperatures * random.exponential(size=count),
        )

    def _rooms(self, hubs: Indices) -> Rooms:
        """A fixed capacity is a family whose steps are all alike."""
        problem, sizes = self.problem, self.problem.resources.hub_sizes
        limits: list[SizeLimit | HubLimit] = [*problem.limits(SizeLimit), *problem.hub_limits]
        room, cost = np.zeros((2, len(limits), len(hubs), max(len(sizes), 1)))
        for family, limit in enumerate(limits):
            if isinstance(limit, SizeLimit):
                room[family] = limit.room
                cost[family] = np.transpose([size.cost[hubs] for size in sizes])
            else:
                room[family] = limit.room[hubs, None]
        of_links = np.full((len(hubs), len(hubs)), np.inf)
        for link_limit in problem.link_limits:
            np.minimum(of_links, link_limit.room[np.ix_(hubs, hubs)], out=of_links)
        least = max((limit.least for limit in problem.limits(HubMinimum)), default=0)
        return Rooms(
            weights=np.array([limit.load for limit in limits], float).reshape(-1, 3),
            room=room,
            cost=cost,
            least_collected=float(least),
            of_links=of_links,
            penalty=self.relaxation.scales.unit_cost,
        )

    def _timing(self, hubs: Indices, traffic: Traffic) -> Timing:
        """A share on time for each origin counts as one for all together."""
        commodities = self.problem.commodities
        times, deadlines = commodities.time_legs, commodities.deadlines
        first, last, start, end = traffic.hops.T
        paths = np.zeros((len(hubs), len(hubs)))
        np.add.at(paths, (first, last), times.transfer[hubs[start], hubs[end]])
        share = min((limit.share for limit in self.problem.limits(LateLimit)), default=1.0)
        are_hard = deadlines is None or deadlines.are_hard
        return Timing(
            collect=times.collect.take(hubs, axis=1),
            deliver=np.ascontiguousarray(times.deliver[hubs].T),
            paths=paths,
            deadline=np.ascontiguousarray(commodities.deadline if deadlines else np.zeros((0, 0))),
            late_cost=0.0 if deadlines is None or are_hard else float(deadlines.late_cost),
            most_late=(0.0 if are_hard else share) * self._flows.sum(axis=(1, 2)),
        )


def _cost_of_running_empty(problem: DesignProblem) -> Matrix:
    if problem.fleet and problem.fleet.round_trips:
        return full_vehicle_rates(problem.fleet, LegKind.LINK)
    return np.zeros_like(problem.flows)
