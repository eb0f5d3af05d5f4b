"""One file: a researchers' layout, or else a table that is a network by itself."""

from dataclasses import replace

import numpy as np
import pandas as pd

from hubctl.core.errors import InputError
from hubctl.core.network import Network
from hubctl.core.notes import warning
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.description.schema import Table
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.formats.delimited import read_delimited
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.formats.pages import is_text
from hubctl.data.readers.guessing.compound_cells import ends_in_one_cell
from hubctl.data.readers.guessing.draft import Draft, Source
from hubctl.data.readers.guessing.finding import could_hold, find_tables, require_flows, take
from hubctl.data.readers.guessing.header import Header, find_header
from hubctl.data.readers.guessing.marks import (
    check_zeros_of_layout,
    common_ends,
    large_marks,
    warning_of_marks,
)
from hubctl.data.readers.guessing.node_columns import find_node_header, node_columns
from hubctl.data.readers.guessing.sources import stacked
from hubctl.data.readers.layouts import read_layout
from hubctl.data.readers.numerals import is_number, parse
from hubctl.data.readers.reading import NEEDS_NO_FLOWS
from hubctl.data.readers.sheets import Sheet
from hubctl.data.readers.tables.margins import SEARCHED
from hubctl.data.readers.vocabulary import is_code, mentions

_CSV = (".csv", ".tsv")
_SMALL = 1000  # rows


def as_layout(draft: Draft, file: File) -> Network | None:
    """The network of a file in a text layout. None if the file is meant as a table."""
    reading = draft.reading
    if not is_text(file) or reading.origin_column or reading.destination_column:
        return None
    try:
        start = _start(draft, file)
        header = find_header(start)
    except InputError:
        if file.suffix in _CSV:
            raise
        return read_layout(file, reading)  # which need not be valid CSV
    if not len(start):
        raise FileError(file, "the file is empty")
    if header and not _may_be_layout(draft, file, start, header):
        return None
    attempt = reading.afresh()
    try:
        network = read_layout(file, attempt)
    except InputError:
        is_meant_as_table = header is not None or file.suffix in _CSV
        if is_meant_as_table and not _has_lone_number(start):
            return None
        raise
    draft.reading = attempt
    return network


def with_marks_infinite(network: Network, source: str, said: tuple[str, ...] | None) -> Network:
    """A layout's network with `inf` for marks among its distances: those `said`, or huge ones."""
    distances = network.distances
    if said is None:
        check_zeros_of_layout(source, distances, network.names)
    guessed = large_marks(distances.ravel()) if said is None else []
    is_marked = np.isin(distances, guessed + [parse(mark, ".") for mark in said or ()])
    if not is_marked.any():
        return network
    distances = np.where(is_marked, np.inf, distances)
    np.fill_diagonal(distances, np.where(is_marked.diagonal(), 0, distances.diagonal()))
    np.fill_diagonal(is_marked, False)
    notes = network.notes
    if guessed and is_marked.any():
        origins, destinations = np.nonzero(is_marked)
        ends = common_ends(origins, destinations, list(network.names))
        notes += (warning(warning_of_marks(source, guessed, int(is_marked.sum()), ends)),)
    return replace(network, distances=distances, notes=notes)


def search_table(draft: Draft, file: File) -> None:
    """Find the tables in a file that is no layout."""
    table = Table(file=file.name)
    sources = stacked(draft, table)
    if sources:
        find_tables(draft, sources)
        require_flows(draft)
        return
    source = Source("", table)
    sheet = draft.files.sheet(table)
    header = find_header(sheet)
    has_points = could_hold(draft, "nodes", source) and _has_coordinates(sheet)
    has_flows = header and any(mentions(title, known.FLOW) for title in header.titles)
    if not draft.reading.needs_flows and not has_flows and (not header or len(header.titles) == 3):
        take(draft, "nodes" if has_points else "distances", source, is_guess=True)
        return
    take(draft, "flows", source)
    advice = "put it in a folder as flows.csv, with distances.csv or nodes.csv, and name the folder"
    draft.advice = f"this is a list of flows with no distances or coordinates; {advice}"
    if header or draft.reading.origin_column:
        return
    if has_points:
        raise FileError(file, f"this is a table of nodes, with no flows; {NEEDS_NO_FLOWS}")
    raise ends_in_one_cell("flows", sheet) or OpenChoice(
        FileError(file, f"this is one table, not a network; if it holds the flows, {advice}"),
        line_for("distances", file="FILE"),
        line_for("flows", origin="COLUMN", destination="COLUMN"),
        setting="if it is a list, set `origin_column` and `destination_column`",
    )


def _start(draft: Draft, file: File) -> Sheet:
    """Enough of a file to tell its shape: all of one that will most likely be read as a table."""
    if file.suffix in _CSV:
        return draft.files.sheet(Table(file=file.name))
    return read_delimited(file, draft.reading.afresh(), start_only=True)


def _has_coordinates(sheet: Sheet) -> bool:
    columns = node_columns(sheet.row(find_node_header(sheet) or 0))
    return "lat" in columns or "x" in columns


def _may_be_layout(draft: Draft, file: File, start: Sheet, header: Header) -> bool:
    """Rows `i j flow distance`, one for each pair, are a layout unless a header says otherwise."""
    if draft.reading.flow_column or draft.reading.distance_column:
        return False
    below = header.row + 1
    if below == len(start) or start.widths[below] != len(header.titles) or _has_lone_number(start):
        return True  # what looked like a header is prose
    if header.is_guessed and len(start) < _SMALL:
        return True  # small matrices can look like a list, and are quick to try
    starts_with_ends = header.origin + header.destination == (0, 1)
    if not starts_with_ends or len(header.titles) != 4 or not is_number(start.text(below, 0)):
        return False
    flow, distance = header.titles[2:]
    is_swapped = mentions(flow, known.LENGTH + known.COST) or mentions(distance, known.FLOW)
    if is_swapped or is_code(flow) or is_code(distance):
        return False
    whole = draft.files.sheet(Table(file=file.name))
    ends = whole.cells[whole.widths == 4, :2][1:]  # the first may be parameters
    return not pd.DataFrame(ends, dtype=object).duplicated().any()


def _has_lone_number(start: Sheet) -> bool:
    """Whether a line near the top is one number, as the node count of most layouts."""
    top = range(min(len(start), SEARCHED))
    return any(start.widths[row] == 1 and is_number(start.text(row, 0)) for row in top)
