"""What was read from a network, and what in it looks wrong."""

from collections.abc import Iterator
from itertools import compress

import numpy as np

from hubctl.core.arrays import MaskMatrix, Matrix
from hubctl.core.geometry import shortest_paths
from hubctl.core.network import HANDLING, Network
from hubctl.core.text import counted, some

_SHOWN = 6  # names


def facts(network: Network) -> dict[str, str]:
    """The lines of `hubctl data show`, by their headings."""
    is_between = ~np.eye(network.size, dtype=bool)
    names = list(network.display_names[:_SHOWN])
    if network.size > _SHOWN:
        names.append("...")
    candidates = network.size if network.candidate is None else network.candidate.sum()
    handling = {name: getattr(network, name) for name in HANDLING}
    axes = "latitude and longitude" if network.geographic else "x and y"
    factors = [f"{name} {value:g}" for name, value in network.factors.items()]
    return {
        "Nodes": f"{network.size:,}: {', '.join(names)}",
        "Flow": f"{network.flows.sum():,.10g} in {np.count_nonzero(network.flows):,} pairs",
        "Distances": _spread(network.distances[is_between]),
        "Candidate hubs": f"{candidates:,}",
        "Hub costs": _spread(network.hub_cost),
        "Capacities": _spread(network.capacity, "unlimited"),
        **{name: _spread(values) for name, values in handling.items() if values is not None},
        **{name: _spread(matrix[is_between]) for name, matrix in network.matrices.items()},
        "Coordinates": "none" if network.coordinates is None else axes,
        "Demand scenarios": "none" if network.scenarios is None else str(len(network.scenarios)),
        "Leg factors": ", ".join(factors) or "none",
    }


def doubts(network: Network) -> list[str]:
    """What looks wrong in a network, however it was read."""
    found = list(_doubts_of_distances(network))
    is_idle = network.flows.sum(axis=0) + network.flows.sum(axis=1) == 0
    if is_idle.any():
        idle = list(compress(network.display_names, is_idle))
        found.append(f"no flow starts or ends at {some(idle, _SHOWN)}")
    if network.candidate is not None and not network.candidate.any():
        found.append("no node is a candidate hub")
    return found


def _doubts_of_distances(network: Network) -> Iterator[str]:
    distances = network.distances
    names = network.display_names

    def worst(excess: np.ndarray) -> tuple[int, int, str]:
        i, j = divmod(int(excess.argmax()), network.size)
        return i, j, f"{names[i]} to {names[j]}"

    def count(flags: MaskMatrix) -> str:
        return counted(int(flags.sum()), "pair")

    skew = _excess(distances, distances.T)
    is_skewed = skew > 1e-6 * distances
    if is_skewed.any():
        i, j, pair = worst(skew)
        yield (
            f"distances are asymmetric for {count(is_skewed)}: "
            f"{pair} is {distances[i, j]:g}, the way back {distances[j, i]:g}"
        )
    detours = shortest_paths(distances)
    np.fill_diagonal(detours, distances.diagonal())
    is_cut_off = np.isinf(detours) & (network.flows > 0)
    if is_cut_off.any():
        *_, pair = worst(is_cut_off)
        yield f"no route can carry the flow of {count(is_cut_off)}, such as {pair}"
    savings = _excess(distances, detours)
    is_broken = savings > 0.001 * detours
    if is_broken.any():
        i, j, pair = worst(savings)
        yield (
            f"the triangle inequality is broken for {count(is_broken)}: "
            f"{pair} is {distances[i, j]:g}, but {detours[i, j]:g} through other nodes"
        )
    is_zero = (distances == 0) & ~np.eye(network.size, dtype=bool)
    if is_zero.any():
        *_, pair = worst(is_zero)
        yield f"the distance is zero for {count(is_zero)}, such as {pair}"
    if distances.diagonal().any():
        yield "some nodes are at a distance from themselves; are these the flows?"


def _excess(one: Matrix, other: Matrix) -> Matrix:
    """By how much one matrix exceeds another, and 0 where either is infinite."""
    are_finite = np.isfinite(one) & np.isfinite(other)
    return np.subtract(one, other, out=np.zeros_like(other), where=are_finite)


def _spread(values: np.ndarray | None, infinite: str = "not available") -> str:
    """The range of some values, and how many are infinite."""
    if values is None:
        return "none"
    finite = values[np.isfinite(values)]
    parts = []
    if finite.size:
        parts.append(f"{finite.min():,.6g} to {finite.max():,.6g}")
    if finite.size < values.size:
        parts.append(f"{values.size - finite.size:,} {infinite}")
    return "; ".join(parts)
