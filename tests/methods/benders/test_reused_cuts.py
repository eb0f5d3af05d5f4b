"""Cuts that were made for one sample hold for another."""

import numpy as np
import pytest

from hubctl.core.control import Control
from hubctl.methods.benders.subproblem import Subproblem
from hubctl.methods.capacity.auto import Hybrid
from hubctl.models.capacity.sample import Sample
from tests.models.capacity import oracle
from tests.models.uncertain.cases import BASE, MODELS, sample_of, with_scenarios
from tests.support import close


@pytest.mark.parametrize("name", MODELS)
def test_fresh_and_reused_cuts_are_valid(name):
    sample = sample_of(with_scenarios(1, count=2), BASE | MODELS[name])
    scores = oracle.scores(sample)
    masks = np.array([np.isin(range(4), hubs) for hubs in scores])
    truth = np.array([*scores.values()])
    subproblem = Subproblem(sample, Control())
    everyone = np.ones(4, bool)
    for mask, score in zip(masks, truth, strict=True):
        plan, loose = subproblem.solve(mask, everyone, -np.inf)
        tight = subproblem.tight_cut(plan, everyone)
        assert tight.constant + tight.gains @ mask == close(score)
        assert all(
            (cut.constant + masks @ cut.gains >= truth - 1e-6).all() for cut in (loose, tight)
        )
    # Cuts made for other demands, some of them zero, and for other revenues.
    donor = Hybrid(
        Sample.of(sample.problem, sample.flows[:1], 1.3 * sample.revenues[0]), Control(), keep=True
    )
    donor.run()
    assert donor.subproblem.kept
    for cut in (prices.cut(sample) for prices in donor.subproblem.kept):
        assert (cut.constant + masks @ cut.gains >= truth - 1e-6).all()
