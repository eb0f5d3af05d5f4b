"""The few rules that every verifier applies."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from hubctl.core.arrays import Indices
from hubctl.core.errors import VerificationError
from hubctl.models.common.base import Design, Measures, Solution
from hubctl.models.common.sites import Sites

# Solvers meet constraints to about this relative accuracy.
TOLERANCE = 1e-6
# The rounding of a sum of flows, as a share of all flow.
_ROUNDING = 1e-12


def require(holds: Any, rule: str) -> None:
    """Refuse the solution unless the condition holds. `rule` says what is then wrong."""
    if not holds:
        raise VerificationError(rule)


def positions(numbers: Iterable[Any], size: int) -> list[int]:
    """Node numbers from 1 as positions from 0."""
    nodes = list(numbers)
    if not all(isinstance(node, int) and 1 <= node <= size for node in nodes):
        raise VerificationError(f"{nodes} are not all nodes of the network")
    return [node - 1 for node in nodes]


def position_columns(columns: Iterable[Sequence[Any]], size: int) -> tuple[Indices, ...]:
    """Long columns of node numbers from 1 as arrays of positions from 0."""
    arrays = []
    for numbers in columns:
        positions(set(numbers), size)  # refuses any that is no node
        arrays.append(np.array(numbers, int) - 1)
    return tuple(arrays)


def checked_hubs(sites: Sites, solution: Solution) -> list[int]:
    """The positions of a solution's hubs, which must be distinct and agree with the sites."""
    hubs = positions(solution["hubs"], len(sites.allowed))
    require(len(set(hubs)) == len(hubs), "a hub is listed twice")
    require(sites.allowed[hubs].all(), "a hub is open where none may be")
    require(sites.required[hubs].sum() == sites.required.sum(), "a hub of open_hubs is closed")
    return hubs


def checked_links(links: Iterable[Any], hubs: list[int], size: int) -> list[tuple[int, int]]:
    """Stored links as pairs of positions. They must be distinct, and each must join two hubs."""
    pairs = [(k, l) for k, l in (positions(link, size) for link in links)]
    require(len(set(pairs)) == len(pairs), "a link is listed twice")
    require(all(k != l and k in hubs and l in hubs for k, l in pairs), "a link must join two hubs")
    return pairs


def fits(load: float, limit: float, volume: float) -> bool:
    """Whether a capacity is kept; `volume` is all flow, whose sums are rounded."""
    return load <= limit * (1 + TOLERANCE) + _ROUNDING * volume


def percent(part: float | np.number, whole: float | np.number) -> float:
    """A part as a percentage of the whole; 0 if the whole is 0."""
    return float(100 * part / whole) if whole else 0.0


def cost_parts(design: Design) -> Measures:
    """The design's money as measures: total_revenue, total_hub_cost and so on."""
    return {_measure_of(part): abs(float(amount)) for part, amount in design.money.items()}


def _measure_of(part: str) -> str:
    """The name of the measure for a part of `Design.money`, such as total_hub_cost for "hubs"."""
    if part == "revenue":
        return "total_revenue"
    if part == "direct links":
        return "total_direct_cost"
    singular = part.removesuffix("s").replace(" ", "_")
    return f"total_{singular}_cost"
