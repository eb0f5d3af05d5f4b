"""Forecasts: the other flows that a case's scenarios name, in a file or in a further column.

They are read as further scenarios of the instance, after its own. So they are merged as its flows
are, and their pairs need a revenue.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from pathlib import Path

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.core.errors import InputError
from hubctl.core.network import Network
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.description.schema import Description, Flows
from hubctl.data.readers.guessing.columns import ValueColumns
from hubctl.data.readers.guessing.draft import Draft
from hubctl.data.readers.guessing.finding import choose_page
from hubctl.data.readers.guessing.header import find_header
from hubctl.data.readers.guessing.lists import describe_list
from hubctl.data.readers.guessing.matrices import describe_matrix, settle_doubtful_names
from hubctl.data.readers.reading import Forecast, Reading
from hubctl.data.readers.tables.contents import Contents
from hubctl.data.readers.tables.file_cache import FileCache
from hubctl.data.readers.tables.pairs import count_among, locate, unmatched
from hubctl.data.readers.tables.roster import Roster
from hubctl.data.readers.vocabulary import keyword
from hubctl.data.transform.merging import Merger

_TOP_ROWS = 30  # among which a list has its header
_ADVICE = "give the file one table, which is a matrix or has the columns origin, destination, flow"


def describe_forecasts(draft: Draft) -> None:
    """Add a table for each forecast to a description that is otherwise complete."""
    for forecast in draft.reading.forecasts:
        name = _table_name(forecast)
        if forecast.path is None:
            draft.put(name, _other_column(draft, forecast.name))
        else:
            _describe_file(draft, name, forecast.path, like=draft.description.flows)
            _choose_key(draft, name)
            _admit_places(draft, name)


def with_forecasts(network: Network, reading: Reading, left_out: Sequence[str] = ()) -> Network:
    """A network that is in memory already, with the forecasts as further scenarios.

    `left_out` are the places of a larger network, of which this one is a part.
    """
    if not reading.forecasts:
        return network
    reading = reading.afresh()
    own = () if network.scenarios is None else network.scenarios
    added = [_flows_on(network, forecast, reading, left_out) for forecast in reading.forecasts]
    notes = (*network.notes, *reading.notes)
    return replace(network, scenarios=np.array([*own, *added]), notes=notes)


def _table_name(forecast: Forecast) -> str:
    return f"scenario of {forecast.name}"


def _other_column(draft: Draft, column: str) -> Flows:
    """The instance's list of flows, with another column as its value."""
    flows = draft.description.flows
    if not flows.origin:
        raise _no_list(column)
    records = draft.records("flows")
    value = records.name_of(records.at(column, "flows"))
    if flows.back is None or value == flows.value:
        return flows.but(value=value)
    back = value if flows.back == flows.value else ValueColumns(records, flows).mirror(value)
    if back is None:
        raise InputError(
            f"{records.source}: '{flows.back}' is the flow back, and '{value}' has no such "
            f"column; add one called '{value} back'"
        )
    return flows.but(value=value, back=back)


def _no_list(column: str) -> InputError:
    return InputError(
        f"'{column}' is no file's name, and the instance has no list of flows with such a column"
    )


def _describe_file(draft: Draft, name: str, path: Path, like: Flows) -> None:
    """A file that has the columns of the instance's list is read as that list is."""
    is_beside = path.parent == draft.files.folder.resolve()
    file = path.name if is_beside else path.as_posix()
    own = replace(draft.reading, flow_column=None, back_column=None)  # they share their notes
    alone = Draft(draft.place, draft.files, own, Description(tables={"flows": Flows(file=file)}))
    try:
        choose_page(alone, "flows")
        draft.files.settle_decimals([*draft.tables.values(), alone.tables["flows"]])
        draft.put(name, _with_columns_of(like, alone))
        _describe_shape(draft, name, own)
    except OpenChoice as choice:  # no description can reach this file
        raise InputError(f"{choice.fault}; {_ADVICE}") from None


def _with_columns_of(like: Flows, alone: Draft) -> Flows:
    """The draft's only table, with those of another list's columns that it has too."""
    table = alone.tables["flows"]
    sheet = alone.sheet("flows")
    rows = range(min(len(sheet), _TOP_ROWS))
    titles = {keyword(title) for row in rows for title in sheet.row(row)}

    def has(*columns: str | None) -> bool:
        return all(column and keyword(column) in titles for column in columns)

    if like.origin and like.destination and like.header and has(*like.origin, *like.destination):
        table = table.but(origin=like.origin, destination=like.destination)
    elif find_header(sheet) is None:
        return table
    if like.header and has(like.value):
        table = table.but(value=like.value, back=like.back if has(like.back) else None)
    return table.but(where={title: kept for title, kept in like.where.items() if has(title)})


def _describe_shape(draft: Draft, name: str, reading: Reading) -> None:
    working = replace(draft, reading=reading, free={*draft.free, name})
    header = find_header(draft.sheet(name))
    if header or draft.tables[name].origin:
        describe_list(working, name, header)
    else:
        describe_matrix(working, name)
    settle_doubtful_names(working, [draft.places.names] if draft.places else [])
    draft.put(name, working.tables[name])


def _choose_key(draft: Draft, name: str) -> None:
    """The file may call the places by their ids, as the flows do, or by their labels."""
    contents = draft.contents()
    nodes = draft.tables.get("nodes")
    listed = contents.pairs(name).names

    def matches(key: str | None) -> int:
        return count_among(contents.places.names_by(key), listed)

    keys = draft.description.flows.key, None, nodes.name if nodes else None
    draft.fill(name, key=max(keys, key=matches))


def _admit_places(draft: Draft, name: str) -> None:
    """Make a node of each place that has flow only in this table, if the instance knows it."""
    draft.name_places(_strangers(draft, name))


def _strangers(draft: Draft, name: str) -> list[str]:
    contents = draft.contents()
    listed = contents.pairs(name)
    if listed.is_bare:
        return []
    known = contents.places.names_by(draft.tables[name].key)
    return unmatched(listed.names, locate(known, listed.names))


def _skip(draft: Draft, name: str, places: list[str]) -> None:
    table = draft.tables[name]
    if places:
        draft.put(name, table.but(skip=(*(table.skip or ()), *places)))


def _flows_on(
    network: Network, forecast: Forecast, reading: Reading, left_out: Sequence[str]
) -> Matrix:
    if forecast.name in network.matrices:
        return network.matrices[forecast.name]
    if forecast.path is None:
        raise _no_list(forecast.name)
    name = _table_name(forecast)
    files = FileCache(forecast.path.parent, reading)
    draft = Draft(forecast.name, files, reading, places=Roster.of(network, network.names))
    ends = (reading.origin_column, reading.destination_column)
    like = Flows(file=forecast.name).but(value=reading.flow_column, back=reading.back_column)
    if all(ends):
        like = like.but(origin=ends[:1], destination=ends[1:])
    _describe_file(draft, name, forecast.path, like)

    listed = draft.contents().pairs(name).names
    spellings = network.names, network.display_names
    names = max(spellings, key=lambda names: count_among(names, listed))
    is_left_out = locate(listed, left_out) >= 0
    _skip(draft, name, list(compress(listed, is_left_out)))
    reading.note(*draft.sheet(name).remarks)
    contents = Contents(draft.description, files, reading, Roster.of(network, names))
    return Merger.of_all(network.size).summed(contents.entries(name))
