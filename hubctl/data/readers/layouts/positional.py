"""Layouts in which a number's place gives its meaning.

    [n [parameters]]  [hub costs [capacities]]  body  [parameters]  [hub costs [capacities]]

where the body is one of

    rows         a line "i j flow distance" for each pair
    columns      n*n lines "flow distance"
    triples      two lists of "i j value"
    coordinates  n lines "[i] x y", then the flow matrix
    matrices     two n-by-n matrices
"""

import numpy as np

from hubctl.core.arrays import Cube
from hubctl.core.network import check_size
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.layouts.loose_numbers import add_head, add_tail
from hubctl.data.readers.layouts.meaning import (
    Parts,
    flows_and_distances,
    from_coordinates,
    no_flows,
    without_loops,
)
from hubctl.data.readers.layouts.numbers import Numbers
from hubctl.data.readers.reading import Reading

Body = tuple[Parts, Numbers]  # what the body gives, and the numbers after it


def read_positional(numbers: Numbers, reading: Reading) -> Parts:
    """The parts of a network from numbers without labels."""
    size, head_length = _head(numbers)
    body = numbers[head_length:]
    if _are_pair_rows(body):
        parts, tail = _rows(body, size, numbers)
    elif size is None:
        raise numbers.error(0, "expected the number of nodes at the start of the first line")
    elif found := _other_body(body, size, reading):
        parts, tail = found
    else:
        head_length += size * _rows_ahead(body, size)
        parts, tail = _matrices(numbers[head_length:], size, reading)
    add_head(parts, numbers[:head_length], reading)
    add_tail(parts, tail, reading, lines_tell=not body.is_flat)
    return parts


def read_hlp(sections: list[Numbers], reading: Reading, *, named_so: bool) -> Parts | None:
    """The parts of an .hlp file, or None if it is none.

    It has n; ALL, or else the candidates (from 0) and each node's possible hubs; distances; flows.
    """
    size = node_count(sections[0])
    rest = sections[-1]
    if size is None or len(sections) > 2:
        return None
    parts: Parts = {}
    if len(sections) == 1 and named_so and rest.widths[:2].tolist() == [1, 1]:
        candidate_count = rest.values[1]
        if len(rest.widths) != 3 * size + 3 or rest.widths[2] != candidate_count:
            return None
        hubs, rest = rest.after(2).split(1)
        choices, rest = rest.split(size)
        if not np.isin(hubs.values, range(size)).all():
            raise hubs.error(0, f"expected candidate hubs from 0 to {size - 1}")
        parts["candidate"] = np.isin(range(size), hubs.values)
        reading.note(
            f"the {len(choices)} numbers that say which hubs each node may use are not used: "
            "any node may use any candidate"
        )
    elif rest.label.upper() != "ALL" or len(sections[0]) != 1:
        return None
    first, rest = rest.square(size)
    second, rest = rest.square(size)
    flows, distances = (first, second) if reading.first_matrix == "flows" else (second, first)
    if reading.first_matrix is None:
        reading.note("the first matrix was taken as the distances, as in any .hlp file")
    parts |= {"flows": flows, "distances": without_loops(distances)}
    add_tail(parts, rest, reading, lines_tell=not sections[-1].is_flat)
    return parts


def node_count(numbers: Numbers) -> int | None:
    """The first number, if it can be a number of nodes."""
    first = numbers.values[0]
    return int(first) if 2 <= first < np.inf and first % 1 == 0 else None


def listed_pairs(rows: Numbers, width: int, size: int | None) -> Cube:
    """The matrices that rows "i j value ..." give, with NaN for the pairs that they leave out."""
    table, _ = rows.table(len(rows.widths), width)
    rows.amounts()
    ends = table[:, :2]
    is_odd = (~np.isfinite(ends) | (ends != ends.round())).any(axis=1)
    if is_odd.any():
        raise rows.error(int(is_odd.argmax()) * width, "expected a pair of node numbers")
    first = _first_number(ends)
    found = int(ends.max()) + 1 - first
    if size is not None and found > size:
        raise rows.error(int(ends.max(axis=1).argmax()) * width, f"there are only {size} nodes")
    size = size or found
    check_size(size, rows.source)
    origins, destinations = ends.T.astype(int) - first
    _, firsts = np.unique(origins * size + destinations, return_index=True)
    repeats = np.setdiff1d(np.arange(len(table)), firsts)
    if len(repeats):
        raise rows.error(repeats[0] * width, "expected a pair of node numbers not listed before")
    values = np.full((width - 2, size, size), np.nan)
    values[:, origins, destinations] = table[:, 2:].T
    for matrix in values:
        np.fill_diagonal(matrix, np.nan_to_num(matrix.diagonal(), posinf=np.inf))
    return values


def _first_number(ends: np.ndarray) -> int:
    """Whether nodes are numbered from 0 or from 1."""
    return 1 if ends.min() > 0 else 0


