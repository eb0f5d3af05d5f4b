"""What the columns and rows of a list of pairs mean."""

import numpy as np
import pandas as pd

from hubctl.core.arrays import Vector
from hubctl.core.errors import InputError
from hubctl.core.text import fold, some
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.description.schema import COUNT_ROWS, quantity
from hubctl.data.readers.guessing.columns import ValueColumns
from hubctl.data.readers.guessing.draft import Draft
from hubctl.data.readers.guessing.header import Header
from hubctl.data.readers.guessing.totals import totals_in_list
from hubctl.data.readers.numerals import parse_all
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.tables.ends import BLANK, Ends, written_ends
from hubctl.data.readers.tables.records import header_row
from hubctl.data.readers.vocabulary import FLOW, is_total, keyword, measure


def describe_list(draft: Draft, name: str, header: Header | None) -> None:
    _name_ends(draft, name, header)
    columns = ValueColumns(draft.records(name), draft.tables[name])
    _name_value(draft, name, columns)
    ends = written_ends(draft.shelf, draft.tables[name], Reading())
    if ends.is_blank.any() and _are_trips_cut_short(ends):
        draft.fill(name, blank_ends="skip")
    ends = ends.only(~ends.is_blank)
    if quantity(name) == "flow":
        _describe_flows(draft, name, columns, ends)
    elif "flows" in draft.tables and not draft.errors:
        places = set(map(fold, draft.contents().pairs("flows").names))
        _skip(draft, name, [one for one in ends.names if is_total(one) and fold(one) not in places])


def rough_values(draft: Draft, name: str, column: str, ends: Ends) -> Vector:
    """With NaN for what is no number. The reading will complain of those."""
    records = draft.records(name)
    if (at := records.find(column)) is None:
        return np.ones(len(ends.rows))
    return parse_all(records.body.cells[ends.rows, at], records.body.decimal or ".")


def _name_ends(draft: Draft, name: str, header: Header | None) -> None:
    table, sheet = draft.tables[name], draft.sheet(name)
    if table.origin and table.destination:
        return
    if header is None:
        raise no_ends(draft, name)
    origin, destination = (
        tuple(header.titles[at] or str(at + sheet.margin + 1) for at in columns)
        for columns in (header.origin, header.destination)
    )
    given = [tuple(map(keyword, end or ())) for end in (table.origin, table.destination)]
    if tuple(map(keyword, destination)) == given[0] or tuple(map(keyword, origin)) == given[1]:
        origin, destination = destination, origin
    draft.fill(name, origin=origin, destination=destination, header=header.is_written)
    if table.header is True and header_row(sheet, draft.tables[name]) != header.row:
        draft.put(
            name, draft.tables[name].but(header=header.is_written and int(sheet.lines[header.row]))
        )
    if header.is_guessed:
        draft.reading.note(
            f"{sheet.source}: {'' if header.is_written else 'there is no header; '}the columns "
            f"'{origin[0]}' and '{destination[0]}' were taken as origin and destination"
        )


def no_ends(draft: Draft, name: str) -> InputError:
    sheet = draft.sheet(name)
    first = some(sheet.row(header_row(sheet, draft.tables[name])), 12) if len(sheet) else ""
    cause = "this looks like a list, but no two columns are known as its origin and destination"
    return OpenChoice(
        str(sheet.refusal(f"{cause}. The first row has {first}")),
        {name: {"origin": "COLUMN", "destination": "COLUMN"}},
        {name: {"header": False, "origin": 1, "destination": 2}},
        setting="set `origin_column` and `destination_column`" * (name == "flows"),
    )


def _name_value(draft: Draft, name: str, columns: ValueColumns) -> None:
    what, reading, records = quantity(name), draft.reading, draft.records(name)
    value = {"flow": reading.flow_column, "distance": reading.distance_column}.get(what)
    if value is None and draft.tables[name].value is None:
        draft.fill(name, value=(value := columns.choose(name, reading)))
        if what == "flow":
            _check_repeats(draft, name, columns, value)
        return
    key, value = (f"{what}_column", value) if value else ("value", draft.tables[name].value)
    is_count = what == "flow" and fold(value) == COUNT_ROWS and records.find(value) is None
    value = COUNT_ROWS if is_count else records.name_of(records.at(value, key))
    draft.put(name, draft.tables[name].but(value=value))


def _check_repeats(draft: Draft, name: str, columns: ValueColumns, value: str) -> None:
    """Rows are trips only if pairs repeat. And then a column of unknown meaning may be anything."""
    ends = written_ends(draft.shelf, draft.tables[name], Reading())
    repeats = len(pd.unique(ends.pairs)) < len(ends.pairs)
    if value == COUNT_ROWS and not repeats:
        draft.put(name, draft.tables[name].but(value=None))
        raise columns.unclear(name)
    is_unknown = value != COUNT_ROWS and measure(value) != FLOW and keyword(value) != "value"
    if is_unknown and len(pd.unique(ends.pairs)) <= len(ends.pairs) / 2:
        draft.reading.warn(
            f"{draft.sheet(name).source}: '{value}' was summed as the flow, though its name does "
            f"not say so; if each row is one trip, set flow_column={COUNT_ROWS}"
        )


def _are_trips_cut_short(ends: Ends) -> bool:
    """As opposed to a report that names each origin once, above its other rows."""
    whole = ends.only(~ends.is_blank)
    is_report = ends.is_blank.mean() > 0.3 and not (ends.nodes[:, 1] == BLANK).any()
    return len(pd.unique(whole.pairs)) < len(whole.pairs) and not is_report


def _describe_flows(draft: Draft, name: str, columns: ValueColumns, ends: Ends) -> None:
    table, source = draft.tables[name], draft.sheet(name).source
    elsewhere = [draft.sheet(other) for other in ("nodes", "distances") if other in draft.tables]
    values = np.nan_to_num(rough_values(draft, name, table.value, ends), posinf=0)
    _skip(
        draft,
        name,
        totals_in_list(ends, values, [one for one in elsewhere if one is not draft.sheet(name)]),
    )
    if len(pd.unique(ends.pairs)) < len(ends.pairs):
        draft.fill(name, repeats="sum")
    if setting := draft.reading.back_column:
        records = draft.records(name)
        back = (
            None if fold(setting) == "none" else records.name_of(records.at(setting, "back_column"))
        )
        draft.put(name, draft.tables[name].but(back=back))
        return
    between = ends.nodes[:, 0] != ends.nodes[:, 1]
    back_column = None if table.back else columns.mirror(table.value)
    if not back_column or np.isin(ends.reverse_pairs[between], ends.pairs).any():
        return
    if name in draft.free:
        draft.fill(name, back=back_column)
        draft.reading.warn(
            f"{source}: '{table.value}' was taken as the flow from '{table.origin[0]}' to "
            f"'{table.destination[0]}', and '{back_column}' as the flow back; `flow_column` and "
            "`back_column` change that, and back_column=none leaves it out"
        )
    elif "back" not in table.model_fields_set:
        draft.reading.warn(f"{source}: no pair has a flow back; `back: {back_column}` would add it")


def _skip(draft: Draft, name: str, totals: list[str]) -> None:
    if totals and draft.tables[name].skip is None:
        draft.fill(name, skip=tuple(totals))
        draft.reading.note(f"{draft.sheet(name).source}: {some(totals)} left out as totals")
