"""Capacities of hubs and links."""

from itertools import pairwise, permutations, product

import numpy as np
import pytest
from scipy.optimize import linprog

import hubctl
from hubctl.api.running import single_case
from hubctl.core.errors import VerificationError
from tests.models.design.cases import variant
from tests.models.incomplete.enumeration import networks
from tests.support import close, optimum, random_network


@pytest.mark.parametrize("seed", range(6))
def test_capacities_bind_as_in_the_milp(seed):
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


def with_link_capacity(network, alpha, p, q, capacity):
    """Each design's flows from an LP over all paths."""
    d, best = network.distances, None
    for hubs, links, linked, hub_of in networks(network.size, p, q):
        ends = [tuple(pair) for pair in np.argwhere(network.flows)]
        routes = [
            ((i, j), {(min(arc), max(arc)) for arc in pairwise(path)}, path)
            for (i, j), count in product(ends, range(1, p + 1))
            for path in permutations(hubs, count)
            if (path[0], path[-1]) == (hub_of[i], hub_of[j])
            and all(linked[arc] for arc in pairwise(path))
        ]
        found = linprog(
            [
                d[i, path[0]] + alpha * sum(d[arc] for arc in pairwise(path)) + d[path[-1], j]
                for (i, j), _, path in routes
            ],
            [[link in used for _, used, _ in routes] for link in links],
            [capacity] * len(links),
            [[pair == own for own, *_ in routes] for pair in ends],
            [network.flows[pair] for pair in ends],
        )
        if found.success and found.fun < (best or np.inf):
            best = found.fun
    return best


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("q", "share"), [(3, 0.27), (3, 0.22), (2, 0.45), (2, 0.01)])
def test_link_capacities(seed, q, share):
    network = random_network(seed, 4)
    capacity = share * network.flows.sum()
    settings = {"model": "median", "alpha": 0.5, "p": 3, "q": q, "link_capacity": capacity}
    expected = with_link_capacity(network, 0.5, 3, q, capacity)
    for method, formulation in (("auto", "thesis"), ("milp", "thesis"), ("milp", "pairs")):
        found = optimum(network, method=method, formulation=formulation, **settings)
        assert found == close(expected)


@pytest.mark.parametrize(
    "rule", [{"allocation": "multiple"}, {"allocation": 2}, {"allocation": 2, "route_hubs": 2}]
)
def test_link_capacities_under_other_rules(rule):
    network, settings = random_network(0, 5), {"model": "fixed-cost", "alpha": 0.2, "link_cost": 1}
    free = optimum(network, **settings | rule)
    settings |= rule | {"link_capacity": 0.08 * network.flows.sum()}
    result = hubctl.solve(network, **settings)
    assert result.objective > free + 1
    assert result.objective == close(
        optimum(network, method="milp", formulation="pairs", **settings)
    )
    case = single_case(network, settings | {"link_capacity": 1})
    with pytest.raises(VerificationError, match="over its capacity"):
        case.model.audit(case.pose(), result.solution)
    with pytest.raises(VerificationError, match="not served in full"):
        case.model.audit(case.pose(), result.solution | {"routes": result.solution["routes"][1:]})
