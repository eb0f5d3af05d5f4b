"""Planners' tables, in the shapes that their tools export."""

import numpy as np
import pytest

import hubctl
from hubctl import InputError, load_network
from hubctl.network import sheets
from hubctl.network.geometry import shortest_paths
from hubctl.network.network import pack, unpack
from tests.network.towns import (
    CODES,
    DISTANCES,
    FLOWS,
    NAMES,
    assert_noted,
    assert_towns,
    listed,
    places,
    read,
    square,
    text,
    write,
)

PLAIN = listed("origin,destination,flow", "{o},{d},{flow}")
BLANKED = np.where(FLOWS == 0, "", FLOWS.astype(str))
IDS = ("1", "2", "3", "4")
ROADS = "from,to,km\nAsh,J1,10\nJ1,Bay,20\nBay,Cove,40\nCove,Dale,30\nDale,Ash,40\n"
BY_ROAD = [[0, 30, 70, 40], [30, 0, 40, 70], [70, 40, 0, 30], [40, 70, 30, 0]]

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
        (listed("", "{o},{d},{flow}").replace("12", "n/a"), "row 1, column 3: .*'n/a'"),
        (text(FLOWS).replace("12", "n/a"), "row 1, column 2: .*'n/a'"),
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
    assert load_network(tmp_path).distances.any() == (name == "access_cost")


def test_bare_matrices_take_the_names_of_the_nodes_table(tmp_path):
    nodes = places("id,name", "{code},{name}").replace("Bay", "Ash")
    network = read(tmp_path, flows=FLOWS, distances=DISTANCES, nodes=nodes)
    assert (network.names, network.labels[2]) == (CODES, "Cove")
    assert_towns(network, "taken in the order of")


def test_two_tables_that_may_be_the_flows(tmp_path):
    with pytest.raises(InputError, match="'trips_am', 'trips_pm' may hold the flows"):
        read(tmp_path, flows=None, trips_am=PLAIN, trips_pm=PLAIN)


def test_nodes_go_by_a_code_and_show_a_name(tmp_path):
    nodes = places("id,name,state,hub_cost", "{code},{name},ZZ,{k}").replace("Bay", "Ash")
    flows = listed("o,d,count", "{o},{d},{flow}", CODES)
    network = read(tmp_path, flows=flows, distances=square(DISTANCES, CODES), nodes=nodes)
    assert_towns(network, "'state' is not used")
    assert network.names == CODES
    assert network.display_names == ("Ash (AS)", "Ash (BA)", "Cove", "Dale")
    assert [network.index(node) for node in ("BA", "cove", "Ash (AS)")] == [1, 2, 0]
    (tmp_path / "stored.npz").write_bytes(pack(network))
    stored = unpack(tmp_path / "stored.npz")
    assert (stored.digest, stored.labels) == (network.digest, network.labels)


def test_each_table_may_use_another_column_of_the_nodes(tmp_path):
    nodes = places("iata_code,airport_name,latitude_deg,longitude_deg", "{code},{name},{lat},{lon}")
    network = read(tmp_path, flows=square(FLOWS, CODES), nodes=nodes)
    assert_towns(network, "names the nodes by their 'airport_name'")
    assert network.coordinates[0].tolist() == [8.25, 50.5]


def test_extra_columns_of_nodes_are_noted(tmp_path):
    nodes = places("name,city,long_name,population,capacity_t", "{name},X,Y,9,{k}")
    network = read(tmp_path, nodes=nodes)
    assert network.capacity.tolist() == [1, 2, 3, 4]
    assert_noted(network, "'city', 'long_name', 'population' are not used")


def test_a_gazetteer_gives_only_the_places_with_flow(tmp_path):
    nodes = places("name,lat,lon", "{name},{lat},{lon}")
    nodes += "".join(f"Far {k},,\n" for k in range(2000)) + "Far 1,0,0\n"
    network = read(tmp_path, flows=PLAIN, distances=None, nodes=nodes)
    assert network.names == NAMES
    assert_noted(network, "are not used: Far 0, ")


