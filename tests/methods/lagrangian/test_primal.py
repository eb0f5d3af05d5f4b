"""The primal search for network designs, against networks that the verifier costs."""

from itertools import combinations, product

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.control import Control
from hubctl.methods.lagrangian.design.presolve import presolved
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.primal import likely_links
from hubctl.methods.lagrangian.design.primal.estimates import Estimates
from hubctl.methods.local_search.work import WorkLimit
from hubctl.models.design.solution import DesignSolution
from hubctl.models.design.verify import audit
from tests.models.design.combinations import combination
from tests.support import close, optimum, random_network

COSTS = {"model": "fixed-cost", "link_cost": 0, "alpha": 0.4, "collection": 1.5}


def cost_with_all_links(problem, hubs):
    """Under single allocation each node uses the hub that its own flows reach most cheaply."""
    hubs, flows, legs = sorted(hubs), problem.flows, problem.commodities.legs
    access = flows.sum(axis=1)[:, None] * legs.collect + (flows.sum(axis=0) * legs.deliver).T
    nearest = [[hubs[at]] for at in access[:, hubs].argmin(axis=1)]
    hubs_of = nearest if problem.resources.hubs_per_node else [hubs] * problem.size
    network = DesignSolution(hubs, list(combinations(hubs, 2)), hubs_of)
    return audit(problem, network.write(problem)).objective


@pytest.mark.parametrize("allocation", ["single", "multiple"])
@pytest.mark.parametrize("seed", [0, 3, 6])  # with the triangle inequality
def test_estimates_are_exact_with_all_links_and_the_nearest_hubs(seed, allocation):
    problem = single_case(random_network(seed, 12), COSTS | {"allocation": allocation}).pose()
    presolved, hubs, others = Presolved.of(problem), np.array([1, 4, 6, 9]), np.array([0, 4, 7, 11])
    paths = presolved.paths(hubs, transit=False)
    costs = Estimates(presolved, WorkLimit(Control())).costs(hubs, paths, hubs != 4, others)
    expected = [cost_with_all_links(problem, {1, 6, 9, other}) for other in [*others, 1]]
    assert costs + problem.sites.cost[[1, 6, 9]].sum() == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("allocation", ["single", "multiple"])
@pytest.mark.parametrize("seed", range(2))
def test_no_hub_can_be_opened_closed_or_swapped_for_a_gain(seed, allocation):
    network, settings = (
        random_network(seed, 22),
        COSTS | {"allocation": allocation, "hub_cost_scale": 9},
    )
    result = hubctl.solve(network, method="heuristic", **settings)
    problem, hubs = single_case(network, settings).pose(), {hub - 1 for hub in result.hubs}
    assert len(hubs) > 3
    for old, new in product([*hubs, None], [*set(range(22)) - hubs, None]):
        other = (hubs - {old} | {new}) - {None}
        assert cost_with_all_links(problem, other) >= result.objective * (1 - 1e-9)


@pytest.mark.parametrize("seed", range(216, 260))
def test_the_heuristic_claims_only_what_is_true(seed):
    network, settings = combination(seed)
    exact, quick = (hubctl.solve(network, method=way, **settings) for way in ("auto", "heuristic"))
    assert quick.status in ("unproven", exact.status)
    if quick.status == "optimal":
        assert quick.objective == close(exact.objective)
    if exact.status == "optimal" and quick.objective is not None:
        low, high = sorted([quick.objective, quick.bound])
        assert low - 1e-5 * abs(low) <= exact.objective <= high + 1e-5 * abs(high)


def test_merged_nodes_do_not_hide_that_too_few_links_are_possible(monkeypatch):
    monkeypatch.setattr(presolved, "CENTRES", 3)
    settings = {"revenue": 9, "link_cost": 1, "alpha": 0.3, "candidates": [1, 2, 3], "q": 6}
    result = hubctl.solve(random_network(0, 8), method="heuristic", closed_links="1>2", **settings)
    assert (result.status, result.objective) == ("unproven", None)


@pytest.mark.parametrize(
    "settings",
    [
        {"revenue": 9, "link_cost": 8},
        {"revenue": 9, "link_cost": 8, "allocation": "single", "direct": True, "direct_cost": 9},
        {"model": "median", "p": 4, "q": 4, "allocation": 2},
    ],
)
def test_links_are_still_good_with_the_shortcuts_for_large_networks(settings, monkeypatch):
    network, settings = random_network(1, 10), settings | {"alpha": 0.3, "hub_cost_scale": 1.5}
    expected = optimum(network, **settings)
    monkeypatch.setattr(presolved, "CENTRES", 4)
    monkeypatch.setattr(likely_links, "MANY_HUBS", 1)
    found = hubctl.solve(network, method="heuristic", **settings)
    assert found.objective == pytest.approx(expected, rel=0.02)
    assert optimum(network, **settings) == close(expected)
