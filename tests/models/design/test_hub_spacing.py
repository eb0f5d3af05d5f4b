"""`min_hub_distance`"""

from itertools import permutations

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.errors import VerificationError
from tests.models.design import enumeration
from tests.support import close, line_network, optimum, random_network

# A, B and C lie at 0, 1 and 3. There are 10 units from A to C, and 4 from C to B.
MEDIAN = {"model": "median", "p": 2, "alpha": 0.5}


@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize("seed", range(12))
def test_as_by_enumeration(seed, method):
    network, settings = enumeration.tiny_case(seed)
    least = float(np.median(network.distances))

    def is_spaced(variables):
        hubs = [node - 1 for kind, node, *_ in variables if kind == "hub"]
        return all(network.distances[pair] >= least for pair in permutations(hubs, 2))

    best = enumeration.best_value(network, settings, is_spaced)
    assert optimum(network, min_hub_distance=least, method=method, **settings) == close(best)


@pytest.mark.parametrize(("least", "cost"), [(1, 10 * 2.5 + 4 * 2), (1.01, None)])
def test_hubs_may_be_exactly_so_far_apart(least, cost):
    assert optimum(line_network(), candidates="A,B", min_hub_distance=least, **MEDIAN) == close(
        cost
    )


def test_the_shorter_direction_counts():
    network = hubctl.Network([[0, 1], [1, 0]], [[0, 9], [2, 0]])
    assert optimum(network, min_hub_distance=3, **MEDIAN) is None


def test_the_heuristic_keeps_it_on_a_larger_network():
    network, settings = random_network(0, 30), {"model": "median", "p": 5, "alpha": 0.5}
    best = optimum(network, min_hub_distance=4.5, **settings)
    found = hubctl.solve(network, min_hub_distance=4.5, method="heuristic", **settings)
    assert optimum(network, **settings) < best <= found.objective * (1 + 1e-9) < 1.02 * best


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"open_hubs": "A,B"}, "A and B must both be hubs, but are 1 apart"),
        ({}, "min_hub_distance=3.5 and p=2. min_hub_distance=3 is the nearest value"),
    ],
)
def test_it_is_named_as_a_cause(settings, message):
    assert (
        message in hubctl.solve(line_network(), min_hub_distance=3.5, **MEDIAN | settings).message
    )


def test_the_verifier_refuses_hubs_that_are_too_near():
    solution = hubctl.solve(line_network(), **MEDIAN).solution
    case = single_case(line_network(), MEDIAN | {"min_hub_distance": 3.5})
    with pytest.raises(VerificationError, match="nearer than min_hub_distance"):
        case.model.audit(case.pose(), solution)
