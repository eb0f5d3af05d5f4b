"""Keeping the busiest places."""

import numpy as np
import pandas as pd
import pytest

import hubctl
from hubctl import InputError, load_network
from hubctl.core.geometry import great_circle_distances, planar_distances
from tests.data.towns import write

LINE = {
    "flows": "o,d,flow\nA,C,60\nB,C,10\nC,D,5\nD,A,25\n",
    "nodes": "name,x,y\nA,0,0\nB,2,0\nC,10,0\nD,13,0\n",
}


def test_by_hand(tmp_path):
    network = load_network(write(tmp_path, LINE), busiest=2)
    assert (network.names, network.flows.tolist()) == (("A", "C"), [[0, 70], [25, 5]])
    assert "40.0% of the flow, by 2.75 on average and 3 at most; 5.0%" in network.warnings[0]
    for instance in (tmp_path, load_network(tmp_path)):
        assert hubctl.solve(instance, model="median", p=2, alpha=1, busiest=2).objective == 950


@pytest.mark.parametrize("source", ["plane", "globe", "matrix", "roads"])
@pytest.mark.parametrize("seed", range(3))
def test_every_source_of_distances_merges_as_the_whole_network_does(source, seed):
    random, names = np.random.default_rng(seed), [f"P{k}" for k in range(30)]
    points = random.uniform(1, 60, (30, 2))
    distances = (great_circle_distances if source == "globe" else planar_distances)(points)
    flows, revenue = random.random((2, 30, 30)) * (random.random((30, 30)) < 0.3)
    tables = {
        key: pd.DataFrame(values, names, names)
        for key, values in (("flows", flows), ("revenue", revenue))
    }
    if source in ("plane", "globe"):
        tables["nodes"] = pd.DataFrame(
            points, names, ["x", "y"] if source == "plane" else ["lon", "lat"]
        )
    elif source == "matrix":
        tables["distances"] = pd.DataFrame(distances, names, names)
    else:
        tables["roads"] = pd.DataFrame(
            [
                (names[i], names[j], distances[i, j])
                for i, j in np.ndindex(30, 30)
                if j in (i + 1, i + 7)
            ],
            columns=["from", "to", "km"],
        )
    whole, merged = load_network(tables), load_network(tables, busiest=8)
    kept = np.sort(np.argsort(-(flows.sum(0) + flows.sum(1)))[:8])
    members = np.eye(8)[whole.distances[:, kept].argmin(axis=1)]
    assert np.allclose(merged.flows, members.T @ flows @ members)
    assert np.allclose(merged.distances, whole.distances[np.ix_(kept, kept)])
    assert np.isclose((merged.flows * merged.matrices["revenue"]).sum(), (flows * revenue).sum())


def test_too_many_places_get_the_offer(tmp_path):
    rows = "".join(f"{k},{k + 1},{k + 1},{k},0,{k + 1},0\n" for k in range(2500))
    path = write(tmp_path, {"legs": "o,d,flow,o_x,o_y,d_x,d_y\n" + rows}) / "legs.csv"
    with pytest.raises(InputError, match=r"2,501 nodes.*busiest=200 keeps that many, where 15%"):
        load_network(path)
    network = load_network(path, busiest=50)
    assert (network.size, network.flows.sum()) == (50, 2500 * 2501 / 2)


def test_a_benchmark():
    network = load_network("cab25", busiest=5)
    assert "New York" in network.names and network.flows.sum() == load_network("cab25").flows.sum()
