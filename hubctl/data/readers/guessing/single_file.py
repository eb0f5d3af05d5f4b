"""One file: a researchers' layout, or else a table that is a network by itself."""

import pandas as pd

from hubctl.core.errors import InputError
from hubctl.core.network import Network
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.description.schema import Table
from hubctl.data.readers.formats.delimited import read_delimited
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.formats.pages import is_text
from hubctl.data.readers.guessing.draft import Draft, Source
from hubctl.data.readers.guessing.finding import find_tables, require_flows, take
from hubctl.data.readers.guessing.header import Header, find_header
from hubctl.data.readers.guessing.sources import stacked
from hubctl.data.readers.layouts import read_layout
from hubctl.data.readers.numerals import is_number
from hubctl.data.readers.sheets import Sheet
from hubctl.data.readers.tables.margins import SEARCHED
from hubctl.data.readers.vocabulary import is_code, mentions


def as_layout(draft: Draft, file: File) -> Network | None:
    """None if the file is meant as a table."""
    reading = draft.reading
    if not is_text(file) or reading.origin_column or reading.destination_column:
        return None
    try:
        start = read_delimited(file, reading.afresh(), start_only=True)
        header = find_header(start)
    except InputError:
        if file.suffix in (".csv", ".tsv"):
            raise
        return read_layout(file, reading)  # which need not be valid CSV
    if not len(start):
        raise InputError(f"{file}: the file is empty")
    if header is None or _may_be_layout(draft, file, start, header):
        try:
            network = read_layout(file, attempt := reading.afresh())
        except InputError:
            if not _is_table_file(file, start, header):
                raise
        else:
            draft.reading = attempt
            return network
    return None


def search_table(draft: Draft, file: File) -> None:
    table = Table(file=file.name)
    if sources := stacked(draft, table):
        find_tables(draft, sources)
        return require_flows(draft)
    take(draft, "flows", Source("", table))
    advice = "put it in a folder as flows.csv, with distances.csv or nodes.csv, and name the folder"
    draft.advice = f"this is a list of flows with no distances or coordinates; {advice}"
    if not draft.reading.origin_column and find_header(draft.sheet("flows")) is None:
        raise OpenChoice(
            f"{file}: this is one table, not a network; if it holds the flows, {advice}",
            {"distances": {"file": "FILE"}},
            {"flows": {"origin": "COLUMN", "destination": "COLUMN"}},
            setting="if it is a list, set `origin_column` and `destination_column`",
        )
    return None


def _may_be_layout(draft: Draft, file: File, start: Sheet, header: Header) -> bool:
    """Rows `i j flow distance`, one for each pair, are a layout unless a header says otherwise."""
    if draft.reading.flow_column or draft.reading.distance_column:
        return False
    below = header.row + 1
    if below == len(start) or start.widths[below] != len(header.titles) or _has_lone_number(start):
        return True  # what looked like a header is prose
    if header.is_guessed and len(start) < 1000:
        return True  # small matrices can look like a list, and are quick to try
    if (
        header.origin + header.destination != (0, 1)
        or not is_number(start.text(below, 0))
        or len(header.titles) != 4
    ):
        return False
    flow, distance = header.titles[2:]
    is_swapped = mentions(flow, known.LENGTH + known.COST) or mentions(distance, known.FLOW)
    if is_swapped or is_code(flow) or is_code(distance):
        return False
    whole = draft.shelf.sheet(Table(file=file.name))
    ends = whole.cells[whole.widths == 4, :2][1:]  # the first may be parameters
    return not pd.DataFrame(ends, dtype=object).duplicated().any()


def _is_table_file(file: File, start: Sheet, header: Header | None) -> bool:
    """Whether a file that is no layout was meant as a table, and so is owed a table's errors."""
    if _has_lone_number(start):
        return False
    return header is not None or file.suffix in (".csv", ".tsv")


def _has_lone_number(start: Sheet) -> bool:
    """As the node count that most layouts begin with."""
    top = range(min(len(start), SEARCHED))
    return any(start.widths[row] == 1 and is_number(start.text(row, 0)) for row in top)
