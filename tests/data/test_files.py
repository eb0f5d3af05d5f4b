import csv
import io

import numpy as np
import openpyxl
import pytest

import hubctl
from hubctl import InputError, load_network
from hubctl.core.geometry import embed, planar_distances
from hubctl.core.network import pack, unpack
from hubctl.data.readers.formats.delimited import read_delimited
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import make_sheet, to_cell
from hubctl.data.summary import doubts, facts
from tests.support import ROOT, line_network, random_network

FLOWS = "name,İzmir,Çorum,Ağrı\nİzmir,0,1200.5,3\nÇorum,4,0,5\nAğrı,6,7.25,0\n"
DISTANCES = "name,İzmir,Çorum,Ağrı\nİzmir,0,1,3\nÇorum,1,0,2\nAğrı,3,2,0\n"
EXPECTED = [[0, 1200.5, 3], [4, 0, 5], [6, 7.25, 0]]
LISTED = (
    "Origin,Destination,Flow (t)\nİZMİR,Çorum,1200.5\nizmir,AĞRI,3\nÇorum,İzmir,4\nÇorum,Ağrı,5\n"
)
LISTED += "Ağrı,İzmir,6\nAğrı,Çorum,7.25\n"
EUROPEAN = FLOWS.replace(",", ";").replace(".", ",")


def folder(path, **tables):
    for name, content in ({"flows": FLOWS, "distances": DISTANCES} | tables).items():
        if content is not None:
            (path / f"{name}.csv").write_bytes(
                content if isinstance(content, bytes) else content.encode()
            )
    return path


SAVED_AS = {
    "byte-order mark": FLOWS.encode("utf-8-sig"),
    "utf-16": FLOWS.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": FLOWS.encode("utf-16-be"),
    "turkish windows": FLOWS.replace("\n", "\r\n").encode("cp1254"),
    "decomposed accents": FLOWS.replace("Ç", "C\u0327"),
    "old mac": FLOWS.replace("\n", "\r"),
    "decimal commas": EUROPEAN,
    "decimal commas, thousands": EUROPEAN.replace("1200,5", "1.200,5"),
    "spaced thousands": EUROPEAN.replace("1200,5", "1\u00a0200,5"),
    "quoted thousands": FLOWS.replace("1200.5", '"1,200.5"'),
    "declared separator": "sep=;\n" + EUROPEAN,
    "title": "Parcels, per day\nYear,2024\n\n" + FLOWS,
    "empty rows": ",,,\n" + FLOWS.replace("\n", ",\n,,,\n"),
    "footnote": FLOWS + "\nSource: survey\n",
    "stray spaces": FLOWS.replace(",", " , "),
    "no corner": FLOWS.removeprefix("name,"),
    "empty corner": FLOWS.removeprefix("name"),
    "empty diagonal": FLOWS.replace(",0", ","),
    "reordered": "name,İzmir,Çorum,Ağrı\nağrı,6,7.25,0\nİzmir,0,1200.5,3\nÇorum,4,0,5\n",
    "list": LISTED,
    "list with a total": LISTED + "Total,,1225.75\n",
    "pivot table": FLOWS.replace("\n", ",9\n").replace(",9", ",Total", 1) + "Total,9,9,9,9\n",
    "remarks": FLOWS.replace("\n", ",checked\n").replace("checked", "Remarks", 1),
}


@pytest.mark.parametrize("name", SAVED_AS)
def test_files_as_people_save_them(tmp_path, name):
    network = load_network(folder(tmp_path, flows=SAVED_AS[name]))
    assert network.names == ("İzmir", "Çorum", "Ağrı")
    assert network.flows.tolist() == EXPECTED


