"""No guess changes the data without a word: marks for missing values, totals, and directions."""

import numpy as np
import pytest

import hubctl
from hubctl import InputError, load_network
from tests.data.test_descriptions import load
from tests.data.test_formats import omx
from tests.data.test_guesses import ON_GLOBE, alone, with_totals
from tests.data.towns import (
    DISTANCES,
    FLOWS,
    NAMES,
    PLAIN,
    assert_towns,
    listed,
    read,
    square,
    text,
    write,
)

IS_CUT = DISTANCES == 50
CUT = np.where(IS_CUT, np.inf, DISTANCES)


def with_mark(mark):
    return np.where(IS_CUT, str(mark), DISTANCES.astype(str))


@pytest.mark.parametrize("mark", [9999, 999999, 99999.99, 2147483647, 10**9, "3.4028235e38"])
def test_a_huge_mark_is_no_path(tmp_path, mark):
    as_list = listed("o,d,km", "{o},{d},{km}").replace(",50", f",{mark}")
    for distances in (square(with_mark(mark)), as_list):
        network = read(tmp_path, distances=distances)
        assert np.array_equal(network.distances, CUT)
        assert "no path in 4 pairs" in network.warnings[0]
    layout = write(tmp_path, {"net.txt": text([4, *FLOWS, *with_mark(mark)], " ")}) / "net.txt"
    assert np.array_equal(load_network(layout, first_matrix="flows").distances, CUT)


@pytest.mark.parametrize("far", [999, 123456, 10000])
def test_a_long_distance_is_no_mark(tmp_path, far):
    assert read(tmp_path, distances=square(with_mark(far))).distances.max() == far


def test_a_description_keeps_a_huge_number(tmp_path):
    keys = "flows: plain.csv\ndistances: {file: own.csv, missing: []}"
    assert load(tmp_path, keys, own=square(with_mark(999999))).distances.max() == 999999


@pytest.mark.parametrize("mark", ["0", "-1", "x", "''"])
def test_other_marks_among_distances_are_asked_about(tmp_path, mark):
    distances = square(with_mark(mark.strip("'")))
    distances[1][2] = distances[2][1] = "5"  # or the two ends of a 0 would be alike
    with pytest.raises(InputError, match=f"`distances: {{missing: {mark}}}`"):
        read(tmp_path, distances=distances)
    keys = f"flows: plain.csv\ndistances: {{file: distances.csv, missing: {mark}}}"
    assert np.array_equal(np.isinf(load(tmp_path, keys).distances), IS_CUT)


def test_a_zero_in_a_layout_is_asked_about(tmp_path):
    island = np.pad(DISTANCES[:3, :3], (0, 1))
    write(tmp_path, {"net.txt": text([4, *FLOWS, *island], " ")})
    with pytest.raises(InputError, match="from 1 to 4 is 0"):
        load_network(tmp_path / "net.txt", first_matrix="flows")
    network = load(tmp_path, "layout: {file: net.txt, first_matrix: flows, missing: 0}")
    assert network.distances[3].tolist() == [np.inf, np.inf, np.inf, 0]


def test_a_label_for_either_side_gets_a_warning(tmp_path):
    assert "if it labels the rows" in read(tmp_path, flows=[["Exit"], *square(FLOWS)]).warnings[0]


def test_two_places_at_one_spot_get_a_warning(tmp_path):
    twins = DISTANCES[np.ix_([0, 0, 2, 3], [0, 0, 2, 3])]
    network = read(tmp_path, distances=square(twins))
    assert np.array_equal(network.distances, twins)
    assert "0 for 2 pairs, such as Ash to Bay" in network.warnings[0]


@pytest.mark.parametrize("word", ["N/A", "n/a", ":", "NaN", "#N/A", "null", "None", ".."])
def test_the_usual_words_need_no_key(tmp_path, word):
    assert_towns(read(tmp_path, flows=square(np.where(FLOWS == 0, word, FLOWS.astype(str)))))
    assert_towns(read(tmp_path, flows=PLAIN.replace(",0\n", f",{word}\n")))
    assert np.array_equal(read(tmp_path, distances=square(with_mark(word))).distances, CUT)


@pytest.mark.parametrize("mark", ["-1", "-99", "999999", "withheld"])
def test_a_mark_among_flows_is_asked_about(tmp_path, mark):
    with pytest.raises(InputError, match=f"`flows: {{missing: {mark}}}`"):
        read(tmp_path, flows=PLAIN.replace(",0\n", f",{mark}\n"))
    keys = f"flows: {{file: flows.csv, missing: {mark}}}\ndistances: km.csv"
    assert_towns(load(tmp_path, keys), "2 rows without a flow left out")


def test_omx_names_its_mark(tmp_path):
    flows = np.where(FLOWS == 0, -7.5, FLOWS)
    path = omx(tmp_path / "all.omx", trips=flows, dist=np.where(IS_CUT, 77, DISTANCES))
    with pytest.importorskip("h5py").File(path, "a") as file:
        file["data/trips"].attrs["NA"] = -7.5
        file["data/dist"].attrs["NA"] = [77]
    network = load_network(path)
    assert np.array_equal(network.flows, FLOWS)
    assert np.array_equal(network.distances, CUT)


