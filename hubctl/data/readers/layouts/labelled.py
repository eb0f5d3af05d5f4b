"""Layouts that say what their parts are: `FLOW` above a list, or `cost = [[...]];` as in OPL."""

import math

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.core.network import check_size
from hubctl.core.text import counted
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.layouts.loose_numbers import add_head
from hubctl.data.readers.layouts.meaning import (
    Parts,
    flows_and_distances,
    from_coordinates,
    no_flows,
    without_loops,
)
from hubctl.data.readers.layouts.numbers import Numbers
from hubctl.data.readers.layouts.positional import (
    listed_pairs,
    node_count,
    read_positional,
)
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.vocabulary import PLACES, mentions, table_hinted, words

_COUNTS = ("n", "size", "dimension", "nbnodes", "nnodes", *PLACES)
_FACTORS = {
    "alpha": ("alpha", "α", "discount", "transfer"),
    "collection": ("collection", "chi", "χ"),
    "distribution": ("distribution", "delta", "δ"),
}


def read_labelled(sections: list[Numbers], reading: Reading) -> Parts:
    """The parts of a network from numbers under labels."""
    size = _size(sections)
    squares = [section for section in sections if size and _is_square(section, size)]
    points = next((section for section in sections if size and _are_points(section, size)), None)
    has_two = len(squares) >= 2 or (squares and points)
    has_only_places = (points and not squares) or [*map(_kind, squares)] == ["distances"]
    if size and (has_two or has_only_places):
        parts, used = _matrices(squares, points, size, reading)
    else:  # a positional layout, with some labelled values around it
        used = [max(sections, key=len)]
        parts = read_positional(used[0], reading)
    size = len(parts["flows"])
    for section in sections:
        if section in used:
            continue
        if section is sections[0] and section.values[0] == size and not _role(section, size):
            add_head(parts, section, reading)
        else:
            _add(parts, section, reading)
    return parts


def _size(sections: list[Numbers]) -> int | None:
    """The stated node count, or else that of the first section that is a matrix or a list."""
    stated = [part for part in sections if len(part) == 1 and mentions(part.label, _COUNTS)]
    if not stated and (not sections[0].label or len(sections[0]) == 1):
        stated = [] if words(sections[0].label) == ["p"] else sections[:1]
    size = node_count(stated[0]) if stated else None
    if size:
        check_size(size, sections[0].source)
        return size
    for section in sorted(sections, key=len, reverse=True):
        if _are_triples(section):
            return len(listed_pairs(section, 3, None)[0])
        size = math.isqrt(len(section))
        if size > 1 and size * size == len(section):
            return size
    return None


def _are_triples(section: Numbers) -> bool:
    if (section.widths != 3).any() or len(section) < 6:
        return False
    table = section.values.reshape(-1, 3)
    ends = table[:, :2]
    is_matrix = len(table) == 3 and (ends.max() > 3 or not table.diagonal().any())
    return bool((ends == ends.round()).all()) and not is_matrix


def _is_square(section: Numbers, size: int) -> bool:
    """Whether a section has, or by its label ought to have, a value for each pair."""
    if _are_points(section, size):
        return False
    is_named = table_hinted(section.label) in ("flows", "distances") and len(section) > 2 * size
    with_numbers = len(section) in (size * (size + 1), size * (size + 2))
    return _are_triples(section) or is_named or with_numbers or len(section) == size * size


def _are_points(section: Numbers, size: int) -> bool:
    is_named = table_hinted(section.label) == "nodes" or mentions(section.label, ("xy", "coord"))
    return is_named and len(section) in (2 * size, 3 * size)


def _kind(section: Numbers) -> str | None:
    """The table that a section's label speaks of."""
    letters = [word for word in words(section.label) if word not in ("param", "matrix", "i", "j")]
    if letters in (["w"], ["c"]):  # d is demand to some and distance to others
        return "flows" if letters == ["w"] else "costs"
    return table_hinted(section.label)


