"""`profit` by hand, against the MILP and against known optima."""

import csv
from itertools import product

import numpy as np
import pytest

import hubctl
from tests.models.design.cases import LINE, variant
from tests.support import ROOT, close, line_network, optimum, random_network


def reference_cases():
    with (ROOT / "tests/models/design/profit_optima.csv").open() as file:
        return [
            pytest.param(row, id="-".join(list(row.values())[1:6])) for row in csv.DictReader(file)
        ]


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


def test_a_proposal_is_priced_against_the_optimum():
    result = hubctl.solve(line_network(), open_hubs=["b"], closed_hubs="others", **LINE)
    assert (result.hubs, result.objective) == ([2], 10 * 2 + 4 * 3 - 4)
    assert hubctl.solve(line_network(), candidates=[], **LINE).objective == 0
