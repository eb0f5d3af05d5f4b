"""The models of Alibeyg et al. against enumeration, and against each other."""

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.errors import VerificationError
from hubctl.methods.lagrangian.service import family
from tests.models.service.enumeration import COSTS, MODELS, design_profit, designs
from tests.support import close, line_network, optimum, random_network


@pytest.fixture(autouse=True)
def branch_even_on_few_routes(monkeypatch):
    monkeypatch.setattr(family, "FEW_ROUTES", -1)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("model", MODELS)
def test_both_methods_equal_enumeration(seed, model):
    size = 3 if model == "pom2" else 4
    network = random_network(seed, size, candidate=np.arange(size) > 0)
    settings = COSTS | MODELS[model] | {"model": model}
    problem = single_case(network, settings).pose()
    expected = max(design_profit(problem, *design) for design in designs(problem))
    for method in ("auto", "milp"):
        assert optimum(network, method=method, **settings) == close(expected)


@pytest.mark.parametrize(
    "settings",
    [
        {"served_cost": 0, "link_cost": 0, "access_cost": 0},
        {"served_cost": "150%", "open_hubs": [1]},
        {"served_capacity": 0},
        {"level_cost": 1.2, "level_demand": 1.3, "level_price": 0.9},
    ],
)
def test_levels_that_tie_or_run_backward(settings):
    network = random_network(1, 4)
    settings = COSTS | MODELS["pom2"] | settings
    ours, theirs = (optimum(network, model="pom2", method=m, **settings) for m in ("auto", "milp"))
    assert ours == close(theirs)


@pytest.mark.parametrize("seed", range(3))
def test_relations_between_the_models(seed):
    network = random_network(seed, 6)

    def profit(model, **settings):
        return optimum(network, model=model, **COSTS, **settings)

    po1 = profit("po1")
    assert profit("po2") <= po1 + 1e-6
    assert [profit("so1", beta=0), profit("so2", beta=0), profit("pom1", levels=1)] == close(
        [po1] * 3
    )
    assert profit("pom2", levels=1, capacity_levels=1, capacity=1e4) == close(po1)
    assert profit("so1", beta=1) == close(profit("so2", beta=1))
    assert profit("pom1", level_demand=0.8) >= po1 - 1e-6


def test_the_best_level_depends_on_the_route_cost():
    # From A to C, level 1 takes more (10 * 4 against 5 * 6), but level 2 earns 15, not 10.
    settings = {
        "revenue": 4,
        "alpha": 1,
        "hub_cost": 0,
        "levels": 2,
        "level_demand": 0.5,
        "level_price": 1.5,
    }
    result = hubctl.solve(line_network(), model="pom1", candidates=["B"], **settings)
    assert [1, 3, 1, 2, [2]] in result.solution["routes"]
    assert result.objective == close(15 + 8)


def test_commitments_and_capacities_can_come_from_a_simpler_model():
    network = random_network(0, 6)
    settings = COSTS | {"revenue": 3}
    served = hubctl.solve(network, model="po1", **settings).measures["served_pairs_pct"]
    raised = hubctl.solve(network, model="so1", beta="po1", beta_scale=1.3, **settings).measures
    assert raised["served_pairs_pct"] == close(1.3 * served) == close(100 * raised["beta_used"])
    limited = hubctl.solve(random_network(0, 4), model="pom2", levels=2, capacity_levels=2, **COSTS)
    assert limited.status == "optimal" and "basis" in limited.solution


@pytest.mark.parametrize(
    ("change", "settings", "rule"),
    [
        ({"access": []}, {}, "missing access edge"),
        ({"served": [1]}, {}, "not served"),
        ({}, {"model": "po2"}, "pair of served nodes"),
        ({}, {"model": "so1", "beta": 1}, "commitment"),
        ({}, {"model": "pom2", "capacity": 15}, "over its capacity"),
    ],
)
def test_the_verifier_refuses(change, settings, rule):
    solution = {"hubs": [2], "served": [1, 3], "capacity_levels": [1, 1, 1], "links": []}
    solution |= {"access": [[1, 2], [2, 3]], "routes": [[1, 3, 1, 1, [2]]]}
    case = single_case(
        line_network(), {"model": "po1", "revenue": 5, "alpha": 1, "hub_cost": 1} | settings
    )
    with pytest.raises(VerificationError, match=rule):
        case.model.audit(case.pose(), solution | change)


@pytest.mark.filterwarnings("error::RuntimeWarning")
def test_a_forced_hub_without_any_flow_costs_its_cheapest_level():
    network = hubctl.Network(np.zeros((11, 11)), 1 - np.eye(11))
    settings = {"model": "pom2", "capacity": 5, "alpha": 0.5, "hub_cost": 5, "revenue": 3}
    settings |= {"link_cost": 1, "open_hubs": [1], "candidates": [1, 2, 3]}
    assert optimum(network, **settings) == close(optimum(network, method="milp", **settings))
