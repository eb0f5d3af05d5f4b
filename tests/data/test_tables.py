"""Planners' tables, in the shapes that their tools export."""

import numpy as np
import pytest

import hubctl
from hubctl import InputError, load_network
from hubctl.data.readers import limits
from tests.data.towns import (
    CODES,
    DISTANCES,
    FLOWS,
    NAMES,
    PLAIN,
    ROADS,
    assert_noted,
    assert_towns,
    listed,
    places,
    read,
    square,
    text,
    write,
)

BLANKED = np.where(FLOWS == 0, "", FLOWS.astype(str))
IDS = ("1", "2", "3", "4")

LISTS = {
    "suffixes": (listed("orig_taz,dest_taz,total", "{o},{d},{flow}"), "'total' was taken"),
    "prefixes": (listed("id_from,id_to,Trips 2030", "{o},{d},{flow}"), "'Trips 2030' was taken"),
    "camel case": (listed("PULocationID,DOLocationID,n", "{o},{d},{flow}"), ""),
    "unlike ends": (listed("from_zone,destination,count", "{o},{d},{flow}"), ""),
    "destination first": (listed("dest_id,origin_id,count", "{d},{o},{flow}"), ""),
    "times are no ends": (
        listed("start_time,end_time,start_station,end_station,riders", "8,9,{o},{d},{flow}"),
        "'start_time', 'end_time' are not used",
    ),
    "ids beside codes": (
        listed(
            '"PASSENGERS","ORIGIN_AIRPORT_ID","ORIGIN","DEST_AIRPORT_ID","DEST","MONTH",',
            '{flow}.00,1{i},"{o}",1{j},"{d}",7,',
        ),
        "'MONTH' are not used",
    ),
    "a year beside": (listed("o,d,year,Menge", "{o},{d},2030,{flow}"), "'year' is not used"),
    "miles beside": (listed("o,d,miles,Menge", "{o},{d},{km},{flow}"), "'miles' is not used"),
    "unknown words": (listed("Nereden,Nereye,Adet", "{o},{d},{flow}"), "taken as origin"),
    "no header": (listed("", "{o},{d},{flow}"), "there is no header"),
    "no header, spaces": (listed("", "{o}  {d} {flow}"), "there is no header"),
    "units": (PLAIN.replace("flow\n", "flow\n,,(t)\n"), ""),
    "code fence": (f"```csv\n{PLAIN}```\n", ""),
    "index twice": (listed(",Unnamed: 0,from,to,pax", "{i}{j},{i}{j},{o},{d},{flow}"), ""),
    "repeated": (
        listed("month,o,d,flow", "1,{o},{d},0\n2,{o},{d},{flow}"),
        "summed, 24 rows into 12 pairs",
    ),
    "joined files": (PLAIN.replace(",12\n", ",5\n") + PLAIN[:24] + "Ash,Bay,7\n", "summed"),
    "subtotals": (PLAIN.replace("Bay,Ash", "Ash Total,,57\nBay,Ash"), "1 row left out as totals"),
    "empty values": (PLAIN.replace(",0\n", ",\n"), "2 rows without a flow"),
    "one row a trip": (
        "trip_id,orig_taz,dest_taz,mode\n"
        + "".join(f"7,{NAMES[i]},{NAMES[j]},bus\n" * n for (i, j), n in np.ndenumerate(FLOWS)),
        "each row was counted",
    ),
}
MATRICES = {
    "blanks": (square(BLANKED, corner="origin"), "2 empty cells read as no flow"),
    "NA": (square(np.where(FLOWS == 0, "NA", BLANKED)), "2 empty cells"),
    "bare": (FLOWS, "was taken in the order of"),
    "bare with blanks": (BLANKED, "was taken in the order of"),
    "pandas without index": ([range(4), *FLOWS], "was taken in the order of"),
    "header only": ([NAMES, *FLOWS], ""),
    "row names only": (square(FLOWS)[1:], ""),
    "counted columns": ([["", "V1", "V2", "V3", "V4"], *square(FLOWS)[1:]], "order of the rows"),
    "names twice": ([[row[0], *row] for row in square(FLOWS)], "index is written twice"),
    "numbers, then names": (
        [[k - 1 if k else "", *row] for k, row in enumerate(square(FLOWS, corner="city"))],
        "index is written twice",
    ),
    "both sides twice": (
        [["", "", *IDS], *([k or "", *row] for k, row in enumerate(square(FLOWS)))],
        "index is written twice",
    ),
    "named axes": (
        [["destination", *NAMES], ["origin", "", "", "", ""], *square(FLOWS)[1:]],
        "",
    ),
    "labelled sides": ([["Origin", "Destination"], *square(FLOWS)], ""),
    "spreadsheet pivot": (
        [
            ["Sum of trips", "Column Labels"],
            ["Row Labels", *NAMES, "Grand Total"],
            *([*row, 99] for row in square(BLANKED)[1:]),
            ["Grand Total", 9, 9, 9, 9, 99],
        ],
        "'Grand Total' is not used",
    ),
    "pandas margins": (
        [["o", *NAMES, "All"], *([*row, 99] for row in square(FLOWS)[1:]), ["All", *[9] * 5]],
        "left out as totals",
    ),
}


