"""Files whose names and headers mislead: each is read rightly, or questioned."""

import numpy as np
import pytest

import hubctl
from hubctl import InputError, load_network
from hubctl.core.geometry import great_circle_distances
from tests.data.towns import (
    CODES,
    DISTANCES,
    FLOWS,
    NAMES,
    PLACES,
    PLAIN,
    assert_noted,
    assert_towns,
    described,
    listed,
    places,
    read,
    square,
    text,
    write,
)

KM = great_circle_distances(np.array(PLACES)[:, ::-1])
ON_GLOBE = places("name,lat,lon", "{name},{lat},{lon}")
PAIRS = [(i, j) for i, j in np.ndindex(4, 4) if i != j]
IDS = ("1", "2", "3", "4")


def rows(header, make, pairs=PAIRS):
    return text([header.split(","), *(row for i, j in pairs for row in make(i, j))])


def alone(folder, table, **settings):
    network = load_network(path := write(folder, {"export": table}) / "export.csv", **settings)
    assert described(path, **settings).digest == network.digest
    return network


def with_totals(column, row, names=NAMES):
    cells = np.pad(FLOWS, (0, 1))
    cells[:, -1] = cells.sum(axis=1)
    cells[-1] = cells.sum(axis=0)
    return [["", *names, column], *([n, *r] for n, r in zip([*names, row], cells, strict=True))]


@pytest.mark.parametrize("titles", ["PaxToB,PaxFromB", "flow_ab,flow_ba", "Out,In", "t,t_back"])
def test_both_directions_in_a_row(tmp_path, titles):
    half = [(i, j) for i, j in PAIRS if i < j]
    flows = rows(
        f"a,b,{titles}", lambda i, j: [(NAMES[i], NAMES[j], FLOWS[i, j], FLOWS[j, i])], half
    )
    network = read(tmp_path, flows=flows)
    assert_towns(network, "as the flow back")
    there, back = titles.split(",")
    assert_towns(load_network(tmp_path, flow_column=there, back_column=back))
    assert np.array_equal(load_network(tmp_path, back_column="none").flows, np.triu(FLOWS))


@pytest.mark.parametrize(
    "flows",
    [
        with_totals("Out", "In"),
        with_totals("Ensemble", "Ensemble"),
        with_totals("", ""),
        with_totals("Outflow", "")[:-1],
        [[row[0], row[-1], *row[1:-1]] for row in with_totals("All places", "")[:-1]],
        [row[1:] for row in with_totals("", "")[1:]],
        [
            [*row, "", *more]
            for row, more in zip(square(FLOWS), [(), ("East", 5), (), (), ("x",)], strict=True)
        ],
        [*square(FLOWS), [], ["Checked", 2030]],
        [["", "From"], *square(FLOWS.T)],
        square(FLOWS.T, corner="To \\ From"),
        square(FLOWS.T, corner="destination"),
        square(FLOWS.T, corner="Origin → / Destination ↓"),
        square(FLOWS, corner="From \\ To"),
        square(FLOWS, corner="Trips to"),
        PLAIN
        + "".join(f"{name},World,{out}\n" for name, out in zip(NAMES, FLOWS.sum(1), strict=True)),
        listed("o,d,BoxesPerDay,Price_A,LeadTime", "{o},{d},{flow},9{i},{j}"),
        listed("from,to,from_depot,to_depot,trips", "2030-01-0{i},2030-02-0{j},{o},{d},{flow}"),
        listed("start,end,start_stop,end_stop,trips", "1700{i}{j},1800{i}{j},{o},{d},{flow}"),
    ],
)
def test_flows_that_mislead(tmp_path, flows):
    assert_towns(read(tmp_path, flows=flows))


@pytest.mark.parametrize("name", ["SUM", "Total", "All"])
def test_a_place_may_be_named_like_a_total(tmp_path, name):
    names = (*NAMES[:3], name)
    nodes = ON_GLOBE.replace("Dale", name)
    for flows in (listed("o,d,flow", "{o},{d},{flow}", names), square(FLOWS, names)):
        for distances in (square(DISTANCES, names), listed("o,d,km", "{o},{d},{km}", names)):
            assert_towns(read(tmp_path, flows=flows, distances=distances, nodes=nodes))


