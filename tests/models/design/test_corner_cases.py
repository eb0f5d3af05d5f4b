"""Small cases at the edges of the options, with values that can be checked by hand."""

import json
import os

import numpy as np
import pytest

import hubctl
from hubctl import Network
from tests.support import close, command, optimum

every_exact_method = pytest.mark.parametrize("method", ["auto", "milp"])


@every_exact_method
def test_direct_links_beat_every_hub_but_the_one_that_must_open(method):
    network = Network([[0, 30], [1, 0]], [[0, 21], [21, 0]], hub_cost=[670, 250])
    case = {"model": "fixed-cost", "alpha": 0.3, "handling_cost": 20, "link_cost": 50}
    cost = optimum(network, direct=True, direct_cost=30, method=method, **case)
    assert cost == close(250 + 31 * (21 + 20))


@every_exact_method
def test_one_hub_whose_pairs_are_out_of_reach(method):
    flows = [[0, 0, 148], [3, 0, 0], [0, 0, 0]]
    network = Network(flows, [[0, 38, 58], [19, 0, 98], [34, 17, 0]])
    case = {"model": "median", "alpha": 0.75, "p": 1, "max_access": 0}
    assert optimum(network, direct=True, direct_cost=42, method=method, **case) is None


@pytest.mark.parametrize("method", ["auto", "milp", "heuristic"])
def test_an_idle_hub_is_linked_all_the_same(method):
    flows = [[0, 10, 0, 0], [0, 10, 0, 0], [0, 0, 0, 0], [10, 0, 0, 0]]
    distances = [[0, 29, 58, 45], [29, 0, 83, 72], [58, 83, 0, 18], [45, 72, 18, 0]]
    network = Network(flows, distances, hub_cost=[0, 758, 0, 302], capacity=[36, 26, 27, 47])
    case = {"model": "fixed-cost", "alpha": 0.4, "link_cost": 6, "p": 4, "capacity": "instance"}
    result = hubctl.solve(network, capacity_counts="leaving", method=method, **case)
    assert result.objective == close(1060 + 3 * 6 + 10 * 0.4 * (29 + 45))


@every_exact_method
def test_two_hubs_that_no_link_may_join(method):
    flows = [[0, 3, 0], [0, 0, 0], [0, 0, 0]]
    network = Network(flows, [[7, 25, 75], [25, 14, 50], [75, 50, 6]])
    case = {"model": "median", "alpha": 0.5, "p": 2, "link_capacity": 1}
    assert optimum(network, closed_links="others", method=method, **case) is None


@pytest.fixture
def endless_leg(tmp_path, monkeypatch):
    """Ten units go from B to A, on a leg of infinite time. Only the other way has a deadline."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "flows.csv").write_text(",A,B\nA,0,0\nB,10,0\n")
    (tmp_path / "distances.csv").write_text(",A,B\nA,0,51\nB,51,0\n")
    (tmp_path / "nodes.csv").write_text("name,lat,lon\nA,50,8\nB,50.4,8.3\n")
    (tmp_path / "times.csv").write_text(",A,B\nA,0,48\nB,inf,0\n")
    (tmp_path / "limits.csv").write_text(",A,B\nA,0,128\nB,inf,0\n")
    return {"model": "median", "alpha": 0.75, "p": 2, "times": "times.csv"}


@every_exact_method
@pytest.mark.parametrize("p", [1, 2])
@pytest.mark.parametrize(
    ("max_time", "is_usable"), [("limits.csv", True), ("inf", True), (None, True), (1e9, False)]
)
def test_a_leg_of_infinite_time_is_late_only_under_a_deadline(
    endless_leg, max_time, is_usable, p, method
):
    cost = optimum(".", max_time=max_time, method=method, **endless_leg | {"p": p})
    assert cost == close({1: 510, 2: 382.5}[p] if is_usable else None)


def test_an_infinite_time_fits_in_every_output(endless_leg, tmp_path):
    (tmp_path / "study.yaml").write_text(json.dumps({"instance": "."} | endless_leg))
    out = tmp_path / "out"
    out.mkdir()
    hubctl.run("study.yaml", out=out, jobs=1)
    assert hubctl.verify(out) == []
    words = [f"{key}={value}" for key, value in endless_leg.items()]
    files = ["--geojson", out / "a.geojson", "--workbook", out / "a.xlsx"]
    files += ["--report", out / "a.html", "--plot", out / "a.png"]
    done = command("solve", ".", *words, "--json", *files)
    assert done.returncode == 0, done.stderr
    assert json.loads(done.stdout)["longest_time"] is None
    assert json.loads((out / "a.geojson").read_text())["features"]


@pytest.mark.parametrize(
    "options",
    [
        {"model": "profit", "revenue": 900, "link_cost": 5},
        {"model": "median", "p": 2},
        {"model": "fixed-cost", "link_cost": 5, "max_time": 2500, "link_capacity": 0.3},
    ],
    ids=lambda options: options["model"],
)
def test_kernels_also_run_as_plain_python(options):
    settings = {"normalize": True, "alpha": 0.4, "hub_cost": 60} | options
    words = [f"{key}={value}" for key, value in settings.items()]
    done = command("solve", "cab5", *words, "--json", env=os.environ | {"NUMBA_DISABLE_JIT": "1"})
    assert done.returncode == 0, done.stderr
    assert np.isclose(json.loads(done.stdout)["objective"], optimum("cab5", **settings))
