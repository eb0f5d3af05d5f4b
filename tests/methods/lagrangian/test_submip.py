"""Sets of hubs that are finished as a MILP."""

import pytest

from hubctl.methods.lagrangian.design import submip
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from tests.models.design.combinations import agree, combination, optima

SEEDS = 0, 3, 6, 19, 42, 49, 100, 112  # whose trees get that far


@pytest.mark.parametrize("seed", SEEDS)
def test_the_optimum_is_the_same_if_every_node_gets_its_milp(seed, monkeypatch, without_heuristics):
    solved, solve = [], submip.SubMips._solve
    monkeypatch.setattr(Presolved, "enumerates", False)
    monkeypatch.setattr(submip, "SETUP", 0)
    monkeypatch.setattr(submip, "PER_NONZERO", 0)
    monkeypatch.setattr(submip.SubMips, "_solve", lambda *args: solved.append(1) or solve(*args))
    ours, theirs = optima(combination(seed, (4,)))
    assert solved
    assert agree(ours, theirs), (ours, theirs)


def test_a_stalled_tree_goes_to_the_milp_whatever_the_kind_of_case(monkeypatch):
    """With free transfers many sets of links tie, though nothing couples the pairs."""
    solved, solve = [], submip.SubMips._solve
    monkeypatch.setattr(submip.SubMips, "_solve", lambda *args: solved.append(1) or solve(*args))
    ours, theirs = optima(combination(20066, (6, 7, 8, 10)))
    assert solved
    assert agree(ours, theirs), (ours, theirs)