@pytest.mark.parametrize("shape", ["matrix", "bare", "list"])
@pytest.mark.parametrize("witness", ["distances", "nodes"])
def test_a_place_whose_flows_add_up_stays(tmp_path, shape, witness):
    flows = np.array([[0, 1, 2, 3], [4, 0, 5, 9], [6, 7, 0, 13], [10, 8, 7, 25]])
    rows = [("o", "d", "flow"), *((NAMES[i], NAMES[j], n) for (i, j), n in np.ndenumerate(flows))]
    table = {"matrix": square(flows), "bare": flows, "list": rows}[shape]
    others = {"distances": None, "nodes": ON_GLOBE} if witness == "nodes" else {}
    assert np.array_equal(read(tmp_path, flows=table, **others).flows, flows)


def test_a_name_that_adds_up_is_asked_about_if_no_table_can_tell(tmp_path):
    with pytest.raises(InputError, match=r"totals, or a place.*skip: \[Ensemble\]"):
        read(tmp_path, flows=with_totals("Ensemble", "Ensemble"), distances=DISTANCES)


@pytest.mark.parametrize(
    "flows",
    [
        [["Exit stop", "Entry stop >"], *square(FLOWS.T)],
        [["", "Boarding station"], *square(FLOWS.T)],
        [["Rows are destinations and columns origins"], *square(FLOWS.T)],
        [["Rows: origins"], *square(FLOWS)],
        [["", "Alighting"], *square(FLOWS)],
        square(FLOWS.T, corner="Exit station"),
        square(FLOWS.T, corner="Arrival \\ Departure"),
    ],
)
def test_labels_tell_which_way_a_matrix_runs(tmp_path, flows):
    assert_towns(read(tmp_path, flows=flows))


@pytest.mark.parametrize("name", ["freight_rates", "tariff", "lanes"])
def test_a_rate_card_is_not_the_flows(tmp_path, name):
    card = listed("o,d,min_qty,rate", "{o},{d},5,1.5\n{o},{d},50,0.5")
    with pytest.raises(InputError, match=f"{name}.csv holds prices"):
        read(tmp_path, flows=None, **{name: card})
    assert_towns(read(tmp_path, flows=None, book=listed("o,d,weight", "{o},{d},{flow}")))


def test_two_columns_of_counts_are_not_the_ends(tmp_path):
    counts = "".join(f"Line {k},{k},{11 - k},{k + 2}\n" for k in range(12))
    with pytest.raises(InputError, match="origin: COLUMN"):
        alone(tmp_path, "line,2030,2031,2032\n" + counts, distance_column="2032")
    with pytest.raises(InputError, match="origin: COLUMN"):
        read(tmp_path, flows="line,2030,2031,2032\n" + counts)


def test_a_refusal_tells_the_guess_that_it_follows_from(tmp_path):
    flows = listed("a1,b7,n", "x{i},x{j},{flow}")
    with pytest.raises(InputError) as caught:
        read(tmp_path, flows=flows + "Ash,x1,1\n")
    assert "'a1' and 'b7' were taken as origin and destination" in str(caught.value)
    assert "settle it: `flows: {origin: COLUMN, destination: COLUMN}`" in str(caught.value)
    assert "unknown_nodes" not in str(caught.value)


def ring(header, *cells):
    ends = zip(NAMES, (*NAMES[1:], NAMES[0]), cells, strict=True)
    return f"a,b,km,{header}\n" + "".join(f"{a},{b},1,{cell}\n" for a, b, cell in ends)


def test_dir_flag_yields_to_directed(tmp_path):
    links = ring("directed,dir_flag", "true,1", "true,-1", "true,1", "true,0")
    assert read(tmp_path, distances=None, links=links).distances[0].tolist() == [0, 1, 2, 3]


def test_one_odd_direction_leaves_the_other_roads_one_way(tmp_path):
    links = ring("oneway", "yes", "reversible", "yes", "yes")
    assert read(tmp_path, distances=None, links=links).distances[2].tolist() == [2, 1, 0, 1]
    with pytest.raises(InputError, match="row 3, column 4: the direction is 'sometimes'"):
        read(tmp_path, distances=None, links=links.replace("reversible", "sometimes"))


def test_numbers_of_unknown_meaning_after_a_layout_are_named(tmp_path):
    levels = [[900 + k, 950 + k] for k in range(4)]
    path = write(tmp_path, {"net.txt": text([4, *FLOWS, *DISTANCES, *levels], " ")}) / "net.txt"
    network = load_network(path)
    assert_towns(network, "8 numbers follow the matrices")
    assert network.hub_cost is None
    named = load_network(path, node_values=["capacity", "hub_cost"])
    assert named.hub_cost.tolist() == [950, 951, 952, 953]


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("net.txt", "4\n0 0\n30000 0\n30000 40000\n0 40000\n"),
        ("net.txt", text([4, *DISTANCES], " ")),
        ("towns.csv", "name,x,y\nAsh,0,0\nBay,30,0\nCove,30,40\nDale,0,40\n"),
        ("distances.csv", text(square(DISTANCES))),
    ],
)
def test_center_needs_no_flows(tmp_path, name, content):
    write(tmp_path, {name: content})
    for instance in (tmp_path, tmp_path / name):
        with pytest.raises(InputError, match=r"model=center|one table"):
            load_network(instance)
        network = load_network(instance, needs_flows=False)
        assert np.array_equal(network.distances, DISTANCES)
        assert not network.flows.any()
    assert (
        hubctl.solve(tmp_path / name, model="center", p=1, alpha=1, method="milp").objective
        == 2 * 50
    )


def test_a_description_for_center_may_leave_out_the_flows(tmp_path):
    path = write(tmp_path, {"km": square(DISTANCES), "d.yaml": "distances: km.csv"}) / "d.yaml"
    assert load_network(path, needs_flows=False).names == NAMES
    with pytest.raises(InputError, match="model=center"):
        load_network(path)
