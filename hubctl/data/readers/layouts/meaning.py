"""What unlabelled numbers mean: which matrix is which, and what the loose ones are."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from hubctl.core.arrays import Matrix, Vector
from hubctl.core.errors import InputError
from hubctl.core.geometry import look_like_degrees, planar_distances, shortest_paths
from hubctl.core.text import some
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.reading import NODE_VALUES, Reading

Parts = dict[str, Any]  # the arguments of Network

AP_ORDER = ("collection", "alpha", "distribution")
_ORDERS = (
    ("alpha", "collection", "distribution"),
    AP_ORDER,
    ("collection", "distribution", "alpha"),
)


def flows_and_distances(
    source: str, first: Matrix, second: Matrix, reading: Reading, *, usual: str | None = None
) -> Parts:
    """`usual` is what comes first by the layout's custom, should the numbers not tell."""
    order = reading.first_matrix
    if order is None:
        order, reason = _tell_apart(first, second) or (usual, "that is the custom")
        if order is None:
            raise OpenChoice(
                f"{source}: cannot tell which of the two matrices holds the flows",
                *({"layout": {"first_matrix": word}} for word in ("flows", "distances")),
                setting="set `first_matrix` to flows or distances",
            )
        reading.first_matrix = order
        (reading.note if reason.startswith("only") else reading.warn)(
            f"the first matrix was taken as the {order}, since {reason}; "
            "set `first_matrix` to change that"
        )
    flows, distances = (first, second) if order == "flows" else (second, first)
    return {"flows": flows, "distances": without_loops(distances)}


def without_loops(distances: Matrix) -> Matrix:
    """Some write inf from a node to itself, where a route needs no leg at all."""
    return np.where(np.diag(np.isinf(distances.diagonal())), 0.0, distances)


def _tell_apart(first: Matrix, second: Matrix) -> tuple[str, str] | None:
    pair, between = (first, second), ~np.eye(len(first), dtype=bool)

    def verdict(signs: dict[str, list[Any]]) -> tuple[str, str] | None:
        telling = {sign: bool(holds[0]) for sign, holds in signs.items() if holds[0] != holds[1]}
        if len(set(telling.values())) != 1:
            return None
        order = "distances" if all(telling.values()) else "flows"
        return order, f"only one of the two {' and '.join(telling)}"

    broken = [np.mean(matrix > 1.05 * shortest_paths(matrix)) for matrix in pair]
    nearly = [broken[0] < broken[1] / 3, broken[1] < broken[0] / 3]
    return (
        verdict({"has inf": [np.isinf(matrix).any() for matrix in pair]})
        or verdict({"keeps the triangle inequality": [share == 0 for share in broken]})
        or verdict(
            {
                "is symmetric": [np.allclose(matrix, matrix.T, rtol=1e-3) for matrix in pair],
                "has no zero between nodes": [matrix[between].all() for matrix in pair],
                "has a diagonal of zeros": [not matrix.diagonal().any() for matrix in pair],
            }
        )
        or verdict({"nearly keeps the triangle inequality": nearly})
    )


def from_coordinates(source: str, points: Matrix, reading: Reading) -> Parts:
    if np.isinf(points).any():
        raise InputError(f"{source}: a coordinate is infinite")
    reading.note(
        "distances are straight lines divided by 1,000, as in the AP data; "
        "`distance_scale=1000` undoes that"
    )
    if look_like_degrees(points) or look_like_degrees(points[:, ::-1]):
        reading.note(
            "the coordinates look like degrees; for kilometres, give them as lon and lat in a "
            "nodes table"
        )
    return {"coordinates": points, "distances": planar_distances(points) / 1000}


def add_parameters(
    parts: Parts, values: Vector, where: str, reading: Reading, *, order: Sequence[str] = ()
) -> None:
    """Numbers of the form [p] [alpha], or [p] and three factors, in `order` if that is known."""
    size, rest = len(parts["flows"]), values.tolist()
    if len(rest) in (2, 4) or (len(rest) == 1 and rest[0] > 1):
        if len(rest) == 2 and rest[0] < 1 < rest[1]:
            rest.reverse()
        if rest[0] in range(size + 1):
            reading.note(f"the {rest.pop(0):g} {where} was taken as p, and is not used: set `p`")
    factors = {}
    if len(rest) == 1 and rest[0] <= 1:
        factors = {"alpha": rest[0]}
        reading.note(f"the {rest[0]:g} {where} was taken as alpha")
    elif len(rest) == 3 and (all(rest) if order else min(rest) <= 1 and max(rest) <= 100):
        cheapest = 1 if rest[1] == min(rest) else rest.index(min(rest))
        factors = dict(zip(order or _ORDERS[cheapest], rest, strict=True))
        taken = ", ".join(f"{name} {value:g}" for name, value in factors.items())
        reason = (
            "as in the AP data" if order else "files differ in their order, so alpha is the least"
        )
        reading.note(
            f"the three factors {where} were taken as {taken} ({reason}); settings override them"
        )
    elif rest:
        listed = some([f"{value:g}" for value in rest], 8)
        reading.note(f"numbers {where} are not used, as their meaning is unknown: {listed}")
    if parts.get("factors", {}).keys() & factors.keys():
        reading.note(f"the factors {where} replace those given earlier")
    parts["factors"] = parts.get("factors", {}) | factors


def are_parameters(values: Vector, size: int) -> bool:
    is_small = len(values) <= 4 and (values <= max(size, 10)).all()
    return bool(is_small and (len(values) < 2 or (values <= 1).any()))


def add_node_values(parts: Parts, values: Vector, where: str, reading: Reading) -> None:
    """Hub costs, then capacities, or what `node_values` says; whichever are not known yet."""
    free = [key for key in reading.node_values or NODE_VALUES if key not in parts]
    vectors = values.reshape(-1, len(parts["flows"]))
    for vector in vectors:
        if free:
            parts[key := free.pop(0)] = vector
            meaning = {"hub_cost": "hub costs", "capacity": "capacities"}[key]
            text = f"{len(vector)} numbers {where} were read as {meaning}"
            if len(vectors) == 1 and key == "hub_cost" and not reading.node_values:
                reading.warn(f"{text}; if they are capacities, set node_values=capacity")
            else:
                reading.note(text)
        else:
            reading.note(f"{len(vector)} more numbers {where} are not used")
