import pytest

from hubctl.methods.lagrangian.design.primal.heuristic import Heuristic


@pytest.fixture
def without_heuristics(monkeypatch):
    """They usually start at the optimum, which would hide a bound that cuts it off."""
    monkeypatch.setattr(Heuristic, "start", lambda *_: ())
    monkeypatch.setattr(Heuristic, "round", lambda *_: None)