@pytest.mark.parametrize("name", LISTS | MATRICES)
def test_shapes_of_flows(tmp_path, name):
    flows, note = (LISTS | MATRICES)[name]
    network = read(tmp_path, flows=flows)
    assert network.names == NAMES
    assert_towns(network, note)


@pytest.mark.parametrize(
    "flows",
    [
        listed("", "{i},{j},{flow}"),
        listed("a,b,c", "{i},{j},{flow}"),
        listed("o,d,flow", "{i},{j}.0,{flow}"),
        listed("o,d,flow", "00{i},00{j},{flow}"),
        square(FLOWS, IDS, corner=0),
        [[k - 1 if k else "", *row] for k, row in enumerate(square(FLOWS, IDS, corner="zone"))],
    ],
)
def test_numbered_zones(tmp_path, flows):
    assert_towns(read(tmp_path, flows=flows, distances=square(DISTANCES, IDS)))


@pytest.mark.parametrize(
    ("flows", "message"),
    [
        (listed("", "{o},{d},{flow}").replace("12", "ask"), "row 1, column 3: .*'ask'"),
        (text(FLOWS).replace("12", "ask"), "row 1, column 2: .*'ask'"),
        ("week,place,flow\n" + "1,Ash,5\n" * 3000, "a list, but no two columns .* week, place"),
        ("", "the table is empty"),
    ],
    ids=["list", "bare", "no ends", "empty"],
)
def test_a_slip_does_not_change_a_table_s_shape(tmp_path, flows, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, flows=flows)


def test_names_that_look_alike_are_noted(tmp_path):
    network = read(tmp_path, distances=ROADS.replace("Dale,Ash", "Dale,Ash."))
    assert_noted(network, "'Ash' and 'Ash.' count as two places")


def test_nodes_may_be_named_like_a_header(tmp_path):
    names = ("O", "D", "A", "B")
    distances = square(DISTANCES, names)
    for flows in (
        square(FLOWS, names),
        listed("", "{o},{d},{flow}", names),
        listed("O,D,flow", "{o},{d},{flow}", names),
    ):
        assert_towns(read(tmp_path, flows=flows, distances=distances))


def test_a_symmetric_bare_matrix_is_not_taken_for_numbered_nodes(tmp_path):
    line = [[0, 1, 3], [1, 0, 2], [3, 2, 0]]
    network = read(tmp_path, flows=np.multiply(line, 10), distances=line)
    assert network.distances.tolist() == line


