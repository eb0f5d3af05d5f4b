"""Every method's best objective and bound over time."""

import math
from itertools import pairwise

import pytest

import hubctl
from hubctl.core.control import Control, Status
from hubctl.core.timeline import Moment, Timeline, borne_out
from hubctl.methods import METHODS
from hubctl.models import find_model
from hubctl.solving.cases import make_case
from hubctl.solving.execute import execute
from hubctl.solving.networks import Networks
from hubctl.solving.proof import verified
from tests import every_model

EVERY_METHOD = [(name, method) for name in every_model.CASES for method in METHODS[name.split()[0]]]


def test_only_improvements_are_kept():
    timeline = Timeline(maximise=False)
    timeline.note(1, None, -math.inf)
    timeline.note(2, 9, None)
    timeline.note(3, 10, 4)
    timeline.note(5, 9, 3)
    timeline.note(8, 7, None)
    timeline.note(20, 6, 6)
    assert timeline.until(Moment(10, 7, 5)) == [(2, 9, None), (3, 9, 4), (8, 7, 4), (10, 7, 5)]


def test_a_long_solve_keeps_few_moments_and_the_time_of_its_best():
    timeline = Timeline(maximise=True)
    for second in range(1, 86_400):
        timeline.note(second, min(second, 50_001), 1e6 - second)
    moments = timeline.until(Moment(86_400, 50_001, 1e6 - 86_399))
    assert len(moments) < 100
    assert next(moment.seconds for moment in moments if moment.objective == 50_001) == 50_001


def test_no_claim_goes_beyond_the_verified_end():
    claims = [Moment(1, 5, 20), Moment(2, 8 + 1e-12, 20), Moment(3, 8, 7), Moment(4, 9, 7)]
    kept = borne_out(claims, Moment(5, 8, 10), maximise=True)
    assert kept == [(1, 5, 20), (2, 8, 20), (5, 8, 10)]


@pytest.mark.parametrize(("name", "method"), EVERY_METHOD)
def test_every_method_closes_in_on_its_answer(name, method):
    network, settings = every_model.case(name, seed=1)
    result = hubctl.solve(network, method=method, **settings)
    *earlier, end = result.timeline
    assert (end["objective"], end["bound"]) == (result.objective, result.bound)
    assert 0 < end["seconds"] <= result.seconds + 1e-3
    assert earlier or result.estimate or name == "comparison"

    sign = 1 if find_model(settings["model"]).maximises else -1
    for key, direction in ("seconds", 1), ("objective", sign), ("bound", -sign):
        known = [direction * step[key] for step in result.timeline if step[key] is not None]
        assert all(before <= after for before, after in pairwise(known)), key


def test_a_solvers_bounds_are_noted_while_it_runs():
    result = hubctl.solve("cab10", model="median", p=3, q=2, alpha=0.8, method="milp")
    bounds = {step["bound"] for step in result.timeline}
    assert len(bounds - {None}) > 2  # more than the first and the last


def test_the_answer_of_a_killed_method_has_its_timeline():
    network, settings = every_model.case("median", seed=1)
    case = make_case(settings | {"instance": "given", "method": "milp"}, Networks(given=network))
    published = []
    execute(case, Control(publish=published.append))
    outcome = published[-1]()
    assert outcome.status is Status.TIME_LIMIT
    interim = verified(case, case.pose(), outcome, seconds=0.0)
    assert len(interim.timeline) > 1
    assert interim.timeline[-1]["objective"] == interim.objective
