"""A dry run of a large grid poses few cases, and still finds what the run would refuse."""

import json

import pytest

import hubctl
from hubctl.api.running import prepare
from tests.cli.test_outputs import invoke

GRID = {"alpha": [step / 50 for step in range(50)], "seed": list(range(15)), "p": [2, 4, 3]}


@pytest.fixture
def study(tmp_path):
    def write(**axes):
        path = tmp_path / "study.yaml"
        path.write_text(json.dumps({"model": "median", "instance": "cab6", "grid": GRID | axes}))
        return path

    return write


def test_all_cases_are_listed_and_few_are_posed(study, tmp_path):
    path = study(link_types=[[], [{"alpha": 0.1, "cost_per_distance": 1}]])
    ((_, entries),) = prepare([path], {}, is_dry=True)
    assert len(entries) < 50
    first, *lines = invoke("run", path, "--dry-run", "--out", tmp_path).stdout.splitlines()
    assert (first, len(lines)) == ("study: 4500 cases", 4500)
    for entry in entries:
        assert lines[entry.number - 1].split() == [str(entry.number), *entry.label.split()]


@pytest.mark.parametrize(
    "axes",
    [
        {"max_hubs": [5, 3, 6]},
        {"open_hubs": [[1], [2], [3]], "closed_hubs": [[4], [2], [5]]},
        {"q": [4, 4.5, 5]},
        {"capacity": [1e9, "instance", 2e9]},
        {"link_cost": [1, 0, 2], "direct": [True], "direct_cost": [1, "10%"]},
    ],
    ids=" ".join,
)
def test_it_refuses_what_the_run_would(study, axes):
    with pytest.raises(hubctl.InputError) as in_full:
        prepare([study(**axes)], {})
    with pytest.raises(hubctl.InputError) as dry:
        prepare([study(**axes)], {}, is_dry=True)
    assert str(dry.value) == str(in_full.value)
