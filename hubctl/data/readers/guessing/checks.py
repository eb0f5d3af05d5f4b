"""Whether a reading agrees with the rest of its files.

A guess that does not is refused. What the user has said stands, with a warning.
"""

import numpy as np
import pandas as pd

from hubctl.core.arrays import Matrix
from hubctl.core.errors import InputError
from hubctl.core.geometry import point_distances
from hubctl.core.network import Network
from hubctl.data.readers.description.choices import Line, OpenChoice, line_for
from hubctl.data.readers.description.schema import Description
from hubctl.data.readers.guessing.draft import Draft
from hubctl.data.readers.tables.contents import Contents
from hubctl.data.readers.tables.pairs import locate
from hubctl.data.readers.tables.points import is_geographic, needed_points

COMPARED = 150  # places: the busiest
APART = 2.0  # a factor, beyond that of their units, by which roads seldom exceed straight lines
MOST_APART = 0.25  # of the pairs
FEWEST_COMPARED = 8  # pairs
LEAST_CORRELATION = 0.8  # of their ranks, which allows for costs with a fixed part
LEAST_FOR_ROADS = 0.5  # which may have to go round mountains and lakes
MOST_DETOURS = 0.1  # of the pairs, without a warning


def check_distances(draft: Draft, network: Network) -> None:
    """Doubt distances that are mostly zero or detours, or that another source contradicts."""
    is_zero = network.distances[~np.eye(network.size, dtype=bool)] == 0
    if is_zero.mean() > 0.5:
        cause = f"{is_zero.sum():,} of {len(is_zero):,} distances from {_source(draft)} are zero"
        _doubt(draft, cause, line_for("distances", file="FILE"))
    if "distances" in draft.tables and not draft.tables["distances"].rows:
        _check_detours(draft, network)
    if draft.rivals:
        _check_rivals(draft, network)


def _check_rivals(draft: Draft, network: Network) -> None:
    traffic = network.flows.sum(axis=0) + network.flows.sum(axis=1)
    busiest = np.sort(np.argsort(-traffic, kind="stable")[:COMPARED])
    names = [network.names[node] for node in busiest]
    table = draft.tables.get("distances")
    least = LEAST_FOR_ROADS if table and table.roads else LEAST_CORRELATION
    own = _account(draft.contents(), names)
    for rival in draft.rivals:
        try:
            other = _account(draft.contents(rival.description), names)
        except InputError:  # a rival that cannot be read tells nothing
            continue
        disagreement = _disagreement(own, other, names, least)
        if not disagreement:
            continue
        cause = f"the distances from {_source(draft)} disagree with {rival.label}: {disagreement}"
        if table and table.rows:  # a matrix may hold costs that have little to do with length
            draft.reading.warn(cause)
        else:
            _doubt(draft, cause, _line(rival.description, draft.description))


def _doubt(draft: Draft, cause: str, other: Line) -> None:
    """Ask whether a guess of the distances or the `other` line is meant. Warn if it is no guess."""
    table = draft.tables.get("distances")
    are_found_roads = "distances" in draft.found and table and table.roads
    is_guess = "distances" in draft.guessed or are_found_roads
    if is_guess and not draft.reading.distance_column and "nodes" not in draft.optional:
        raise OpenChoice(cause, _line(draft.description, draft.description), other)
    draft.reading.warn(cause)


def _line(description: Description, own: Description) -> Line:
    """The line that takes the distances as another description does."""
    nodes = description.tables.get("nodes")
    if nodes and nodes != own.tables.get("nodes"):
        return {"nodes": nodes.address}
    if description.distances_from:
        return {"distances": description.distances_from}
    table = description.tables["distances"]
    return {"distances": table.address | ({"value": table.value} if table.value else {})}


def _source(draft: Draft) -> str:
    table = draft.tables.get("distances")
    if not table:
        return f"the {draft.description.distances_from}"
    source = draft.sheet("distances").source
    return f"the column '{table.value}' of {source}" if table.value else source


def _account(contents: Contents, names: list[str]) -> Matrix:
    """The distances between some places by one reading, with NaN where it would take a detour."""
    description = contents.description
    at = locate(names, contents.places.names)
    if (at < 0).any():
        raise InputError("it has other places")
    name = description.distances_from or "distances"
    if name == "coordinates":
        points = needed_points(contents, contents.places.only(at))
        return point_distances(points, geographic=is_geographic(description))
    table = description.tables[name]
    positions = contents.places.positions(contents.pairs(name), table.key, contents.reading)
    completion = contents.completion(name, positions[at], names)
    return completion.matrix() if table.roads else completion.listed()


def _disagreement(own: Matrix, other: Matrix, names: list[str], least: float) -> str | None:
    """How two accounts differ in their proportions, if they do. Their units may differ anyway."""
    is_known = (own > 0) & (other > 0) & np.isfinite(own + other)
    if np.count_nonzero(is_known) < FEWEST_COMPARED:
        return None
    logs = np.log(own[is_known] / other[is_known])
    share_apart = np.mean(np.abs(logs - np.median(logs)) > np.log(APART))
    own_ranks = pd.Series(own[is_known]).rank()
    other_ranks = pd.Series(other[is_known]).rank()
    correlation = own_ranks.corr(other_ranks) if own_ranks.std() and other_ranks.std() else 0.0
    if share_apart <= MOST_APART or correlation >= least:
        return None
    examples = "; ".join(
        f"{names[i]} to {names[j]} is {own[i, j]:,.4g} against {other[i, j]:,.4g}"
        for i, j in np.argwhere(is_known)[[logs.argmin(), logs.argmax()]]
    )
    pairs = f"{share_apart:.0%} of the pairs"
    return f"in any unit, {pairs} differ by a factor over {APART:g} ({examples})"


def _check_detours(draft: Draft, network: Network) -> None:
    """Doubt a list of routes that lacks many pairs. A network of roads is meant to."""
    contents = draft.contents()
    table = draft.tables["distances"]
    pairs = contents.pairs("distances")
    at = contents.positions("distances")
    is_named_distances = "distances" in draft.found and "distances" not in draft.guessed
    has_junctions = len(pairs.names) > len(at)
    are_meant_as_roads = table.roads and (has_junctions or not is_named_distances)
    if are_meant_as_roads or len(at) != network.size:
        return
    is_gap = np.isnan(contents.completion("distances", at, network.names).listed())
    gap_count = int(is_gap.sum())
    pair_count = network.size * (network.size - 1)
    if gap_count <= MOST_DETOURS * pair_count:
        return
    listed_counts = np.count_nonzero(~is_gap, axis=1)
    second_most, most = np.sort(listed_counts)[-2:]
    via = (
        network.display_names[listed_counts.argmax()] if most > 2 * second_most else "other places"
    )
    cause = (
        f"{pairs.source}: {gap_count:,} of {pair_count:,} distances are not listed, and are "
        f"detours through {via}, which favours the routes of today; give coordinates, or all "
        "distances"
    )
    if network.flows[is_gap].sum() > network.flows.sum() / 2 and not table.roads:
        _doubt(draft, cause, line_for("nodes", file="FILE", lat="COLUMN", lon="COLUMN"))
    else:
        draft.reading.warn(cause)
