from itertools import product

import numpy as np
import pytest

from hubctl.models.common.planning import LegKind
from hubctl.models.design.parts.fleet import Fleet, Leg, VehicleKind
from hubctl.models.design.vehicle_mix import cheapest_mix

LINK = Leg(LegKind.LINK, 0, 1)


def fleet_of(capacities, costs):
    kinds = (
        VehicleKind("kind", capacity, np.full((2, 2), cost), frozenset([LegKind.LINK]), None)
        for capacity, cost in zip(capacities, costs, strict=True)
    )
    return Fleet(tuple(kinds), round_trips=False)


@pytest.mark.parametrize("seed", range(30))
def test_the_mix_is_the_cheapest_of_all(seed):
    random = np.random.default_rng(seed)
    capacities = random.integers(4, 20, 3)
    costs = capacities * random.uniform(0.8, 1.2, 3)
    load = random.integers(1, 40)
    every_mix = np.array(list(product(range(11), repeat=3)))
    large_enough = every_mix[every_mix @ capacities >= load]

    mix = cheapest_mix(fleet_of(capacities, costs), LINK, load)

    assert mix.cost == pytest.approx((large_enough @ costs).min())
    assert mix.counts @ costs == pytest.approx(mix.cost)
    assert mix.counts @ capacities >= load


def test_rounding_calls_for_no_further_vehicle():
    assert cheapest_mix(fleet_of([0.1], [5.0]), LINK, 0.1 + 0.2).counts == (3,)


def test_a_leg_that_no_kind_can_run_costs_infinity():
    assert cheapest_mix(fleet_of([10], [np.inf]), LINK, 1).cost == np.inf
