"""A given network as the first incumbent."""

import json

import pytest

import hubctl
from hubctl import InputError
from hubctl.api.running import single_case
from hubctl.core.control import Control
from hubctl.methods import find_method
from tests.solving.pricing.test_price import COSTS, LINE
from tests.support import close, random_network

RAIL = {"alpha": 0.1, "cost_per_distance": 1}
CASES = [
    {"model": "median", "p": 3, "q": 2},
    {"model": "profit", "revenue": 12, "link_cost": 3, "allocation": "single"},
    {"model": "fixed-cost", "link_cost": 3, "link_types": [RAIL], "allocation": 2},
]


@pytest.mark.parametrize("method", ["auto", "heuristic", "milp"])
@pytest.mark.parametrize("settings", CASES)
def test_a_method_that_has_no_time_holds_its_start(settings, method):
    network = random_network(1, 6)
    settings = settings | {"alpha": 0.4}
    best = hubctl.solve(network, method="milp", **settings)
    problem = single_case(network, settings).pose()
    control = Control(deadline=0.0, start=best.solution)
    assert find_method(settings["model"], method)(problem, control).objective == close(
        best.objective
    )


def test_a_start_is_kept_if_nothing_is_better_and_left_if_something_is():
    network = random_network(1, 6)
    settings = CASES[0] | {"alpha": 0.4, "method": "milp"}
    best = hubctl.solve(network, **settings)
    assert hubctl.solve(network, time_limit=1e-9, **settings).objective > 1.01 * best.objective
    stopped = hubctl.solve(network, start=best, time_limit=1e-9, **settings)
    assert (stopped.status, stopped.objective) == ("time_limit", close(best.objective))

    poor = {"hubs": [1, 2, 3], "allocation": [1, 2, 3, 1, 1, 1]}
    result = hubctl.solve(network, start=poor, **settings)
    assert (result.status, result.objective) == ("optimal", close(best.objective))


def test_a_start_that_breaks_a_limit_is_named_and_not_used():
    result = hubctl.solve(LINE, start={"hubs": [1, 2, 4]}, p=1, **COSTS)
    assert (result.status, len(result.hubs)) == ("optimal", 1)
    assert "the start was not used, as it breaks p: " in result.message


def test_the_content_of_its_file_is_part_of_the_key(tmp_path):
    def key(hubs):
        (tmp_path / "first.json").write_text(json.dumps({"hubs": hubs}))
        return single_case(LINE, COSTS | {"start": tmp_path / "first.json"}).key

    assert key([2, 3]) == key(["C", "B"]) != key([2])
    assert single_case(LINE, COSTS | {"start": None}).key == single_case(LINE, COSTS).key


def test_a_wrong_start_is_refused_before_solving():
    with pytest.raises(InputError, match="start: hubs: there is no node 'E'"):
        single_case(LINE, COSTS | {"start": {"hubs": ["E"]}})


def test_a_run_with_a_start_verifies(tmp_path):
    config = tmp_path / "study.yaml"
    config.write_text(
        "{instance: cab5, model: median, p: 2, alpha: 0.5, method: milp,"
        " start: {hubs: [1, 4], allocation: {5: 4, 2: Atlanta}}}"
    )
    (result,) = hubctl.run(config, out=tmp_path / "out")
    assert (result.status, result.message) == ("optimal", "")
    assert hubctl.verify(tmp_path / "out") == []