def test_cells_and_lines_are_those_of_the_csv_module(tmp_path):
    random = np.random.default_rng(0)
    cells = ["", "a", " b", "c ", '"d,e"', '" f"', '"g""h"', '"i\nj"', '="07"', "k\u00a0l", "1.5"]
    path = tmp_path / "table.csv"
    for trial in range(200):
        separator = ",;\t§"[trial % 4]
        rows = random.choice(random.choice(cells, 3), random.integers(2, 5, 2)).tolist()
        rows[-1] = rows[-1][: 1 + trial % 5]
        content = "\n".join(map(separator.join, rows))
        path.write_text(content, "utf-8")
        reader = csv.reader(io.StringIO(content), delimiter=separator, skipinitialspace=True)
        expected = make_sheet("", [(reader.line_num, [*map(to_cell, row)]) for row in reader])
        sheet = read_delimited(File.at(path), Reading(), separator)
        for part in ("cells", "lines", "written"):
            assert getattr(sheet, part).tolist() == getattr(expected, part).tolist(), rows


def test_the_encoding_is_for_the_files_that_are_not_unicode(tmp_path):
    flows = FLOWS.replace("İzmir", "Łódź").replace("Ağrı", "Plzeň")
    distances = DISTANCES.replace("İzmir", "Łódź").replace("Ağrı", "Plzeň")
    folder(tmp_path, flows=flows.encode("cp1250"), distances=distances)
    assert load_network(tmp_path, encoding="cp1250").names == ("Łódź", "Çorum", "Plzeň")


def test_nodes_are_matched_by_name(tmp_path):
    distances = "from,to,km\nAğrı,Çorum,2\nAğrı,İzmir,3\nİzmir,Çorum,1\n"
    nodes = " NAME ;Hub Cost;candidate\nAğrı;3,5;no\nİzmir;1;YES\nÇorum;2;1\n"
    network = load_network(folder(tmp_path, distances=distances, nodes=nodes))
    assert network.distances.tolist() == [[0, 1, 3], [1, 0, 2], [3, 2, 0]]
    assert (network.hub_cost.tolist(), network.candidate.tolist()) == (
        [1, 2, 3.5],
        [True, True, False],
    )


@pytest.mark.parametrize("title", ["", "Flows\n"])
def test_numbered_nodes(tmp_path, title):
    table = title + ",1,2,3\n1,0,5,6\n2,7,0,8\n3,9,1,0\n"
    assert load_network(folder(tmp_path, flows=table, distances=table)).flows[1].tolist() == [
        7,
        0,
        8,
    ]


def test_coordinates_give_distances(tmp_path):
    planar = "name,x,y\nİzmir,0,0\nÇorum,-3,4\nAğrı,0,1\n"
    assert load_network(folder(tmp_path, distances=None, nodes=planar)).distances[0].tolist() == [
        0,
        5,
        1,
    ]
    globe = "name,Latitude,Longitude\nİzmir,0,0\nÇorum,90,0\nAğrı,0,1\n"
    kilometres = load_network(folder(tmp_path, distances=None, nodes=globe)).distances[0]
    assert kilometres == pytest.approx([0, 10007.6, 111.2], abs=0.1)


def test_the_example_workbook_equals_the_example_folder():
    assert (
        load_network(ROOT / "instances/example.xlsx").digest
        == load_network(ROOT / "instances/example").digest
    )


def test_a_workbook_with_offset_tables_and_scenarios(tmp_path):
    book = openpyxl.Workbook()
    for title, value in (("Flows ", 4), ("DISTANCES", 2), ("Scenario 1", 1), ("scenario 2", "7,5")):
        sheet = book.create_sheet(title)
        for row in (
            ["A title"],
            [],
            [None, None, 1, "b"],
            [None, 1, 0, value],
            [None, "B", value, 0],
        ):
            sheet.append(row)
    book.save(tmp_path / "book.xlsx")
    network = load_network(tmp_path / "book.xlsx")
    assert (network.names, network.flows[0, 1], network.scenarios[:, 0, 1].tolist()) == (
        ("1", "b"),
        4,
        [1, 7.5],
    )


