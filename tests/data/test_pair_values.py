"""What an empty cell, a missing pair and `inf` mean in each table of values for pairs."""

from math import inf

import numpy as np
import pandas as pd
import pytest

import hubctl
from hubctl import InputError, load_network
from hubctl.data.readers.matrix_files import read_matrix_file
from hubctl.data.readers.reading import Reading
from hubctl.solving.networks import Networks
from hubctl.solving.schema import check_settings
from tests.data.towns import square, write

NAMES = ("A", "B", "C")
BLANK = np.nan
TOWNS = hubctl.Network(np.ones((3, 3)), 1 - np.eye(3), names=NAMES)
SHAPES = ["matrix", "list", "sheet"]
WITHIN_A_NODE = {
    "revenue": 0,
    "times": 0,
    "air_times": 0,
    "access_cost": 0,
    "link_capacity": 0,
    "link_cost": inf,
    "direct_cost": inf,
    "max_time": inf,
}
TWO_TOWNS = {
    "flows": ",A,B\nA,5,10\nB,10,5\n",
    "distances": ",A,B\nA,0,20\nB,20,0\n",
    "nodes": "name,hub_cost\nA,1000\nB,1000\n",
}
DIRECT = {"model": "fixed-cost", "alpha": 0.5, "direct": True, "method": "milp"}


def frame(values, shape):
    matrix = pd.DataFrame(values, NAMES, NAMES, dtype=float)
    if shape != "list":
        return matrix
    return matrix.rename_axis("origin").reset_index().melt("origin", var_name="destination")


def read(folder, key, values, shape="matrix", network=TOWNS):
    name = "values.xlsx" if shape == "sheet" else "values.csv"
    if isinstance(values, str):
        (folder / name).write_text(values)
    elif shape == "sheet":
        frame(values, shape).to_excel(folder / name)
    else:
        frame(values, shape).to_csv(folder / name, index=shape == "matrix")
    return read_matrix_file(folder, name, key, network, Reading()).tolist()


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("key", WITHIN_A_NODE)
def test_from_a_node_to_itself(tmp_path, key, shape):
    last = BLANK if key == "revenue" else inf
    own = WITHIN_A_NODE[key]
    found = read(tmp_path, key, [[BLANK, 11, 12], [13, 7, 14], [15, 16, last]], shape)
    assert found == [[own, 11, 12], [13, 7, 14], [15, 16, own]]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("key", WITHIN_A_NODE)
def test_half_a_table_counts_both_ways(tmp_path, key, shape):
    found = read(tmp_path, key, [[0, 11, 12], [BLANK, 0, 14], [BLANK, BLANK, 0]], shape)
    assert found == [[0, 11, 12], [11, 0, 14], [12, 14, 0]]


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("key", ["max_time", "direct_cost"])
def test_an_empty_cell_is_no_deadline_and_no_direct_link(tmp_path, key, shape):
    found = read(tmp_path, key, [[0, BLANK, 12], [13, 0, BLANK], [15, inf, 0]], shape)
    assert found == [[0, inf, 12], [13, 0, inf], [15, inf, 0]]


@pytest.mark.parametrize("key", ["max_time", "direct_cost"])
def test_a_list_may_name_only_some_pairs(tmp_path, key):
    found = read(tmp_path, key, "origin,destination,value\nA,B,9\n")
    assert found == [[inf, 9, inf], [9, inf, inf], [inf, inf, inf]]


@pytest.mark.parametrize("rows", ["A,Bee,9\nA,C,9\n", "A,B,9\nA,C,9\nBee,C,9\n"])
def test_a_misspelt_name_does_not_lose_a_deadline(tmp_path, rows):
    with pytest.raises(InputError, match="'Bee' is not in the network"):
        read(tmp_path, "max_time", "origin,destination,value\n" + rows)


def test_a_list_with_all_pairs_may_have_further_places(tmp_path):
    found = read(tmp_path, "max_time", "origin,destination,value\nA,B,7\nA,C,8\nB,C,9\nA,D,1\n")
    assert found == [[inf, 7, 8], [7, inf, 9], [8, 9, inf]]


@pytest.mark.parametrize(
    "table",
    [",A,B,C\nA,0,5,\nB,,0,7\nC,,,0\n", ",A,B,C\nA,0,5,6\nB,4,0\nC,3,2,0\n"],
    ids=["half with gaps", "short row"],
)
def test_empty_cells_that_may_mean_something_else(tmp_path, table):
    with pytest.raises(InputError, match="is missing; write inf if there is no deadline"):
        read(tmp_path, "max_time", table)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize(
    "key", ["revenue", "air_times", "access_cost", "link_cost", "link_capacity"]
)
def test_other_values_must_be_given(tmp_path, key, shape):
    with pytest.raises(InputError, match="from A to B is missing"):
        read(tmp_path, key, [[0, BLANK, 12], [BLANK, 0, 14], [15, 16, 0]], shape)


