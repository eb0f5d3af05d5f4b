"""The formulations against each other."""

import pytest

import hubctl
from tests.models.design.cases import FORMULATIONS, RULES
from tests.support import close, optimum, random_network


def test_strengthening_tightens_the_lp():
    settings = {"revenue": 12, "alpha": 0.6, "link_cost": 5, "allocation": "single", "lp_gap": True}
    weak, strong = (
        hubctl.solve(random_network(0, 6), strengthen=flag, **settings).measures["lp_gap_pct"]
        for flag in (False, True)
    )
    assert weak > strong >= 0


@pytest.mark.parametrize(("allocation", "route_hubs"), RULES)
@pytest.mark.parametrize(("seed", "direct", "capacity"), [(0, 0, 9), (1, 1, None), (2, 1, 6)])
def test_the_formulations_of_profit_agree(seed, direct, capacity, allocation, route_hubs):
    settings = {"revenue": 9, "alpha": 0.3, "hub_cost_scale": 0.1, "link_cost": 4, "method": "milp"}
    settings |= {"direct": direct, "direct_cost": 9, "capacity": capacity, "strengthen": True}
    settings |= {"allocation": allocation, "route_hubs": route_hubs}
    network = random_network(seed, 5)
    thesis, pairs = (optimum(network, formulation=name, **settings) for name in FORMULATIONS)
    assert pairs == close(thesis)


def test_pairs_have_the_tighter_relaxation():
    settings = {"revenue": 12, "alpha": 0.3, "hub_cost": 5, "link_cost": 15, "lp_gap": True}
    thesis, pairs = (
        hubctl.solve(random_network(0, 6), formulation=name, **settings).measures["lp_gap_pct"]
        for name in FORMULATIONS
    )
    assert thesis > pairs + 1
