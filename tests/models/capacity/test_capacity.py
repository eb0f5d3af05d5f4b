"""`capacity` by hand, against enumeration, and by every method."""

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.errors import SolverError, VerificationError
from hubctl.models.capacity.sample import Sample
from tests.models.capacity import oracle
from tests.models.capacity.cases import CLASSES, DECOMPOSITIONS, REGIMES, make
from tests.support import close, line_network, optimum, random_network

LINE = CLASSES | {
    "alpha": 0.5,
    "shares": [0.5, 0.5],
    "revenue": [9, 4],
    "hub_cost": 20,
    "capacity": 10,
}


def test_a_case_checked_by_hand():
    # At hub B: class 1 earns 5 * 6 + 2 * 7; class 2 fills the last 3 units with 2 * 2 + 1 * 1.
    result = hubctl.solve(line_network(candidate=[0, 1, 0]), **LINE)
    assert result.objective == close(49 - 20)
    assert (result.solution["loads"], result.solution["prices"]) == (close([10]), close([1]))
    assert result.measures["served_class1_pct"] == close(100)
    assert result.measures["served_class2_pct"] == close(300 / 7)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("regime", REGIMES)
def test_all_methods_equal_enumeration(seed, regime):
    network, settings = make(seed, regime)
    expected = oracle.best_value(Sample.of(single_case(network, settings).pose()))
    for method in (*DECOMPOSITIONS, "milp"):
        assert optimum(network, method=method, **settings) == close(expected), method


@pytest.mark.parametrize("method", DECOMPOSITIONS)
@pytest.mark.parametrize("limit", [1e-6, 0.05])
def test_a_time_limit_leaves_a_valid_bound(method, limit):
    settings = {"model": "capacity", "revenue": "random"}
    stopped = hubctl.solve("set1-100L", method=method, time_limit=limit, **settings)
    some = optimum("set1-100L", candidates=list(range(1, 21)), **settings)
    assert stopped.status == "time_limit"
    assert stopped.bound >= max(some, stopped.objective)


@pytest.mark.parametrize("instance", ["ap10LL", "ap20TT", "ap25LT"])
def test_methods_agree_on_ap(instance, benchmark_data):
    settings = {"model": "capacity", "revenue": "random", "collection": 2, "distribution": 3}
    methods = list(DECOMPOSITIONS)
    if instance == "ap10LL":
        methods.append("milp")
    profits = [optimum(instance, method=method, **settings) for method in methods]
    assert profits == pytest.approx([profits[0]] * len(methods), rel=1e-8)


def test_ap200TT_is_proven_despite_its_scale(benchmark_data):
    result = hubctl.solve(
        "ap200TT", model="capacity", revenue="random", collection=2, distribution=3
    )
    assert result.status == "optimal"
    assert result.objective == pytest.approx(113_406_283.5, abs=0.5)


def test_a_solver_error_fails_the_case(monkeypatch):
    def fail(_):
        raise SolverError("HiGHS: Solve error")

    monkeypatch.setattr("hubctl.solvers.highs.Program.solve", fail)
    result = hubctl.solve(line_network(), **LINE | {"method": "milp"})
    assert result.status == "failed" and "Solve error" in result.message


def test_a_milp_too_large_is_refused_with_its_size():
    result = hubctl.solve(
        "set1-200L", model="capacity", revenue="random", method="milp", memory_limit=8
    )
    assert result.status == "failed"
    assert "out of memory" in result.message and "coefficients" in result.message


def test_the_recipe_is_seeded_and_as_printed():
    network = random_network(0, 4)
    settings = {"model": "capacity", "revenue": "random", "alpha": 1}
    first, again, other = (single_case(network, settings | {"seed": s}).pose() for s in (1, 1, 2))
    assert np.array_equal(first.revenue, again.revenue)
    assert not np.array_equal(first.revenue, other.revenue)
    pair = 1
    gamma = first.revenue[:, pair] * [0.2, 0.3, 0.5] * network.flows[0, 1] / network.distances[0, 1]
    assert ((gamma >= [50, 40, 30]) & (gamma <= [60, 50, 40])).all()


@pytest.mark.parametrize(
    ("change", "settings", "rule"),
    [
        ({}, {"capacity": 9}, "over its capacity"),
        ({}, {"shares": [0.2, 0.8]}, "more is served"),
        ({"loads": [3]}, {}, "loads are wrong"),
        ({"prices": [0]}, {}, "do not prove"),
        ({"hubs": [1]}, {}, "not a hub"),
    ],
)
def test_the_verifier_refuses(change, settings, rule):
    solution = hubctl.solve(line_network(), candidates=["B"], **LINE).solution
    case = single_case(line_network(), LINE | settings)
    with pytest.raises(VerificationError, match=rule):
        case.model.audit(case.pose(), solution | change)


def test_many_forced_hubs_without_capacity_only_cost():
    network = random_network(0, 30)
    found = optimum(network, open_hubs="all", capacity_scale=0, **CLASSES)
    assert found == close(-network.hub_cost.sum())
