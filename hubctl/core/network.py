"""The data of a hub location problem, free of any model's settings."""

import hashlib
import io
import json
from collections import Counter
from dataclasses import dataclass, field, fields, replace
from functools import cached_property
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

from hubctl.core.arrays import Cube, Mask, MaskMatrix, Matrix, Vector
from hubctl.core.errors import InputError, NodeError, suggest
from hubctl.core.notes import restored, warnings_among
from hubctl.core.origin import Origin
from hubctl.core.spelling import text
from hubctl.core.text import fold

MAX_NODES = 2000
HANDLING = ("handling_cost", "handling_time")
NODE_VALUES = ("hub_cost", "capacity", "candidate", *HANDLING)  # each has a value for each node
_ALWAYS_FINITE = ("flows", "scenarios", "revenue", "coordinates", *HANDLING)
_MATRIX_PREFIX = "matrix:"  # of the name under which each of the `matrices` is stored


@dataclass(frozen=True, eq=False)
class Network:
    """Nodes, the flows that want to travel between them, and the unit cost of each leg.

    An infinite distance, cost or time marks a leg, site or link that is not available.
    """

    flows: Matrix
    distances: Matrix
    names: tuple[str, ...] = ()
    hub_cost: Vector | None = None
    capacity: Vector | None = None
    candidate: Mask | None = None
    coordinates: Matrix | None = None  # x and y, or longitude and latitude
    geographic: bool = False
    scenarios: Cube | None = None  # equally likely flow matrices
    matrices: dict[str, Matrix] = field(default_factory=dict)  # revenue, link_cost, ...
    factors: dict[str, float] = field(default_factory=dict)  # alpha, collection, distribution
    notes: tuple[str, ...] = ()  # what a reader had to assume
    labels: tuple[str, ...] | None = None  # what to call the nodes, where `names` are codes
    handling_cost: Vector | None = None  # of a unit at each hub
    handling_time: Vector | None = None
    origin: Origin = field(default_factory=Origin, repr=False)  # not stored, nor in the digest
    merged_from: int | None = None  # the number of places before `busiest` merged some
    columns: dict[str, tuple[str, ...]] = field(default_factory=dict)  # of the nodes' table
    picks_by_columns: bool = False  # only then are the columns part of the digest

    def __post_init__(self) -> None:
        _check_same_order([self.flows, self.distances, *self.matrices.values()])
        size = len(self.flows)
        check_size(size, "the network")
        self._set("names", _checked_names(self.names, size))
        if self.labels is not None:
            self._set("labels", _checked_labels(self.labels, size))
        self._set("columns", _checked_columns(self.columns, size))
        self._set("notes", tuple(map(restored, self.notes)))
        for name, shape in self._shapes(size).items():
            values = getattr(self, name)
            if values is not None:
                self._set(name, _checked_array(name, values, shape))
        square = (size, size)
        matrices = {key: _checked_array(key, own, square) for key, own in self.matrices.items()}
        self._set("matrices", matrices)

    def _set(self, name: str, value: Any) -> None:
        object.__setattr__(self, name, value)

    def _shapes(self, size: int) -> dict[str, tuple[int, ...]]:
        """The shape that each array must have."""
        scenario_count = np.shape(self.scenarios)[:1]  # type: ignore[arg-type]
        return {
            "flows": (size, size),
            "distances": (size, size),
            **dict.fromkeys(NODE_VALUES, (size,)),
            "coordinates": (size, 2),
            "scenarios": (*scenario_count, size, size),
        }

    @property
    def size(self) -> int:
        """The number of nodes."""
        return len(self.names)

    @property
    def has_flow(self) -> MaskMatrix:
        """Whether each pair has flow, in the network itself or in any scenario."""
        if self.scenarios is None:
            return self.flows > 0
        return (self.flows > 0) | self.scenarios.any(axis=0)

    @property
    def warnings(self) -> tuple[str, ...]:
        """The doubts about the data that could change the hubs."""
        return tuple(warnings_among(self.notes))

    @cached_property
    def display_names(self) -> tuple[str, ...]:
        """The nodes' labels, with the name added where a label alone does not tell them apart."""
        labels = self.labels or self.names
        uses = Counter(labels)
        return tuple(
            label if uses[label] == 1 else f"{label} ({name})"
            for label, name in zip(labels, self.names, strict=True)
        )

    @cached_property
    def positions(self) -> dict[str, int]:
        """The position of each node by its folded name, or else by its folded display name."""
        positions: dict[str, int] = {}
        for names in (self.names, self.display_names):
            for position, name in enumerate(names):
                positions.setdefault(fold(name), position)
        return positions

    def with_distances_scaled(self, factor: float) -> "Network":
        """The same network with each distance multiplied by a factor."""
        if not 0 < factor < np.inf:
            raise InputError(f"distance_scale: expected a number above 0, found {factor}")
        return self if factor == 1 else replace(self, distances=factor * self.distances)

    def index(self, node: int | str) -> int:
        """The position of a node given by its name, its display name or its number from 1."""
        if isinstance(node, int) and 1 <= node <= self.size:
            if str(node) in self.names and self.names[node - 1] != str(node):
                raise NodeError(
                    f"{node} is one node's number and another's name", f"; quote a name: ['{node}']"
                )
            return node - 1
        position = self.positions.get(fold(str(node)))
        if position is not None:
            return position
        if isinstance(node, int):
            raise NodeError(f"there is no node {node}: nodes are numbered 1 to {self.size}")
        raise NodeError(
            f"there is no node '{node}'", suggest(node, self.names + self.display_names)
        )

    @cached_property
    def digest(self) -> str:
        """A fingerprint of the content, the same whichever file or format it came from."""
        arrays, rest = _parts(self)
        rest.pop("notes")
        if not self.picks_by_columns:
            rest.pop("columns", None)
        fingerprint = hashlib.sha256(json.dumps(rest, sort_keys=True).encode())
        for name, values in sorted(arrays.items()):
            fingerprint.update(name.encode() + values.tobytes())
        return fingerprint.hexdigest()[:20]


