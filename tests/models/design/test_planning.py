"""The planning options, alone and together.

The optima in `planning/cases.json` come from a MILP that was written apart from this package. Every
fifth is tried, and all of them if HUBCTL_ALL_CASES is set.
"""

import json
import os
from pathlib import Path

import pytest

from tests.models.design.combinations import agree, optima, planning
from tests.support import close, optimum

FOLDER = Path(__file__).with_name("planning")
CASES = json.loads((FOLDER / "cases.json").read_text())
STEP = 1 if os.environ.get("HUBCTL_ALL_CASES") else 5


@pytest.mark.parametrize("number", range(0, len(CASES), STEP))
def test_the_independent_optima(number, monkeypatch):
    monkeypatch.chdir(FOLDER)
    case = CASES[number]
    found = optimum(case["instance"], gap=1e-7, time_limit=200, **case["settings"])
    assert found == close(case["optimum"])


@pytest.mark.parametrize("seed", range(36))
def test_random_combinations_as_in_the_milp(seed):
    ours, theirs = optima(planning(seed))
    assert agree(ours, theirs), (ours, theirs)
