"""No reduction changes an optimum: cases that grant one are solved with it and without."""

import numpy as np
import pytest

from hubctl.methods.lagrangian.design.presolve import reductions
from hubctl.models.design import screening
from hubctl.models.design.milp import useful_legs
from tests.models.design.combinations import agree, combination, optima
from tests.support import close, optimum, random_network

SINGLE = {"model": "median", "p": 3}
RAIL = {"alpha": 0.1, "cost_per_distance": 2}
GRANTING = {
    "may_open_for_free": [
        {"revenue": 9, "link_cost": 0, "allocation": 2},
        {"model": "fixed-cost", "link_cost": 0, "link_types": [RAIL | {"cost_per_distance": 0}]},
    ],
    "may_replace_link_type": [
        SINGLE | {"link_types": [RAIL, {"alpha": 0.3, "cost_per_distance": 3}]},
        {"revenue": 9, "link_types": [{"alpha": 0.9, "cost_per_distance": 1}, RAIL]}
        | {"max_investment": 40},
    ],
    "may_build_all_links": [SINGLE, {"revenue": 9, "link_cost": 0}],
    "may_fill_up_links": [SINGLE, {"revenue": 9, "link_cost": 0, "q": 3}],
    "may_use_all_hubs": [
        SINGLE | {"allocation": 3},
        {"revenue": 9, "allocation": 2, "max_hubs": 2},
    ],
    "may_average_access": [SINGLE | {"collection": 3}, SINGLE | {"q": 2, "distribution": 2}],
    "may_pack_nodes": [SINGLE | {"capacity": 50}],
    "may_mirror_pairs": [
        SINGLE | {"allocation": "multiple", "capacity": 70, "capacity_counts": "handled"},
        {"revenue": 9, "link_cost": 0, "direct": True, "direct_cost": 0},
    ],
    "may_skip_transit": [SINGLE | {"allocation": 2}, {"revenue": 9, "link_cost": 0, "max_time": 8}],
    "may_group_nodes": [SINGLE, {"model": "fixed-cost", "link_cost": 0, "max_investment": 20}],
    "may_enumerate": [SINGLE | {"link_capacity": 50}],
}


def test_every_reduction_has_its_cases():
    assert set(GRANTING) == {name for name in vars(reductions) if name.startswith("may_")}


@pytest.mark.parametrize(
    ("name", "settings"), [(name, each) for name, cases in GRANTING.items() for each in cases]
)
def test_a_reduction_on_against_off(name, settings, monkeypatch, without_heuristics):
    network, settings = random_network(3, 5), settings | {"alpha": 0.4, "hub_cost_scale": 0.3}
    reduction, grants = getattr(reductions, name), []

    def recorded(*arguments, **keywords):
        grants.append(reduction(*arguments, **keywords))
        return grants[-1]

    monkeypatch.setattr(reductions, name, recorded)
    with_it = optimum(network, **settings)
    assert with_it is not None and any(map(np.any, grants))
    monkeypatch.setattr(reductions, name, lambda *given, **more: reduction(*given, **more) & False)
    assert optimum(network, **settings) == close(with_it)


@pytest.mark.parametrize("seed", range(3))
def test_the_milp_s_shortcuts_on_against_off(seed, monkeypatch):
    settings = {"revenue": 9, "link_cost": 3, "alpha": 0.4, "capacity": 20}
    settings |= {"method": "milp", "formulation": "pairs", "hub_cost_scale": 0.2}
    with_them = optimum(random_network(seed, 5), **settings)
    monkeypatch.setattr(useful_legs, "may_take_shortcuts", lambda problem: False)
    assert optimum(random_network(seed, 5), **settings) == close(with_them)


def test_a_single_cause_is_only_named_where_the_milp_finds_no_network(monkeypatch):
    milp = [{"method": "milp", "formulation": "pairs"}]
    causes, screened = screening._causes, []
    for seed in range(400, 520):
        named = []

        def unheeded(problem, named=named):
            named.append(next(filter(None, causes(problem)), ""))
            return iter(())

        monkeypatch.setattr(screening, "_causes", unheeded)
        network, settings = combination(seed, (4,))
        optima((network, settings | {"time_limit": 1e-9}), milp)
        if any(named):
            screened.append(agree(*optima((network, settings), milp), None))
    assert len(screened) > 10 and all(screened)