def test_a_pivot_table_lacks_the_row_of_a_node_that_sends_nothing(tmp_path):
    network = read(tmp_path, flows=square(BLANKED, corner="origin")[:-1])
    assert network.flows.tolist() == [*FLOWS[:3].tolist(), [0, 0, 0, 0]]
    assert_noted(network, "row or column is absent: Dale")


@pytest.mark.parametrize("half", [np.tril, np.triu])
def test_half_a_distance_matrix(tmp_path, half):
    cells = np.where(half(np.ones((4, 4))), DISTANCES.astype(str), "")
    assert_towns(read(tmp_path, distances=square(cells)), "both ways")


@pytest.mark.parametrize(
    ("header", "message"),
    [
        ("o,d,passengers,freight,year", "passengers, freight, year; .*flow_column=passengers"),
        ("o,d,2029,2030,2031", "2029, 2030, 2031; .*`flow_column`"),
    ],
)
def test_a_setting_picks_one_of_several_columns(tmp_path, header, message):
    flows = listed(header, "{o},{d},7,{flow},2030")
    with pytest.raises(InputError, match=message):
        read(tmp_path, flows=flows)
    column = header.split(",")[3]
    assert_towns(load_network(tmp_path, flow_column=column.upper()))
    with pytest.raises(InputError, match="`flow_column` is 'tons'"):
        load_network(tmp_path, flow_column="tons")
    settings = {"model": "median", "p": 4, "alpha": 1, "flow_column": column}
    assert hubctl.solve(tmp_path, **settings).objective == (FLOWS * DISTANCES).sum()


@pytest.mark.parametrize("title", ["DISTANCE", "miles", "travel_time", "cost_eur", "year"])
def test_a_column_does_not_become_the_flow_against_its_name(tmp_path, title):
    with pytest.raises(InputError, match=f"'{title}' would be taken as the flow"):
        read(tmp_path, flows=listed(f"o,d,{title}", "{o},{d},{flow}"))
    assert_towns(load_network(tmp_path, flow_column=title))


@pytest.mark.parametrize(
    "table",
    [
        listed("origin,destination,flow,distance", "{o},{d},{flow},{km}"),
        listed("origin,destination,distance,flow", "{i},{j},{km},{flow}"),
        listed("year;from;to;dist_km;tonnes", "1;{o};{d};{km};0\n2;{o};{d};{km};{flow}"),
        listed("o,d,trips,cost", "10{i},10{j},{flow},{km}"),
        listed("", "{o},{d},{flow},{km}"),
        text([["Flows"], *square(FLOWS), [], ["Distances (km)"], *square(DISTANCES)]),
    ],
)
def test_one_file_is_a_network(tmp_path, table):
    write(tmp_path, {"export": table})
    assert_towns(load_network(tmp_path / "export.csv"))
    assert_towns(load_network(tmp_path))


def test_one_file_with_the_coordinates_of_both_ends(tmp_path):
    table = "from,to,pax,from_lat,from_lon,to_lat,to_lon\nA,B,5,0,0,0,1\nB,C,2,0,1,90,0\n"
    network = load_network(write(tmp_path, {"legs": table}) / "legs.csv")
    assert network.geographic
    assert network.distances[0] == pytest.approx([0, 111.2, 10007.6], abs=0.1)


def test_distances_beside_flows_fill_their_gaps(tmp_path):
    flows = "o,d,flow,km\nA,B,1,3\nB,C,1,4\nC,D,1,1\nB,D,1,9\n"
    network = read(tmp_path, flows=flows, distances=None)
    assert (network.distances[0, 2], network.distances[3, 1]) == (7, 9)


@pytest.mark.parametrize(
    ("table", "message"),
    [(PLAIN, "a list of flows .* in a folder as flows.csv"), (square(FLOWS), "one table")],
)
def test_one_file_that_is_not_enough(tmp_path, table, message):
    with pytest.raises(InputError, match=message):
        load_network(write(tmp_path, {"trips": table}) / "trips.csv")