@pytest.mark.parametrize(
    ("column", "one_way", "two_way"),
    [("oneway", "yes", "no"), ("dir_flag", 1, 0), ("two_way", 0, 1)],
)
def test_a_column_of_directions(tmp_path, column, one_way, two_way):
    links = f"a,b,km,{column}\nAsh,Bay,1,{two_way}\n"
    links += "".join(f"{a},{b},2,{one_way}\n" for a, b in (NAMES[1:3], NAMES[2:], NAMES[::-3]))
    assert read(tmp_path, distances=None, links=links).distances[1:3].tolist() == [
        [1, 0, 2, 4],
        [4, 5, 0, 2],
    ]


@pytest.mark.parametrize("cell", ["", "0", "NULL"])
def test_a_column_that_nobody_filled(tmp_path, cell):
    assert_towns(read(tmp_path, distances=listed("o,d,cost,length", "{o},{d}," + cell + ",{km}")))


@pytest.mark.parametrize("more", [",capacity", ",lanes", ",speed_limit"])
def test_links_without_lengths_leave_the_distances_to_the_coordinates(tmp_path, more):
    links = f"from,to{more}\nAsh,Bay,2\nBay,Cove,3\nCove,Dale,2\n"
    network = read(tmp_path, distances=None, nodes=ON_GLOBE, links=links)
    assert np.allclose(network.distances, KM)
    assert_noted(network, "links.csv is not used")


@pytest.mark.parametrize("title", ["ton_miles", "total_km", "distance"])
def test_a_flow_times_a_distance_is_divided(tmp_path, title):
    table = rows(
        f"o,d,flow,{title}",
        lambda i, j: [(NAMES[i], NAMES[j], FLOWS[i, j], (FLOWS * DISTANCES)[i, j])],
    )
    network = alone(tmp_path, table)
    assert_towns(network)
    assert "divided by 'flow'" in network.warnings[0]


def test_metered_distances_take_the_median_and_no_zero(tmp_path):
    def trips(i, j):
        return [(NAMES[i], NAMES[j], 1, DISTANCES[i, j] * share) for share in (0, 0, 0.9, 1, 9)]

    assert np.array_equal(alone(tmp_path, rows("o,d,riders,km", trips)).distances, DISTANCES)


def test_revenue_beside_the_flows(tmp_path):
    flows = listed("o,d,flow,unit revenue", "{o},{d},{flow},9{i}").replace("Ash,Cove,0,91\n", "")
    assert read(tmp_path, flows=flows).matrices["revenue"][1].tolist() == [92, 0, 92, 92]
    totals = rows(
        "o,d,flow,revenue", lambda i, j: [(NAMES[i], NAMES[j], FLOWS[i, j], 7 * FLOWS[i, j])]
    )
    assert np.allclose(read(tmp_path, flows=totals).matrices["revenue"][FLOWS > 0], 7)
    faulty = read(tmp_path, flows=flows.replace("92", "-1", 1))
    assert not faulty.matrices
    assert_noted(faulty, "does not fit as the revenue", "is negative")


def rides(header, cells):
    return rows(header, lambda i, j: [cells(i, j)] * FLOWS[i, j])


def test_ends_that_are_only_coordinates(tmp_path):
    table = rides(
        "pickup_lat,pickup_lon,dest_lat,dest_lon,kind", lambda i, j: (*PLACES[i], *PLACES[j], "van")
    )
    network = alone(tmp_path, table)
    order = [network.index(f"{lat} {lon}") for lat, lon in PLACES]
    assert np.array_equal(network.flows[np.ix_(order, order)], FLOWS)
    assert np.allclose(network.distances[np.ix_(order, order)], KM)


