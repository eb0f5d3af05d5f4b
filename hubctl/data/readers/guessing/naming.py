"""By which column of the nodes each other table names them, and which row stands for each."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hubctl.core.network import NODE_VALUES
from hubctl.core.text import fold
from hubctl.data.readers.description.schema import Condition
from hubctl.data.readers.guessing.draft import Draft
from hubctl.data.readers.guessing.node_columns import cells_of, coverage, label_column, name_columns
from hubctl.data.readers.guessing.nodes import flow_names, is_like, origin_title
from hubctl.data.readers.tables.directions import ALONG, direction
from hubctl.data.readers.tables.nodes import NodeTable
from hubctl.data.readers.tables.pairs import are_among, count_among, locate
from hubctl.data.readers.tables.points import NEARBY
from hubctl.data.readers.vocabulary import mentions

_CURRENT = ("latest", "current", "active", "islatest", "iscurrent", "isactive")


def describe_names(draft: Draft) -> None:
    """Fill in the display names, the rows of a repeated name, and each table's `key`."""
    table = draft.tables["nodes"]
    if not table.id:
        return
    names = flow_names(draft)
    columns = name_columns(draft.files, table)
    if "nodes" in draft.free:
        draft.fill("nodes", name=label_column(columns, table.id[0]))
    if names and not are_among(names, draft.node_table().names()).any():
        _name_key(draft, "flows", columns, slice(None))
    flows = draft.description.flows
    _settle_repeats(draft, flows.key, names or None)
    nodes = draft.node_table()
    rows = locate(names, nodes.names(flows.key)) if names else nodes.rows
    for name, other in draft.description.pair_tables.items():
        if name == "flows":
            continue
        if other.shares_cells_with(flows) and other.origin == flows.origin:
            draft.fill(name, key=flows.key)
        elif name not in draft.description.names_of("flows"):
            _name_key(draft, name, columns, rows[rows >= 0])


def describe_join(draft: Draft, name: str) -> None:
    """Fill in the `id` of a further table of nodes or of the sites, and its `key` to the first."""
    table = draft.tables[name]
    records = draft.records(name)
    own_columns = name_columns(draft.files, table)
    known: dict[str | None, Sequence[str]] = {None: flow_names(draft)}
    if "nodes" in draft.tables and draft.tables["nodes"].id:
        nodes = draft.node_table()
        keys = [table.key] if table.key else [None, *name_columns(draft.files, nodes.table)]
        known = {key: cells_of(nodes.records, key) if key else nodes.names() for key in keys}
        # A column such as `country` is shared too, but names no place.
        known = {key: cells for key, cells in known.items() if not key or _are_distinct(cells)}

    def merit(choice: tuple[Sequence[str], str | None]) -> tuple[bool, int]:
        cells = list(map(str, records.places(choice[0])))
        return _are_distinct(cells), count_among(cells, known[choice[1]])

    ids = [table.id] if table.id else [(column,) for column in own_columns]
    if not ids or not known:
        axes = tuple(filter(None, (table.lat, table.lon))) or (table.x, table.y)
        draft.fill(name, id=axes if table.has_points else None)
        return
    own_id, key = max(((one, key) for one in ids for key in known), key=merit)
    draft.fill(name, id=own_id, key=key)
    if name in draft.free:
        draft.fill(name, name=label_column(own_columns, own_id[0]))


def _are_distinct(cells: Sequence[str]) -> bool:
    filled = [cell for cell in cells if cell]
    return len(set(filled)) > 0.8 * len(filled)


def _name_key(draft: Draft, name: str, columns: list[str], rows: Any) -> None:
    """Set a table's `key` to the column with most of its names in some rows, if not `id`."""
    pairs = draft.contents().pairs(name)
    if draft.tables[name].key or pairs.is_bare or not columns:
        return
    nodes = draft.node_table()
    records = nodes.records

    def merit(column: str) -> tuple[bool, int, bool, int, bool]:
        cells = cells_of(records, column, rows)
        return (
            len(set(cells)) == len(cells),
            count_among(pairs.names, cells),
            is_like(column, origin_title(draft, name)),
            coverage(records, column, pairs.names),  # the junctions of links may show it
            (column,) == nodes.table.id,
        )

    key = max(columns, key=merit)
    by_id = count_among(pairs.names, np.array(nodes.names())[rows].tolist())
    if (key,) != nodes.table.id and coverage(records, key, pairs.names, rows) >= max(1, by_id):
        draft.fill(name, key=key)
        draft.reading.note(f"{pairs.source} names the nodes by their '{key}'")


def _settle_repeats(draft: Draft, key: str | None, names: Sequence[str] | None) -> None:
    """Pick among a place's rows by a column such as is_latest, or the last if they nearly agree."""
    nodes = draft.node_table()
    groups = [] if nodes.table.repeats else nodes.repeated(key, names)
    if not groups:
        return
    records = nodes.records
    for at, title in enumerate(records.titles):
        if not mentions(title, _CURRENT) or nodes.table.where:
            continue
        is_current = np.array([direction(cell) == ALONG for cell in records.body.cells[:, at]])
        current_names = np.array(nodes.names(key))[is_current].tolist()
        picks_one = all(np.count_nonzero(is_current[group]) == 1 for group in groups)
        if picks_one and are_among(names or [], current_names).all():
            yes = fold(records.body.text(int(is_current.argmax()), at))
            draft.fill("nodes", where={title: Condition.keeping(yes)})
            return
    if _nearly_agree(nodes, groups):
        draft.fill("nodes", repeats="last")


def _nearly_agree(nodes: NodeTable, groups: list[list[int]]) -> bool:
    """Whether the rows of each group lie close together, and have the same values."""
    points = nodes.rough_points()
    extent = np.nan_to_num(np.fmax.reduce(points) - np.fmin.reduce(points)).max(initial=0)
    columns = [nodes.records.at(one) for key, one in nodes.table.columns() if key in NODE_VALUES]
    values = nodes.records.body.cells[:, columns]
    for group in groups:
        is_spread = (np.ptp(points[group], axis=0) > NEARBY * extent).any()
        if is_spread or (values[group] != values[group[0]]).any():
            return False
    return True
