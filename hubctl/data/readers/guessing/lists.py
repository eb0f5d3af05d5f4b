"""What the columns and rows of a list of pairs mean."""

import numpy as np

from hubctl.core.arrays import Vector
from hubctl.core.text import every, fold, some
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.description.schema import COUNT_ROWS, PART
from hubctl.data.readers.guessing.columns import ValueColumns
from hubctl.data.readers.guessing.compound_cells import ends_in_one_cell
from hubctl.data.readers.guessing.draft import Draft
from hubctl.data.readers.guessing.header import Header
from hubctl.data.readers.guessing.totals import skip_totals_of_list
from hubctl.data.readers.tables.ends import BLANK, Ends, written_ends
from hubctl.data.readers.tables.quantities import DISTANCE, FLOW, quantity_of
from hubctl.data.readers.tables.records import header_row
from hubctl.data.readers.vocabulary import Measure, is_total, keyword, measure


def describe_list(draft: Draft, name: str, header: Header | None) -> None:
    """Fill in the keys of a table that is a list."""
    _name_ends(draft, name, header)
    columns = ValueColumns(draft.records(name), draft.tables[name])
    _name_value(draft, name, columns)
    ends = written_ends(draft.files, draft.tables[name])
    if ends.is_blank.any() and _are_trips_cut_short(ends):
        draft.fill(name, blank_ends="skip")
    ends = ends.only(~ends.is_blank)
    if quantity_of(name) is not FLOW:
        _skip_rows_of_totals(draft, name, ends)
        return
    flows = rough_values(draft, name, draft.tables[name].value, ends)
    skip_totals_of_list(draft, name, ends, np.nan_to_num(flows, posinf=0))
    if ends.has_repeats:
        draft.fill(name, repeats="sum")
    _name_flow_back(draft, name, columns, ends)


def rough_values(draft: Draft, name: str, column: str, ends: Ends) -> Vector:
    """By row: a column's number, or NaN, of which the reading will complain. `rows` gives ones."""
    records = draft.records(name)
    at = records.find(column)
    return np.ones(len(ends.rows)) if at is None else records.rough_numbers(at)[ends.rows]


def no_ends(draft: Draft, name: str) -> OpenChoice:
    """The question which columns of a list hold its ends."""
    sheet = draft.sheet(name)
    question = None if draft.tables[name].split else ends_in_one_cell(name, sheet)
    if question:
        return question
    first = some(sheet.row(header_row(sheet, draft.tables[name])), 12) if len(sheet) else ""
    cause = "this looks like a list, but no two columns are known as its origin and destination"
    return OpenChoice(
        sheet.refusal(f"{cause}. The first row has {first}"),
        line_for(name, origin="COLUMN", destination="COLUMN"),
        line_for(name, header=False, origin=1, destination=2),
        setting="set `origin_column` and `destination_column`" if name == "flows" else "",
    )


def _name_ends(draft: Draft, name: str, header: Header | None) -> None:
    table = draft.tables[name]
    parts = {part for pattern in table.split.values() for part in PART.findall(pattern)}
    if {"origin", "destination"} <= parts:
        draft.fill(name, origin=("origin",), destination=("destination",))
        return
    if table.origin and table.destination:
        return
    if header is None:
        raise no_ends(draft, name)
    sheet = draft.sheet(name)

    def titles(columns: tuple[int, ...]) -> tuple[str, ...]:
        return tuple(header.titles[at] or str(at + sheet.margin + 1) for at in columns)

    origin = titles(header.origin)
    destination = titles(header.destination)
    if _is_same(table.origin, destination) or _is_same(table.destination, origin):
        origin, destination = destination, origin
    draft.fill(name, origin=origin, destination=destination, header=header.is_written)
    if table.header is True and header_row(sheet, draft.tables[name]) != header.row:
        line = int(sheet.lines[header.row]) if header.is_written else False
        draft.put(name, draft.tables[name].but(header=line))
    if header.is_guessed:
        text = (
            f"the columns '{origin[0]}' and '{destination[0]}' were taken as origin and destination"
        )
        if not header.is_written:
            text = f"there is no header; {text}"
        line_of_ends = line_for(name, origin="COLUMN", destination="COLUMN")
        draft.assume(name, f"{sheet.source}: {text}", line_of_ends)


