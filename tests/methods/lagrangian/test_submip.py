"""Sets of hubs that are finished as a MILP."""

import pytest

from hubctl.methods.lagrangian.design import submip
from tests.models.design.combinations import agree, combination, optima

SEEDS = 0, 3, 6, 19, 42, 49, 100, 112  # whose trees get that far


@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_is_the_same_if_every_node_gets_its_milp(seed, monkeypatch, without_heuristics):
    solved, solve = [], submip.SubMips._solve
    monkeypatch.setattr(submip, "SETUP", 0)
    monkeypatch.setattr(submip, "PER_NONZERO", 0)
    monkeypatch.setattr(submip.SubMips, "_solve", lambda *args: solved.append(1) or solve(*args))
    ours, theirs = optima(combination(seed, (4,)))
    assert solved
    assert agree(ours, theirs), (ours, theirs)
