"""No bound of a relaxation falls below the case's optimum.

On small networks local search nearly always finds the optimum, and would hide a bound that did.
"""

import math

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.control import Control
from hubctl.methods.lagrangian.algorithm import Bounds, update_multipliers
from hubctl.methods.lagrangian.design.pairwise.batches import Batches
from hubctl.methods.lagrangian.design.pairwise.relaxation import DesignRelaxation
from hubctl.methods.lagrangian.design.planning.relaxation import relaxed
from hubctl.methods.lagrangian.design.planning.tuning import Tuning
from hubctl.methods.lagrangian.design.tree.root import root_domain
from tests.models.design.combinations import planning

TEMPERATURES = 0.3 * 0.7 ** np.arange(16)  # as shares of the optimum


def least_bound(relaxation, hubs, scale):
    """With these hubs given, which brings the bound nearest to the optimum."""
    domain = root_domain(relaxation)
    if domain is None or not set(hubs) <= set(domain.hubs):
        return -math.inf
    node = DesignRelaxation(domain, Batches(relaxation.pairs, len(domain.hubs), Control()))
    closed, opened = np.zeros((2, len(domain.states)), bool)
    domain.blocks(opened).hubs[:] = np.isin(domain.hubs, hubs)
    domain.blocks(closed).hubs[:] = ~np.isin(domain.hubs, hubs)
    if not node.restrict(closed & node.free, opened & node.free):
        return -math.inf
    bounds = []
    for temperature in scale * TEMPERATURES:
        update_multipliers(node, temperature, Control())
        bounds.append(Bounds.of(node.evaluate(scale)).profit)
    return min(bounds)


def check_bounds(seed):
    """Returns whether the case had a network to check them with."""
    network, settings = planning(seed, sizes=(4,))
    try:
        problem = single_case(network, settings).pose()
    except hubctl.InputError:
        return False
    best = hubctl.solve(network, method="milp", gap=0.01, time_limit=3, explain=0, **settings)
    if problem.is_plain or not best.hubs:
        return False
    profit = -best.objective if problem.minimises else best.objective
    hubs, scale = [hub - 1 for hub in best.solution["hubs"]], abs(profit) + 1
    for trial in Tuning(problem, Control()).trials[:2]:
        for relaxation in trial.relaxation, relaxed(problem, trial.multipliers, refine=True):
            bound = least_bound(relaxation, hubs, scale)
            assert bound >= profit - 1e-6 * scale, settings
            assert bound > relaxation.scales.least_profit, settings
    return True


@pytest.mark.parametrize("first", range(0, 40, 10))
def test_bounds_hold_under_random_options(first):
    checked = [check_bounds(seed) for seed in range(first, first + 10)]

    assert sum(checked) >= 2