def _matrices(
    squares: list[Numbers], points: Numbers | None, size: int, reading: Reading
) -> tuple[Parts, list[Numbers]]:
    """The flows, distances and coordinates, and the sections that gave them."""
    source = (points or squares[0]).source
    by_kind = {_kind(section): section for section in reversed(squares)}
    labelled = {
        "flow": by_kind.get("flows"),
        "distance": by_kind.get("distances") or by_kind.get("costs"),
    }
    used: list[Numbers] = []
    parts: Parts = {}
    if not any(labelled.values()) and len(squares) == 2:
        used += squares
        one, other = (_matrix(section, size, "value", reading) for section in squares)
        parts = flows_and_distances(source, one, other, reading)
    else:
        unlabelled = [section for section in squares if _kind(section) is None]
        for what, section in labelled.items():
            if section is None and unlabelled:
                section = unlabelled.pop(0)
                reading.note(f"the numbers under '{section.label}' were taken as the {what}s")
            if section is not None:
                used.append(section)
                parts[f"{what}s"] = _matrix(section, size, what, reading)
    if points:
        used.append(points)
        parts["coordinates"] = points.values.reshape(size, -1)[:, -2:]
        if "distances" not in parts:
            parts |= from_coordinates(source, parts["coordinates"], reading)
    if "distances" not in parts:
        raise FileError(source, "no part is labelled as the distances")
    if "flows" not in parts:
        parts["flows"] = no_flows(source, f"{size} places", size, reading)
    return parts | {"distances": without_loops(parts["distances"])}, used


def _matrix(section: Numbers, size: int, what: str, reading: Reading) -> Matrix:
    if _are_triples(section):
        values = listed_pairs(section, 3, size)[0]
        if not np.isnan(values).any():
            return values
        if what == "flow":
            reading.note(f"pairs that are not listed under '{section.label}' have no flow")
            return np.nan_to_num(values, posinf=np.inf)
        reading.note(f"pairs listed one way under '{section.label}' count for both ways")
        values = np.where(np.isnan(values), values.T, values)
        if np.isnan(values).any():
            i, j = np.argwhere(np.isnan(values))[0] + 1
            raise FileError(section.source, f"the {what} from {i} to {j} is missing")
        return values
    if len(section) in (size * (size + 1), size * (size + 2)):  # with node numbers, as in AMPL
        table = section.amounts()[-size * (size + 1) :].reshape(size, size + 1)
        header = section.values[: -size * (size + 1)]
        if (np.diff(table[:, 0]) == 1).all() and (np.diff(header) == 1).all():
            return table[:, 1:]
    values, rest = section.square(size)
    if len(rest):
        raise rest.error(0, f"more than {size} by {size} numbers under '{section.label}'")
    return values


def _role(section: Numbers, size: int) -> str | None:
    """The factor or the value for each node that a section holds, by its label."""
    if len(section) == 1:
        return next(
            (key for key, names in _FACTORS.items() if mentions(section.label, names)), None
        )
    if _per_node(section, size) is None:
        return None
    kind = "hub_cost" if words(section.label)[-1:] == ["f"] else table_hinted(section.label)
    return {"hub_cost": "hub_cost", "costs": "hub_cost", "capacity": "capacity"}.get(kind or "")


def _per_node(section: Numbers, size: int) -> Vector | None:
    """A section's value for each node, which may follow the node's number."""
    if len(section) == 2 * size and (np.diff(section.values[::2]) == 1).all():
        return section.values[1::2]
    return section.values if len(section) == size else None


def _add(parts: Parts, section: Numbers, reading: Reading) -> None:
    """Add a section beside the matrices, or note that it is not used."""
    size = len(parts["flows"])
    role = _role(section, size)
    if role in _FACTORS and role not in parts.get("factors", {}):
        parts.setdefault("factors", {})[role] = float(section.amounts()[0])
        reading.note(f"the {section.values[0]:g} under '{section.label}' was taken as {role}")
    elif role in ("hub_cost", "capacity") and role not in parts:
        section.amounts()
        parts[role] = _per_node(section, size)
        reading.note(f"the numbers under '{section.label}' were taken as each node's {role}")
    elif section.values.tolist() != [size]:
        place = f"under '{section.label}'" if section.label else "at the start"
        reading.note(f"not used: {counted(len(section), 'number')} {place}")