def test_an_ambiguous_number_needs_a_setting(tmp_path):
    folder(tmp_path, flows=EUROPEAN.replace("1200,5", "1.200").replace("7,25", "7"))
    with pytest.raises(InputError, match=r"row 2, column 3.*set `decimal`"):
        load_network(tmp_path)
    assert [load_network(tmp_path, decimal=mark).flows[0, 1] for mark in ("point", "comma")] == [
        1.2,
        1200,
    ]


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (
            {"flows": FLOWS.replace(",4,", ",-4,")},
            r"flows.csv, row 3, column 2: .*Çorum to İzmir is negative",
        ),
        ({"distances": DISTANCES.replace(",1,0", ",,0")}, r"row 3, column 2: .* is missing"),
        ({"flows": FLOWS.replace(",4,", ",four,")}, r"row 3, column 2: .*'four'"),
        ({"flows": FLOWS.replace(",4,", ',"4,')}, r"row 3: a quotation mark is never closed"),
        ({"flows": FLOWS.replace(",4,", ',"4,5",')}, r"row 3, column 2: .*decimal mark"),
        ({"flows": FLOWS.replace(",0,5", ",0")}, r"row 3, column 4: .* is missing"),
        (
            {"flows": FLOWS.replace(",0,5", ",0,5,9")},
            r"row 3, column 5: 4 values in the row, but 3",
        ),
        ({"flows": FLOWS.replace("Ağrı\n", "çorum\n")}, r"row 1, column 4: duplicate name"),
        ({"flows": FLOWS.rsplit("Ağrı", 1)[0]}, r"row 1, column 4: 'Ağrı' has a column but no row"),
        ({"revenue": LISTED + "Çorum,Ağrı,1\n"}, r"row 8, column 3: .* also given in row 5"),
        ({"flows": "0,1\n3,0\n"}, "no names and 2 rows, but .* has 3 nodes"),
        ({"flows": ""}, "the table is empty"),
        ({"flows": None}, "no table named flows"),
        ({"distances": None}, "no table named distances"),
        (
            {"distances": DISTANCES.replace("Çorum", "Corum")},
            "'Corum' is not in .*did you mean 'Çorum'",
        ),
        ({"nodes": "name,capacty\nİzmir,1\n"}, "did you mean 'capacity'"),
        ({"nodes": "name,capacity\nİzmir,1\nÇorum,2\n"}, "'Ağrı' of .* is missing"),
        ({"flows": "," + ",".join(f"n{k}" for k in range(2001)) + "\nn0,1\n"}, "2,001 nodes"),
    ],
)
def test_bad_tables_name_the_place_and_the_cause(tmp_path, tables, message):
    with pytest.raises(InputError, match=message):
        load_network(folder(tmp_path, **tables))


def test_damaged_and_oversized_files(tmp_path):
    (tmp_path / "book.xlsx").write_text("not a workbook")
    with pytest.raises(InputError, match="not a readable"):
        load_network(tmp_path / "book.xlsx")
    with (tmp_path / "huge.txt").open("wb") as file:
        file.truncate(201 * 2**20)
    with pytest.raises(InputError, match="limit of 200 MB"):
        load_network(tmp_path / "huge.txt")


def lines(rows):
    return "".join(" ".join(map(str, np.atleast_1d(row))) + "\r\n" for row in rows)


@pytest.mark.parametrize("size", [3, 4, 6])
@pytest.mark.parametrize(
    "layout", ["rows", "prose", "coordinates", "parameters", "flows first", "distances first"]
)
def test_text_layouts(tmp_path, layout, size):
    random = np.random.default_rng(size)
    points, flows = random.uniform(0, 9000, (size, 2)), random.uniform(1, 9, (size, size)) ** 4
    distances = np.linalg.norm(points[:, None] - points, axis=2) / 1000
    costs = random.uniform(50, 99, 2 * size)
    pairs = [(i + 1, j + 1, flows[i, j], distances[i, j]) for i, j in np.ndindex(size, size)]
    text = {
        "rows": lines([size, 0.5, *pairs]),
        "prose": "A set of 25 nodes\n10, 15 and 20 too\n# revised 1994 #\nparam: W C :=\n"
        + lines(pairs),
        "coordinates": lines([size, *points, *flows]),
        "parameters": lines([size, *points, *flows, 2, 3.0, 0.75, 2.0]),
        "flows first": lines([size, *flows, *distances]),
        "distances first": lines([size, *distances, *flows]),
    }[layout]
    (tmp_path / "set.txt").write_text(text + "\n" + lines(costs))
    network = load_network(tmp_path / "set.txt")
    assert np.allclose(network.flows, flows) and np.allclose(network.distances, distances)
    assert np.allclose([*network.hub_cost, *network.capacity], costs)
    assert network.factors.get("alpha") == {"rows": 0.5, "parameters": 0.75}.get(layout)
    assert any("first matrix" in note for note in network.notes) == layout.endswith("first")


