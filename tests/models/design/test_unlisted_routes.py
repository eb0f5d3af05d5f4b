"""A very large solution is stored without its routes, and the verifier finds the cheapest."""

import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.errors import VerificationError
from hubctl.models.design import solution
from hubctl.models.design.verify import audit
from tests.support import close, random_network

PROFIT = {"revenue": 7, "link_cost": 4, "alpha": 0.4, "hub_cost_scale": 0.3}
DIRECT = {"direct": True, "direct_cost": 6}


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "settings",
    [
        PROFIT,
        PROFIT | {"revenue": 0.1},
        PROFIT | {"allocation": "single", "handling_cost": 0.2} | DIRECT,
        PROFIT
        | {
            "allocation": 2,
            "route_hubs": 2,
            "link_types": [{"alpha": 0.1, "cost_per_distance": 2}],
        },
        {"model": "median", "p": 2, "alpha": 0.4} | DIRECT,
    ],
)
def test_it_is_worth_the_same(settings, seed, monkeypatch):
    network = random_network(seed, 7)
    listed = hubctl.solve(network, **settings)
    monkeypatch.setattr(solution, "MOST_LISTED", 0)
    unlisted = hubctl.solve(network, **settings)
    assert "routes" in listed.solution and "routes" not in unlisted.solution
    assert (unlisted.status, unlisted.objective) == ("optimal", close(listed.objective))
    for column in ("flow", "revenue", "cost"):
        assert unlisted.routes()[column].sum() == close(listed.routes()[column].sum())


def test_its_allocation_is_checked(monkeypatch):
    monkeypatch.setattr(solution, "MOST_LISTED", 0)
    network, settings = random_network(0, 7), PROFIT | {"allocation": "single"}
    stored = hubctl.solve(network, **settings).solution
    with pytest.raises(VerificationError, match="more than one hub"):
        audit(single_case(network, settings).pose(), stored | {"allocation": [stored["hubs"]] * 7})
