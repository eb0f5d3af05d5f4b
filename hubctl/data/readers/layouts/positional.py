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
from hubctl.core.errors import InputError
from hubctl.core.network import check_size
from hubctl.core.text import counted, some
from hubctl.data.readers.layouts.meaning import (
    AP_ORDER,
    Parts,
    add_node_values,
    add_parameters,
    are_parameters,
    flows_and_distances,
    from_coordinates,
    without_loops,
)
from hubctl.data.readers.layouts.numbers import Numbers
from hubctl.data.readers.reading import Reading


def read_positional(numbers: Numbers, reading: Reading) -> Parts:
    size, head, body = _split_head(numbers)
    if _are_pair_rows(body):
        parts, tail = _rows(body, size, numbers)
    elif size is None:
        raise numbers.error(0, "expected the number of nodes at the start of the first line")
    else:
        parts, head, tail = _body(numbers, size, head, body, reading)
    add_head(parts, head, reading)
    _add_tail(parts, tail, reading)
    return parts


def read_hlp(sections: list[Numbers], reading: Reading, *, named_so: bool) -> Parts | None:
    """n; ALL, or else the candidates (from 0) and each node's possible hubs; distances; flows."""
    size, rest = node_count(sections[0]), sections[-1]
    if size is None or len(sections) > 2:
        return None
    parts: Parts = {}
    if len(sections) == 1 and named_so and rest.widths[:2].tolist() == [1, 1]:
        count, rows = rest.values[1], len(rest.widths)
        if rows != 3 * size + 3 or rest.widths[2] != count:
            return None
        hubs, rest = rest.split(2)[1].split(1)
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
    _add_tail(parts, rest, reading)
    return parts


def node_count(numbers: Numbers) -> int | None:
    first = numbers.values[0]
    return int(first) if 2 <= first < np.inf and first % 1 == 0 else None


def add_head(parts: Parts, head: Numbers, reading: Reading) -> None:
    """`head` is the node count and all that follows it before the body."""
    size, where = len(parts["flows"]), "before the matrices"
    first_line, rest = head.split(1)
    beside, values = first_line.amounts()[1:], rest.amounts()
    loose = len(values) if are_parameters(values, size) else len(values) % size
    if loose > 4:
        loose = len(values)
    elif (
        loose and not are_parameters(values[:loose], size) and are_parameters(values[-loose:], size)
    ):
        values = np.roll(values, loose)
    add_parameters(parts, np.append(beside, values[:loose]), where, reading)
    add_node_values(parts, values[loose:], where, reading)


def listed_pairs(rows: Numbers, width: int, size: int | None) -> Cube:
    """The matrices that rows "i j value ..." give, with NaN for the pairs that they leave out."""
    table, _ = rows.table(len(rows.widths), width)
    rows.amounts()
    ends = table[:, :2]
    for row in np.flatnonzero((~np.isfinite(ends) | (ends != ends.round())).any(axis=1))[:1]:
        raise rows.error(row * width, "expected a pair of node numbers")
    first = int(ends.min() > 0)
    found = int(ends.max()) + 1 - first
    if size is not None and found > size:
        raise rows.error(int(ends.max(axis=1).argmax()) * width, f"there are only {size} nodes")
    check_size(size := size or found, rows.source)
    origins, destinations = ends.T.astype(int) - first
    _, firsts = np.unique(origins * size + destinations, return_index=True)
    for row in np.setdiff1d(np.arange(len(table)), firsts)[:1]:
        raise rows.error(row * width, "expected a pair of node numbers not listed before")
    values = np.full((width - 2, size, size), np.nan)
    values[:, origins, destinations] = table[:, 2:].T
    for matrix in values:
        np.fill_diagonal(matrix, np.nan_to_num(matrix.diagonal(), posinf=np.inf))
    return values


def _split_head(numbers: Numbers) -> tuple[int | None, Numbers, Numbers]:
    """The node count if it is known, the numbers before the body, and those from the body on."""
    widths, size = numbers.widths, node_count(numbers)
    is_headless_list = widths[0] == 4 and numbers.run(4) > 10 and not _has_fraction_first(numbers)
    if size is None or is_headless_list:
        return _implied_size(numbers), numbers[:0], numbers
    check_size(size, numbers.source)
    if (widths == 1).all() or len(widths) == 1:  # the lines tell nothing
        return size, numbers[:1], numbers[1:]
    rows = later = 1 + numbers.split(1)[1].run(1)
    # Up to two more lines, of parameters or hub costs, may come before a run of equal rows.
    for _ in range(3):
        rest = numbers.split(later)[1]
        if not len(rest):
            break
        if rest.widths[0] in (2, 3, 4, size) and rest.run(rest.widths[0]) >= size:
            return size, *numbers.split(later)
        if rest.values[0] == 0 or (rest.widths[0] > 4 and rest.widths[0] != size):
            break
        later += 1 + rest.split(1)[1].run(1)
    return size, *numbers.split(rows)


def _has_fraction_first(numbers: Numbers) -> bool:
    """Whether a first line of four is n and parameters: the next starts the list afresh."""
    return numbers.values[4:6].tolist() in ([1, 1], [0, 0]) and numbers.values[0] > 1


