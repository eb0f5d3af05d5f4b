import numpy as np
import pytest
from scipy.optimize import linprog

from hubctl.methods.benders import master_lp


@pytest.mark.parametrize("lifetime", [100, 6])
@pytest.mark.parametrize("seed", range(6))
def test_it_agrees_with_highs_as_cuts_come_and_bounds_change(monkeypatch, seed, lifetime):
    monkeypatch.setattr(master_lp, "LIFETIME", lifetime)
    random = np.random.default_rng(seed)
    hubs = 3 + 4 * seed
    cost = random.integers(0, 9, hubs) * 1e3
    lp = master_lp.MasterLp(cost, 0.0, 1e5)
    constants = np.array([1e5])
    gains = -cost[None]
    for _ in range(25):
        takings = random.integers(0, 30, hubs) * 1e3 * (random.random(hubs) < 0.6)  # with ties
        constants = np.append(constants, random.integers(0, 90) * 1e3)
        gains = np.vstack([gains, takings - cost])
        allowed = random.random(hubs) < 0.8
        opened = allowed & (random.random(hubs) < 0.2)
        point, weights = lp.solve(constants, gains, opened, allowed)

        rows = np.column_stack([-gains, np.ones(len(gains))])
        bounds = [*zip(1.0 * opened, 1.0 * allowed, strict=True), (None, None)]
        best = -linprog([0] * hubs + [-1], rows, constants, bounds=bounds).fun
        blend = weights @ gains
        bound = weights @ constants + blend @ (opened | (allowed & (blend > 0)))
        assert [bound, (constants + gains @ point).min()] == pytest.approx([best] * 2, abs=1e-3)
