"""Where the distances come from, and how a list of them is to be read."""

from contextlib import suppress
from pathlib import PurePath

import numpy as np
import pandas as pd

from hubctl.core.errors import InputError
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.description.schema import Amounts, Description, quantity, same_cells
from hubctl.data.readers.guessing.columns import ValueColumns, sounds_summed
from hubctl.data.readers.guessing.draft import Draft
from hubctl.data.readers.guessing.header import coordinate_columns, paired_columns
from hubctl.data.readers.guessing.lists import rough_values
from hubctl.data.readers.guessing.nodes import other_listings
from hubctl.data.readers.sheets import each
from hubctl.data.readers.tables.completion import one_way
from hubctl.data.readers.tables.lists import direction
from hubctl.data.readers.tables.pairs import locate
from hubctl.data.readers.tables.quantities import QUANTITIES
from hubctl.data.readers.vocabulary import keyword, table_hinted

# Keys that say which rows of a list count, and so hold for all its columns
_SHARED = {
    *("file", "sheet", "range", "encoding", "separator", "decimal", "header", "where"),
    *("origin", "destination", "blank_ends", "skip", "key"),
}
_ONE_WAY = ("directed", "isdirected", "oneway", "isoneway", "dirflag", "dir")
_TWO_WAY = ("twoway", "istwoway", "bidirectional", "isbidirectional", "bothways", "undirected")


def beside_flows(draft: Draft, column: str) -> Amounts:
    """Another column of the list of flows."""
    shared = {key: value for key, value in draft.tables["flows"].given().items() if key in _SHARED}
    return Amounts(**shared, value=column)


def describe_ends(draft: Draft) -> None:
    """The coordinates and names that a list of flows gives its places."""
    flows, nodes, titles = (
        draft.tables["flows"],
        draft.tables.get("nodes"),
        draft.records("flows").titles,
    )
    has_points = flows.lat or flows.x or (nodes and (nodes.lat or nodes.x))
    axes = {} if has_points or "distances" in draft.tables else coordinate_columns(titles)
    if axes and len(draft.contents().places.names) == len(draft.contents().flows.names):
        draft.fill("flows", **{axis: tuple(titles[at] for at in two) for axis, two in axes.items()})
    if "flows" in draft.free and not (nodes and nodes.name):
        for rest, ends in paired_columns(titles).items():
            if rest.endswith("name") and titles[ends[0]] not in flows.origin:
                draft.fill("flows", name=tuple(titles[at] for at in ends))


def choose_source(draft: Draft) -> None:
    """Their table; a column beside the flows; coordinates; times. The others become rivals."""
    tables, description = draft.tables, draft.description
    flows, nodes = tables["flows"], tables.get("nodes")
    if description.distances_from == "times" and "times" not in tables:
        raise InputError(
            f"{draft.place}: `distances` are the times, but there is no table of times"
        )
    has_points = any(table and (table.lat or table.x) for table in (flows, nodes))
    is_given = "distances" in tables or description.distances_from is not None
    column = None
    if not is_given:
        column = _column(draft, needed=not has_points)
    elif flows.header:  # or no title says that it is one
        with suppress(InputError):
            column = _column(draft, needed=False)
    listed = column and with_flows_in_view(
        draft if not is_given else draft.copy(), "distances", column
    )
    by_column = listed and description.with_tables({"distances": listed}).but(distances_from=None)
    by_points = description.with_tables({"distances": None}).but(distances_from="coordinates")
    if not is_given:
        draft.found.add("distances")
        if not draft.reading.distance_column:
            draft.guessed.add("distances")
        if by_column and (
            not has_points or draft.reading.distance_column or _has_all_pairs(draft, by_column)
        ):
            draft.description = by_column
            draft.reading.note(
                f"{draft.sheet('flows').source}: the column '{column}' was taken as the distance"
            )
        elif has_points:
            draft.description = by_points
            if column:
                draft.reading.note(
                    f"{draft.sheet('flows').source}: '{column}' lacks some pairs, and is not used"
                )
        elif "times" in tables:
            draft.description = description.but(distances_from="times")
        else:
            raise _no_source(draft)
    chosen = draft.tables.get("distances")
    if by_column and not (chosen and same_cells(chosen, flows)):
        draft.rivals.append((f"the column '{column}' of {draft.sheet('flows').source}", by_column))
    if has_points and draft.description.distances_from != "coordinates":
        draft.rivals.append(("the coordinates", by_points))


def with_flows_in_view(
    draft: Draft, name: str, column: str, table: Amounts | None = None
) -> Amounts:
    """For a column beside the flows: whether it is for one unit, and what its repeats are."""
    is_described, table = table is not None, table or beside_flows(draft, column)
    flow_column, source = draft.tables["flows"].value, draft.sheet("flows").source
    ends = draft.contents().pair_list("flows").ends
    flows, values = (rough_values(draft, "flows", one, ends) for one in (flow_column, column))
    either_way = np.minimum(ends.pairs, ends.reverse_pairs)
    keys = {}
    if len(pd.unique(ends.pairs)) < len(ends.pairs):
        keys["repeats"] = "mean" if name == "revenue" else "median"
    zero = (values == 0) & (ends.nodes[:, 0] != ends.nodes[:, 1])
    if zero.any() and (
        (zero & ~(flows > 0)).any() or np.isin(either_way[zero], either_way[values > 0]).any()
    ):
        keys |= {"zeros": "skip"} if name != "revenue" else {}
    if "per" not in table.model_fields_set and _is_summed(
        either_way, flows, values, sounds_summed(column)
    ):
        cause = f"{source}: '{column}' grows with the flow, as a total does"
        if is_described:
            draft.reading.warn(
                f"{cause}; `per: {flow_column}` would divide it, and `per: null` keeps it"
            )
        else:
            keys["per"] = flow_column
            draft.reading.warn(
                f"{cause}, so it was divided by '{flow_column}' for one unit's value"
            )
    return table.but(**{key: value for key, value in keys.items() if key not in table.given()})


