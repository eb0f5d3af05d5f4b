"""Annealing and the rules for late pairs, against the verifier and plain listing."""

from itertools import product

import numpy as np
import pytest

from hubctl.api.running import single_case
from hubctl.core.control import Control
from hubctl.core.errors import VerificationError
from hubctl.methods.lagrangian.design.evaluation.hub_set import HubSet
from hubctl.methods.lagrangian.design.evaluation.solutions import solution_of
from hubctl.methods.lagrangian.design.planning.operating import operated
from hubctl.methods.lagrangian.design.planning.single.reallocating import Reallocator
from hubctl.methods.lagrangian.design.planning.tuning import Tuning
from hubctl.methods.lagrangian.design.primal.allocation import allocate
from hubctl.methods.local_search.work import WorkLimit
from hubctl.models.design.verify import audit
from tests.support import random_network

NETWORK = random_network(seed=2, size=7)
VOLUME = NETWORK.flows.sum()
LENGTH = NETWORK.distances.mean()
HUBS = np.array([1, 3, 4])
SIZES = [{"capacity": 0.55 * VOLUME}, {"capacity": 2 * VOLUME, "cost": 0.3 * VOLUME * LENGTH}]
FORECASTS = [{"probability": 3}, {"probability": 1, "flow_scale": 1.2, "transport_scale": 1.5}]


def on_three_hubs(**settings):
    """The problem, its relaxation, and the plan in which each node has its nearest hubs."""
    problem = single_case(NETWORK, {"alpha": 0.4, "link_cost": 0} | settings).pose()
    relaxation = Tuning(problem, Control()).best.relaxation
    hub_set = HubSet(relaxation, HUBS, WorkLimit(Control()))
    return problem, relaxation, hub_set.plan(hub_set.plain_links, allocate(hub_set))


def objective(problem, relaxation, plan):
    """Under the quick rules; infinite if they break a limit."""
    try:
        solution = operated(problem, solution_of(relaxation, plan)).write(problem)
        return audit(problem, solution).objective
    except VerificationError:
        return np.inf


@pytest.mark.parametrize(
    "options",
    [
        {"hub_sizes": SIZES, "capacity_counts": "handled"},
        {"hub_sizes": SIZES, "scenarios": FORECASTS, "handling_cost": 0.3},
        {"max_time": 1.3 * LENGTH, "late_cost": 2 * LENGTH},
    ],
)
def test_annealing_finds_the_best_allocation_and_its_cost(options):
    problem, relaxation, plan = on_three_hubs(model="fixed-cost", route_hubs=2, **options)
    costs = []
    for hub_of in map(np.array, product(range(3), repeat=7)):
        if hub_of[HUBS].tolist() == [0, 1, 2]:
            uses = hub_of[:, None] == np.arange(3)
            costs.append(objective(problem, relaxation, plan._replace(uses=uses)))

    annealed = Reallocator(problem, relaxation).improved(plan)

    assert objective(problem, relaxation, annealed) == pytest.approx(min(costs))
    assert -annealed.score == pytest.approx(min(costs))


def test_annealing_fills_a_hub_that_collects_too_little():
    problem, relaxation, plan = on_three_hubs(model="fixed-cost", min_load=0.27 * VOLUME)
    annealed = Reallocator(problem, relaxation).improved(plan)

    assert objective(problem, relaxation, plan) == np.inf
    assert objective(problem, relaxation, annealed) == pytest.approx(-annealed.score)


def share_on_time(problem, relaxation, plan):
    (operation,) = operated(problem, solution_of(relaxation, plan)).operations
    commodities = problem.commodities
    flows = [share * problem.flows[i, j] for i, j, share, _ in operation.shipments]
    in_time = [
        commodities.deadlines.time_of(i, path, j) <= commodities.deadline[i, j]
        for i, j, _, path in operation.shipments
    ]
    return np.average(in_time, weights=flows)


@pytest.mark.parametrize("by", ["all", "origin"])
def test_late_pairs_are_sent_faster_or_turned_away_until_the_share_is_kept(by):
    case = {"revenue": 5 * LENGTH, "max_time": 1.3 * LENGTH}
    at_leisure = share_on_time(*on_three_hubs(late_cost=0, **case))
    wanted = (1 + at_leisure) / 2
    punctual = on_three_hubs(on_time=wanted, on_time_by=by, **case)

    assert at_leisure < wanted <= share_on_time(*punctual)
    assert objective(*punctual) < np.inf


def test_a_late_pair_takes_a_faster_route_if_that_costs_less_than_being_late():
    case = {"model": "fixed-cost", "allocation": "multiple", "max_time": 1.3 * LENGTH}
    shares = [share_on_time(*on_three_hubs(late_cost=cost, **case)) for cost in (0, 100)]

    assert shares[0] < shares[1]