def test_revenue_is_finite_and_needed_only_with_flow(tmp_path):
    with pytest.raises(InputError, match="from A to A is 'inf'"):
        read(tmp_path, "revenue", [[inf, 11, 12], [13, 0, 14], [15, 16, 0]])
    one_pair = hubctl.Network([[0, 1, 0], [0, 0, 0], [0, 0, 0]], TOWNS.distances, names=NAMES)
    found = read(tmp_path, "revenue", "origin,destination,revenue\nA,B,9\n", network=one_pair)
    assert found == [[0, 9, 0], [9, 0, 0], [0, 0, 0]]


def test_a_file_of_times_takes_shortest_paths_as_the_instance_does(tmp_path):
    found = read(tmp_path, "times", "origin,destination,minutes\nA,B,9\nB,C,4\n")
    assert found == [[0, 9, 13], [9, 0, 4], [13, 4, 0]]


@pytest.mark.parametrize("shape", ["matrix", "list"])
def test_the_direct_costs_of_an_instance(shape):
    tables = {"flows": frame(TOWNS.flows, "matrix"), "distances": frame(TOWNS.distances, "matrix")}
    tables["direct_cost"] = frame([[BLANK, BLANK, 12], [13, 7, 14], [15, 16, inf]], shape)
    found = load_network(tables).matrices["direct_cost"]
    assert found.tolist() == [[inf, inf, 12], [13, 7, 14], [15, 16, inf]]


@pytest.mark.parametrize("own", ["", "inf"])
def test_no_deadline_within_a_node(tmp_path, own):
    write(tmp_path, TWO_TOWNS | {"due": f",A,B\nA,{own},500\nB,500,{own}\n"})
    settings = {"model": "median", "p": 1, "alpha": 0.5, "method": "milp"}
    result = hubctl.solve(tmp_path, max_time=tmp_path / "due.csv", **settings)
    assert result.objective == pytest.approx(20 * 20 + 5 * 40)


@pytest.mark.parametrize("own", ["", "inf"])
@pytest.mark.parametrize("source", ["setting", "instance", "share", "one file for both"])
def test_no_free_direct_link_within_a_node(tmp_path, own, source):
    name = "direct_cost" if source == "instance" else "prices"
    write(tmp_path, TWO_TOWNS | {name: f",A,B\nA,{own},inf\nB,inf,{own}\n"})
    prices = tmp_path / "prices.csv"
    settings = {
        "setting": {"link_cost": 0, "direct_cost": prices},
        "instance": {"link_cost": 0},
        "share": {"link_cost": prices, "direct_cost": "50%"},
        "one file for both": {"link_cost": prices, "direct_cost": prices},
    }
    result = hubctl.solve(tmp_path, **DIRECT, **settings[source])
    assert result.objective == pytest.approx(1000 + 20 * 20 + 5 * 40)


def test_a_diagonal_that_a_case_does_not_use_leaves_its_key_alone(tmp_path):
    def digest(own):
        costs = f",A,B\nA,{own},7\nB,7,{own}\n"
        write(tmp_path, TWO_TOWNS | {"link_cost": costs, "direct_cost": costs})
        return Networks().for_settings(check_settings({"instance": str(tmp_path)})).digest

    assert digest("") == digest("inf") == digest(0)


@pytest.mark.parametrize("seed", range(12))
def test_empty_cells_and_inf_solve_as_huge_numbers_do(tmp_path, seed):
    random = np.random.default_rng(seed)
    network = hubctl.Network(
        flows=random.integers(1, 20, (3, 3)),
        distances=random.integers(10, 30, (3, 3)) * (1 - np.eye(3)),
        names=NAMES,
    )
    settings = {"alpha": 0.5, "revenue": 60, "hub_cost": 300, "direct": True, "method": "milp"}
    tables = {key: random.integers(10, 90, (3, 3)) for key in ("max_time", "direct_cost")}
    gaps = {key: random.random((3, 3)) < 0.5 for key in tables}
    for gap in gaps.values():
        gap[0, 1] = gap[1, 0] = False  # or it might be half a table

    def profit(filler):
        for key, values in tables.items():
            cells = np.where(gaps[key], filler, values.astype(str))
            write(tmp_path, {key: square(cells, NAMES)})
        files = {key: tmp_path / f"{key}.csv" for key in tables}
        return hubctl.solve(network, **settings, **files).objective

    expected = pytest.approx(profit("100000"))
    assert profit("") == expected
    assert profit("inf") == expected
