"""Numbers that stand for no value: 999999 for no path, or a router's 0."""

import re
from collections.abc import Sequence

import numpy as np

from hubctl.core.arrays import MaskMatrix, Matrix, Vector
from hubctl.core.text import counted, every
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.guessing.draft import Draft
from hubctl.data.readers.sheets import label
from hubctl.data.readers.tables.pairs import Pairs
from hubctl.data.readers.tables.quantities import FLOW, quantity_of

_NINES = re.compile(r"9{4,}(\.\d*)?")
_ROUND = re.compile(r"10{5,}")
_LARGEST_INTEGERS = [2.0**bits - less for bits in (15, 16, 31, 32) for less in (0, 1)]
_HUGE = 1e15  # and up, as the largest float or 64-bit integer
_FAR_FOR_NINES = 3  # times the next value; a round number is more often real
_FAR = 20
_NEAR = 0.2  # of a typical distance, by which two places at one spot may differ in another


def large_marks(values: Vector) -> list[float]:
    """The largest values, if they look like marks and lie far beyond all the others."""
    distinct = np.unique(values[np.isfinite(values) & (values > 0)])
    marks: list[float] = []
    while len(distinct) > 1:
        largest = float(distinct[-1])
        distinct = distinct[:-1]
        is_odd = (
            _NINES.fullmatch(label(largest)) or largest in _LARGEST_INTEGERS or largest >= _HUGE
        )
        is_round = _ROUND.fullmatch(label(largest))
        if not (is_odd or is_round):
            break
        marks.append(largest)
        if largest >= distinct[-1] * (_FAR_FOR_NINES if is_odd else _FAR):
            return marks + large_marks(distinct)
    return []


def warning_of_marks(source: str, marks: list[float], count: int, names: list[str]) -> str:
    """The warning that marks were read as `inf` in so many pairs, all at the places `names`."""
    pairs = counted(count, "pair")
    if names:
        pairs += f", all at {every(names)}"
    return (
        f"{source}: {every(map(label, marks))} stands for no path in {pairs}, and was "
        "taken as not available; `missing: []` in a description keeps it as a number"
    )


def common_ends(origins: np.ndarray, destinations: np.ndarray, names: list[str]) -> list[str]:
    """The places that are an end of every one of some pairs."""
    ends = dict.fromkeys((int(origins[0]), int(destinations[0])))
    return [names[end] for end in ends if ((origins == end) | (destinations == end)).all()]


def as_written(marks: list[float]) -> tuple[str, ...]:
    """Marks as the key `missing` holds them."""
    return tuple(repr(mark).removesuffix(".0") for mark in marks)


def describe_marks(draft: Draft, name: str) -> None:
    """Take a huge mark among distances or times as no path. Ask about one among flows."""
    table = draft.tables[name]
    quantity = quantity_of(name)
    is_watched = quantity.adds_along_paths or quantity.is_finite
    if table.missing is not None or not is_watched or draft.sheet(name).tntp_tags is not None:
        return
    pairs = draft.contents().pairs(name)
    marks = large_marks(_as_listed(draft, name, pairs))
    if quantity.is_finite:  # one real flow may well be large and round
        marks = [mark for mark in marks if mark >= 99_999 and not _ROUND.fullmatch(label(mark))]
    if not marks:
        return
    if quantity.is_finite:
        cause = (
            f"{label(marks[0])} is far above every other {quantity.name}; is it a mark for none?"
        )
        lines = [line_for(name, missing=as_written(marks)), line_for(name, missing=[])]
        advice = "if so, leave such cells empty" if quantity is FLOW else ""
        raise OpenChoice(FileError(pairs.source, cause), *lines, setting=advice)
    draft.fill(name, missing=as_written(marks))
    is_marked = np.isin(pairs.values, marks) & (pairs.origins != pairs.destinations)
    if is_marked.any():
        ends = common_ends(pairs.origins[is_marked], pairs.destinations[is_marked], pairs.names)
        draft.reading.warn(warning_of_marks(pairs.source, marks, int(is_marked.sum()), ends))


def check_zeros(draft: Draft, name: str) -> None:
    """Ask about a 0 between two places that the other distances show to be apart."""
    table = draft.tables[name]
    contents = draft.contents()
    if not quantity_of(name).adds_along_paths or table.zeros:
        return
    pairs = contents.pairs(name)
    if not ((pairs.values == 0) & (pairs.origins != pairs.destinations)).any():
        return
    at = contents.positions(name)
    has_junctions = table.roads and len(pairs.names) > len(at)
    if has_junctions or len(at) ** 2 > 20 * len(pairs.values):
        return  # a link of no length is usual among roads
    names = contents.places.names
    listed = contents.completion(name, at, names).listed()
    is_zero = (listed == 0) & ~np.eye(len(at), dtype=bool)
    if not is_zero.any() or not (listed > 0).any():
        return
    contradicted = _first_contradicted(listed, is_zero)
    origin, destination = contradicted or np.argwhere(is_zero)[0]
    zeros = (
        f"the {quantity_of(name).name} is 0 for {counted(int(is_zero.sum()), 'pair')}, "
        f"such as {names[origin]} to {names[destination]}"
    )
    if contradicted is None or draft.places:  # no description reaches a file that a setting names
        draft.reading.warn(f"{pairs.source}: {zeros}; where that means no path, write inf")
        return
    cause = f"{zeros}, which the other values show to be apart; does 0 stand for no path?"
    raise OpenChoice(
        FileError(pairs.source, cause),
        line_for(name, missing=(*(table.missing or ()), "0")),
        line_for(name, zeros="skip"),
        line_for(name, zeros="keep"),
    )


def check_zeros_of_layout(source: str, distances: Matrix, names: Sequence[str]) -> None:
    """Ask about a 0 between two nodes of a text layout that its other distances contradict."""
    is_zero = (distances == 0) & ~np.eye(len(distances), dtype=bool)
    contradicted = _first_contradicted(distances, is_zero) if is_zero.any() else None
    if contradicted:
        origin, destination = (names[node] for node in contradicted)
        cause = (
            f"the distance from {origin} to {destination} is 0, though the other values show the "
            "two to be apart; does 0 stand for no path?"
        )
        lines = [line_for("layout", missing=("0",)), line_for("layout", missing=[])]
        raise OpenChoice(FileError(source, cause), *lines)


def _as_listed(draft: Draft, name: str, pairs: Pairs) -> Vector:
    """A table's numbers before repeated rows are combined, which would hide a mark."""
    table = draft.tables[name]
    if not table.origin:
        return pairs.values
    records = draft.records(name)
    at = records.find(table.value)
    return np.zeros(0) if at is None else records.rough_numbers(at)


def _first_contradicted(distances: Matrix, is_zero: MaskMatrix) -> tuple[int, int] | None:
    """A pair at the distance 0 whose ends are at different distances from a third place."""
    known = np.where(np.isfinite(distances), distances, np.nan)
    np.fill_diagonal(known, np.nan)
    positive = known[known > 0]
    rounding = 1 if (positive % 1 == 0).all() else 0
    tolerance = max(_NEAR * float(np.median(positive)), rounding) if len(positive) else np.inf
    for origin, destination in np.argwhere(is_zero)[:5000].tolist():
        for way in (known, known.T):
            if (np.abs(way[origin] - way[destination]) > tolerance).any():
                return origin, destination
    return None