def _head(numbers: Numbers) -> tuple[int | None, int]:
    """The node count if it is known, and how many numbers come before the body."""
    size = node_count(numbers)
    # A first line of four may be n and parameters: the next then starts the list afresh.
    starts_afresh = numbers.values[4:6].tolist() in ([1, 1], [0, 0]) and numbers.values[0] > 1
    if size is None or (numbers.run(4) > 10 and not starts_afresh):
        return _implied_size(numbers), 0
    check_size(size, numbers.source)
    if numbers.is_flat:
        return size, 1
    shortest = _line_and_lone_numbers(numbers)
    # Up to two more lines, of parameters or hub costs, may come before a run of equal rows.
    length = shortest
    for _ in range(3):
        rest = numbers[length:]
        if not len(rest):
            break
        width = rest.widths[0]
        if width in (2, 3, 4, size) and rest.run(width) >= size:
            return size, length
        if rest.values[0] == 0 or (width > 4 and width != size):
            break
        length += _line_and_lone_numbers(rest)
    return size, shortest


def _line_and_lone_numbers(numbers: Numbers) -> int:
    """How many numbers the first line and the lines of one number after it have."""
    return int(numbers.widths[0]) + numbers.after(1).run(1)


def _implied_size(numbers: Numbers) -> int | None:
    """The node count of a file that starts with its coordinates or its matrices."""
    widths = numbers.widths
    if _are_pair_rows(numbers):
        return None
    point_count = numbers.run(2)
    if 2 < point_count < len(widths) and widths[point_count] == point_count:
        return point_count
    width = int(widths[0])
    has_two_squares = numbers.run(width) // 2 in (width, width + 1)
    return width if width > 2 and has_two_squares else None


def _are_pair_rows(body: Numbers) -> bool:
    """Whether rows of four are "i j flow distance", and not those of a four-node matrix."""
    if not body.run(4):
        return False
    ends = [*body.values[:2], *body.values[4:6]]
    is_long = np.count_nonzero(body.widths == 4) > 10 and body.run(4) > 2
    return ends in ([1, 1, 1, 2], [0, 0, 0, 1], [1, 2, 1, 3]) or bool(is_long)


def _rows(body: Numbers, size: int | None, whole: Numbers) -> Body:
    count = int(np.flatnonzero(body.widths == 4)[-1]) + 1
    if size == 4:  # a line of hub costs has four numbers too
        count = min(count, size * size)
    rows, tail = body.split(count)
    flows, distances = listed_pairs(rows, 4, None)
    if size not in (None, len(flows)):
        raise whole.error(0, f"the rows below are for {len(flows)} nodes")
    if np.isnan(flows).any():
        first = _first_number(rows.values.reshape(-1, 4)[:, :2])
        origin, destination = np.argwhere(np.isnan(flows))[0] + first
        raise FileError(body.source, f"no row for the pair {origin} {destination}")
    return {"flows": flows, "distances": without_loops(distances)}, tail


def _other_body(body: Numbers, size: int, reading: Reading) -> Body | None:
    """A body of columns, triples or coordinates. None if it can only be two matrices."""
    if size <= 2:
        return None
    cells = size * size
    if body.run(2) >= cells:
        table, tail = body.table(cells, 2)
        body[: 2 * cells].amounts()
        first, second = table.T.reshape(2, size, size)
        return flows_and_distances(body.source, first, second, reading, usual="flows"), tail
    triples = body.run(3)
    if triples >= 2 * (cells - size) and (size > 3 or triples > 8):
        count = cells if triples >= 2 * cells else cells - size
        one, rest = body.split(count)
        other, tail = rest.split(count)
        first, second = (listed_pairs(rows, 3, size)[0] for rows in (one, other))
        return flows_and_distances(body.source, first, second, reading), tail
    is_indexed = size > 3 and triples == size and (np.diff(body.values[: 3 * size : 3]) == 1).all()
    if body.run(2) or is_indexed or (body.is_flat and len(body) < 2 * cells):
        return _coordinates(body, size, 3 if is_indexed else 2, reading)
    return None


def _coordinates(body: Numbers, size: int, width: int, reading: Reading) -> Body:
    if not body.is_flat:
        points, rest = body.table(size, width)
    elif len(body) == 2 * size or len(body) >= size * size + 2 * size:
        points = body.values[: 2 * size].reshape(size, 2)
        rest = body[2 * size :]
    else:
        raise FileError(body.source, f"{len(body)} numbers are too few for {size} nodes")
    if len(rest):
        flows, rest = rest.square(size)
    else:
        flows = no_flows(body.source, f"{size} coordinates", size, reading)
    return {"flows": flows, **from_coordinates(body.source, points[:, -2:], reading)}, rest


def _matrices(body: Numbers, size: int, reading: Reading) -> Body:
    first, rest = body.square(size)
    if not len(rest):
        flows = no_flows(body.source, "one matrix, which may be the distances,", size, reading)
        return {"flows": flows, "distances": without_loops(first)}, rest
    second, tail = rest.square(size)
    return flows_and_distances(body.source, first, second, reading), tail


def _rows_ahead(body: Numbers, size: int) -> int:
    """How many lines of hub costs come first. They look like rows, but move the zero diagonal."""
    spare = min(body.run(size) - 2 * size, 2)
    for rows in range(spare + 1):
        pair = body.values[rows * size : (rows + 2 * size) * size].reshape(2, size, size)
        if any(not matrix.diagonal().any() for matrix in pair):
            return rows
    return 0
