"""What a layout's matrices and coordinates mean."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.core.geometry import look_like_degrees, planar_distances, shortest_paths
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.reading import NEEDS_NO_FLOWS, Reading

Parts = dict[str, Any]  # the arguments of Network
Signs = dict[str, list[Any]]  # by sign of distances: whether each of two matrices shows it


class _Verdict(NamedTuple):
    """What the first of two matrices holds, and why."""

    first: str
    reason: str


def flows_and_distances(
    source: str, first: Matrix, second: Matrix, reading: Reading, *, usual: str | None = None
) -> Parts:
    """Two matrices under their names. `usual` comes first by custom, if the numbers do not tell."""
    if reading.first_matrix is None:
        verdict = _tell_apart(first, second)
        tell = reading.note if verdict else reading.warn
        if verdict is None and usual:
            verdict = _Verdict(usual, "that is the custom")
        if verdict is None:
            raise OpenChoice(
                FileError(source, "cannot tell which of the two matrices holds the flows"),
                *(line_for("layout", first_matrix=word) for word in ("flows", "distances")),
                setting="set `first_matrix` to flows or distances",
            )
        reading.first_matrix = verdict.first
        tell(
            f"the first matrix was taken as the {verdict.first}, since {verdict.reason}; "
            "set `first_matrix` to change that"
        )
    flows, distances = (first, second) if reading.first_matrix == "flows" else (second, first)
    return {"flows": flows, "distances": without_loops(distances)}


def no_flows(source: str, content: str, size: int, reading: Reading) -> Matrix:
    """The flows of a file that has only this `content`, if the model needs none."""
    if reading.needs_flows:
        raise FileError(source, f"the file has {content} and no flows; {NEEDS_NO_FLOWS}")
    reading.note(f"{source} has {content} and no flows")
    return np.zeros((size, size))


def without_loops(distances: Matrix) -> Matrix:
    """The distances with 0 for `inf` from a node to itself, where a route needs no leg at all."""
    return np.where(np.diag(np.isinf(distances.diagonal())), 0.0, distances)


def from_coordinates(source: str, points: Matrix, reading: Reading) -> Parts:
    """Coordinates, with the distances that the AP data take between them."""
    if np.isinf(points).any():
        raise FileError(source, "a coordinate is infinite")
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


def _tell_apart(first: Matrix, second: Matrix) -> _Verdict | None:
    """The verdict of the surest signs that tell the two apart."""

    def of_each(sign: Callable[[Matrix], Any]) -> list[Any]:
        return [sign(first), sign(second)]

    is_between = ~np.eye(len(first), dtype=bool)
    broken = of_each(lambda matrix: np.mean(matrix > 1.05 * shortest_paths(matrix)))
    tiers: list[Signs] = [
        {"has inf": of_each(lambda matrix: np.isinf(matrix).any())},
        {"keeps the triangle inequality": [share == 0 for share in broken]},
        {
            "is symmetric": of_each(lambda matrix: np.allclose(matrix, matrix.T, rtol=1e-3)),
            "has no zero between nodes": of_each(lambda matrix: matrix[is_between].all()),
            "has a diagonal of zeros": of_each(lambda matrix: not matrix.diagonal().any()),
        },
        {
            "nearly keeps the triangle inequality": [
                broken[0] < broken[1] / 3,
                broken[1] < broken[0] / 3,
            ]
        },
    ]
    return next(filter(None, map(_verdict, tiers)), None)


def _verdict(signs: Signs) -> _Verdict | None:
    """The verdict of some signs, if those that only one matrix shows agree."""
    of_first = {sign: bool(first) for sign, (first, second) in signs.items() if first != second}
    if len(set(of_first.values())) != 1:
        return None
    first = "distances" if all(of_first.values()) else "flows"
    return _Verdict(first, f"only one of the two {' and '.join(of_first)}")
