"""Phase I: what a set of open hubs earns, at which prices, and with which flows."""

import numpy as np
from scipy import sparse

from hubctl.core.arrays import Indices, Vector
from hubctl.core.clock import check_clock
from hubctl.core.control import Control
from hubctl.methods.common.threads import map_in_threads
from hubctl.methods.transportation import transport
from hubctl.methods.transportation.many_hubs import ManyHubs
from hubctl.methods.transportation.priced import Mix, Priced, Shipments
from hubctl.methods.transportation.pricing import Batch, BatchResults, Goal, find_prices
from hubctl.methods.transportation.transport import DemandScenario, HubLegs
from hubctl.models.capacity.sample import Sample

ACCURACY = 2e-10  # of the earnings
IMPATIENT = 1e9  # a leniency that stops as soon as the score is known to be under its cutoff
EXACT = Goal(accuracy=ACCURACY, leniency=IMPATIENT)
ROUGH = Goal(accuracy=1e-5, leniency=IMPATIENT)
MANY_HUBS = 28  # beyond these, cutting planes take too many trials
TRIALS = 300  # at most, for each dual
RESTARTS = 6
CALL_WORK = 1_500_000_000  # commodities times hubs times trials between two looks at the clock
BATCH_SIZE = 25  # the most scenarios in one call of a kernel
BATCH_WORK = 1_000_000  # the most commodities times hubs in one call
UNLIMITED = Control()


def demand_of(sample: Sample, scenario: int, largest_flow: float = np.inf) -> DemandScenario:
    """One of a sample's demand scenarios, with its flows cut down to `largest_flow`."""
    flows = sample.flows[scenario]
    if largest_flow < np.inf and flows.max() > largest_flow:
        flows = np.minimum(flows, largest_flow)
        risk_order = sample.risk_order_of(flows)
    else:
        risk_order = sample.risk_order(scenario)
    return DemandScenario(
        flows=flows,
        shares=sample.problem.shares,
        revenues=sample.revenues,
        targets=sample.targets[scenario],
        deviation=sample.deviation,
        risk_order=risk_order,
        budget=sample.budget,
    )


def even_duals(sample: Sample, prices: Vector) -> Vector:
    """The duals that have these prices, and the same weight on every revenue scenario."""
    scenarios = len(sample.revenues)
    return np.concatenate([np.full(scenarios, 1 / scenarios), prices])