def test_two_metric_matrices_need_a_setting(tmp_path):
    (tmp_path / "set.txt").write_text("3\n0 1 1\n1 0 1\n1 1 0\n0 2 2\n2 0 2\n2 2 0\n")
    with pytest.raises(InputError, match="first_matrix"):
        load_network(tmp_path / "set.txt")
    assert load_network(tmp_path / "set.txt", first_matrix="distances").flows.max() == 2


def test_a_matrix_file_for_a_setting(tmp_path):
    revenue = tmp_path / "prices.csv"
    revenue.write_text("name,C,A,B\nC,0,0,0\nA,9,0,0\nB,0,0,0\n")
    assert (
        hubctl.solve(line_network(), revenue=revenue, alpha=1, hub_cost=1).objective
        == 10 * (9 - 3) - 1
    )


def test_a_stored_network_comes_back_whole(tmp_path):
    network = random_network(
        0, 4, scenarios=np.ones((2, 4, 4)), matrices={"a/b.csv": np.eye(4)}, factors={"alpha": 0.5}
    )
    (tmp_path / "network.npz").write_bytes(pack(network))
    assert unpack(tmp_path / "network.npz").digest == network.digest != random_network(0, 4).digest


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("word", ["inf", "Inf", "+INF", "Infinity", "∞"])
def test_what_is_not_available_is_infinite(tmp_path, word):
    closed = DISTANCES.replace("3", word)
    nodes = f"name,hub_cost\nİzmir,{word}\nÇorum,1\nAğrı,2\n"
    network = load_network(folder(tmp_path, distances=closed, link_cost=closed, nodes=nodes))
    assert network.distances[0, 2] == network.matrices["link_cost"][2, 0] == np.inf
    assert facts(network)["Hub costs"] == "1 to 2; 1 not available"
    assert doubts(network) == []
    assert planar_distances(embed(network.distances))[0, 2] == pytest.approx(3)
    for table in ("flows", "revenue"):
        with pytest.raises(InputError, match=r"row 2, column 4: .* may be infinite"):
            load_network(folder(tmp_path, **{table: closed}))


def test_doubts():
    assert doubts(line_network()) == []
    found = " ".join(doubts(random_network(0, 6, "rough")))
    assert "asymmetric" in found and "triangle inequality" in found


def test_arrays_given_in_python_are_checked():
    with pytest.raises(InputError, match=r"flows: -1.0 at \(1, 2\)"):
        hubctl.Network([[0, -1], [1, 0]], [[0, 1], [1, 0]])
    with pytest.raises(InputError, match="hub_cost: expected the shape"):
        line_network(hub_cost=[1, 2])


def test_a_number_that_is_also_another_node_s_name_is_refused():
    network = hubctl.Network(np.ones((2, 2)), np.ones((2, 2)), ("2", "1"))
    assert network.index("2") == 0
    with pytest.raises(InputError, match="quote a name"):
        network.index(2)


@pytest.mark.parametrize("name", ["flows.csv", "flows.tsv", "flows.txt", "network.dat"])
@pytest.mark.parametrize("content", ["", " \n\n", "\ufeff", ",,\n,,\n"])
def test_an_empty_file_is_called_empty(tmp_path, name, content):
    (tmp_path / name).write_text(content, encoding="utf-8")
    for instance in (tmp_path, tmp_path / name):
        with pytest.raises(InputError, match=rf"{name}: the (file|table) is empty$"):
            load_network(instance)


@pytest.mark.parametrize("name", ["flows.csv", "flows.txt"])
def test_a_file_with_only_a_header_is_called_so(tmp_path, name):
    (tmp_path / name).write_text("origin,destination,flow\n")
    with pytest.raises(InputError, match="has a header, but no rows"):
        load_network(tmp_path / name)
