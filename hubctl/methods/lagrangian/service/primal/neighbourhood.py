"""The designs that the search over hubs tries."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Mask, MaskMatrix, Vector
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.lagrangian.service.primal.access import Edges, PairRevenues, reconnect
from hubctl.methods.lagrangian.service.primal.routed_design import RoutedDesign, route_design
from hubctl.methods.local_search.hub_search import HubSearch
from hubctl.methods.local_search.insertion import FAR, Insertions, with_all_links
from hubctl.methods.local_search.neighbourhood import CandidateSites, Move, after
from hubctl.methods.local_search.work import CALL, WorkLimit
from hubctl.models.service.problem import ServiceProblem

# A commitment is kept by a reward for serving pairs, which doubles until it is enough.
FIRST_REWARD = 0.02
MOST_DOUBLINGS = 40
REWARD_FACTORS = 2.0, 0.5, 1.3, 0.8  # these are then tried on it, in turn

# Capacities are kept by prices, which take subgradient steps.
PRICE_STEPS = 6
FIRST_PRICE_STEP = 0.3  # as a share of a unit's revenue


class Plan(NamedTuple):
    """A design, with the reward and the prices under which its edges were chosen."""

    hubs: Indices
    links: MaskMatrix  # by two hubs
    uses: MaskMatrix  # the access edges, by node and hub
    reward: float  # for keeping the commitment, as a share of all revenue
    prices: Vector  # of each node's capacity
    routed: RoutedDesign | None = None  # None if it cannot serve what it must

    @property
    def score(self) -> float:
        return self.routed.profit if self.routed else -np.inf

    @property
    def violation(self) -> float:
        return 0.0 if self.routed else 1.0


def search_hubs(
    problem: ServiceProblem, best: Incumbent[RoutedDesign], *, effort: float, patience: float
) -> None:
    """Offer `best` the designs of a local search, which starts from the required hubs."""
    neighbourhood = ServiceNeighbourhood(problem, best, WorkLimit(best.control, effort))
    search = HubSearch(neighbourhood, problem.settings.seed)
    first = neighbourhood.first()
    search.keep(first)
    search.keep(search.descend(first))
    search.improve(patience)


class ServiceNeighbourhood:
    """Makes a design for each set of hubs that `HubSearch` asks for."""

    def __init__(
        self, problem: ServiceProblem, incumbent: Incumbent[RoutedDesign], work: WorkLimit
    ) -> None:
        self.problem = problem
        self.incumbent = incumbent
        self.work = work
        flows = problem.flows
        legs = problem.legs
        self.candidates = CandidateSites(
            sites=problem.sites,
            distances=legs.collect + legs.transfer + legs.deliver,
            traffic=flows.sum(axis=0) + flows.sum(axis=1),
            fewest_hubs=0,
            most_hubs=len(problem.sites.candidates),
        )
        self._stake = problem.stake or float(problem.sites.cost.max()) or 1.0
        self._unit_revenue = self._stake / (flows.sum() or 1.0)
        revenue = problem.revenue
        if problem.beta:  # so that the estimates count pairs that lose, too
            revenue = revenue + 2 * self._unit_revenue
        access = legs.collect, legs.deliver.T
        self._insertions = Insertions(flows[None], revenue[None], access, self._unit_revenue, work)
        self._scores: dict[bytes, float] = {}  # by set of hubs: that of its last trial

    def first(self) -> Plan:
        """A design with the required hubs alone."""
        size = self.problem.size
        nothing = Plan(
            hubs=np.zeros(0, int),
            links=np.zeros((0, 0), bool),
            uses=np.zeros((size, 0), bool),
            reward=0.0,
            prices=np.zeros(size),
        )
        return self._with_hubs(nothing, np.flatnonzero(self.problem.sites.required))

    def estimates(self, point: Plan, old: int, candidates: Indices) -> Vector:
        """The cost with each candidate in place of `old`, if edges and served nodes were free."""
        hubs = point.hubs[point.hubs != old]
        transfers = with_all_links(self.problem.legs.transfer, hubs, candidates)
        between, there, back = (np.minimum(each, FAR * self._unit_revenue) for each in transfers)
        costs = self._insertions.costs(hubs, candidates, (between, there, back))
        self.work.left -= 15 * CALL
        return costs + np.append(self.problem.sites.cost[candidates], 0)

    def effort(self, hubs: int) -> float:
        """The effort of the estimate for one candidate, beside so many hubs."""
        return self._insertions.effort(hubs)

    def trial(self, point: Plan, moves: list[Move], enough: float | None) -> Plan | None:
        """The design after these moves; None if its hubs did not score `enough` the last time."""
        hubs = after(point.hubs, moves)
        if enough is not None and self._scores.get(hubs.tobytes(), np.inf) <= enough:
            return None
        plan = self._with_hubs(point, hubs)
        self._scores[hubs.tobytes()] = plan.score
        return plan

    def completed(self, point: Plan, *, exactly: bool) -> Plan:
        """The design with its hub edges searched, and then its reward or its prices."""
        point = self._with_best_links(point, reconnects=exactly)
        if self.problem.beta:
            point = self._with_best_reward(point)
        point = self._with_best_prices(point, steps=3 * PRICE_STEPS)
        self.offer(point)
        return point

    def offer(self, point: Plan) -> None:
        """Offer a design to the incumbent, if it serves what it must."""
        if point.routed:
            self.incumbent.offer(point.score, point.routed)

    def _with_hubs(self, parent: Plan, hubs: Indices) -> Plan:
        """A design for these hubs, which starts from the edges of its parent.

        New hubs get every hub edge.
        """
        is_same = parent.hubs[:, None] == hubs  # by old hub and new hub
        was_dropped = is_same.T @ ~parent.links @ is_same
        links = ~was_dropped & (self.problem.link_cost[hubs[:, None], hubs] < np.inf)
        np.fill_diagonal(links, True)
        uses = parent.uses @ is_same
        if len(hubs):
            self._attach_nodes(uses, hubs, is_new=~is_same.any(axis=0))
        plan = Plan(hubs=hubs, links=links, uses=uses, reward=parent.reward, prices=parent.prices)
        return self._with_best_prices(self._reconnected(plan), steps=PRICE_STEPS)

    def _attach_nodes(self, uses: MaskMatrix, hubs: Indices, is_new: Mask) -> None:
        """In place, give a node an edge to its nearest hub, if it has none or that hub is new."""
        problem = self.problem
        is_available = problem.access_cost[:, hubs] < np.inf
        distances = np.where(is_available, self.candidates.distances[:, hubs], np.inf)
        nearest = distances.argmin(axis=1)
        gets_edge = ~uses.any(axis=1) | is_new[nearest]
        uses[gets_edge, nearest[gets_edge]] = True
        uses &= is_available & (problem.served_cost < np.inf)[:, None]
        uses[hubs, np.arange(len(hubs))] = True

    def _with_best_links(self, plan: Plan, *, reconnects: bool) -> Plan:
        """The design after trying to build or drop each hub edge that has a cost, once."""
        costs = self.problem.link_cost[plan.hubs[:, None], plan.hubs]
        is_choice = (costs > 0) & (costs < np.inf)
        for k, l in np.argwhere(np.triu(is_choice, 1)):
            if self.work.is_spent:
                break
            links = plan.links.copy()
            links[k, l] = links[l, k] = not links[k, l]
            other = plan._replace(links=links)
            other = self._reconnected(other) if reconnects else self._routed(other)
            if other.score > plan.score:
                plan = other
        return plan

    def _with_best_reward(self, plan: Plan) -> Plan:
        """The design after applying each factor to its reward, for as long as that pays."""
        for factor in REWARD_FACTORS:
            while not self.work.is_spent:
                other = self._reconnected(plan._replace(reward=plan.reward * factor))
                if other.score <= plan.score:
                    break
                plan = other
        return plan

    def _with_best_prices(self, plan: Plan, steps: int) -> Plan:
        """The best design on the way of so many subgradient steps on the capacity prices."""
        if self.problem.capacity is None:
            return plan
        best = plan
        for done in range(steps):
            if not plan.routed or self.work.is_spent:
                break
            step_size = FIRST_PRICE_STEP * self._unit_revenue / (1 + done)
            prices = (plan.prices + step_size * plan.routed.excess).clip(0)
            plan = self._reconnected(plan._replace(uses=best.uses, prices=prices))
            if plan.score > best.score:
                best = plan
        return best

    def _reconnected(self, plan: Plan) -> Plan:
        """The design with its access edges searched, at as much reward as the commitment takes."""
        problem = self.problem
        edges = self._edges(plan)
        effort_per_pair = 6 + len(plan.hubs) * (2 + 2 * len(problem.demand_levels))
        reward_can_help = problem.beta and len(plan.hubs)
        reward = plan.reward
        for _ in range(MOST_DOUBLINGS):
            uses = plan.uses.copy()
            sweeps = reconnect(self._revenues(reward), edges, uses)
            self.work.left -= sweeps * problem.flows.size * effort_per_pair
            found = self._routed(plan._replace(uses=uses, reward=reward))
            if found.routed or not reward_can_help or self.work.control.expired:
                break
            reward = 2 * reward if reward else FIRST_REWARD
        return found

    def _routed(self, plan: Plan) -> Plan:
        """The design as it is, with its routes and its profit."""
        problem = self.problem
        self.work.left -= 30 * CALL + problem.flows.size * (50 + 15 * len(problem.demand_levels))
        return plan._replace(routed=route_design(problem, self._edges(plan), plan.uses))

    def _revenues(self, reward: float) -> PairRevenues:
        problem = self.problem
        return PairRevenues(
            flows=problem.flows,
            revenue=problem.revenue,
            reward=problem.commitment * (reward * self._stake),
            demand_levels=problem.demand_levels,
            price_levels=problem.price_levels,
            unserved_loss=FAR * self._stake if problem.serves_active_pairs else 0.0,
        )

    def _edges(self, plan: Plan) -> Edges:
        """The costs of a design's edges, with the capacity prices added to its legs."""
        problem = self.problem
        legs = problem.legs
        hubs = plan.hubs
        # A hub is not a served node, and needs no edge to itself.
        access_cost = problem.access_cost.take(hubs, axis=1)
        access_cost[hubs, np.arange(len(hubs))] = 0.0
        served_cost = problem.served_cost.copy()
        served_cost[hubs] = 0.0
        end_prices = plan.prices[:, None].copy()
        end_prices[hubs] = 0.0
        # A hub's price is paid on the leg that enters it.
        hub_prices = plan.prices[hubs]
        transfer = legs.transfer[hubs[:, None], hubs] + hub_prices - np.diag(hub_prices)
        transfer[~plan.links] = np.inf
        return Edges(
            hubs=hubs,
            transfer=transfer,
            collect=legs.collect.take(hubs, axis=1) + end_prices + hub_prices,
            deliver=legs.deliver.T.take(hubs, axis=1) + end_prices,
            access_cost=access_cost,
            served_cost=served_cost,
        )
