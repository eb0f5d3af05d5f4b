"""The best few hub sets, against enumeration."""

import json
from dataclasses import replace

import openpyxl
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.control import Control
from hubctl.methods.lagrangian.design.ranking import Ranking
from hubctl.solving.execute import execute
from tests import every_model
from tests.models.design.combinations import combination
from tests.support import close, command, optimum, random_network, subsets


def by_enumeration(network, settings):
    """The value of each hub set that has a network, by the MILP where that is quick."""
    sites = single_case(network, settings).pose().sites
    values = {}
    for hubs in subsets(sites.candidates.tolist()):
        if sites.required[list(hubs)].sum() == sites.required.sum():
            fixed = {"open_hubs": [hub + 1 for hub in hubs], "closed_hubs": "others"}
            values[tuple(fixed["open_hubs"])] = optimum(network, **settings | fixed)
    return {hubs: value for hubs, value in values.items() if value is not None}


def assert_ranked(network, settings, count, **way):
    values = by_enumeration(network, settings)
    result = hubctl.solve(network, alternatives=count, explain=0, gap=1e-8, **settings | way)
    found = result.alternatives
    maximises = single_case(network, settings).model.maximises
    best = sorted(values.values(), reverse=maximises)[:count]
    assert [one.objective for one in found] == [*map(close, best)]
    assert [values[tuple(one.hubs)] for one in found] == [*map(close, best)]
    assert len({tuple(one.hubs) for one in found}) == len(found)
    assert all(one.status == "optimal" for one in found)
    assert found[:1] == ([result] if values else [])
    assert values or result.status == "infeasible"


@pytest.mark.parametrize("seed", range(45))
def test_any_options(seed):
    network, settings = combination(seed)
    try:
        single_case(network, settings)
    except hubctl.InputError:
        settings = {
            key: value
            for key, value in settings.items()
            if key not in ("max_hubs", "closed_links", "closed_hubs")
        }
    assert_ranked(network, settings, 2 + seed % 5)


@pytest.mark.parametrize(
    "name", ["capacity", "po1", "so1", "pom2", "covering", "center", "multimodal"]
)
def test_other_models(name):
    assert_ranked(*every_model.case(name, 0), 3)


def test_the_milp_ranks_as_the_tree_does():
    assert_ranked(*every_model.case("fixed-cost", 1), 4, method="milp")


@pytest.mark.parametrize("nodes", [1, 2, 4])
def test_a_stopped_search_proves_no_more_than_it_has(monkeypatch, nodes):
    network = random_network(3, 7)
    settings = {"model": "median", "p": 3, "alpha": 0.5}
    values = by_enumeration(network, settings)
    control = Control()
    explore = Ranking._explore

    def stopping(search, *node):
        explore(search, *node)
        if search.nodes >= nodes:
            control.stop.set()

    monkeypatch.setattr(Ranking, "_explore", stopping)
    best = execute(replace(single_case(network, settings), ranks=12), control)
    found = [best, *best.runners_up]
    assert found[-1].status == "interrupted"
    for one in found:
        assert one.bound <= min(values.values()) * (1 + 1e-9)
        values.pop(tuple(one.hubs), None)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"alternatives": 0}, "whole number from 1"),
        ({"alternatives": 2, "method": "heuristic"}, "heuristic cannot"),
        ({"alternatives": 2, "model": "stochastic", "capacity": 5}, "samples"),
        ({"alternatives": 2, "model": "so1", "beta": "po1"}, "a number for beta"),
    ],
)
def test_what_cannot_be_ranked(settings, message):
    with pytest.raises(hubctl.InputError, match=message):
        hubctl.solve("cab5", alpha=1, revenue=1, hub_cost=1, **settings)


def test_the_command(tmp_path):
    words = (
        "solve",
        "cab5",
        "model=median",
        "p=4",
        "alpha=0.5",
        "open_hubs=Chicago,Boston",
        "--alternatives",
        5,
    )
    found = json.loads(command(*words, "--json", "--workbook", tmp_path / "a.xlsx").stdout)
    objectives = [one["objective"] for one in found["alternatives"]]
    assert objectives == sorted(objectives) and len(objectives) == 3
    assert (found["objective"], found["hubs"]) == (objectives[0], found["alternatives"][0]["hubs"])
    rows = list(openpyxl.load_workbook(tmp_path / "a.xlsx")["Alternatives"].values)
    assert rows[2][:3] == (2, close(objectives[1]), close(objectives[1] - objectives[0]))
    assert "All of them open Boston, Chicago.\nOnly 3 hub sets can" in command(*words).stdout
