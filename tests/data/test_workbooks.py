"""What only workbooks and DataFrames have."""

import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest

from hubctl import InputError, Network, load_network
from tests.data.towns import DISTANCES, FLOWS, NAMES, assert_noted, assert_towns, read, square

PAIRS = [(NAMES[i], NAMES[j], FLOWS[i, j], DISTANCES[i, j]) for i, j in np.ndindex(4, 4) if i != j]
LIST = [("origin", "destination", "flow", "km"), *PAIRS]


def book(folder, merged=(), **sheets):
    workbook = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = workbook.create_sheet(title)
        for row in rows:
            sheet.append(list(row))
    for area in merged:
        workbook.worksheets[1].merge_cells(area)
    workbook.save(folder / "book.xlsx")
    return folder / "book.xlsx"


def save_values(path, value):
    """Give every formula a saved value, as a spreadsheet program would."""
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(
                name, re.sub(rb"</f><v ?(/>|></v>)", b"</f><v>%d</v>" % value, content)
            )


def test_a_formula_needs_a_saved_value(tmp_path):
    flows = square(FLOWS)
    flows[1][2] = "=3*4"
    path = book(tmp_path, flows=flows, distances=square(DISTANCES))
    with pytest.raises(InputError, match="'flows', row 2, column 3: this formula has no saved"):
        load_network(path)
    save_values(path, 12)
    assert_towns(load_network(path))


@pytest.mark.parametrize(
    "sheets",
    [
        {"flows": [*square(FLOWS)[:4], ["=A1", "=1", "=2", "=3", "=4"]]},
        {"flows": [*square(FLOWS)[:4], ["Dale", "=1", "=2", "=3", "=4"]]},
        {"flows": [["=1"] * 4] * 4},
        {"flows": [*LIST, ["=A2", "=B2", "=C2"]]},
        {"flows": [["o", "d", "Menge"], ["Ash", "Bay", "=1"], ["Bay", "Ash", "=2"]]},
        {"nodes": [["name", "candidate"], *([name, "=1>0"] for name in NAMES)]},
    ],
)
@pytest.mark.parametrize("placeholder", [False, True])
def test_formulas_are_never_read_as_nothing(tmp_path, sheets, placeholder):
    path = book(tmp_path, **{"flows": square(FLOWS), "distances": square(DISTANCES)} | sheets)
    if placeholder:
        save_values(path, 0)
    with pytest.raises(InputError, match="no saved value"):
        load_network(path)


def test_formulas_that_are_not_needed_do_no_harm(tmp_path):
    flows = [*square(FLOWS), ["Total", *["=SUM(B2:B5)"] * 4]]
    sheets = {"flows": flows, "distances": square(DISTANCES), "sums": [["=1"]]}
    assert_towns(load_network(book(tmp_path, **sheets)))


def test_merged_cells_count_for_each_row(tmp_path):
    merged = ["A1:D1", *(f"A{row}:A{row + 2}" for row in (3, 6, 9, 12))]
    assert_towns(load_network(book(tmp_path, merged, Sheet1=[["Survey"], *LIST])), "merged")
    nodes = [["name", "candidate"], ["Ash", "no"], ["Bay", "yes"], ["Cove"], ["Dale"]]
    path = book(tmp_path, ["B3:B4"], nodes=nodes, flows=LIST)
    assert load_network(path).candidate.tolist() == [False, True, True, False]


def test_bare_sheets_with_costs_and_alpha(tmp_path):
    sheets = {
        "NodeNum": [[4]],
        "flow(wij)": FLOWS,
        "varCost(cij)": DISTANCES,
        "fixCost(fk)": [[7], [8], [9], [6]],
        "Cap(ckmax)": [[1, 2, 3, 4], [50, 60, 70, 80]],
        "alpha": [[0.65]],
    }
    network = load_network(book(tmp_path, **sheets))
    assert_towns(network, "'NodeNum' is not used")
    assert (network.hub_cost[2], network.capacity[2], network.factors) == (9, 70, {"alpha": 0.65})


