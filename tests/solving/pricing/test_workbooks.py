"""An answer's workbook as a planner hands it back: saved again, sorted and edited."""

import io
import shutil
import subprocess

import pytest
from openpyxl import load_workbook

import hubctl
from hubctl import InputError, Network
from hubctl.report.export.workbook import to_workbook
from hubctl.solving.pricing.files import read_given
from hubctl.solving.pricing.given import GivenNetwork
from tests.solving.pricing.test_price import COSTS, LINE

NETWORK = Network(LINE.flows + 1, LINE.distances, ("=Aue", "003", "Köln; Rhein", "001"))
LINKS = ((1, 2), (2, 1))
AS_SOLVED = GivenNetwork((1, 2), ((0, 1), (1, 1), (2, 2), (3, 2)), LINKS)
LAST_MOVES = ((0, 1), (1, 1), (2, 2), (3, 1))


@pytest.fixture(scope="module")
def content():
    result = hubctl.solve(NETWORK, open_hubs=[2, 3], closed_hubs="others", **COSTS)
    findings = result._asked()
    return to_workbook(findings.answer, findings.further_sheets())


@pytest.fixture
def book(content):
    return load_workbook(io.BytesIO(content))


@pytest.fixture
def read(tmp_path):
    def save_and_read(book):
        book.save(tmp_path / "edited.xlsx")
        return read_given(tmp_path / "edited.xlsx", NETWORK)

    return save_and_read


def with_titles_and_margins(sheet):
    sheet.insert_rows(1, 2)
    sheet.insert_cols(1)
    sheet["A1"] = "Draft for the board"


def with_headers_retyped(sheet):
    for cell in sheet[1]:
        cell.value = f" {cell.value.upper()} "


def with_rows_reversed(sheet):
    count = sheet.max_row
    for row in range(2, count + 1):
        sheet.move_range(f"A{row}:Z{row}", rows=2 * (count - row) + 2)


@pytest.mark.parametrize(
    "edit", [with_titles_and_margins, with_headers_retyped, with_rows_reversed]
)
def test_the_look_of_the_sheets_does_not_matter(book, read, edit):
    for sheet in book:
        edit(sheet)
    assert read(book) == AS_SOLVED


def test_a_code_that_a_spreadsheet_made_a_number_is_not_a_nodes_position(book, read):
    book["Nodes"]["B5"] = 3
    assert read(book) == GivenNetwork((1, 2), LAST_MOVES, LINKS)


def test_an_emptied_summary_does_not_lose_the_allocation(book, read):
    for cell in book["Summary"]["C"][1:]:
        cell.value = None
    assert read(book) == AS_SOLVED


def test_the_sheet_of_nodes_is_enough(book, read):
    del book["Summary"], book["Links"]
    assert read(book) == GivenNetwork(AS_SOLVED.hubs, AS_SOLVED.allocation)


@pytest.mark.parametrize(
    ("cell", "value", "message"),
    [
        ("B1", "depot", "the sheet Nodes needs the columns node, hub"),
        ("C1", "Hub", "two columns 'hub'"),
        ("A3", None, "has a hub and no node"),
        ("B2", "Ulm", "edited.xlsx: .*Ulm"),
    ],
)
def test_an_unclear_edit_is_refused(book, read, cell, value, message):
    book["Nodes"][cell] = value
    with pytest.raises(InputError, match=message):
        read(book)


@pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")
def test_a_formula_that_libreoffice_has_saved_is_read(book, tmp_path):
    book["Nodes"]["B5"] = "=B3"
    book.save(tmp_path / "edited.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", "saved", "edited.xlsx"]
    subprocess.run(["soffice", profile, *convert], cwd=tmp_path, check=True, timeout=300)
    given = read_given(tmp_path / "saved/edited.xlsx", NETWORK)
    assert given == GivenNetwork((1, 2), LAST_MOVES, LINKS)
