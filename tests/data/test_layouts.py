"""Researchers' text layouts, and TNTP."""

import json

import numpy as np
import pytest

from hubctl import InputError, load_network
from tests.data.towns import assert_noted, text, write


def instance(size):
    random = np.random.default_rng(size)
    points = random.integers(0, 90, (size, 2)) * 1000
    flows = random.integers(1, 9, (size, size)) ** 3 * (1 - np.eye(size, dtype=int))
    flows[0, 1], flows[0, 2], flows[2, 1] = 900, 1, 2  # no distances are like this
    distances = np.linalg.norm(points[:, None] - points, axis=2) / 1000
    return points, flows, distances, random.integers(500, 999, size)


def load(folder, content, name="net.txt", **settings):
    content = content if isinstance(content, str) else text(content, " ")
    return load_network(write(folder, {name: content}) / name, **settings)


def triples(matrix, first=1, keep=lambda i, j: True):
    return [(f"{i + first} {j + first} {v}") for (i, j), v in np.ndenumerate(matrix) if keep(i, j)]


def layouts(size):
    """By name: the text, whether it has hub costs, and its alpha."""
    points, flows, distances, costs = instance(size)
    w, d, f = flows.tolist(), distances.tolist(), costs.tolist()
    columns = [f"{a}\t{b}" for a, b in zip(flows.flat, distances.flat, strict=True)]
    rows = [f"{i + 1} {j + 1} {flows[i, j]} {distances[i, j]}" for i, j in np.ndindex(size, size)]
    opl = f"c = {d};\nw = {w};\nf = {f};"
    numbered = [[k + 1, *row] for k, row in enumerate(w)]
    return {
        "alpha and costs first": ([size, 0.4, *costs, *flows, *distances], True, 0.4),
        "costs on one line first": ([size, 0.4, costs, *flows, *distances], True, 0.4),
        "costs, then alpha": ([size, *costs, 0.4, *distances, *flows], True, 0.4),
        "p and alpha": ([size, 2, 0.4, *flows, *distances], False, 0.4),
        "alpha last": ([size, *flows, *distances, 0.4], False, 0.4),
        "n and p": ([f"{size} 2", *points, *flows], False, None),
        "n and alpha": ([f"{size} 0.4", *flows, *distances, costs], True, 0.4),
        "parameters, matrices": ([f"{size} 2 0.4 1.0 1.0", *flows, *distances], False, 0.4),
        "parameters, coordinates": ([f"{size} 2 3 0.75 2", *points, *flows], False, 0.75),
        "parameters, rows": ([f"{size} 3 0.75 2", *rows], False, 0.75),
        "a second line of parameters": ([size, "2 0.4", *flows, *distances], False, 0.4),
        "no count": ([*flows, *distances], False, None),
        "one number a line": ([size, *flows.flat, *distances.flat], False, None),
        "one line a matrix": ([size, flows.ravel(), distances.ravel()], False, None),
        "two columns": ([size, *columns, *costs], True, None),
        "two lists": ([size, *triples(distances), *triples(flows)], False, None),
        "brackets": (
            f"{size}\n\n{w}\n\n{d}\n".replace("], ", "],\n").replace(" ", ""),
            False,
            None,
        ),
        "brackets on one line": (f"{size}\n{d}\n{w}\n{f}", True, None),
        "braces": (f"{w};\n{d};".replace("[", "{").replace("]", "}"), False, None),
        "opl": (
            f"/* towns\n 2 */\nn = {size}; alpha = 0.4; // discount\n" + opl.replace(",", ""),
            True,
            0.4,
        ),
        "json": (
            json.dumps({"p": 2, "alpha": 0.4, "flows": w, "cost": d, "fixed_cost": f}),
            True,
            0.4,
        ),
        "ampl": (
            [
                f"param n := {size};",
                "param flow : " + " ".join(map(str, range(1, size + 1))) + " :=",
                *numbered,
                ";\nparam dist :=",
                *triples(distances),
                ";\nend;",
            ],
            False,
            None,
        ),
        "labelled lists": (
            [size, "DISTANCE", *triples(distances), "FLOW", *triples(flows)],
            False,
            None,
        ),
        "sparse lists from 0": (
            [
                "Demand:\ni j value",
                *triples(flows, 0, lambda i, j: flows[i, j]),
                "Costs:\ni j value",
                *triples(distances, 0, lambda i, j: i < j),
            ],
            False,
            None,
        ),
        "labelled matrices": (
            [
                "Nodes",
                size,
                "Alpha",
                0.4,
                "Fixed costs",
                costs,
                "Flow matrix",
                *flows,
                "Distance matrix",
                *distances,
                "EOF",
            ],
            True,
            0.4,
        ),
        "labelled coordinates": ([size, "COORDINATES", *points, "FLOWS", *flows], False, None),
        "unknown labels": ([size, "Matrix A", *distances, "Matrix B", *flows], False, None),
        "a label on the costs alone": ([size, *flows, *distances, "Hub costs", costs], True, None),
        "hlp": ([size, "ALL", *distances, *flows], False, None),
    }


