"""From the pairs that a table gives to a value for every pair of the network."""

from collections.abc import Sequence

import numpy as np

from hubctl.core.arrays import Indices, MaskMatrix, Matrix
from hubctl.core.errors import InputError
from hubctl.core.text import counted, some
from hubctl.data.readers.description.schema import Amounts
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.tables.pairs import Pairs, unmatched
from hubctl.data.readers.tables.quantities import QUANTITIES, Gap
from hubctl.data.transform.merging import Entries
from hubctl.data.transform.roads import road_distances


def listed(pairs: Pairs, table: Amounts, at: Indices, within_node: float = 0) -> Matrix:
    """What the table itself says of the nodes at these positions, and NaN elsewhere."""
    values = pairs.among(at)
    own = values.diagonal()
    np.fill_diagonal(values, np.where(np.isfinite(own), own, within_node))
    return values if _is_directed(table) else np.where(np.isnan(values), values.T, values)


def complete(
    pairs: Pairs,
    table: Amounts,
    what: str,
    at: Indices,
    names: Sequence[str],
    reading: Reading,
    needed: MaskMatrix | bool = True,
) -> Matrix:
    """The matrix of the nodes `names`, which the table has `at` these positions."""
    quantity = QUANTITIES[what]
    if table.roads:
        _note_roads(pairs, table, what, at, reading)
        paths = _paths(pairs, table, at, names, reading)
        np.fill_diagonal(paths, quantity.within_node)
        return paths

    given = pairs.among(at)
    values = listed(pairs, table, at, quantity.within_node)
    if np.isinf(given.diagonal()).any() and quantity.within_node == 0:
        reading.note(f"{pairs.source}: inf from a node to itself was read as 0")
    if (np.isnan(given) & ~np.isnan(values) & ~np.eye(len(at), dtype=bool)).any():
        reading.note(f"{pairs.source}: pairs listed one way count for both ways")

    gaps = np.isnan(values)
    if not gaps.any():
        return values
    count = counted(int(gaps.sum()), "pair")
    if quantity.gap is Gap.SHORTEST_PATH:
        reading.note(f"{pairs.source}: {count} without a {what} take the shortest path over others")
        return np.where(gaps, _paths(pairs, table, at, names, reading), values)
    if quantity.gap is Gap.INFINITE:
        reading.note(f"{pairs.source}: for {count} that it does not list {quantity.infinity}")
        return np.where(gaps, np.inf, values)
    for origin, destination in np.argwhere(gaps & needed)[:1]:
        pair = f"from {names[origin]} to {names[destination]}"
        raise InputError(f"{pairs.source}: the {what} {pair} is missing{quantity.advice}")
    return np.where(gaps, 0.0, values)


def one_way(pairs: Pairs) -> np.ndarray:
    """By pair: whether the table lacks the way back."""
    size, tails, heads = len(pairs.names), pairs.origins, pairs.destinations
    return ~np.isin(heads * size + tails, tails * size + heads)


def _is_directed(table: Amounts) -> bool:
    return bool(table.directed or table.two_way)


def _paths(
    pairs: Pairs, table: Amounts, at: Indices, names: Sequence[str], reading: Reading
) -> Matrix:
    links = Entries(pairs.origins, pairs.destinations, pairs.values)
    if not _is_directed(table):
        single = one_way(pairs)
        back = links.destinations[single], links.origins[single], links.values[single]
        links = Entries._make(map(np.append, links, back))
    through = np.ones(len(pairs.names), bool)
    if table.first_through is not None:
        through[:] = [
            not name.isdecimal() or int(name) >= table.first_through for name in pairs.names
        ]
    paths = road_distances(links, at, through)
    if len(cut_off := np.argwhere(np.isinf(paths))):
        some_pairs = some([f"{names[i]} to {names[j]}" for i, j in cut_off[:8]], 8)
        reading.warn(
            f"{pairs.source}: no path joins {counted(len(cut_off), 'pair')}, which are unreachable "
            f"and have the distance inf: {some_pairs}{', ...' * (len(cut_off) > 8)}"
        )
    return paths


def _note_roads(pairs: Pairs, table: Amounts, what: str, at: Indices, reading: Reading) -> None:
    junctions, is_directed = unmatched(pairs.names, at), _is_directed(table)
    links = counted(len(pairs.values), "one-way link" if is_directed else "link")
    text = f"{pairs.source} was read as a road network: {what}s are shortest paths over its {links}"
    if junctions:
        text += f" and {counted(len(junctions), 'junction')} ({some(junctions)})"
    if table.value:
        text += f", by '{table.value}'"
    if (table.first_through or 0) > 1:
        text += f", through no node below {table.first_through}"
    if not is_directed and one_way(pairs).any():
        text += "; links listed one way count for both ways"
    reading.note(text)
