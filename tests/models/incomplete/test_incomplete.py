"""What Alumur's models share: counts of hubs and links, and the reasons for having no network."""

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.errors import VerificationError
from tests.models.incomplete.enumeration import METHODS, longest, networks, transport
from tests.support import close, line_network, optimum, random_network


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("p", "q"), [(1, 0), (2, 1), (3, 2), (4, 3), (4, 4), (4, 6)])
def test_median_and_center(seed, p, q):
    network = random_network(seed, 6)
    every = list(networks(6, p, q))
    cost = min(transport(network, 0.6, linked, hub_of) for _, _, linked, hub_of in every)
    beta = min(longest(network, 0.6, hubs, linked, hub_of) for hubs, _, linked, hub_of in every)
    for method in METHODS:
        settings = {"p": p, "q": q, "alpha": 0.6, "method": method}
        assert optimum(network, model="median", **settings) == close(cost)
        assert optimum(network, model="center", **settings) == close(beta)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("settings", "reason"),
    [
        (
            {"model": "covering", "beta": 1, "hub_cost": 1, "link_cost": 1},
            "node 1 (A) to node 3 (C) takes at least 1.5",
        ),
        (
            {"model": "covering", "beta": 1, "hub_cost": 1, "link_cost": 1, "units": {"time": "h"}},
            "within beta = 1 h: node 1 (A) to node 3 (C) takes at least 1 h 30 min",
        ),
        ({"model": "median", "p": 4}, "only 3 candidate"),
        ({"model": "center", "p": 3, "q": 1}, "2 to 3 links between hubs, not q = 1"),
    ],
)
def test_infeasible_cases_say_why(method, settings, reason):
    result = hubctl.solve(line_network(), alpha=0.5, method=method, **settings)
    assert (result.status, result.objective) == ("infeasible", None)
    assert reason in result.message


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    "settings",
    [{"model": "covering"}, {"model": "multimodal", "p": 2, "q": 0, "air_speed": 1}],
)
def test_time_alone_is_not_blamed_when_links_are_unavailable(method, settings):
    settings = settings | {"alpha": 0.5, "beta": 100, "hub_cost": 1, "open_hubs": [1, 3]}
    result = hubctl.solve(line_network(), link_cost=np.inf, method=method, **settings)
    assert result.status == "infeasible" and "over the available legs and links" in result.message


@pytest.mark.parametrize(
    ("change", "rule"),
    [
        ({"links": []}, "do not join"),
        ({"allocation": [[1], [3], [3]]}, "a journey takes"),
        ({"allocation": [[1], [1], [1]]}, "allocated to itself"),
        ({"allocation": [[1], [1, 3], [3]]}, "more than one hub"),
    ],
)
def test_the_verifier_refuses(change, rule):
    case = single_case(
        line_network(),
        {"model": "covering", "alpha": 0.5, "beta": 2.5, "hub_cost": 1, "link_cost": 1},
    )
    solution = {"hubs": [1, 3], "links": [[1, 3]], "allocation": [[1], [1], [3]]}
    assert case.model.audit(case.pose(), solution).objective == 3
    with pytest.raises(VerificationError, match=rule):
        case.model.audit(case.pose(), solution | change)
