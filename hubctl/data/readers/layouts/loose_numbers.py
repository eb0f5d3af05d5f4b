"""The numbers before and after a layout's body: p, the leg factors, hub costs and capacities."""

from collections.abc import Sequence

import numpy as np

from hubctl.core.arrays import Vector
from hubctl.core.text import counted, examples
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.layouts.meaning import Parts
from hubctl.data.readers.layouts.numbers import Numbers
from hubctl.data.readers.reading import LAYOUT_NODE_VALUES, Reading

_AP_ORDER = ("collection", "alpha", "distribution")
# By the position of the least of three factors
_ORDERS = (
    ("alpha", "collection", "distribution"),
    _AP_ORDER,
    ("collection", "distribution", "alpha"),
)
_MOST_PARAMETERS = 4  # p and three factors
_MOST_AFTER_AP = 3  # numbers of unknown meaning
_BEFORE = "before the matrices"
_AFTER = "after the matrices"


def add_head(parts: Parts, head: Numbers, reading: Reading) -> None:
    """Add what `head` gives, which is the node count and all that follows it before the body."""
    size = len(parts["flows"])
    first_line, rest = head.split(1)
    beside_count = first_line.amounts()[1:]
    values = rest.amounts()
    loose = len(values) if _are_parameters(values, size) else len(values) % size
    if loose > _MOST_PARAMETERS:
        loose = len(values)
    elif loose and not _are_parameters(values[:loose], size):
        come_last = _are_parameters(values[-loose:], size)
        values = np.roll(values, loose) if come_last else values
    _add_parameters(parts, np.append(beside_count, values[:loose]), _BEFORE, reading)
    _add_node_values(parts, values[loose:], _BEFORE, reading)


def add_tail(parts: Parts, tail: Numbers, reading: Reading, *, lines_tell: bool) -> None:
    """Add what the numbers after the body give. `lines_tell` that the body ends where it seems."""
    size = len(parts["flows"])
    values = tail.amounts()
    width = int(tail.widths[0]) if len(tail) else 0
    has_row_for_each_node = 1 < width != size and tail.run(width) == size
    if has_row_for_each_node and reading.node_values and width == len(reading.node_values):
        columns = values[: size * width].reshape(size, width).T.ravel()
        _add_node_values(parts, columns, _AFTER, reading)
        values = values[size * width :]
    elif not has_row_for_each_node:
        parameter_count = _parameter_count(parts, values)
        if len(values) - parameter_count in (0, size, 2 * size):
            _add_tail_parameters(parts, values[:parameter_count], reading)
            _add_node_values(parts, values[parameter_count:], _AFTER, reading)
            return
    if not len(values):
        return
    follow = f"{len(values)} numbers follow the matrices ({_listed(values)})"
    usual = f"p and up to three factors, or {size} values for the nodes once or twice"
    may_be_a_matrix = tail.run(size) >= size and not reading.first_matrix
    if not lines_tell or may_be_a_matrix:
        raise FileError(tail.source, f"{follow}; expected {usual}")
    advice = "; `node_values` names two columns" if has_row_for_each_node and width == 2 else ""
    reading.warn(f"{follow}, and are not used, as they are not {usual}{advice}")


def _parameter_count(parts: Parts, values: Vector) -> int:
    """How many parameters a tail begins with."""
    size = len(parts["flows"])
    # Four numbers could also be the hub costs of four nodes; p is whole and at most n.
    loose = len(values) % size
    extra = (len(values) - 4) % size if len(values) > 4 and loose else 0
    fits_ap = extra <= _MOST_AFTER_AP and len(values) - 4 - extra in (0, size, 2 * size)
    if "coordinates" in parts and fits_ap and values[0] in range(size + 1):
        return 4 + extra
    return loose if _are_parameters(values[:loose], size) else 0


def _add_tail_parameters(parts: Parts, values: Vector, reading: Reading) -> None:
    is_ap = "coordinates" in parts and len(values) >= 4 and values[0] <= len(parts["flows"])
    _add_parameters(parts, values[:4], _AFTER, reading, _AP_ORDER if is_ap else ())
    extra = values[4:]
    if len(extra):
        reading.warn(
            f"after p and the three factors, {counted(len(extra), 'more number')} of unknown "
            f"meaning {'is' if len(extra) == 1 else 'are'} not used: {_listed(extra)}"
        )


def _are_parameters(values: Vector, size: int) -> bool:
    are_small = len(values) <= _MOST_PARAMETERS and (values <= max(size, 10)).all()
    return bool(are_small and (len(values) < 2 or (values <= 1).any()))


def _add_parameters(
    parts: Parts, values: Vector, where: str, reading: Reading, order: Sequence[str] = ()
) -> None:
    """Add numbers of the form [p] [alpha], or [p] and three factors, in `order` if it is known."""
    rest = values.tolist()
    if len(rest) == 2 and rest[0] < 1 < rest[1]:
        rest.reverse()
    may_start_with_p = len(rest) in (2, 4) or (len(rest) == 1 and rest[0] > 1)
    if may_start_with_p and rest[0] in range(len(parts["flows"]) + 1):
        p = rest.pop(0)
        reading.note(f"the {p:g} {where} was taken as p, and is not used: set `p`")
    factors = _factors(rest, where, reading, order)
    earlier = parts.get("factors", {})
    if earlier.keys() & factors.keys():
        reading.note(f"the factors {where} replace those given earlier")
    parts["factors"] = earlier | factors


def _factors(
    values: list[float], where: str, reading: Reading, order: Sequence[str]
) -> dict[str, float]:
    if len(values) == 1 and values[0] <= 1:
        reading.note(f"the {values[0]:g} {where} was taken as alpha")
        return {"alpha": values[0]}
    if len(values) == 3 and (all(values) if order else min(values) <= 1 and max(values) <= 100):
        least = 1 if values[1] == min(values) else values.index(min(values))
        factors = dict(zip(order or _ORDERS[least], values, strict=True))
        taken = ", ".join(f"{name} {value:g}" for name, value in factors.items())
        why = "as in the AP data" if order else "files differ in their order, so alpha is the least"
        reading.note(
            f"the three factors {where} were taken as {taken} ({why}); settings override them"
        )
        return factors
    if values:
        reading.note(
            f"numbers {where} are not used, as their meaning is unknown: {_listed(values)}"
        )
    return {}


def _add_node_values(parts: Parts, values: Vector, where: str, reading: Reading) -> None:
    """Add hub costs, then capacities, or what `node_values` says; whichever are not known yet."""
    free = [key for key in reading.node_values or LAYOUT_NODE_VALUES if key not in parts]
    vectors = values.reshape(-1, len(parts["flows"]))
    for key, vector in zip(free, vectors, strict=False):
        parts[key] = vector
        meaning = {"hub_cost": "hub costs", "capacity": "capacities"}[key]
        text = f"{len(vector)} numbers {where} were read as {meaning}"
        if len(vectors) == 1 and key == "hub_cost" and not reading.node_values:
            reading.warn(f"{text}; if they are capacities, set node_values=capacity")
        else:
            reading.note(text)
    for vector in vectors[len(free) :]:
        reading.note(f"{len(vector)} more numbers {where} are not used")


def _listed(values: Vector | list[float]) -> str:
    return examples([f"{value:g}" for value in values], 8)
