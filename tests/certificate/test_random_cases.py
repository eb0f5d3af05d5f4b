"""Every covered case gets a certificate that checks, and whose bound meets the optimum."""

from dataclasses import replace

import numpy as np
import pytest

import hubctl
from hubctl.certificate.check import check
from hubctl.core.errors import VerificationError
from tests.certificate.support import certificate_of, posed, solved
from tests.models.design.combinations import awkward, combination
from tests.models.design.random_rows import WORSE_AND_BETTER, by_milp, random_row
from tests.support import close, random_network

NOT_COVERED = ("capacity", "capacity_counts", "link_capacity")


def covered_problem(seed, folder):
    """A random combination of the covered options, perhaps with a row; None if it is refused."""
    random = np.random.default_rng([seed, 31])
    network, settings = awkward(seed, folder) if seed % 2 else combination(seed)
    settings = {key: value for key, value in settings.items() if key not in NOT_COVERED}
    further = [
        {"min_hub_distance": 0.8 * float(np.median(network.distances))},
        {"hub_rules": [{"among": [1, 2], "at_least": 1}, {"among": [2, 3, 4], "at_most": 1}]},
        {"assign": [[2, 3]]},
        {"link_types": WORSE_AND_BETTER},
        {"candidates": [1, 2, 4]},
        {"normalize": True, "hub_cost_scale": 0.01, "link_cost": 0.05},
    ]
    for option in further:
        if random.random() < 0.15:
            settings |= option
    try:
        problem = posed(network, **settings)
    except hubctl.InputError:
        return None
    return problem.with_rows(random_row("own", problem, random)) if seed % 3 == 0 else problem


def assert_proves(problem, optimum):
    value, bound = check(certificate_of(problem))
    if optimum is None:
        assert (value, bound) == (None, None)
    else:
        assert float(value) == close(optimum)
        assert float(bound) == pytest.approx(optimum, rel=3e-6, abs=1e-5)


@pytest.mark.parametrize("first", range(0, 120, 20))
def test_the_certificate_of_a_random_case_proves_the_milps_optimum(first, tmp_path):
    problems = [covered_problem(seed, tmp_path) for seed in range(first, first + 20)]
    problems = list(filter(None, problems))
    assert len(problems) >= 12
    for problem in problems:
        assert_proves(problem, by_milp(problem))


@pytest.mark.parametrize("seed", range(24))
def test_capacities_under_single_allocation(seed):
    network = random_network(seed, 5)
    room = network.flows.sum() * np.random.default_rng(seed).uniform(0.15, 0.7, 5)
    model = [{"model": "median", "p": 2}, {"model": "fixed-cost", "link_cost": 4}][seed % 2]
    units = [{"capacity": "instance"}, {"capacity": "instance", "normalize": True}]
    units += [{"capacity": room.max()}, {"capacity": 0.5, "normalize": True}]
    problem = posed(replace(network, capacity=room), alpha=0.6, **model, **units[seed // 2 % 4])
    assert_proves(problem, by_milp(problem))


@pytest.mark.parametrize(
    "settings",
    [
        {"model": "fixed-cost", "link_cost": "calik", "closed_links": [[1, 2]]},
        {"model": "fixed-cost", "link_cost": "distance", "allocation": "multiple"},
        {"model": "fixed-cost", "link_cost": "10%", "direct": True, "direct_cost": "20%"},
        {"model": "median", "p": 2, "speed": 60, "max_time": 11},
        {"model": "median", "p": 5, "alpha": 0},
        {"revenue": 9, "open_hubs": [2, 3], "closed_hubs": "others"},
        {"revenue": 0.01},
        {"revenue": 9, "hub_cost": "inf"},
    ],
)
def test_each_way_to_write_a_setting_means_the_same_to_the_checker(settings):
    problem = posed(random_network(3, 5), **{"alpha": 0.5} | settings)
    assert_proves(problem, by_milp(problem))


def test_the_instances_own_candidates_and_factors_count():
    own = {"candidate": np.array([0, 1, 1, 0, 1], bool), "factors": {"alpha": 0.3, "collection": 2}}
    problem = posed(random_network(4, 5, **own), model="fixed-cost", link_cost=3)
    assert_proves(problem, by_milp(problem))


@pytest.mark.parametrize(
    "settings",
    [
        {"revenue": 1500, "hub_cost": 50, "link_cost": 5, "direct_cost": 1, "direct": True},
        {"revenue": 2000, "hub_cost": 50, "link_cost": 5, "allocation": 2, "max_investment": 170},
        {"revenue": 2000, "hub_cost": 50, "link_cost": 5, "min_hub_distance": 900},
        {"model": "median", "p": 4, "q": 4},
        {"model": "fixed-cost", "hub_cost": 60, "link_cost": 10, "max_hubs": 3},
    ],
)
def test_the_methods_multipliers_carry_over_so_that_few_splits_are_needed(settings):
    certificate = certificate_of(posed("cab15", normalize=True, alpha=0.4, **settings))
    assert check(certificate).value == pytest.approx(certificate["bound"], rel=2e-6)
    assert sum("split" in step for step in certificate["proof"]) <= 10


def test_a_wide_gap_proves_the_solvers_own_bound():
    problem = posed("cab10", normalize=True, model="median", p=3, alpha=0.8, gap=0.05)
    outcome = solved(problem)
    assert float(check(certificate_of(problem, outcome)).bound) == close(outcome.bound)


def test_a_network_that_is_not_optimal_gets_no_certificate():
    network, settings = random_network(3, 4), {"model": "median", "p": 2, "alpha": 0.5}
    problem = posed(network, **settings)
    worse = solved(posed(network, **settings, closed_hubs=solved(problem).solution["hubs"]))
    with pytest.raises(VerificationError, match="a better network"):
        certificate_of(problem, worse)
    with pytest.raises(VerificationError, match="a better network"):
        certificate_of(problem, replace(worse, solution=None))
