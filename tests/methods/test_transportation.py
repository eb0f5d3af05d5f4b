"""Phase I with many hubs."""

from dataclasses import replace

import numpy as np
import pytest

import hubctl
from hubctl.methods.transportation import phase_one
from hubctl.methods.transportation.phase_one import OpenHubs
from hubctl.methods.transportation.priced import Mix
from hubctl.models.capacity.sample import Sample
from tests.methods.samples import MANY, make
from tests.models.capacity import oracle
from tests.support import close, random_network


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", ["tight", "same sites", "recipe"])
def test_the_pricing_for_many_hubs_equals_the_plain_lp(name, seed, monkeypatch):
    monkeypatch.setattr(phase_one, "MANY_HUBS", 0)
    sample = make(name, seed, 7)
    hubs = np.arange(1, 7)
    if seed == 2:
        legs = sample.problem.legs
        cut = replace(legs, transfer=np.where(legs.transfer > 2, np.inf, legs.transfer))
        far = replace(legs, transfer=np.minimum(cut.transfer, 1e4))
        sample, plain = (Sample.of(replace(sample.problem, legs=each)) for each in (cut, far))
    else:
        plain = sample
    opened = OpenHubs(sample, hubs)
    priced = opened.price()
    assert not isinstance(priced.flows, Mix)
    assert [priced.lower, priced.upper] == close([oracle.score(plain, tuple(hubs))] * 2)


def test_an_answer_with_dozens_of_hubs_is_verified():
    result = hubctl.solve(random_network(1, 34), gap=0.01, **MANY | {"capacity_scale": 4})
    assert result.status == "optimal", result.message
    assert len(result.hubs) > phase_one.MANY_HUBS