@pytest.mark.parametrize(
    ("flows", "distances"),
    [("od_matrix", "cost"), ("Trips 2030", "distance_km"), ("export1", "export2")],
)
def test_other_names_for_tables(tmp_path, flows, distances):
    tables = {
        flows: PLAIN,
        distances: listed("origin_id,destination_id,total_cost", "{o},{d},{km}"),
        "airports": places("name,lat,lon", "{name},{lat},{lon}"),
        "readme.txt": "From the survey of 2030.",
    }
    network = load_network(write(tmp_path, tables))
    assert network.geographic
    assert_towns(network, f"{flows}.csv was taken as the flows", "readme.txt is not used")


def test_other_tables_do_not_disturb_those_with_the_usual_names(tmp_path):
    digest = read(tmp_path).digest
    others = {"cost": square(FLOWS), "trips": PLAIN, "zones": "id,area\n7,1\n8,2\n", "links": ROADS}
    network = read(tmp_path, **others)
    assert network.digest == digest
    assert_noted(network, *(f"{name}.csv is not used" for name in others))


@pytest.mark.parametrize("name", ["costs", "access_cost"])
def test_a_file_for_a_setting_does_not_become_the_distances(tmp_path, name):
    nodes = "name,x,y\nAsh,0,0\nBay,30,0\nCove,30,40\nDale,0,40\n"
    write(tmp_path, {"flows": square(FLOWS), "nodes": nodes, name: square(0 * FLOWS)})
    settings = {"model": "fixed-cost", "alpha": 1, "hub_cost": 0}
    result = hubctl.solve(tmp_path, link_cost=tmp_path / f"{name}.csv", **settings)
    assert result.objective == (FLOWS * DISTANCES).sum()
    if name == "costs":
        with pytest.raises(InputError, match=r"12 of 12 distances from costs\.csv are zero"):
            load_network(tmp_path)
    else:
        assert load_network(tmp_path).distances.any()


def test_bare_matrices_take_the_names_of_the_nodes_table(tmp_path):
    nodes = places("id,name", "{code},{name}").replace("Bay", "Ash")
    network = read(tmp_path, flows=FLOWS, distances=DISTANCES, nodes=nodes)
    assert (network.names, network.labels[2]) == (CODES, "Cove")
    assert_towns(network, "taken in the order of")


def test_two_tables_that_may_be_the_flows(tmp_path):
    with pytest.raises(InputError, match="'trips_am', 'trips_pm' may hold the flows"):
        read(tmp_path, flows=None, trips_am=PLAIN, trips_pm=PLAIN)


def test_distances_can_be_scaled(tmp_path):
    network = read(tmp_path, {"distance_scale": 0.5})
    assert np.array_equal(network.distances, DISTANCES / 2)
    cost = hubctl.solve(network, model="median", p=4, alpha=1, distance_scale=6).objective
    assert cost == 3 * (FLOWS * DISTANCES).sum()


@pytest.mark.parametrize(("content", "kind"), [(b"\x89HDF\r\n\x1a\n", "OMX"), (b"PAR1", "Parquet")])
def test_a_binary_format_is_named(tmp_path, content, kind):
    (tmp_path / "skims.bin").write_bytes(content + bytes(40))
    for instance in (tmp_path / "skims.bin", tmp_path):
        with pytest.raises(InputError, match=kind):
            load_network(instance)
    with pytest.raises(InputError, match=kind):
        read(tmp_path, distances=None)
    assert_noted(read(tmp_path), kind)


@pytest.mark.parametrize("separator", [",", " "])
def test_too_many_cells_are_refused_before_they_are_split(tmp_path, monkeypatch, separator):
    write(tmp_path, {"flows": f"1{separator}" * 1000, "distances": square(DISTANCES)})
    monkeypatch.setattr(limits, "MAX_CELLS", 500)
    for instance in (tmp_path, tmp_path / "flows.csv"):
        with pytest.raises(InputError, match="more than the limit of 500 cells"):
            load_network(instance)