def test_a_flow_of_an_unknown_node_is_never_dropped(tmp_path):
    nodes = places("name,lat,lon", "{name},{lat},{lon}")
    for tables in ({}, {"distances": None, "nodes": nodes}):
        with pytest.raises(InputError, match="'Elm'"):
            read(tmp_path, flows=PLAIN + "Elm,Ash,1\n", **tables)


@pytest.mark.parametrize(
    ("row", "names"), [("{lon},{lat}", "lon and lat"), ("{lat},-10{k}.5", "lat and lon")]
)
def test_degrees_under_x_and_y(tmp_path, row, names):
    network = read(tmp_path, distances=None, nodes=places("name,x,y", "{name}," + row))
    assert_noted(network, f"name them {names} for kilometres")
    plane = read(tmp_path, distances=None, nodes=places("name,x,y", "{name},{k}.5,{k}"))
    assert not any("look like" in note for note in plane.notes)


@pytest.mark.parametrize("flows", [PLAIN, square(FLOWS)])
@pytest.mark.parametrize("table", ["distances", "links"])
def test_a_road_network(tmp_path, flows, table):
    network = read(tmp_path, flows=flows, **{"distances": None, table: ROADS + "J1,Bay,25\n"})
    assert (network.names, network.distances.tolist()) == (NAMES, BY_ROAD)
    assert_noted(network, "shortest paths over its 5 links and 1 junction (J1)", "smallest")


def test_one_way_streets_among_roads_listed_both_ways(tmp_path):
    back = "J1,Ash,10\nBay,J1,20\nCove,Bay,40\nDale,Cove,30\n"
    network = read(tmp_path, distances=ROADS + back)
    assert (network.distances[3, 0], network.distances[0, 3]) == (40, 100)


def test_zones_among_the_junctions_of_a_nodes_table(tmp_path):
    nodes = "node_id,zone_id,x_coord,y_coord\n1,,0,0\n2,,0,1\n7,1,5,5\n8,2,9,9\n"
    links = "link_id,from_node_id,to_node_id,length,lanes\n1,7,1,1,2\n2,1,2,2,2\n3,2,8,4,2\n"
    tables = {"node": nodes, "link": links, "demand": "o_zone_id,d_zone_id,volume\n1,2,10\n"}
    network = load_network(write(tmp_path, tables))
    assert (network.names, network.distances[0, 1]) == (("1", "2"), 7)


def test_unreachable_pairs_are_named(tmp_path):
    network = read(tmp_path, distances="from,to,km\nAsh,Bay,0\nCove,Dale,2\n")
    assert network.distances[0].tolist() == [0, 0, np.inf, np.inf]
    assert_noted(network, "no path joins 8 pairs", "Ash to Cove")
    with pytest.raises(InputError, match=r"'Dale' of .* is missing"):
        read(tmp_path, distances="from,to,km\nAsh,Bay,1\nCove,Bay,2\n")


def test_shortest_paths_agree_with_floyd_warshall(tmp_path):
    random = np.random.default_rng(0)
    for _ in range(10):
        lengths = np.where(random.random((9, 9)) < 0.3, random.integers(0, 9, (9, 9)), np.inf)
        np.fill_diagonal(lengths[:, 1:], 7)
        lengths = np.minimum(lengths, lengths.T)
        names = [*NAMES, *"VWXYZ"]
        links = [
            (names[i], names[j], lengths[i, j]) for i, j in np.argwhere(np.triu(lengths < 10, 1))
        ]
        network = read(tmp_path, distances=None, roads=[("from", "to", "km"), *links])
        assert np.array_equal(network.distances, shortest_paths(lengths)[:4, :4])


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
    monkeypatch.setattr(sheets, "MAX_CELLS", 500)
    for instance in (tmp_path, tmp_path / "flows.csv"):
        with pytest.raises(InputError, match="more than the limit of 500 cells"):
            load_network(instance)
