"""Where the distances come from: their table, a column beside the flows, coordinates or times."""

from contextlib import suppress

from hubctl.core.errors import InputError
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.description.schema import Description
from hubctl.data.readers.guessing.beside_flows import column_as_table
from hubctl.data.readers.guessing.columns import ValueColumns
from hubctl.data.readers.guessing.draft import Draft, Rival, Source
from hubctl.data.readers.guessing.nodes import other_listings


def choose_source(draft: Draft) -> None:
    """Take the first source that the files have. The others become rivals, to check it against."""
    description = draft.description
    if description.distances_from == "times" and "times" not in draft.tables:
        cause = "`distances` are the times, but there is no table of times"
        raise InputError(f"{draft.place}: {cause}")
    names = description.names_of("flows", "nodes")
    has_points = any(draft.tables[name].has_points for name in names)
    by_points = description.with_tables({"distances": None}).but(distances_from="coordinates")
    column = None
    if "distances" not in draft.tables and description.distances_from is None:
        column = _column(draft, needed=not has_points)
        _take_first(draft, column, by_points if has_points else None)
    elif description.flows.header:  # or no title says that it is one
        with suppress(InputError):
            column = _column(draft, needed=False)

    chosen = draft.tables.get("distances")
    if column and not (chosen and chosen.shares_cells_with(description.flows)):
        label = f"the column '{column}' of {draft.sheet('flows').source}"
        draft.rivals.append(Rival(label, _by_column(draft.copy(), column)))
    if has_points and draft.description.distances_from != "coordinates":
        draft.rivals.append(Rival("the coordinates", by_points))


def _take_first(draft: Draft, column: str | None, by_points: Description | None) -> None:
    is_set = bool(draft.reading.distance_column)
    draft.found["distances"] = Source("", draft.description.flows)
    if not is_set:
        draft.guessed.add("distances")
    if column:
        source = draft.sheet("flows").source
        by_column = _by_column(draft, column)
        if by_points is None or is_set or _has_all_pairs(draft, by_column):
            draft.description = by_column
            draft.reading.note(f"{source}: the column '{column}' was taken as the distance")
            return
        draft.reading.note(f"{source}: '{column}' lacks some pairs, and is not used")
    if by_points:
        draft.description = by_points
    elif "times" in draft.tables:
        draft.change(distances_from="times")
    else:
        raise _no_source(draft)


def _column(draft: Draft, *, needed: bool) -> str | None:
    flows = draft.description.flows
    if not flows.origin:
        return None
    records = draft.records("flows")
    setting = draft.reading.distance_column
    if setting and "distances" not in draft.tables:
        return records.name_of(records.at(setting, "distance_column"))
    return ValueColumns(records, flows).distance_beside((flows.value, flows.back), needed=needed)


def _by_column(draft: Draft, column: str) -> Description:
    table = column_as_table(draft, "distances", column)
    return draft.description.with_tables({"distances": table}).but(distances_from=None)


def _has_all_pairs(draft: Draft, description: Description) -> bool:
    listed = draft.contents(description).pairs("distances")
    return len(listed.names) == len(draft.contents().places.names) and listed.is_complete


def _no_source(draft: Draft) -> OpenChoice:
    lack = "no table named distances, and no nodes table with x and y or lat and lon"
    if len(draft.tables) == 1 and not draft.spare and draft.advice:
        lack = draft.advice
    placed = [one.table for one in other_listings(draft) if one.table.has_points]
    lines = [line_for("nodes", file=table.file) for table in placed]
    lines.append(line_for("distances", file="FILE"))
    lines.append(line_for("nodes", file="FILE", lat="COLUMN", lon="COLUMN"))
    flows = draft.description.flows
    if flows.origin:
        lines.append(line_for("distances", file=flows.file, value="COLUMN"))
    return OpenChoice("; ".join([f"{draft.place}: {lack}", *draft.passed_over]), *lines)