@pytest.mark.parametrize("name", layouts(3))
def test_layouts(tmp_path, name):
    for size in (3, 4, 5, 6, 12):
        _, flows, distances, costs = instance(size)
        content, has_costs, alpha = layouts(size)[name]
        network = load(tmp_path, content)
        assert np.array_equal(network.flows, flows), size
        assert np.allclose(network.distances, distances), size
        assert np.array_equal(network.hub_cost, costs if has_costs else None), size
        assert network.factors.get("alpha") == alpha, size


@pytest.mark.parametrize(
    ("before", "note"),
    [
        ([5, 2], "the 2 before the matrices was taken as p"),
        ([5, 77.5], "not used, as their meaning is unknown: 77.5"),
        (["5 2 0.4 1 1"], "taken as alpha 0.4, collection 1, distribution 1"),
        (["5 3 2 0.4"], "taken as collection 3, distribution 2, alpha 0.4"),
        ([5, *[700] * 15], "5 more numbers before the matrices are not used"),
        (["Made in 1994 by hand", 5], "numbers within text are not used (row 1)"),
        (["seed = 42", 5], "not used: 1 number under 'seed'"),
    ],
)
def test_no_number_goes_unused_without_a_note(tmp_path, before, note):
    _, flows, distances, _ = instance(5)
    assert_noted(load(tmp_path, [*before, *flows, *distances]), note)


@pytest.mark.parametrize("flows_first", [True, False])
def test_symmetry_and_zeros_tell_matrices_apart_despite_a_detour(tmp_path, flows_first):
    _, flows, distances, _ = instance(6)
    distances[0, 1] = distances[1, 0] = 999
    for demand in (flows, (flows + flows.T) * (flows + flows.T > 100)):
        pair = [*demand, *distances] if flows_first else [*distances, *demand]
        assert np.array_equal(load(tmp_path, [6, *pair]).flows, demand)


def test_hlp_with_candidates(tmp_path):
    _, flows, distances, _ = instance(3)
    network = load(tmp_path, [3, 2, "0 2", 0, "0 2", 2, *distances, *flows], "net.hlp")
    assert np.array_equal(network.flows, flows)
    assert network.candidate.tolist() == [True, False, True]
    assert_noted(network, "any node may use any candidate")


