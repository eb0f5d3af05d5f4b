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
from hubctl.core.notes import WARNING
from hubctl.core.origin import Origin
from hubctl.core.spelling import text
from hubctl.core.text import fold

MAX_NODES = 2000
HANDLING = ("handling_cost", "handling_time")
_ALWAYS_FINITE = ("flows", "scenarios", "revenue", "coordinates", *HANDLING)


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
        names = tuple(map(str, self.names)) or tuple(str(node + 1) for node in range(size))
        if len(names) != size or len(set(names)) != size:
            raise InputError(f"names: expected {size} different names")
        object.__setattr__(self, "names", names)
        if self.labels is not None:
            if len(self.labels) != size:
                raise InputError(f"labels: expected {size}, found {len(self.labels)}")
            object.__setattr__(self, "labels", tuple(map(str, self.labels)))
        object.__setattr__(self, "columns", _checked_columns(self.columns, size))
        shapes: dict[str, tuple[int, ...]] = {
            "flows": (size, size),
            "distances": (size, size),
            "hub_cost": (size,),
            "capacity": (size,),
            "candidate": (size,),
            **dict.fromkeys(HANDLING, (size,)),
            "coordinates": (size, 2),
            "scenarios": (*np.shape(self.scenarios)[:1], size, size),  # type: ignore[arg-type]
        }
        for name, shape in shapes.items():
            if (values := getattr(self, name)) is not None:
                object.__setattr__(self, name, _checked(name, values, shape))
        matrices = {key: _checked(key, value, (size, size)) for key, value in self.matrices.items()}
        object.__setattr__(self, "matrices", matrices)

    @property
    def size(self) -> int:
        return len(self.names)

    @property
    def has_flow(self) -> MaskMatrix:
        """Whether each pair has flow, in the network itself or in any scenario."""
        if self.scenarios is None:
            return self.flows > 0
        return (self.flows > 0) | self.scenarios.any(axis=0)

    @property
    def warnings(self) -> tuple[str, ...]:
        """Those of the notes that could change the hubs."""
        return tuple(note.removeprefix(WARNING) for note in self.notes if note.startswith(WARNING))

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
        if (position := self.positions.get(fold(str(node)))) is not None:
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
    """The network's arrays, and everything else that is set."""
    values = {part.name: getattr(network, part.name) for part in fields(network)}
    del values["origin"]
    del values["merged_from"]
    for name in ("columns", "picks_by_columns"):
        values[name] = values[name] or None
    values |= {f"matrix:{name}": matrix for name, matrix in values.pop("matrices").items()}
    arrays = {name: value for name, value in values.items() if isinstance(value, np.ndarray)}
    rest = {key: value for key, value in values.items() if key not in arrays and value is not None}
    return arrays, rest


def pack(network: Network) -> bytes:
    """The network as the content of an .npz file."""
    arrays, rest = _parts(network)
    buffer = io.BytesIO()
    header = json.dumps({"format": 1, "arrays": list(arrays), **rest})
    np.savez_compressed(buffer, *arrays.values(), header=header)
    return buffer.getvalue()


def unpack(path: Path) -> Network:
    with np.load(path) as stored:
        parts = json.loads(str(stored["header"]))
        arrays = {name: stored[f"arr_{at}"] for at, name in enumerate(parts.pop("arrays"))}
    del parts["format"]
    matrices = {
        name.removeprefix("matrix:"): arrays.pop(name)
        for name in list(arrays)
        if name.startswith("matrix:")
    }
    return Network(**arrays, **parts | {"notes": tuple(parts["notes"])}, matrices=matrices)


def check_size(size: int, source: str) -> None:
    if not 2 <= size <= MAX_NODES:
        raise InputError(f"{source} has {size:,} nodes; hubctl takes 2 to {MAX_NODES:,}")


def _check_same_order(matrices: list[Any]) -> None:
    """Arrays are taken by position, which would mix up DataFrames that are sorted differently."""
    orders = [list(axis) for matrix in matrices for axis in getattr(matrix, "axes", ())]
    if any(set(one) == set(other) and one != other for one, other in combinations(orders, 2)):
        raise InputError(
            "the DataFrames list their nodes in different orders; "
            "`load_network({'flows': ..., 'distances': ...})` matches them by name"
        )


def _checked_columns(columns: Any, size: int) -> dict[str, tuple[str, ...]]:
    """The columns with their cells as text."""
    checked = {str(title): _as_text(cells) for title, cells in columns.items()}
    for title, cells in checked.items():
        if len(cells) != size:
            raise InputError(f"columns: expected {size} values of '{title}', found {len(cells)}")
    return checked


def _as_text(cells: Any) -> tuple[str, ...]:
    return tuple(map(text, np.array(cells, dtype=object, ndmin=1).tolist()))


def _checked(name: str, values: Any, shape: tuple[int, ...]) -> Any:
    try:
        array = np.array(values, dtype=bool if name == "candidate" else float, order="C")
    except (TypeError, ValueError):
        raise InputError(f"{name}: expected numbers in the shape {shape}") from None
    if array.shape != shape:
        raise InputError(f"{name}: expected the shape {shape}, found {array.shape}")
    wrong = ~np.isfinite(array) if name in _ALWAYS_FINITE else np.isnan(array)
    if name == "distances":
        wrong |= np.diag(np.isinf(array.diagonal()))
    if name != "coordinates":
        wrong |= array < 0
    if wrong.any():
        place = np.argwhere(wrong)[0]
        position = ", ".join(str(index + 1) for index in place)
        raise InputError(f"{name}: {array[tuple(place)]} at ({position}) is negative or not finite")
    return array