@pytest.mark.parametrize(
    "rows",
    [
        [["Flow matrix"], *FLOWS, [], ["Cost matrix"], *DISTANCES],
        [["Distances"], *square(DISTANCES), ["Demand (t)"], *square(FLOWS)],
        [
            ["Flows", *[None] * 4, "Distances"],
            *([*flows, None, *km] for flows, km in zip(FLOWS, DISTANCES, strict=True)),
        ],
    ],
)
def test_tables_that_share_a_sheet(tmp_path, rows):
    assert_towns(load_network(book(tmp_path, Data=rows)))


def test_untitled_tables_need_their_own_sheets(tmp_path):
    with pytest.raises(InputError, match="a sheet of its own"):
        load_network(book(tmp_path, Data=[*FLOWS, [], *DISTANCES]))


TRIPS = pd.DataFrame(PAIRS, columns=LIST[0])
MATRIX = pd.DataFrame(DISTANCES, NAMES, NAMES)
FRAMES = {
    "list": TRIPS,
    "filtered": TRIPS[TRIPS["flow"] > 0],
    "categories": TRIPS.astype({"origin": "category", "flow": "Int64"}),
    "grouped": TRIPS.groupby(["origin", "destination"])["flow"].sum(),
    "pivot": TRIPS[TRIPS["flow"] > 0].pivot_table("flow", "origin", "destination")[list(NAMES)],
    "pivot of a list of values": TRIPS.pivot_table(["flow"], "origin", "destination"),
    "matrix": pd.DataFrame(FLOWS, NAMES, NAMES),
    "names in a column": pd.DataFrame(FLOWS, NAMES, NAMES).reset_index(),
    "no header": pd.DataFrame([pair[:3] for pair in PAIRS]),
    "bare": pd.DataFrame(FLOWS),
    "array": FLOWS,
}


@pytest.mark.parametrize("name", FRAMES)
def test_a_dataframe_reads_like_its_file(tmp_path, name):
    assert (
        load_network({"flows": FRAMES[name], "distances": MATRIX}).digest == read(tmp_path).digest
    )


def test_dataframes_for_every_table():
    nodes = pd.DataFrame({"hub_cost": [4, 3, 2, np.inf], "candidate": True}, NAMES[::-1])
    tables = {"flows": TRIPS, "nodes": nodes, "revenue": MATRIX, "scenarios": [TRIPS, 2 * MATRIX]}
    network = load_network(tables)
    assert (network.names, network.hub_cost[0]) == (NAMES[::-1], 4)
    assert (network.scenarios[1] == 2 * network.matrices["revenue"]).all()
    assert_towns(load_network(TRIPS))
    costs = load_network({"flows": TRIPS, "hub_cost": nodes["hub_cost"]}).hub_cost
    assert costs.tolist() == [np.inf, 2, 3, 4]
    assert_noted(load_network(pd.concat([TRIPS, TRIPS])), "summed")


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        (TRIPS.assign(flow=-1), "flows, row 1, column 3: the flow from Ash to Bay is negative"),
        (TRIPS.assign(origin=None), "the origin is missing"),
        (TRIPS[:0], "no rows"),
        ({"flows": TRIPS, "distances": MATRIX.replace(50, np.nan)}, "Ash to Cove is missing"),
        ({"flows": TRIPS, "distnces": MATRIX}, "did you mean 'distances'"),
        ({"flows": "flows.csv"}, "expected a DataFrame, found str"),
    ],
)
def test_dataframes_get_the_same_checks(tables, message):
    with pytest.raises(InputError, match=message):
        load_network(tables)


def test_dataframes_in_different_orders_are_not_taken_by_position():
    with pytest.raises(InputError, match="different orders"):
        Network(FRAMES["matrix"], MATRIX.iloc[::-1, ::-1])
