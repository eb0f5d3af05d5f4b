"""What was read from a network, and what in it looks wrong."""

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.core.geometry import shortest_paths
from hubctl.core.network import HANDLING, Network
from hubctl.core.text import counted, some


def facts(network: Network) -> dict[str, str]:
    size, flows = network.size, network.flows
    between = ~np.eye(size, dtype=bool)
    candidates = size if network.candidate is None else network.candidate.sum()
    place = "latitude and longitude" if network.geographic else "x and y"
    return {
        "Nodes": f"{size:,}: {', '.join(network.display_names[:6])}{', ...' * (size > 6)}",
        "Flow": f"{flows.sum():,.10g} in {np.count_nonzero(flows):,} pairs",
        "Distances": _spread(network.distances[between]),
        "Candidate hubs": f"{candidates:,}",
        "Hub costs": _spread(network.hub_cost),
        "Capacities": _spread(network.capacity, "unlimited"),
        **{name: _spread(own) for name in HANDLING if (own := getattr(network, name)) is not None},
        **{name: _spread(matrix[between]) for name, matrix in network.matrices.items()},
        "Coordinates": "none" if network.coordinates is None else place,
        "Demand scenarios": "none" if network.scenarios is None else str(len(network.scenarios)),
        "Leg factors": ", ".join(f"{k} {v:g}" for k, v in network.factors.items()) or "none",
    }


def doubts(network: Network) -> list[str]:
    distances, names, found = network.distances, network.display_names, []

    def worst(excess: np.ndarray) -> tuple[int, int, str]:
        i, j = divmod(int(excess.argmax()), network.size)
        return i, j, f"{names[i]} to {names[j]}"

    def count(flags: np.ndarray) -> str:
        return counted(int(flags.sum()), "pair")

    def excess_over(other: Matrix) -> Matrix:
        both = np.isfinite(distances) & np.isfinite(other)
        return np.subtract(distances, other, out=np.zeros_like(other), where=both)

    if (skewed := excess_over(distances.T) > 1e-6 * distances).any():
        i, j, pair = worst(excess_over(distances.T))
        found.append(
            f"distances are asymmetric for {count(skewed)}: "
            f"{pair} is {distances[i, j]:g}, the way back {distances[j, i]:g}"
        )
    detours = shortest_paths(distances)
    np.fill_diagonal(detours, distances.diagonal())
    if (cut_off := np.isinf(detours) & (network.flows > 0)).any():
        found.append(
            f"no route can carry the flow of {count(cut_off)}, such as {worst(cut_off)[2]}"
        )
    if (broken := excess_over(detours) > 0.001 * detours).any():
        i, j, pair = worst(excess_over(detours))
        found.append(
            f"the triangle inequality is broken for {count(broken)}: "
            f"{pair} is {distances[i, j]:g}, but {detours[i, j]:g} through other nodes"
        )
    if (touching := (distances == 0) & ~np.eye(network.size, dtype=bool)).any():
        found.append(f"the distance is zero for {count(touching)}, such as {worst(touching)[2]}")
    if distances.diagonal().any():
        found.append("some nodes are at a distance from themselves; are these the flows?")
    if (idle := ~(network.flows.any(axis=0) | network.flows.any(axis=1))).any():
        found.append(f"no flow starts or ends at {some(np.array(names)[idle].tolist(), 6)}")
    if network.candidate is not None and not network.candidate.any():
        found.append("no node is a candidate hub")
    return found


def _spread(values: np.ndarray | None, infinite: str = "not available") -> str:
    if values is None:
        return "none"
    finite = values[np.isfinite(values)]
    parts = [f"{finite.min():,.6g} to {finite.max():,.6g}"] if finite.size else []
    return "; ".join(
        parts + [f"{values.size - finite.size:,} {infinite}"] * (finite.size < values.size)
    )
