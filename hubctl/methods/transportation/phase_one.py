"""Phase I: what a set of open hubs earns, at which prices, and with which flows."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from hubctl.core.arrays import Indices, Matrix, Vector
from hubctl.core.clock import check_clock
from hubctl.core.control import Control
from hubctl.methods.common.threads import map_in_threads
from hubctl.methods.transportation import transport
from hubctl.methods.transportation.many_hubs import ManyHubs
from hubctl.methods.transportation.pricing import Goal, Results, Scenarios, find_prices
from hubctl.methods.transportation.transport import Demand, HubLegs
from hubctl.models.capacity.sample import Sample

ACCURACY = 2e-10  # of the earnings
ROUGH_ACCURACY = 1e-5
IMPATIENT = 1e9  # a leniency that stops as soon as the score is known to be under its cutoff
EXACT = Goal(ACCURACY, IMPATIENT)
MANY_HUBS = 28  # beyond these, cutting planes take too many trials
TRIALS = 300  # at most, for each dual
RESTARTS = 6
CALL_WORK = 1_500_000_000  # commodities times hubs times trials between two looks at the clock
BATCH = 25  # the most scenarios in one call of a kernel,
BATCH_WORK = 1_000_000  # and the most commodities times hubs
UNLIMITED = Control()


class Mix(NamedTuple):
    """Flows that are a weighted sum of the best routings at several values of the duals."""

    weights: Vector
    duals: Matrix


class Priced(NamedTuple):
    """One demand scenario's score lies between `lower`, which `flows` earn, and `upper`."""

    lower: float
    upper: float
    weights: Vector  # of the revenue scenarios
    prices: Vector  # of the open hubs' capacity
    served: Vector  # by class
    earnings: Vector  # by revenue scenario
    flows: Mix | sparse.csr_array  # see OpenHubs.routed

    @property
    def duals(self) -> Vector:
        return np.concatenate([self.weights, self.prices])


class Shipments(NamedTuple):
    demand_class: Indices
    commodity: Indices
    first: Indices
    last: Indices
    amount: Vector


def demand_of(sample: Sample, scenario: int, most: float = np.inf) -> Demand:
    """With no flow above `most`."""
    flows = sample.flows[scenario]
    if most < np.inf and flows.max() > most:
        flows = np.minimum(flows, most)
        exposure = sample.risk_order_of(flows)
    else:
        exposure = sample.risk_order(scenario)
    revenues, targets, shares = sample.revenues, sample.targets[scenario], sample.problem.shares
    return Demand(flows, shares, revenues, targets, sample.deviation, exposure, sample.budget)