def _parts(network: Network) -> tuple[dict[str, Any], dict[str, Any]]:
    """The network's arrays, and everything else that is set and stored."""
    values = {part.name: getattr(network, part.name) for part in fields(network)}
    del values["origin"]
    del values["merged_from"]
    for name in ("columns", "picks_by_columns"):  # left out if unset, to keep earlier digests
        if not values[name]:
            del values[name]
    for name, matrix in values.pop("matrices").items():
        values[_MATRIX_PREFIX + name] = matrix
    arrays = {name: value for name, value in values.items() if isinstance(value, np.ndarray)}
    rest = {key: value for key, value in values.items() if key not in arrays and value is not None}
    return arrays, rest


def pack(network: Network) -> bytes:
    """The network as the content of an .npz file."""
    arrays, rest = _parts(network)
    header = json.dumps({"format": 1, "arrays": list(arrays), **rest})
    buffer = io.BytesIO()
    np.savez_compressed(buffer, *arrays.values(), header=header)
    return buffer.getvalue()


def unpack(path: Path) -> Network:
    """The network that `pack` wrote to a file."""
    with np.load(path) as stored:
        parts = json.loads(str(stored["header"]))
        arrays = {name: stored[f"arr_{at}"] for at, name in enumerate(parts.pop("arrays"))}
    del parts["format"]
    matrices = {}
    for name, array in arrays.items():
        if name.startswith(_MATRIX_PREFIX):
            matrices[name.removeprefix(_MATRIX_PREFIX)] = array
        else:
            parts[name] = array
    return Network(**parts, matrices=matrices)


def check_size(size: int, source: str) -> None:
    """Refuse a number of nodes that hubctl does not take."""
    if not 2 <= size <= MAX_NODES:
        raise InputError(f"{source} has {size:,} nodes; hubctl takes 2 to {MAX_NODES:,}")


def _check_same_order(matrices: list[Any]) -> None:
    """Refuse DataFrames that are sorted differently, since arrays are taken by position."""
    orders = [list(axis) for matrix in matrices for axis in getattr(matrix, "axes", ())]
    if any(set(one) == set(other) and one != other for one, other in combinations(orders, 2)):
        raise InputError(
            "the DataFrames list their nodes in different orders; "
            "`load_network({'flows': ..., 'distances': ...})` matches them by name"
        )


def _checked_names(given: Any, size: int) -> tuple[str, ...]:
    """The names as text, or the numbers from 1 if there are none."""
    names = tuple(map(str, given)) or tuple(str(node + 1) for node in range(size))
    if len(names) != size or len(set(names)) != size:
        raise InputError(f"names: expected {size} different names")
    return names


def _checked_labels(labels: Any, size: int) -> tuple[str, ...]:
    if len(labels) != size:
        raise InputError(f"labels: expected {size}, found {len(labels)}")
    return tuple(map(str, labels))


def _checked_columns(columns: Any, size: int) -> dict[str, tuple[str, ...]]:
    """The columns with their cells as text."""
    checked = {}
    for title, given in columns.items():
        cells = np.array(given, dtype=object, ndmin=1).tolist()
        if len(cells) != size:
            raise InputError(f"columns: expected {size} values of '{title}', found {len(cells)}")
        checked[str(title)] = tuple(map(text, cells))
    return checked


def _checked_array(name: str, values: Any, shape: tuple[int, ...]) -> Any:
    """A copy of the values as an array, if they have this shape and suit their name."""
    kind = bool if name == "candidate" else float
    try:
        array = np.array(values, dtype=kind, order="C")
    except (TypeError, ValueError):
        raise InputError(f"{name}: expected numbers in the shape {shape}") from None
    if array.shape != shape:
        raise InputError(f"{name}: expected the shape {shape}, found {array.shape}")
    is_wrong = ~np.isfinite(array) if name in _ALWAYS_FINITE else np.isnan(array)
    if name == "distances":
        is_wrong |= np.diag(np.isinf(array.diagonal()))
    if name != "coordinates":
        is_wrong |= array < 0
    if is_wrong.any():
        place = np.argwhere(is_wrong)[0]
        position = ", ".join(str(index + 1) for index in place)
        raise InputError(f"{name}: {array[tuple(place)]} at ({position}) is negative or not finite")
    return array
