"""Candidate sites, several tables of one kind, cells that hold two things, and further formats."""

import json

import numpy as np
import pandas as pd
import pytest

from hubctl import InputError, load_network
from hubctl.core.geometry import EARTH_RADIUS_KM
from tests.data.test_descriptions import load
from tests.data.test_formats import omx
from tests.data.test_guesses import KM, ON_GLOBE, PAIRS, alone, rows
from tests.data.test_workbooks import MATRIX, TRIPS
from tests.data.towns import (
    CODES,
    DISTANCES,
    FLOWS,
    NAMES,
    PLACES,
    PLAIN,
    assert_towns,
    described,
    listed,
    places,
    read,
    square,
    write,
)

SITES = "name,hub_cost,capacity\nCove,700,30\nAsh,900.5,40\n"


@pytest.mark.parametrize("title", ["sites", "candidates", "Candidate hubs", "depots"])
@pytest.mark.parametrize("gazetteer", [None, "nodes", "places"])
@pytest.mark.parametrize("flows", [PLAIN, square(FLOWS)], ids=["list", "matrix"])
def test_a_short_table_of_sites(tmp_path, title, gazetteer, flows):
    tables = {title: SITES} | ({gazetteer: ON_GLOBE} if gazetteer else {})
    network = read(tmp_path, flows=flows, **tables)
    assert_towns(network)
    assert network.candidate.tolist() == [True, False, True, False]
    assert network.hub_cost.tolist() == [900.5, np.inf, 700, np.inf]
    assert network.capacity[[0, 2]].tolist() == [40, 30]
    assert network.geographic == bool(gazetteer)
    assert bool(network.warnings) == (title == "depots")


def test_sites_without_flow_are_found_in_the_gazetteer_by_any_column(tmp_path):
    gazetteer = places("code,name,lat,lon", "{code},{name},{lat},{lon}")
    gazetteer += "EL,Elm,50,9\nFI,Fir,51,9\n"
    sites = "site,hub_cost\nElm,5\nBay,7\n"
    network = read(
        tmp_path, flows=square(FLOWS, CODES), distances=None, places=gazetteer, sites=sites
    )
    assert network.names == (*CODES, "EL")
    assert network.coordinates[4].tolist() == [9, 50]
    assert network.hub_cost[network.candidate].tolist() == [7, 5]
    busiest = load_network(tmp_path, busiest=2)
    assert set(np.array(busiest.display_names)[busiest.candidate]) == {"Bay", "Elm"}


def test_sites_bring_their_own_coordinates(tmp_path):
    trips = rows("n,o_lat,o_lon,d_lat,d_lon", lambda i, j: [(FLOWS[i, j], *PLACES[i], *PLACES[j])])
    network = read(tmp_path, flows=trips, distances=None, candidates="lat,lon\n50,9\n51,9\n")
    assert network.candidate.tolist() == [False] * 4 + [True] * 2
    assert network.distances[4, 5] == pytest.approx(111.2, abs=0.1)


def test_sites_that_are_numbered_like_other_places_are_asked_about(tmp_path):
    tables = {
        "flows": listed("o,d,flow", "{i},{j},{flow}"),
        "nodes": places("id,lat,lon", "{k},{lat},{lon}"),
        "sites": "id,lat,lon,hub_cost\n1,40,0,5\n",
    }
    with pytest.raises(InputError, match=r"sites: {apart: true}"):
        load_network(write(tmp_path, tables))
    keys = "flows: flows.csv\nnodes: nodes.csv\nsites: {file: sites.csv, apart: true}"
    assert load(tmp_path, keys).names == ("1", "2", "3", "4", "site 1")


@pytest.mark.parametrize(
    "sites", ["Cove\nAsh\n", "Where\nCove\nAsh\n", SITES + "Total,1600.5,70\n"]
)
def test_other_shapes_of_sites(tmp_path, sites):
    assert read(tmp_path, candidates=sites).candidate.tolist() == [True, False, True, False]


@pytest.mark.parametrize(
    ("sites", "message"),
    [
        ("", "the table is empty"),
        ("name,hub_cost\n", "a header, but no rows"),
        ("hub_cost,capacity\n1,2\n", "no column such as 'name'"),
        ("name,hub_cost\nAsh,1\n,2\n", "row 3, column 1: a site's name is missing"),
        ("name,capacty\nAsh,1\n", "did you mean 'capacity'"),
    ],
)
def test_faulty_sites_are_not_passed_over(tmp_path, sites, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, sites=sites)


def test_a_misspelt_site_is_refused(tmp_path):
    with pytest.raises(InputError, match=r"does not name Cov.*did you mean 'Cove'"):
        read(tmp_path, sites=SITES.replace("Cove", "Cov"))