class OpenHubs:
    """A set of open hubs, which can be priced for each demand scenario of a sample."""

    def __init__(self, sample: Sample, hubs: Indices, control: Control = UNLIMITED) -> None:
        self.sample = sample
        self.hubs = hubs
        self.control = control
        legs = sample.problem.legs
        self.legs = HubLegs(
            collect=np.ascontiguousarray(legs.collect[:, hubs]),
            transfer=legs.transfer[hubs[:, None], hubs],
            deliver=legs.deliver[hubs],
        )
        self.capacity = sample.capacity[hubs]

        scenarios, classes, commodities = sample.revenues.shape
        has_certain_revenue = scenarios == 1 and not sample.budget
        self._has_many_hubs = len(hubs) > MANY_HUBS and has_certain_revenue
        self._trial_work = commodities * (len(hubs) + scenarios * classes) + 10 * len(hubs) ** 3
        # Demand far beyond all the capacity changes no price, and would only cost precision.
        shares = sample.problem.shares
        self._largest_flow = 10 * self.capacity.sum() / shares[shares > 0].min() or np.inf

    def price(
        self,
        scenario: int = 0,
        start: Vector | None = None,
        goal: Goal = EXACT,
        cutoff: float = -np.inf,
    ) -> Priced:
        """Price one scenario. `start` is a guess of the duals; under the cutoff it stays rough."""
        if start is None:
            start = even_duals(self.sample, np.zeros(len(self.hubs)))
        return self._price_batch([scenario], start, goal, np.array([cutoff]))[0]

    def price_some(
        self, scenarios: list[int], start: Vector, goal: Goal, cutoffs: Vector
    ) -> list[Priced]:
        """Price scenarios, each with its cutoff. They share a start, so threads change nothing."""
        affordable = max(BATCH_WORK // self._trial_work, 1)
        size = 1 if self._has_many_hubs else min(affordable, BATCH_SIZE)

        def price_part(part: slice) -> list[Priced]:
            return self._price_batch(scenarios[part], start, goal, cutoffs[part])

        parts = [slice(at, at + size) for at in range(0, len(scenarios), size)]
        done = map_in_threads(price_part, parts, self.control.threads)
        return [priced for part in done for priced in part]

    def estimate(self, start: Vector, cutoff: float) -> tuple[float, Vector]:
        """For heuristics: a close upper bound on the first scenario's score, and its prices."""
        if self._has_many_hubs:
            return self._many_hubs(self._demand(0)).estimate(start[1:], cutoff)
        priced = self.price(0, start, ROUGH, cutoff)
        return priced.upper, priced.prices

    def routes(self, prices: Vector) -> tuple[Vector, Indices]:
        """Each commodity's least unit cost with these prices, and the route that has it."""
        cost = np.empty(self.sample.commodity_count)
        route = np.empty(self.sample.commodity_count, np.int64)
        transport.cheapest_routes(self.legs, prices, cost, route)
        return cost, route

    def unit_costs(self, prices: Vector) -> Vector:
        """Each commodity's least unit cost with these prices."""
        cost, _ = self.routes(prices)
        return cost

    def routed(self, priced: Priced, scenario: int = 0) -> sparse.csr_array:
        """The flows behind a scenario's lower bound, by item and route."""
        if not isinstance(priced.flows, Mix):
            return priced.flows
        demand = self._demand(scenario)
        shape = (demand.revenues[0].size, len(self.hubs) ** 2 + 1)
        total = sparse.csr_array(shape)
        for weight, duals in zip(priced.flows.weights, priced.flows.duals, strict=True):
            if weight > 0:
                served, route = self._best_routing(demand, duals)
                one_for_each_item = np.arange(len(served) + 1)
                total += sparse.csr_array((weight * served, route, one_for_each_item), shape=shape)
        total.eliminate_zeros()
        return total

    def shipments(self, routed: sparse.csr_array) -> Shipments:
        """The flows of `routed` as a table."""
        flows = routed.tocoo()
        demand_class, commodity = np.divmod(flows.row, self.sample.commodity_count)
        first, last = np.divmod(flows.col, max(len(self.hubs), 1))
        return Shipments(
            demand_class=demand_class,
            commodity=commodity,
            first=self.hubs[first],
            last=self.hubs[last],
            amount=flows.data,
        )

    def _demand(self, scenario: int) -> DemandScenario:
        return demand_of(self.sample, scenario, self._largest_flow)

    def _many_hubs(self, demand: DemandScenario) -> ManyHubs:
        return ManyHubs(self.legs, self.capacity, demand, self.control)

    def _best_routing(self, demand: DemandScenario, duals: Vector) -> tuple[Vector, Indices]:
        """Each item's served flow and its route, if capacity has these prices and no limit."""
        scenarios = len(demand.targets)
        revenue = transport.blend(demand.revenues, duals[:scenarios])
        cost, route = self.routes(duals[scenarios:])
        served = np.empty_like(revenue)
        transport.serve(demand, revenue, cost[None], served)
        return served.ravel(), np.tile(route, len(served))

    def _price_batch(
        self, scenarios: list[int], start: Vector, goal: Goal, cutoffs: Vector
    ) -> list[Priced]:
        if not self.capacity.any():
            return [self._idle(scenario) for scenario in scenarios]
        demands = [self._demand(scenario) for scenario in scenarios]
        if self._has_many_hubs:  # then a batch has one scenario
            priced = self._many_hubs(demands[0]).price(start[1:], goal.accuracy, cutoffs[0])
            if priced is not None:
                return [priced]
        return self._by_cutting_planes(demands, start, goal, cutoffs)

    def _idle(self, scenario: int) -> Priced:
        """The result without capacity: nothing is served, as prices above every revenue confirm."""
        sample = self.sample
        targets = sample.targets[scenario]
        price = sample.revenues.max(initial=0) if len(self.hubs) else 0.0
        return Priced(
            lower=-targets.max(),
            upper=-targets.max(),
            weights=np.eye(len(targets))[targets.argmax()],
            prices=np.full(len(self.hubs), price),
            served=np.zeros(len(sample.problem.shares)),
            earnings=np.zeros(len(targets)),
            flows=Mix(weights=np.zeros(0), duals=np.zeros((0, 0))),
        )

    def _by_cutting_planes(
        self,
        demands: list[DemandScenario],
        start: Vector,
        goal: Goal,
        cutoffs: Vector,
        attempt: int = 0,
    ) -> list[Priced]:
        """Price a batch. A search that runs out of trials or precision restarts from its duals."""
        check_clock(self.control)
        batch = Batch(
            flows=np.array([demand.flows for demand in demands]),
            targets=np.array([demand.targets for demand in demands]),
            risk_orders=np.array([demand.risk_order for demand in demands]),
            cutoffs=cutoffs,
        )
        affordable = max(CALL_WORK // self._trial_work, 10) * 2**attempt
        trials = min(TRIALS * (len(start) + 1), affordable)
        results = self._new_results(len(demands), start)
        find_prices(self.legs, self.capacity, demands[0], batch, goal, trials, results)
        priced = [_read(results, at) for at in range(len(demands))]
        if attempt == RESTARTS:
            return priced

        under_cutoff = cutoffs - results.upper
        tolerance = np.maximum(goal.accuracy * results.gross, goal.leniency * under_cutoff)
        for at in np.flatnonzero(results.upper - results.lower > tolerance):
            priced[at] = self._by_cutting_planes(
                [demands[at]], results.duals[at], goal, cutoffs[at : at + 1], attempt + 1
            )[0]
        return priced

    def _new_results(self, rows: int, start: Vector) -> BatchResults:
        scenarios, classes, _ = self.sample.revenues.shape
        dual_count = len(start)
        return BatchResults(
            lower=np.zeros(rows),
            upper=np.zeros(rows),
            gross=np.zeros(rows),
            duals=np.full((rows, dual_count), start),
            served=np.zeros((rows, classes)),
            earnings=np.zeros((rows, scenarios)),
            mix=np.zeros((rows, dual_count + 1)),
            mixed_duals=np.zeros((rows, dual_count + 1, dual_count)),
        )


def _read(results: BatchResults, at: int) -> Priced:
    scenarios = results.earnings.shape[1]
    upper = results.upper.item(at)
    return Priced(
        lower=min(results.lower.item(at), upper),
        upper=upper,
        weights=results.duals[at, :scenarios],
        prices=results.duals[at, scenarios:],
        served=results.served[at],
        earnings=results.earnings[at],
        flows=Mix(results.mix[at], results.mixed_duals[at]),
    )


def price_each(opened: OpenHubs, start: Vector | None = None) -> list[Priced]:
    """Price every demand scenario, from the duals of the mean demand unless a start is given."""
    sample = opened.sample
    if len(sample) == 1:
        return [opened.price(0, start)]
    if start is None:
        start = OpenHubs(sample.mean, opened.hubs, opened.control).price().duals
    no_cutoffs = np.full(len(sample), -np.inf)
    return opened.price_some(list(range(len(sample))), start, EXACT, no_cutoffs)