def _implied_size(numbers: Numbers) -> int | None:
    widths = numbers.widths
    if _are_pair_rows(numbers):
        return None
    if 2 < (run := numbers.run(2)) < len(widths) and widths[run] == run:
        return run
    return (
        int(widths[0])
        if widths[0] > 2 and numbers.run(widths[0]) // 2 in (widths[0], widths[0] + 1)
        else None
    )


def _are_pair_rows(body: Numbers) -> bool:
    """Tell "i j flow distance" from the rows of a four-node matrix."""
    if not body.run(4):
        return False
    ends = [*body.values[:2], *body.values[4:6]]
    is_long = (body.widths == 4).sum() > 10 and body.run(4) > 2
    return ends in ([1, 1, 1, 2], [0, 0, 0, 1], [1, 2, 1, 3]) or bool(is_long)


def _rows(body: Numbers, size: int | None, whole: Numbers) -> tuple[Parts, Numbers]:
    count = int(np.flatnonzero(body.widths == 4)[-1]) + 1
    rows, tail = body.split(min(count, size * size) if size == 4 else count)
    flows, distances = listed_pairs(rows, 4, None)
    if size not in (None, len(flows)):
        raise whole.error(0, f"the rows below are for {len(flows)} nodes")
    first = int(rows.values.reshape(-1, 4)[:, :2].min() > 0)
    for origin, destination in np.argwhere(np.isnan(flows))[:1] + first:
        raise InputError(f"{body.source}: no row for the pair {origin} {destination}")
    return {"flows": flows, "distances": without_loops(distances)}, tail


def _body(
    whole: Numbers, size: int, head: Numbers, body: Numbers, reading: Reading
) -> tuple[Parts, Numbers, Numbers]:
    """The parts, and the numbers before and after them."""
    cells, source = size * size, body.source
    is_flat = bool((body.widths == 1).all()) or len(body.widths) == 1
    if size > 2 and body.run(2) >= cells:
        table, tail = body.table(cells, 2)
        body[: 2 * cells].amounts()
        first, second = table.T.reshape(2, size, size)
        return flows_and_distances(source, first, second, reading, usual="flows"), head, tail
    if body.run(3) >= 2 * (cells - size) and (size > 3 or body.run(3) > 8) and size > 2:
        count = cells if body.run(3) >= 2 * cells else cells - size
        one, rest = body.split(count)
        other, tail = rest.split(count)
        first, second = (listed_pairs(rows, 3, size)[0] for rows in (one, other))
        return flows_and_distances(source, first, second, reading), head, tail
    is_indexed = (
        size > 3 and body.run(3) == size and (np.diff(body.values[: 3 * size : 3]) == 1).all()
    )
    if size > 2 and (body.run(2) or is_indexed or (is_flat and len(body) < 2 * cells)):
        if is_flat and len(body) < cells + 2 * size:
            raise InputError(f"{source}: {len(body)} numbers are too few for {size} nodes")
        points, rest = (
            (body.values[: 2 * size].reshape(size, 2), body[2 * size :])
            if is_flat
            else body.table(size, 2 + is_indexed)
        )
        flows, tail = rest.square(size)
        return {"flows": flows, **from_coordinates(source, points[:, -2:], reading)}, head, tail
    ahead = size * _rows_ahead(body, size)
    first, rest = body[ahead:].square(size)
    second, tail = rest.square(size)
    return flows_and_distances(source, first, second, reading), whole[: len(head) + ahead], tail


def _rows_ahead(body: Numbers, size: int) -> int:
    """Lines of hub costs look like rows of a matrix, but move its diagonal of zeros."""
    spare = min(body.run(size) - 2 * size, 2)
    for rows in range(spare + 1):
        pair = body.values[rows * size : (rows + 2 * size) * size].reshape(2, size, size)
        if any(not matrix.diagonal().any() for matrix in pair):
            return rows
    return 0


def _add_tail(parts: Parts, tail: Numbers, reading: Reading) -> None:
    size, values, where = len(parts["flows"]), tail.amounts(), "after the matrices"
    # Four numbers could also be the hub costs of four nodes; p is whole and at most n.
    extra = (len(values) - 4) % size if len(values) > 4 and len(values) % size else 0
    is_ap = "coordinates" in parts and extra <= 3 and len(values) - 4 - extra in (0, size, 2 * size)
    if is_ap and values[0] in range(size + 1):
        add_parameters(parts, values[:4], where, reading, order=AP_ORDER)
        if extra:
            more = some([f"{value:g}" for value in values[4 : 4 + extra]])
            reading.warn(
                f"after p and the three factors, {counted(extra, 'more number')} of unknown "
                f"meaning {'is' if extra == 1 else 'are'} not used: {more}"
            )
        values = values[4 + extra :]
    elif (loose := len(values) % size) and are_parameters(values[:loose], size):
        add_parameters(parts, values[:loose], where, reading)
        values = values[loose:]
    if len(values) not in (0, size, 2 * size):
        raise InputError(
            f"{tail.source}: {len(tail)} numbers follow the matrices "
            f"({some([f'{value:g}' for value in tail.values], 8)}); expected p and up to three "
            f"factors, or {size} values for the nodes once or twice"
        )
    add_node_values(parts, values, where, reading)