@pytest.mark.parametrize("blank", ["", "NULL"])
def test_rides_with_names_and_one_that_never_ended(tmp_path, blank):
    header = "rideduration,from_id,from_name,from_lat,from_lon,to_id,to_name,to_lat,to_lon,carid"
    table = rides(header, lambda i, j: (60, i, NAMES[i], *PLACES[i], j, NAMES[j], *PLACES[j], 7))
    table += f"60,0,Ash,1,1,{blank},{blank},,,7\n"
    with pytest.raises(InputError, match=r"carid; flow_column=rows"):
        alone(tmp_path, table)
    network = alone(tmp_path, table, flow_column="rows")
    assert (network.labels, network.flows.tolist()) == (NAMES, FLOWS.tolist())
    assert_noted(network, "1 row without an origin or a destination left out")


def test_a_report_that_names_each_origin_once_is_not_cut_down(tmp_path):
    flows = rows("o,d,flow", lambda i, j: [(NAMES[i] * (j == (i == 0)), NAMES[j], FLOWS[i, j])])
    with pytest.raises(InputError, match="blank_ends: above"):
        read(tmp_path, flows=flows)
    write(
        tmp_path,
        {"d.yaml": "flows: {file: flows.csv, blank_ends: above}\ndistances: distances.csv"},
    )
    assert_towns(load_network(tmp_path / "d.yaml"))


def test_the_only_list_holds_the_flows(tmp_path):
    network = read(tmp_path, flows=None, distances=None, post_links=PLAIN, towns=ON_GLOBE)
    assert np.array_equal(network.flows, FLOWS)
    write(tmp_path, {"post_links": listed("o,d,train,km", "{o},{d},1,{km}\n{o},{d},2,{km}")})
    with pytest.raises(InputError, match=r"flow_column=rows.*post_links.csv is the only list"):
        load_network(tmp_path)


def test_places_that_the_nodes_lack(tmp_path):
    flows, nodes = (
        listed("o,d,flow", "{o},{d},{flow}", CODES),
        places("code,lat,lon", "{code},{lat},{lon}"),
    )
    with pytest.raises(
        InputError, match=r"'DA' of flows.csv is missing .*35.1% of the flow"
    ) as caught:
        read(tmp_path, flows=flows, distances=None, nodes=nodes.replace("DA", "DAX"))
    assert "DAX" not in str(caught.value)
    write(tmp_path, {"d.yaml": "flows: {file: flows.csv, unknown_nodes: skip}\nnodes: nodes.csv"})
    network = load_network(tmp_path / "d.yaml")
    assert network.flows.sum() == FLOWS[:3, :3].sum()
    assert "35.1% of the flow" in network.warnings[0]


def test_nodes_that_are_listed_again(tmp_path):
    flagged = places("name,lat,lon,current", "{name},{lat},{lon},yes") + "Ash,10,10,no\n"
    for nodes in (flagged, ON_GLOBE.replace("Ash", "Ash,50.501,8.25\nAsh")):
        assert np.allclose(read(tmp_path, flows=PLAIN, distances=None, nodes=nodes).distances, KM)
    with pytest.raises(InputError, match=r"duplicate name 'Ash'.*repeats: last"):
        read(tmp_path, flows=PLAIN, distances=None, nodes=ON_GLOBE + "Ash,10,10\n")


def test_ids_that_are_mostly_the_names(tmp_path):
    nodes = places("id,name,x,y", "{name},{name},{k},2").replace("Dale,Dale", "Dale,Deep Dale")
    assert read(tmp_path, flows=PLAIN, locations=nodes).labels[3] == "Deep Dale"


ZONE_FLOWS = listed("o_zone_id,d_zone_id,volume", "{i},{j},{flow}")
LINKS = "from_node_id,to_node_id,length\n" + "".join(f"{k},{k + 1},{k}\n" for k in range(1, 6))
ZONES = "zone_id,x_coord,y_coord\n1,15,0\n2,3,0\n3,10,0\n4,0,0\n"
JUNCTIONS = (
    "node_id,zone_id,x_coord,y_coord\n1,{},0,0\n2,{},1,0\n3,{},3,0\n4,,6,0\n5,{},10,0\n6,{},15,0\n"
)