@pytest.mark.parametrize("with_nodes", [False, True])
def test_sites_as_a_dataframe(with_nodes):
    frames = {"flows": TRIPS, "distances": MATRIX, "sites": pd.DataFrame({"name": ["Bay"]})}
    if with_nodes:
        frames["nodes"] = pd.DataFrame({"name": NAMES})
    assert load_network(frames).candidate.tolist() == [False, True, False, False]


def test_only_candidates_need_a_hub_cost(tmp_path):
    nodes = "name,candidate,hub_cost\nAsh,yes,9\nBay,no,\nCove,yes,7\nDale,no,-\n"
    assert read(tmp_path, nodes=nodes).hub_cost.tolist() == [9, np.inf, 7, np.inf]
    with pytest.raises(InputError, match="row 3, column 3: the hub_cost of Bay is missing"):
        read(tmp_path, nodes=nodes.replace("Bay,no", "Bay,yes"))


@pytest.mark.parametrize("answers", ["yes,no", "1,0", "TRUE,FALSE"])
def test_columns_of_yes_and_no_leave_a_gazetteer_one(tmp_path, answers):
    yes, no = answers.split(",")
    flags = [f"{yes},{no}", f"{no},{yes}", f"{yes},{yes}", f"{no},{no}"]
    lines = [
        f"{name},{flag},{k},{k * k}"
        for k, (name, flag) in enumerate(zip(NAMES, flags, strict=True))
    ]
    network = read(tmp_path, distances=None, towns="\n".join(["town,port,rail,x,y", *lines]))
    assert network.coordinates[3].tolist() == [3, 9]


def test_tables_of_nodes_are_joined_by_name(tmp_path):
    network = load(
        tmp_path,
        "flows: plain.csv\nnodes: [at.csv, own.csv]",
        at=ON_GLOBE,
        own="town,hub_cost,region\nDale,4,N\nCove,3,N\nBay,2,S\nAsh,1,S\n",
    )
    assert np.allclose(network.distances, KM)
    assert network.hub_cost.tolist() == [1, 2, 3, 4]
    assert network.columns["region"] == ("S", "S", "N", "N")


@pytest.mark.parametrize(
    "nodes",
    [
        "{file: own.csv, where: {land: {not: L4}}}",
        "{file: own.csv, where: {land: [L1, L2, L3]}}",
        "[at.csv, {file: own.csv, where: {land: {not: [L4, L9]}}}]",
    ],
)
def test_where_leaves_out_places_with_their_flows(tmp_path, nodes):
    keys = f"flows: plain.csv\ndistances: km.csv\nscenarios: [plain.csv]\nnodes: {nodes}"
    network = load(tmp_path, keys, at=ON_GLOBE, own=places("name,land", "{name},L{k}"))
    assert np.array_equal(network.flows, FLOWS[:3, :3])
    assert np.array_equal(network.scenarios, [FLOWS[:3, :3]])
    assert "1 place with 35.1% of the flow: Dale" in network.warnings[0]


def test_where_leaves_out_rows(tmp_path):
    own = listed("o,d,flow,mode", "{o},{d},{flow},rail\n{o},{d},1,air")
    keys = "flows: {file: own.csv, where: {mode: {not: Air}}}\ndistances: km.csv"
    assert_towns(load(tmp_path, keys, own=own))


def test_several_tables_of_flows_are_summed(tmp_path):
    omx(tmp_path / "od.omx", [name.encode() for name in NAMES], car=FLOWS, van=2 * FLOWS, x=FLOWS)
    keys = "flows: [{file: od.omx, sheet: [car, van]}, {file: plain.csv, factor: 0.5}]"
    assert np.array_equal(load(tmp_path, keys + "\ndistances: km.csv").flows, 3.5 * FLOWS)
    network = load_network({"flows": [TRIPS, TRIPS[::-1]], "distances": MATRIX})
    assert np.array_equal(network.flows, 2 * FLOWS)


@pytest.mark.parametrize(
    ("header", "cell", "pattern"),
    [
        ("route", "{o}-{d}", "{origin}-{destination}"),
        ("lane", "{o} to {d}", "{origin} to {destination}"),
        ("unit,route", "T,XA_{o}_XA_{d}", "{unit},{}_{origin}_{}_{destination}"),
    ],
)
def test_both_ends_in_one_cell(tmp_path, header, cell, pattern):
    routes = listed(f"{header}\t2030\t2029", cell + "\t{flow}\t{km}")
    with pytest.raises(InputError, match=r"both ends.*2030, 2029") as caught:
        read(tmp_path, flows=None, routes=routes)
    assert pattern in str(caught.value)
    keys = f"flows: {{file: routes.csv, split: {{'{header}': '{pattern}'}}, value: 2030}}"
    assert_towns(load(tmp_path, keys + "\ndistances: km.csv"))


