"""What else a list of flows holds: distances, revenue, and its ends' coordinates and names."""

from typing import Any

import numpy as np
import pandas as pd

from hubctl.core.arrays import Indices, Vector
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.description.schema import PART, Amounts, Flows
from hubctl.data.readers.guessing.columns import ValueColumns, sounds_summed
from hubctl.data.readers.guessing.compound_cells import point_pattern
from hubctl.data.readers.guessing.draft import Draft
from hubctl.data.readers.guessing.header import coordinate_columns, paired_columns, paired_places
from hubctl.data.readers.guessing.lists import rough_values
from hubctl.data.readers.tables.pairs import are_among

# Keys that say which rows of a list count, and so hold for all its columns
_SHARED = (
    *("file", "sheet", "range", "encoding", "separator", "decimal", "header", "split", "where"),
    *("origin", "destination", "blank_ends", "skip", "key"),
)


def shared_keys(flows: Flows) -> dict[str, Any]:
    """The keys of the flows that another column of their list needs too."""
    return {key: getattr(flows, key) for key in flows.given() if key in _SHARED}


def describe_ends(draft: Draft) -> None:
    """Fill in the coordinates and names that a list of flows gives its places."""
    nodes = draft.tables.get("nodes")
    has_points = draft.tables["flows"].has_points or (nodes and nodes.has_points)
    if not has_points and "distances" not in draft.tables:
        _name_coordinates(draft)
    if "flows" not in draft.free or (nodes and nodes.name):
        return
    titles = draft.records("flows").titles
    for shared, ends in paired_places(titles).items():
        if shared.endswith("name") and titles[ends[0]] not in draft.tables["flows"].origin:
            draft.fill("flows", name=tuple(titles[at] for at in ends))


def describe_other_columns(draft: Draft) -> None:
    """Fill in the keys of the tables that are columns of the flows' list, and look for revenue."""
    flows = draft.tables["flows"]
    for name, table in draft.description.pair_tables.items():
        if isinstance(table, Amounts) and table.value and table.shares_cells_with(flows):
            draft.put(name, column_as_table(draft, name, table.value, table))
    if "flows" not in draft.free or "revenue" in draft.tables.keys() | draft.declined:
        return
    records = draft.records("flows")
    column = ValueColumns(records, flows).revenue()
    if column and column != flows.value:
        draft.put("revenue", column_as_table(draft, "revenue", column))
        draft.optional.insert(0, "revenue")
        draft.reading.note(f"{records.source}: the column '{column}' was taken as the revenue")


def column_as_table(draft: Draft, name: str, column: str, given: Amounts | None = None) -> Amounts:
    """A column beside the flows, with whether it is for one unit and how its repeats combine."""
    flow_table = draft.tables["flows"]
    table = given or Amounts(**shared_keys(flow_table), value=column)
    ends = draft.contents().pair_list("flows").ends
    flows = rough_values(draft, "flows", flow_table.value, ends)
    values = rough_values(draft, "flows", column, ends)
    either_way = np.minimum(ends.pairs, ends.reverse_pairs)
    keys = {}
    if ends.has_repeats:
        keys["repeats"] = "mean" if name == "revenue" else "median"
    is_zero = (values == 0) & ends.is_between_two
    if name != "revenue" and is_zero.any():
        is_contradicted = np.isin(either_way[is_zero], either_way[values > 0])
        if is_contradicted.any() or not (flows[is_zero] > 0).all():
            keys["zeros"] = "skip"
    if not table.mentions("per") and _is_summed(either_way, flows, values, sounds_summed(column)):
        cause = f"{draft.sheet('flows').source}: '{column}' grows with the flow, as a total does"
        if given:
            advice = f"`per: {flow_table.value}` would divide it, and `per: null` keeps it"
            draft.reading.warn(f"{cause}; {advice}")
        else:
            keys["per"] = flow_table.value
            divided = f"so it was divided by '{flow_table.value}' for one unit's value"
            draft.reading.warn(f"{cause}, {divided}")
    return table.but(**{key: value for key, value in keys.items() if key not in table.given()})


def _name_coordinates(draft: Draft) -> None:
    """Use the coordinates of the ends, unless other places would be left without."""
    titles = draft.records("flows").titles
    columns = coordinate_columns(titles)
    axes = {axis: tuple(titles[at] for at in ends) for axis, ends in columns.items()}
    is_one_column = len(set(axes.values())) == 1  # as origin_lat_lon
    keys = _compound_coordinates(draft) if is_one_column or not axes else axes
    if not keys:
        return
    contents = draft.contents()
    places = contents.places
    if (are_among(places.names, contents.flows.names) | places.are_flowless).all():
        draft.put("flows", draft.tables["flows"].but(**keys))


def _compound_coordinates(draft: Draft) -> dict[str, Any]:
    """The keys that split a column of both coordinates for each end, if there are such."""
    flows = draft.tables["flows"]
    records = draft.records("flows")
    own_ends = (records.at(flows.origin[0]), records.at(flows.destination[0]))
    for ends in [*paired_columns(records.titles).values(), own_ends]:
        titles = [records.name_of(at) for at in ends]
        try:
            patterns = [
                flows.split.get(title) or point_pattern(records, at, "flows")
                for title, at in zip(titles, ends, strict=True)
            ]
        except OpenChoice as question:
            lines = (_for_both(line["flows"]["split"], titles) for line in question.lines)
            raise OpenChoice(question.fault, *lines) from None
        if not all(patterns):
            continue
        parts = [
            {one.rpartition(" ")[2]: one for one in PART.findall(str(each))} for each in patterns
        ]
        if parts[0].keys() == parts[1].keys() and set(parts[0]) in ({"lat", "lon"}, {"x", "y"}):
            split = flows.split | dict(zip(titles, patterns, strict=True))
            return {"split": split, **{axis: (parts[0][axis], parts[1][axis]) for axis in parts[0]}}
    return {}


def _for_both(split: dict[str, str], titles: list[str]) -> dict[str, Any]:
    """The line that splits the columns of both ends as one of them is split."""
    ((asked, pattern),) = split.items()
    return line_for("flows", split={title: pattern.replace(asked, title) for title in titles})


def _is_summed(pairs: Indices, flows: Vector, values: Vector, sounds_so: bool) -> bool:
    """Whether values grow with the flow. Rows of one pair should agree on one for a unit."""
    is_known = (flows > 0) & (values > 0) & np.isfinite(flows * values)
    logs = pd.DataFrame({"flow": np.log(flows[is_known]), "value": np.log(values[is_known])})
    spread = logs - logs.groupby(pairs[is_known]).transform("mean")
    telling = spread[spread["flow"].abs() > 0.01]
    if len(telling) >= 4:
        spread_for_one = (telling["value"] - telling["flow"]).abs().median()
        return bool(spread_for_one < telling["value"].abs().median() / 2)
    if len(logs) < 3 or logs.std().min() < 1e-9:
        return False
    return sounds_so and logs["flow"].corr(logs["value"]) > 0.5
