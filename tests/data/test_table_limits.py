"""An instance with too many tables is refused before they are parsed."""

import shutil

import openpyxl
import pytest

from hubctl import InputError, load_network
from hubctl.data.readers.formats import pages
from hubctl.data.readers.limits import MAX_SCENARIO_FILES, MAX_TABLES
from tests.data.test_formats import zipped
from tests.data.towns import DISTANCES, PLAIN, assert_towns, square, text, write

TINY = {f"part{number}.csv": "a,b\n1,2\n" for number in range(MAX_TABLES + 1)}
TOWNS = {"flows.csv": PLAIN, "distances.csv": text(square(DISTANCES))}
REFUSAL = "holds 1,001 tables, more than the limit of 1,000"


@pytest.fixture
def nothing_parsed(monkeypatch):
    monkeypatch.setattr(pages, "read_delimited", lambda file, *_: pytest.fail(f"parsed {file}"))
    monkeypatch.setattr(openpyxl, "load_workbook", lambda *_, **__: pytest.fail("parsed a book"))


@pytest.mark.parametrize("form", ["folder", "zip", "gztar"])
def test_too_many_files(tmp_path, form, nothing_parsed):
    (tmp_path / "net").mkdir()
    instance = write(tmp_path / "net", TINY)
    if form != "folder":
        instance = shutil.make_archive(tmp_path / "packed", form, instance)
    with pytest.raises(InputError, match=REFUSAL):
        load_network(instance)


def test_the_archives_of_a_folder_count_together(tmp_path, nothing_parsed):
    members = list(TINY.items())
    zipped(tmp_path / "one.zip", dict(members[:500]))
    zipped(tmp_path / "two.zip", dict(members[500:]))
    with pytest.raises(InputError, match=REFUSAL):
        load_network(tmp_path)


def test_too_many_sheets(tmp_path, nothing_parsed):
    book = openpyxl.Workbook()
    for number in range(MAX_TABLES):
        book.create_sheet(f"part{number}")
    book.save(tmp_path / "net.xlsx")
    with pytest.raises(InputError, match=REFUSAL):
        load_network(tmp_path / "net.xlsx")


def test_too_many_scenarios(tmp_path, nothing_parsed):
    scenarios = {f"scenarios/{number}.csv": PLAIN for number in range(MAX_SCENARIO_FILES + 1)}
    with pytest.raises(InputError, match="holds 5,001 tables, more than the limit of 5,000"):
        load_network(zipped(tmp_path / "net.zip", TOWNS | scenarios))


def test_a_large_archive_that_is_not_needed_does_no_harm(tmp_path):
    zipped(tmp_path / "old.zip", TINY)
    assert_towns(load_network(write(tmp_path, TOWNS)))


def test_a_description_names_files_among_any_number(tmp_path):
    zipped(tmp_path / "all.zip", TOWNS | TINY)
    description = "flows: {file: all.zip/flows.csv}\ndistances: {file: all.zip/distances.csv}\n"
    assert_towns(load_network(write(tmp_path, {"net.yaml": description}) / "net.yaml"))