def test_the_scale_of_coordinates_can_be_undone(tmp_path):
    network = load(tmp_path, [3, "0 0", "3 4", "6 8", *instance(3)[1]], distance_scale=1000)
    assert network.distances[0] == pytest.approx([0, 5, 10])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("3\n0 1 2\n1 0 x\n", "row 3, column 3: the value is 'x'"),
        ("3\n0 1 2\n1 0 -1\n2 1 0\n", "row 3, column 3: the value is negative"),
        ("3\n0 1 2\n1 0\n2 1 0\n", "row 3, column 3: expected 3 numbers"),
        ("3\n0 1 2\n1 0 1\n2 1 0\n0 5 5\n", "end after 1 of 3 rows"),
        ("3\nFLOW\n1 2 5\n2 9 1\nCOST\n1 2 5\n1 3 1\n", "row 4, column 1: there are only 3 nodes"),
        ("3\nFLOW\n1 2 5\n2 3 1\nCOST\n1 2 5\n1 3 1\n", "distance from 2 to 3 is missing"),
        ("9000\n0 1\n", "9,000 nodes"),
    ],
)
def test_bad_layouts_name_the_place_and_the_cause(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        load(tmp_path, content)


TRIPS = """<NUMBER OF ZONES> 3
<TOTAL OD FLOW> 15.5
<END OF METADATA>

Origin \t1
  2 : 4.0;  3 :\t10.5;
~ a comment
Origin 3
1:1;
"""
# The short way from zone 1 to zone 3 is through zone 2; the long way through junction 4.
NET = """<NUMBER OF ZONES> 3
<NUMBER OF NODES> 4
<FIRST THRU NODE> 4
<NUMBER OF LINKS> 7
<END OF METADATA>
~\tInit node\tTerm node\tCapacity\tLength (km)\tFree Flow Time\t;
""" + "".join(
    f"\t{tail}\t{head}\t900\t{length}\t{10 * length}\t;\n"
    for tail, head, length in (
        (1, 2, 1),
        (2, 3, 1),
        (1, 4, 5),
        (4, 3, 0),
        (3, 4, 2),
        (4, 1, 4),
        (4, 1, 9),
    )
)
NODES = (
    "Node\tX\tY\t;\n1\t-96.7\t43.6\t;\n2\t-96.6\t43.5\t;\n3\t-96.5\t43.6\t;\n4\t-96.6\t43.7\t;\n"
)
TNTP = {"Town_trips.tntp": TRIPS, "Town_net.tntp": NET, "town_node.tntp": NODES}


@pytest.mark.parametrize("name", [*TNTP, ""])
def test_tntp(tmp_path, name):
    network = load_network(write(tmp_path, TNTP | {"Town_flow.tntp": ""}) / name)
    assert network.flows.tolist() == [[0, 4, 10.5], [0, 0, 0], [1, 0, 0]]
    assert network.distances.tolist() == [[0, 1, 5], [np.inf, 0, 1], [6, np.inf, 0]]
    assert network.geographic and network.coordinates[2].tolist() == [-96.5, 43.6]
    assert_noted(network, "2 to 1, 3 to 2", "Town_flow.tntp is not used")


def test_tntp_through_zones_and_by_time(tmp_path):
    write(tmp_path, TNTP | {"Town_net.tntp": NET.replace("NODE> 4", "NODE> 1")})
    assert load_network(tmp_path, distance_column="free_flow_time").distances[0, 2] == 20


def test_tntp_zones_with_numbers_of_their_own(tmp_path):
    trips = "<NUMBER OF ZONES> 2\n<TOTAL OD FLOW> 9\nOrigin 700\n500 : 3;\n"
    net = "~ from to capacity length ;\n700 9 1 2 ;\n9 500 1 3;\n"
    network = load_network(write(tmp_path, {"a_trips.tntp": trips, "a_net.tntp": net}))
    assert (network.names, network.distances[1, 0]) == (("500", "700"), 5)
    assert_noted(network, "add up to 3, but it states 9")


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"Town_trips.tntp": TRIPS}, "Town_net.tntp, with the links, must be beside it"),
        (TNTP | {"Town_trips.tntp": TRIPS + "2 : -1;"}, "row 10.*3 to 2 is negative"),
        (TNTP | {"Town_trips.tntp": TRIPS + "4 : 1;"}, "4 zones, but it states 3"),
        (TNTP | {"Town_net.tntp": NET + "1 2 900"}, "row 14.*1 to 2 is missing"),
        (TNTP | {"City_trips.tntp": TRIPS}, "name one of City_trips.tntp, Town_trips.tntp"),
    ],
)
def test_bad_tntp(tmp_path, files, message):
    with pytest.raises(InputError, match=message):
        load_network(write(tmp_path, files))