def test_a_cell_that_splits_in_two_ways_is_refused(tmp_path):
    keys = "flows: {file: own.csv, split: {route: '{origin}-{destination}'}}\ndistances: km.csv"
    with pytest.raises(InputError, match=r"row 3, column 1: 'A-on-B-C' fits .* more than one way"):
        load(tmp_path, keys, own="route,flow\nAsh-Bay,1\nA-on-B-C,2\n")


@pytest.mark.parametrize(
    ("title", "cell"),
    [("lat_lon", '"{0},{1}"'), ("LngLat", '"({1}, {0})"'), ("geometry", "POINT ({1} {0})")],
)
def test_both_coordinates_in_one_cell(tmp_path, title, cell):
    cells = [cell.format(*place) for place in PLACES]
    header = f"origin,destination,origin_{title},destination_{title},flow"
    trips = rows(header, lambda i, j: [(NAMES[i], NAMES[j], cells[i], cells[j], FLOWS[i, j])])
    assert np.allclose(alone(tmp_path, trips).distances, KM)
    nodes = [("name", title), *zip(NAMES, cells, strict=True)]
    assert np.allclose(read(tmp_path, distances=None, nodes=nodes).distances, KM)


def test_the_order_of_two_coordinates_is_not_guessed(tmp_path):
    with pytest.raises(InputError, match="which is the latitude"):
        read(tmp_path, distances=None, nodes=places("name,position", '{name},"{lat},{lon}"'))


def geojson(crs, points):
    features = [
        {"properties": {"name": name}, "geometry": {"type": "Point", "coordinates": list(point)}}
        for name, point in zip(NAMES, points, strict=True)
    ]
    return json.dumps({"crs": {"properties": {"name": crs}}, "features": features})


def test_a_reference_system_is_heeded(tmp_path):
    lat, lon = np.radians(PLACES).T
    web = 6378137 * np.column_stack([lon, np.log(np.tan(np.pi / 4 + lat / 2))])
    write(tmp_path, {"zones.geojson": geojson("urn:ogc:def:crs:EPSG::3857", web)})
    assert np.allclose(read(tmp_path, distances=None).distances, KM)
    write(tmp_path, {"zones.geojson": geojson("EPSG:25832", web / EARTH_RADIUS_KM * 1e3)})
    assert "25832, so they were taken as a flat plane" in read(tmp_path, distances=None).warnings[0]


def visum(letters, head, values):
    zones = [10, 20, 35, 40]
    if letters.startswith("V"):
        numbers = [*zones, *values.ravel()]
        body = ["4", *(" ".join(map(str, numbers[at : at + 3])) for at in range(0, 20, 3))]
    else:
        body = [f" {zones[i]} {zones[j]} {values[i, j]}" for i, j in PAIRS]
    names = [f'{zone} "{name}"' for zone, name in zip(zones, NAMES, strict=True)]
    return "\n".join([f"${letters};D2", "* a comment", *head, *body, "$NAMES", *names]) + "\n"


@pytest.mark.parametrize(
    ("letters", "head", "factor"),
    [
        ("V", ["6.00 9.00", "1.00"], 1),
        ("VMR", ["4", "7.00 8.00", "2.00"], 2),
        ("OR", ["7.00 8.00", "0.5"], 0.5),
        ("ON", [], 1),
    ],
)
def test_visum_matrices(tmp_path, letters, head, factor):
    demand = visum(letters, head, FLOWS / factor)
    write(tmp_path, {"demand.fma": demand, "distance.mtx": visum("VN", [], DISTANCES)})
    for network in (load_network(tmp_path), described(tmp_path)):
        assert_towns(network)
        assert network.labels == NAMES
    write(tmp_path, {"distance.mtx": visum("VN", [], DISTANCES).replace("50 ", "", 1)})
    with pytest.raises(InputError, match="4 zones need their numbers and 16 values, but 19"):
        load_network(tmp_path)


@pytest.mark.parametrize("name", ["flows.parquet", "flows"])
def test_a_parquet_folder_is_one_table(tmp_path, name):
    pytest.importorskip("pyarrow")
    trips = TRIPS.assign(year=[2030, 2031] * (len(TRIPS) // 2))
    trips.to_parquet(tmp_path / name, partition_cols=["year"])
    (tmp_path / name / "_SUCCESS").touch()
    networks = [load_network(tmp_path / name), read(tmp_path, flows=None)]
    for network in networks:
        order = np.ix_(*[[network.index(town) for town in NAMES]] * 2)
        assert np.array_equal(network.flows[order], FLOWS)
    assert set((tmp_path / name).rglob("*.parquet")) <= set(networks[0].origin.files)