class OpenHubs:
    def __init__(self, sample: Sample, hubs: Indices, control: Control = UNLIMITED) -> None:
        legs, shares = sample.problem.legs, sample.problem.shares
        self.sample = sample
        self.hubs = hubs
        self.control = control
        self.legs = HubLegs(
            np.ascontiguousarray(legs.collect[:, hubs]),
            legs.transfer[hubs[:, None], hubs],
            legs.deliver[hubs],
        )
        self.capacity = sample.capacity[hubs]
        self._is_many = len(hubs) > MANY_HUBS and len(sample.revenues) == 1 and not sample.budget
        self._work = (
            sample.flows.shape[1] * (len(hubs) + sample.revenues[:, :, 0].size)
            + 10 * len(hubs) ** 3
        )
        # Demand far beyond all the capacity changes no price, and would only cost precision.
        self._most = 10 * self.capacity.sum() / shares[shares > 0].min() or np.inf

    def price(
        self,
        scenario: int = 0,
        start: Vector | None = None,
        goal: Goal = EXACT,
        cutoff: float = -np.inf,
    ) -> Priced:
        """`start` is a guess of the duals. Under the cutoff the bounds stay rough."""
        count = len(self.sample.revenues)
        if start is None:
            start = np.concatenate([np.full(count, 1 / count), np.zeros(len(self.hubs))])
        return self._price_together([scenario], start, goal, np.array([cutoff]))[0]

    def price_some(
        self, scenarios: list[int], start: Vector, goal: Goal, cutoffs: Vector
    ) -> list[Priced]:
        """Each with a cutoff of its own. All have one start, so threads change no result."""
        size = 1 if self._is_many else min(max(BATCH_WORK // self._work, 1), BATCH)

        def price_part(part: slice) -> list[Priced]:
            return self._price_together(scenarios[part], start, goal, cutoffs[part])

        parts = [slice(at, at + size) for at in range(0, len(scenarios), size)]
        done = map_in_threads(price_part, parts, self.control.threads)
        return [priced for part in done for priced in part]

    def estimate(self, start: Vector, cutoff: float) -> tuple[float, Vector]:
        """For heuristics: a close upper bound on the first scenario's score, and its prices."""
        if self._is_many:
            return ManyHubs(self.legs, self.capacity, self._demand(0), self.control).estimate(
                start[1:], cutoff
            )
        priced = self.price(0, start, Goal(ROUGH_ACCURACY, IMPATIENT), cutoff)
        return priced.upper, priced.prices

    def routes(self, prices: Vector) -> tuple[Vector, Indices]:
        """By commodity: the least unit cost with these prices, and the route that has it."""
        count = self.sample.flows.shape[1]
        cost, route = np.empty(count), np.empty(count, np.int64)
        transport.cheapest_routes(self.legs, prices, cost, route)
        return cost, route

    def routed(self, priced: Priced, scenario: int = 0) -> sparse.csr_array:
        """The flow by class of commodity and route."""
        if not isinstance(priced.flows, Mix):
            return priced.flows
        demand, count = self._demand(scenario), len(priced.weights)
        served = np.empty_like(demand.revenues[0])
        total = sparse.csr_array((served.size, len(self.hubs) ** 2 + 1))
        weights, mixed = priced.flows
        for weight, duals in zip(weights[weights > 0], mixed[weights > 0], strict=True):
            cost, route = self.routes(duals[count:])
            revenue = transport.blend(demand.revenues, duals[:count])
            transport.serve(demand, revenue, cost[None], served)
            rows = np.arange(served.size + 1)
            entries = weight * served.ravel(), np.tile(route, len(served)), rows
            total += sparse.csr_array(entries, shape=total.shape)
        total.eliminate_zeros()
        return total

    def shipments(self, routed: sparse.csr_array) -> Shipments:
        flows = routed.tocoo()
        first, last = np.divmod(flows.col, max(len(self.hubs), 1))
        demand_class, commodity = np.divmod(flows.row, self.sample.flows.shape[1])
        return Shipments(demand_class, commodity, self.hubs[first], self.hubs[last], flows.data)

    def _demand(self, scenario: int) -> Demand:
        return demand_of(self.sample, scenario, self._most)

    def _price_together(
        self, scenarios: list[int], start: Vector, goal: Goal, cutoffs: Vector
    ) -> list[Priced]:
        if not self.capacity.any():
            return [_idle(self.sample, scenario, len(self.hubs)) for scenario in scenarios]
        demands = [self._demand(scenario) for scenario in scenarios]
        if self._is_many:
            many = ManyHubs(self.legs, self.capacity, demands[0], self.control)
            if found := many.price(start[1:], goal.accuracy, cutoffs[0]):
                lower, upper, prices, flows = found
                served = flows.sum(axis=1).reshape(len(demands[0].shares), -1).sum(axis=1)
                earnings = lower + demands[0].targets
                return [Priced(lower, upper, np.ones(1), prices, served, earnings, flows)]
        return self._by_cutting_planes(demands, start, goal, cutoffs)

    def _by_cutting_planes(
        self, demands: list[Demand], start: Vector, goal: Goal, cutoffs: Vector, attempt: int = 0
    ) -> list[Priced]:
        """A search that runs out of trials or of precision starts again from its best duals."""
        check_clock(self.control)
        results = self._new_results(len(demands))
        results.duals[:] = start
        flows, _, _, targets, _, exposures, _ = zip(*demands, strict=True)
        scenarios = Scenarios(np.array(flows), np.array(targets), np.array(exposures), cutoffs)
        trials = min(TRIALS * (len(start) + 1), max(CALL_WORK // self._work, 10) * 2**attempt)
        find_prices(self.legs, self.capacity, demands[0], scenarios, goal, trials, results)
        priced = [_read(results, at) for at in range(len(demands))]
        lower, upper, gross = results.bounds.T
        enough = np.maximum(goal.accuracy * gross, goal.leniency * (cutoffs - upper))
        for at in np.flatnonzero(upper - lower > enough) if attempt < RESTARTS else ():
            again = [demands[at]], results.duals[at], goal, cutoffs[at : at + 1], attempt + 1
            (priced[at],) = self._by_cutting_planes(*again)
        return priced

    def _new_results(self, rows: int) -> Results:
        scenarios, classes, _ = self.sample.revenues.shape
        duals = scenarios + len(self.hubs)
        return Results(
            bounds=np.zeros((rows, 3)),
            duals=np.zeros((rows, duals)),
            served=np.zeros((rows, classes)),
            earnings=np.zeros((rows, scenarios)),
            mix=np.zeros((rows, duals + 1)),
            mixed_duals=np.zeros((rows, duals + 1, duals)),
        )


def _idle(sample: Sample, scenario: int, hubs: int) -> Priced:
    """Without any capacity nothing is served, as prices above every revenue confirm."""
    targets = sample.targets[scenario]
    count, score = len(targets), -targets.max()
    weights, nothing = np.eye(count)[targets.argmax()], Mix(np.zeros(0), np.zeros((0, 0)))
    served, earnings = np.zeros(len(sample.problem.shares)), np.zeros(count)
    prices = np.full(hubs, sample.revenues.max(initial=0) if hubs else 0.0)
    return Priced(score, score, weights, prices, served, earnings, nothing)


def _read(results: Results, at: int) -> Priced:
    lower, upper, _ = results.bounds[at].tolist()
    duals, count = results.duals[at], results.earnings.shape[1]
    flows = Mix(results.mix[at], results.mixed_duals[at])
    served, earnings = results.served[at], results.earnings[at]
    return Priced(min(lower, upper), upper, duals[:count], duals[count:], served, earnings, flows)


def price_each(opened: OpenHubs, start: Vector | None = None) -> list[Priced]:
    """Every scenario, from the prices of the mean demand unless a start is given."""
    sample = opened.sample
    if len(sample) == 1:
        return [opened.price(0, start)]
    if start is None:
        start = OpenHubs(sample.mean, opened.hubs, opened.control).price().duals
    return opened.price_some(list(range(len(sample))), start, EXACT, np.full(len(sample), -np.inf))
