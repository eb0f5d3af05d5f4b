"""Whether a list of distances or times is a road network, and which of its links are one-way."""

from pathlib import PurePath

import numpy as np

from hubctl.data.readers.guessing.draft import Draft
from hubctl.data.readers.sheets import each
from hubctl.data.readers.tables.directions import direction
from hubctl.data.readers.tables.pairs import locate
from hubctl.data.readers.tables.quantities import quantity_of
from hubctl.data.readers.vocabulary import keyword, table_hinted

_ONE_WAY = ("directed", "isdirected", "oneway", "isoneway")
_TWO_WAY = ("twoway", "istwoway", "bidirectional", "isbidirectional", "bothways", "undirected")
# Beside `directed`, as in GMNS, these tell only the order of a link's shape points.
_FLAGS = ("dirflag", "dir")


def describe_links(draft: Draft, name: str) -> None:
    """Fill in `roads` and the directions of a list whose values add up along paths."""
    table = draft.tables[name]
    is_beside_flows = table.shares_cells_with(draft.description.flows)
    if not table.origin or not quantity_of(name).adds_along_paths or is_beside_flows:
        return
    if not table.says_directions:
        _name_direction_column(draft, name)
    if table.roads is None:
        title = table.sheet or PurePath(table.file).name.partition(".")[0]
        is_named_so = name == "distances" and table_hinted(title) == "roads"
        draft.fill(name, roads=is_named_so or _has_gaps(draft, name))
    table = draft.tables[name]
    if table.roads and not table.says_directions:
        _infer_directions(draft, name)


def _name_direction_column(draft: Draft, name: str) -> None:
    """Take a column that is named for directions. The reading asks about an odd cell."""
    records = draft.records(name)
    ways = {
        title: each(direction, records.body.cells[:, at], float)
        for at, title in enumerate(records.titles)
        if keyword(title) in _ONE_WAY + _TWO_WAY + _FLAGS and records.body.filled[:, at].any()
    }
    explicit = [title for title in ways if keyword(title) not in _FLAGS]
    flags = [title for title in ways if np.isnan(ways[title]).mean() < 0.5]  # and no compass
    if not explicit and not flags:
        return
    title = max(explicit or flags, key=lambda title: len(np.unique(ways[title])))
    draft.fill(name, **{"two_way" if keyword(title) in _TWO_WAY else "directed": title})
    draft.reading.note(f"{records.source}: the column '{title}' says which links are one-way")


def _has_gaps(draft: Draft, name: str) -> bool:
    contents = draft.contents()
    pairs = contents.pairs(name)
    places = contents.places.names_by(draft.tables[name].key)
    return not pairs.is_complete_among(locate(places, pairs.names))


def _infer_directions(draft: Draft, name: str) -> None:
    """Someone who lists most roads in both directions means the others to be one-way."""
    pairs = draft.contents().pairs(name)
    single = int(np.count_nonzero(pairs.are_one_way))
    double = (int(np.count_nonzero(pairs.origins != pairs.destinations)) - single) // 2
    is_directed = 0 < single < double
    draft.fill(name, directed=is_directed)
    if single and double:
        draft.reading.warn(
            f"{pairs.source}: {double:,} roads are listed both ways, {single:,} one way; those "
            f"were read as {'one-way' if is_directed else 'two-way'}, and `directed` in a "
            "description changes that"
        )
