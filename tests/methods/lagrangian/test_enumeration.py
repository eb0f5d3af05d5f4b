"""Networks tried one by one, against the MILP and against plain listing.

`python -m tests.methods.lagrangian.test_enumeration FIRST COUNT` tries so many further seeds.
"""

import math
import sys
from dataclasses import replace
from itertools import combinations, product

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.control import Control
from hubctl.methods.lagrangian.algorithm import update_multipliers
from hubctl.methods.lagrangian.design.enumeration import hub_sets
from hubctl.methods.lagrangian.design.enumeration.enumeration import Enumeration
from hubctl.methods.lagrangian.design.enumeration.networks import Networks
from hubctl.methods.lagrangian.design.enumeration.sweep import Allocations
from hubctl.methods.lagrangian.design.pairwise.batches import Batches
from hubctl.methods.lagrangian.design.pairwise.relaxation import DesignRelaxation
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.solve import incumbent_for
from hubctl.methods.lagrangian.design.tree.root import root_domain
from tests.models.design.combinations import agree, combination, optima
from tests.support import random_network

UNFIT = ("direct", "max_time", "handling_time", "link_types", "revenue", "max_hubs")


def limited(seed, sizes=(4, 5)):
    """A random case with single allocation, in which hubs or links have a capacity."""
    network, settings = combination(seed, sizes)
    random = np.random.default_rng([seed, 32])
    flows = network.flows + np.diag(random.uniform(0, 4, network.size)) * (seed % 2)
    if seed % 5 == 0:
        flows[0] = flows[:, 0] = 0.0
    volume = flows.sum()
    network = replace(network, flows=flows, capacity=volume * random.uniform(0.5, 1, network.size))
    handled = {"capacity": volume * random.uniform(0.55, 0.95), "capacity_counts": "handled"}
    by_node = {"capacity": "instance", "capacity_counts": "handled"}
    leaving = {"capacity": volume * random.uniform(0.1, 0.35), "capacity_counts": "leaving"}
    on_links = {"link_capacity": volume * random.uniform(0.08, 0.4)}
    collected = {"capacity": volume * random.uniform(0.4, 0.8), "capacity_counts": "collected"}
    limits = [handled, by_node, leaving, on_links, on_links | handled, on_links | collected]
    settings = {key: value for key, value in settings.items() if key not in UNFIT}
    if settings["model"] == "profit":
        settings["model"] = "fixed-cost"
    if "p" in settings:
        settings["p"] = max(settings["p"], 2)
    return network, settings | limits[random.integers(len(limits))] | {"allocation": "single"}


def enumerated(network, settings):
    """The optimum by enumeration alone, from the bound of a few rounds; None if there is none."""
    problem = Presolved.of(single_case(network, settings).pose())
    control = Control(gap=1e-8)
    if not problem.limits_allocation:  # a budget leaves room for one hub
        return hubctl.solve(network, **settings).objective
    incumbent = incumbent_for(problem, control)
    incumbent.cutoff = problem.scales.least_profit
    if domain := root_domain(problem):
        root = DesignRelaxation(domain, Batches(problem.pairs, 1, control))
        update_multipliers(root, 0.01 * problem.scales.penalty, control)
        enumeration = Enumeration(domain, root.evaluate(math.inf), incumbent)
        enumeration.run(math.inf)
        assert enumeration.bound <= incumbent.cutoff
    return incumbent.objective


def both_optima(seed, sizes=(4, 5)):
    case = limited(seed, sizes)
    (theirs,) = optima(case, [{"method": "milp", "formulation": "pairs"}])
    return theirs if isinstance(theirs, str) else enumerated(*case), theirs


@pytest.mark.parametrize("seed", range(40))
def test_enumeration_alone_finds_the_optimum_of_the_milp(seed):
    assert agree(*both_optima(seed))


@pytest.mark.parametrize("most_sets", [2, 8, 1000])
@pytest.mark.parametrize("seed", range(40, 48))
def test_the_tree_takes_over_where_it_gives_up(seed, most_sets, monkeypatch, without_heuristics):
    monkeypatch.setattr(hub_sets, "MOST_SETS", most_sets)
    assert agree(*optima(limited(seed, (5,))))


@pytest.mark.parametrize("budget", [-1.0, 0.5, 3.0, math.inf])
@pytest.mark.parametrize("size", range(5))
def test_all_subsets_below_the_budget_are_listed(size, budget):
    costs = np.sort(np.random.default_rng(size).uniform(-1, 2, 7))
    subsets, sums = hub_sets._subsets(costs, size, budget)
    expected = [each for each in combinations(range(7), size) if costs[list(each)].sum() < budget]
    assert list(map(tuple, subsets.tolist())) == expected
    assert sums == pytest.approx(costs[subsets].sum(axis=1))


def least_greatest_load(flows, hubs):
    """What the busiest hub must handle, over all ways to share out the nodes."""
    loads = []
    for hub_of in map(np.array, product(range(hubs), repeat=len(flows))):
        elsewhere = [flows[np.ix_(hub_of != k, hub_of != k)].sum() for k in range(hubs)]
        loads.append(flows.sum() - min(elsewhere))
    return min(loads)


@pytest.mark.parametrize(("factor", "fits"), [(0.999, False), (1.001, True)])
@pytest.mark.parametrize("seed", range(4))
def test_nodes_fit_hubs_that_are_anywhere_just_if_some_partition_does(seed, factor, fits):
    network = random_network(seed, 7)
    capacity = factor * least_greatest_load(network.flows, 3)
    settings = {"model": "median", "p": 3, "alpha": 0.5, "capacity_counts": "handled"}
    problem = Presolved.of(single_case(network, settings | {"capacity": capacity}).pose())
    networks = Networks(problem, 3)
    search = Allocations(networks, networks.anywhere(root_domain(problem))).next_below(1.0)
    with pytest.raises(StopIteration) as end:
        while True:
            next(search)
    assert (end.value.value is not None) == fits


def test_a_tight_capacity_on_25_cities_is_proven():
    settings = {"model": "median", "normalize": True, "alpha": 0.6, "p": 4, "link_capacity": 0.13}
    result = hubctl.solve("cab25", **settings)
    assert result.status == "optimal"
    assert result.objective == pytest.approx(998.0071, abs=1e-4)


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:])
    answers = {seed: both_optima(seed, (4, 5, 6)) for seed in range(first, first + count)}
    print("Differ:", {seed: both for seed, both in answers.items() if not agree(*both)})
    print("Feasible:", sum(isinstance(theirs, float) for _, theirs in answers.values()))