def describe_links(draft: Draft, name: str) -> None:
    """Whether a list of distances or times is a road network, and which links are one-way."""
    table = draft.tables[name]
    is_beside = "flows" in draft.tables and same_cells(table, draft.tables["flows"])
    if not table.origin or not QUANTITIES[quantity(name)].adds_along_paths or is_beside:
        return
    if table.directed is None and table.two_way is None:
        _name_direction(draft, name)
    if table.roads is None:
        title = table.sheet or PurePath(table.file).name.partition(".")[0]
        draft.fill(
            name,
            roads=(name == "distances" and table_hinted(title) == "roads")
            or _has_gaps(draft, name),
        )
    table = draft.tables[name]
    if table.roads and table.directed is None and table.two_way is None:
        pairs = draft.contents().pairs(name)
        single = int(one_way(pairs).sum())
        double = int((pairs.origins != pairs.destinations).sum()) - single
        # Someone who lists most roads in both directions means the others to be one-way.
        draft.fill(name, directed=0 < single < double / 2)
        if single and double:
            reading = "one-way" if single < double / 2 else "two-way"
            draft.reading.warn(
                f"{pairs.source}: {double // 2:,} roads are listed both ways, {single:,} one way; "
                f"those were read as {reading}, and `directed` in a description changes that"
            )


def _column(draft: Draft, *, needed: bool) -> str | None:
    flows, setting = draft.tables["flows"], draft.reading.distance_column
    if not flows.origin:
        return None
    records = draft.records("flows")
    if setting and "distances" not in draft.tables:
        return records.name_of(records.at(setting, "distance_column"))
    return ValueColumns(records, flows).distance_beside((flows.value, flows.back), needed=needed)


def _has_all_pairs(draft: Draft, description: Description) -> bool:
    listed = draft.contents(description).pairs("distances")
    return len(listed.names) == len(draft.contents().places.names) and listed.is_complete


def _has_gaps(draft: Draft, name: str) -> bool:
    contents = draft.contents()
    pairs, table = contents.pairs(name), draft.tables[name]
    at = locate(contents.places.names_by(table.key), pairs.names)
    among = pairs.only(np.isin(np.arange(len(pairs.names)), at))
    return not among.is_complete


def _is_summed(pairs: np.ndarray, flows: np.ndarray, values: np.ndarray, sounds_so: bool) -> bool:
    """Rows of one pair, in either direction, should agree on a value for one unit."""
    known_rows = (flows > 0) & (values > 0) & np.isfinite(flows * values)
    logs = pd.DataFrame({"flow": np.log(flows[known_rows]), "value": np.log(values[known_rows])})
    spread = logs - logs.groupby(pairs[known_rows]).transform("mean")
    if len(telling := spread[spread["flow"].abs() > 0.01]) >= 4:
        return (telling["value"] - telling["flow"]).abs().median() < telling[
            "value"
        ].abs().median() / 2
    if len(logs) < 3 or logs.std().min() < 1e-9:
        return False
    return sounds_so and logs["flow"].corr(logs["value"]) > 0.5


def _name_direction(draft: Draft, name: str) -> None:
    records, found = draft.records(name), {}
    for at, title in enumerate(records.titles):
        if keyword(title) in _ONE_WAY + _TWO_WAY and records.body.filled[:, at].any():
            ways = each(direction, records.body.cells[:, at], float)
            if not np.isnan(ways).any():
                found[title] = len(set(ways.tolist()))
    if found:
        title = max(found, key=found.__getitem__)
        draft.fill(name, **{"two_way" if keyword(title) in _TWO_WAY else "directed": title})
        draft.reading.note(f"{records.source}: the column '{title}' says which links are one-way")


def _no_source(draft: Draft) -> OpenChoice:
    flows = draft.tables["flows"]
    lack = "no table named distances, and no nodes table with x and y or lat and lon"
    if len(draft.tables) == 1 and not draft.spare and draft.advice:
        lack = draft.advice
    lines: list[dict] = [
        {"nodes": {"file": one.table.file}}
        for one in other_listings(draft)
        if one.table.lat or one.table.x
    ]
    lines += [
        {"distances": {"file": "FILE"}},
        {"nodes": {"file": "FILE", "lat": "COLUMN", "lon": "COLUMN"}},
    ]
    lines += [{"distances": {"file": flows.file, "value": "COLUMN"}}] * bool(flows.origin)
    return OpenChoice("; ".join([f"{draft.place}: {lack}", *draft.passed_over]), *lines)
