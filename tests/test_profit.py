import csv
from dataclasses import replace
from itertools import product

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.errors import VerificationError
from tests.support import ROOT, close, line_network, optimum, random_network

LINE = {"revenue": 5, "alpha": 0.5, "hub_cost": 4, "link_cost": 1}


def variant(seed, size=6):
    random = np.random.default_rng([seed, 1])
    network = random_network(seed, size)
    matrices = {
        "revenue": random.uniform(4, 14, (size, size)),
        "link_cost": random.uniform(0, 12, (size, size)) * (random.random((size, size)) > 0.1),
        "direct_cost": random.uniform(2, 25, (size, size)),
    }
    candidate = random.random(size) > 0.15
    settings = {"alpha": random.uniform(0.1, 0.8), "hub_cost_scale": random.choice([0.1, 0.4, 1])}
    settings |= {
        "collection": random.choice([1, 1.3]),
        "route_hubs": ["any", "any", 2][seed // 3 % 3],
    }
    if seed % 5 == 4:
        settings["open_hubs"] = [1]
    return replace(network, matrices=matrices, candidate=candidate), settings


def test_a_case_checked_by_hand():
    # Hubs A and C: A to C earns 10 * (5 - 1.5) and C to B 4 * (5 - 2), less two hubs and a link.
    result = hubctl.solve(line_network(), **LINE)
    assert (result.status, result.objective, result.hubs) == ("optimal", 38, [1, 3])
    assert result.measures["link_flows"] == "1>3:10"
    assert result.measures["total_transport_cost"] == 23
    discount = 1 - 0.9 * (10 / 14) ** 0.1
    assert result.measures["flow_discount_profit"] == close(38 + 15 - 30 * discount)
    assert result.measures["flow_discount_loss_pct"] == close(100 * (30 * discount - 15) / 38)


def test_flow_through_a_third_hub_is_measured():
    flows, distances = [[0, 1, 2], [0, 0, 1], [0, 0, 0]], [[0, 1, 2], [1, 0, 1], [2, 1, 0]]
    settings = {"revenue": 9, "alpha": 0.5, "hub_cost": 0, "link_cost": 1, "allocation": "single"}
    result = hubctl.solve(hubctl.Network(flows, distances), open_hubs=[1, 2, 3], **settings)
    assert result.measures["transit_flow_pct"] == 50


@pytest.mark.parametrize("seed", range(9))
@pytest.mark.parametrize(
    ("allocation", "direct"), list(product(["multiple", "single", 2], [False, True]))
)
def test_search_equals_milp(seed, allocation, direct):
    network, settings = variant(seed, 5)
    settings |= {"allocation": allocation, "direct": direct}
    by_milp = hubctl.solve(network, method="milp", strengthen=seed > 1, gap=1e-9, **settings)
    assert optimum(network, **settings) == close(by_milp.objective) == close(by_milp.bound)


@pytest.mark.parametrize("seed", range(12))
def test_more_freedom_never_earns_less(seed):
    network, settings = variant(seed, 8)
    profits = np.array(
        [
            [
                optimum(network, allocation=r, direct=direct, **settings)
                for r in (1, 2, 3, "multiple")
            ]
            for direct in (False, True)
        ]
    )
    assert (np.diff(profits, axis=0) >= -1e-7).all()
    assert (np.diff(profits, axis=1) >= -1e-7).all()


def reference_cases():
    with (ROOT / "tests" / "profit_optima.csv").open() as file:
        return [
            pytest.param(row, id="-".join(list(row.values())[1:6])) for row in csv.DictReader(file)
        ]


@pytest.mark.parametrize("row", reference_cases())
def test_reference_optima(row, request):
    if row["instance"] == "cab25":
        cost = {"low": 50, "medium": 100, "high": 150}[row["costs"]]
        instance, settings = "cab25", {"normalize": True, "hub_cost": cost}
    else:
        request.getfixturevalue("benchmark_data")
        instance = "ap40" + row["costs"][0]
        settings = {"hub_cost_scale": 0.1, "collection": 1, "distribution": 1}
    settings |= {"revenue": float(row["revenue"]), "alpha": float(row["alpha"]), "link_cost": "10%"}
    result = hubctl.solve(instance, allocation=row["allocation"], **settings)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(float(row["objective"]), abs=0.001)
    assert result.measures["served_pairs"] == int(row["served_pairs"])


def test_there_is_no_limit_on_hubs():
    result = hubctl.solve(random_network(0, 66), revenue=30, alpha=0.2, hub_cost=0)
    assert (result.status, len(result.hubs)) == ("optimal", 66)


@pytest.mark.parametrize("allocation", ["single", 2, "multiple"])
@pytest.mark.parametrize("limit", [1e-6, 0.2])
def test_a_time_limit_leaves_a_network_and_a_valid_bound(allocation, limit):
    settings = {"normalize": True, "revenue": 2000, "alpha": 0.4, "hub_cost": 5, "link_cost": 2}
    stopped = hubctl.solve("cab25", allocation=allocation, time_limit=limit, **settings)
    five_hubs = optimum(
        "cab25",
        open_hubs=[4, 7, 12, 14, 17],
        closed_hubs="others",
        allocation=allocation,
        **settings,
    )
    assert stopped.status == "time_limit"
    assert stopped.bound > max(stopped.objective, five_hubs)


@pytest.mark.parametrize("seed", range(6))
def test_capacities_bind_as_in_the_milp(seed, monkeypatch):
    monkeypatch.setattr("hubctl.methods.lagrangian.design.solve.FEW_NODES", 0)
    network, settings = variant(seed, 4)
    settings |= {"hub_cost_scale": 0.1, "allocation": ["multiple", "single", 2][seed % 3]}
    settings |= {"direct": seed % 2 == 0}
    none, tight, loose = (optimum(network, capacity=limit, **settings) for limit in (0, 6, 1e6))
    assert none < tight + 1e-6 < loose == close(optimum(network, **settings))
    for limit, found in ((0, none), (6, tight)):
        assert found == close(optimum(network, capacity=limit, method="milp", **settings))


def test_capacities_on_cab_give_a_network_under_a_bound():
    settings = {"normalize": True, "revenue": 2000, "alpha": 0.2, "hub_cost": 50, "link_cost": 5}
    result, unlimited = hubctl.solve("cab25", capacity=0.1, gap=0.01, **settings), 1162.92
    assert (result.status, result.message) == ("optimal", "")
    assert result.measures["links"] > 0 and result.objective <= result.bound < unlimited


def test_strengthening_tightens_the_lp():
    settings = {"revenue": 12, "alpha": 0.6, "link_cost": 5, "allocation": "single", "lp_gap": True}
    weak, strong = (
        hubctl.solve(random_network(0, 6), strengthen=flag, **settings).measures["lp_gap_pct"]
        for flag in (False, True)
    )
    assert weak > strong >= 0


def test_a_proposal_is_priced_against_the_optimum():
    result = hubctl.solve(line_network(), open_hubs=["b"], closed_hubs="others", **LINE)
    assert (result.hubs, result.objective) == ([2], 10 * 2 + 4 * 3 - 4)
    assert hubctl.solve(line_network(), candidates=[], **LINE).objective == 0


@pytest.mark.parametrize(
    ("change", "settings", "rule"),
    [
        ({"links": []}, {}, "missing link"),
        ({"hubs": [1]}, {}, "join two hubs"),
        ({"routes": [[1, 3, 1, [1, 3]], [1, 3, 0.5, [1]]]}, {}, "more than once"),
        ({"routes": [[1, 3, 1, [2]]]}, {}, "not a hub"),
        ({"routes": [[1, 3, 1, []]]}, {"direct": True, "direct_cost": 0}, "ends at a hub"),
        (
            {"hubs": [], "links": [], "routes": [[1, 3, 0.5, []]]},
            {"direct": True, "direct_cost": 0},
            "only part",
        ),
        ({"routes": [[1, 3, 1, [3]]]}, {"allocation": "single"}, "more hubs"),
        ({}, {"capacity": 9}, "over its capacity"),
        ({}, {"closed_hubs": [3]}, "none may be"),
        ({"routes": [[1, 9, 1, [1]]]}, {}, "not all nodes"),
    ],
)
def test_the_verifier_refuses(change, settings, rule):
    solution = hubctl.solve(line_network(), **LINE).solution
    case = single_case(line_network(), LINE | settings)
    with pytest.raises(VerificationError, match=rule):
        case.model.audit(case.pose(), solution | change)
