"""Tables of nodes, and networks of roads."""

import numpy as np
import pytest

from hubctl import InputError, load_network
from hubctl.core.geometry import shortest_paths
from hubctl.core.network import pack, unpack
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
    write,
)

BY_ROAD = [[0, 30, 70, 40], [30, 0, 40, 70], [70, 40, 0, 30], [40, 70, 30, 0]]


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