@pytest.mark.parametrize(
    "tables",
    [
        {},
        {"node": JUNCTIONS.format(*[""] * 5)},
        {"zone": ZONES},
        {"node": JUNCTIONS.format(*[""] * 5), "zone": ZONES},
    ],
)
def test_a_zone_is_not_the_junction_of_its_number(tmp_path, tables):
    with pytest.raises(InputError, match="no table gives each zone's junction"):
        load_network(write(tmp_path, {"demand": ZONE_FLOWS, "link": LINKS, **tables}))


@pytest.mark.parametrize(
    "tables",
    [
        {"node": JUNCTIONS.format(4, "", 2, 3, 1)},
        {"node": JUNCTIONS.format(4, 4, 2, 3, 1)},
        {"node": JUNCTIONS.format(4, "", 2, 3, 1), "zone": ZONES},
        {"zone": "zone_id,node_id\n1,6\n2,3\n3,5\n4,1\n"},
    ],
)
def test_a_table_that_gives_each_zone_s_junction(tmp_path, tables):
    network = read(tmp_path, flows=None, distances=None, demand=ZONE_FLOWS, link=LINKS, **tables)
    assert network.distances[network.index("1"), [*map(network.index, IDS)]].tolist() == [
        0,
        12,
        5,
        15,
    ]


def test_two_accounts_of_the_distances_must_agree(tmp_path):
    nodes = "name,x,y\nAsh,0,0\nBay,100,0\nCove,1,0\nDale,104,0\n"
    flows = listed("o,d,flow,km", "{o},{d},{flow},{km}")
    with pytest.raises(
        InputError,
        match=r"'km' of flows.csv disagree with the coordinates.*`distances: coordinates`",
    ):
        read(tmp_path, flows=flows, distances=None, nodes=nodes)
    for network in (load_network(tmp_path, distance_column="km"), read(tmp_path, nodes=nodes)):
        assert_towns(network)
        assert "disagree" in network.warnings[0]
    in_metres = "name,x,y\nAsh,0,0\nBay,3e4,0\nCove,3e4,4e4\nDale,0,4e4\n"
    assert not read(tmp_path, nodes=in_metres).warnings


def test_a_fuller_table_of_zones_is_not_passed_over(tmp_path):
    tables = {"zones": ON_GLOBE, "zones_planned": ON_GLOBE + "Elm,51,10\n"}
    with pytest.raises(InputError, match=r"zones_planned.csv was passed over.*5 places"):
        read(tmp_path, flows=PLAIN, distances=None, **tables)


def test_detours_are_a_warning_and_a_question_if_most_flow_takes_them(tmp_path):
    star = "o,d,flow,km\nA,B,5,1\nA,C,5,2\nA,D,5,3\nA,E,5,4\n"
    assert (
        "12 of 20 distances are not listed, and are detours through A"
        in alone(tmp_path, star).warnings[0]
    )
    with pytest.raises(InputError, match="give coordinates"):
        alone(tmp_path, star + "B,C,90,\n")


def test_files_without_a_header_are_named(tmp_path):
    write(
        tmp_path,
        {
            "legs.dat": listed("", "XX,1,{o},{i},{d},{j}"),
            "stops.dat": places("", "{k},{name},{lat},{lon}"),
        },
    )
    with pytest.raises(InputError, match=r"legs.dat, stops.dat passed over.*with a header"):
        load_network(tmp_path)


def test_ignored_data_is_a_warning_beside_the_answer(tmp_path):
    nodes = places("name,capacity,hub_cost,handling_cost", "{name},300,1,2")
    network = read(tmp_path, nodes=nodes, revenue=square(DISTANCES))
    settings = {"model": "median", "p": 1, "alpha": 1, "open_hubs": "Bay"}
    warnings = " ".join(hubctl.solve(network, **settings).warnings)
    for phrase in ("capacities", "Bay with 496", "hub costs", "handling costs", "revenue"):
        assert phrase in warnings
    assert not hubctl.solve(
        network, alpha=1, capacity="instance", handling_cost="instance"
    ).warnings