def _is_same(given: tuple[str, ...] | None, found: tuple[str, ...]) -> bool:
    return list(map(keyword, given or ())) == list(map(keyword, found))


def _name_value(draft: Draft, name: str, columns: ValueColumns) -> None:
    quantity = quantity_of(name)
    reading = draft.reading
    setting = {FLOW: reading.flow_column, DISTANCE: reading.distance_column}.get(quantity)
    value = setting or draft.tables[name].value
    if value is None:
        value = columns.choose(name, reading)
        if quantity is FLOW:
            _check_repeats(draft, name, columns, value)
        draft.fill(name, value=value)
        return
    records = draft.records(name)
    if quantity is FLOW and fold(value) == COUNT_ROWS and records.find(value) is None:
        value = COUNT_ROWS
    else:
        value = records.name_of(
            records.at(value, f"{quantity.name}_column" if setting else "value")
        )
    draft.put(name, draft.tables[name].but(value=value))


def _check_repeats(draft: Draft, name: str, columns: ValueColumns, value: str) -> None:
    """Rows are trips only if pairs repeat. And then a column of unknown meaning may be anything."""
    ends = written_ends(draft.files, draft.tables[name])
    if value == COUNT_ROWS:
        if not ends.has_repeats:
            raise columns.unclear(name)
        return
    is_named_as_flow = measure(value) is Measure.FLOW or keyword(value) == "value"
    if not is_named_as_flow and ends.pair_count <= len(ends.rows) / 2:
        draft.reading.warn(
            f"{draft.sheet(name).source}: '{value}' was summed as the flow, though its name does "
            f"not say so; if each row is one trip, set flow_column={COUNT_ROWS}"
        )


def _are_trips_cut_short(ends: Ends) -> bool:
    """Whether rows without an end are trips, and not of a report that names each origin once."""
    is_report = ends.is_blank.mean() > 0.3 and not (ends.destinations == BLANK).any()
    return ends.only(~ends.is_blank).has_repeats and not is_report


def _skip_rows_of_totals(draft: Draft, name: str, ends: Ends) -> None:
    """In a list of other values, leave out the words for totals that are no places of the flows."""
    if "flows" not in draft.tables or draft.errors or draft.tables[name].skip is not None:
        return
    places = set(map(fold, draft.contents().written_flows.names))
    totals = tuple(one for one in ends.names if is_total(one) and fold(one) not in places)
    if totals:
        draft.fill(name, skip=totals)
        draft.reading.note(f"{draft.sheet(name).source}: {every(totals)} left out as totals")


def _name_flow_back(draft: Draft, name: str, columns: ValueColumns, ends: Ends) -> None:
    table = draft.tables[name]
    records = draft.records(name)
    setting = draft.reading.back_column
    if setting:
        is_none = fold(setting) == "none"
        back = None if is_none else records.name_of(records.at(setting, "back_column"))
        draft.put(name, table.but(back=back))
        return
    back = None if table.back else columns.mirror(table.value)
    if not back or np.isin(ends.reverse_pairs[ends.is_between_two], ends.pairs).any():
        return
    if name in draft.free:
        draft.fill(name, back=back)
        draft.reading.warn(
            f"{records.source}: '{table.value}' was taken as the flow from '{table.origin[0]}' to "
            f"'{table.destination[0]}', and '{back}' as the flow back; `flow_column` and "
            "`back_column` change that, and back_column=none leaves it out"
        )
    elif not table.mentions("back"):
        advice = f"`back: {back}` would add it"
        draft.reading.warn(f"{records.source}: no pair has a flow back; {advice}")
