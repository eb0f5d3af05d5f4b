"""Whether a reading agrees with the rest of its files.

A guess that does not is refused. What the user has said stands, with a warning.
"""

from collections import Counter
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd

from hubctl.core.arrays import Indices, Matrix
from hubctl.core.errors import InputError
from hubctl.core.geometry import point_distances
from hubctl.core.network import Network
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.description.schema import Description
from hubctl.data.readers.guessing.draft import Draft
from hubctl.data.readers.tables.completion import complete, listed
from hubctl.data.readers.tables.contents import Contents
from hubctl.data.readers.tables.pairs import locate

COMPARED = 150  # places: the busiest
APART = (
    2.0  # a factor, beyond that of their units, by which roads seldom differ from straight lines
)
MOST_APART = 0.25  # of the pairs
LEAST_CORRELATION = 0.8  # of their ranks, which allows for costs with a fixed part
LEAST_FOR_ROADS = 0.5  # which may have to go round mountains and lakes
MOST_DETOURS = 0.1  # of the pairs, without a warning


def check_distances(draft: Draft, network: Network) -> None:
    traffic = network.flows.sum(axis=0) + network.flows.sum(axis=1)
    busiest = np.sort(np.argsort(-traffic, kind="stable")[:COMPARED])
    names = [network.names[node] for node in busiest]
    if (between := network.distances[~np.eye(network.size, dtype=bool)] == 0).mean() > 0.5:
        cause = f"{between.sum():,} of {len(between):,} distances from {_source(draft)} are zero"
        _doubt(draft, cause, [draft.description], {"distances": {"file": "FILE"}})
    if "distances" in draft.tables and not draft.tables["distances"].rows:
        _check_detours(draft, network)
    if not draft.rivals:
        return
    own, table = _account(draft.contents(), names), draft.tables.get("distances")
    least = LEAST_FOR_ROADS if table and table.roads else LEAST_CORRELATION
    for label, rival in draft.rivals:
        disagreement = None
        with suppress(InputError):  # a rival that cannot be read tells nothing
            disagreement = _disagreement(own, _account(draft.contents(rival), names), names, least)
        if disagreement:
            cause = f"the distances from {_source(draft)} disagree with {label}: {disagreement}"
            if table and table.rows:  # a matrix may hold costs that have little to do with length
                draft.reading.warn(cause)
            else:
                _doubt(draft, cause, [draft.description, rival])


def _doubt(draft: Draft, cause: str, readings: list[Description], *more: dict[str, Any]) -> None:
    table = draft.tables.get("distances")
    is_guess = "distances" in draft.guessed or (
        "distances" in draft.found and table and table.roads
    )
    if is_guess and not draft.reading.distance_column and "nodes" not in draft.optional:
        raise OpenChoice(cause, *(_line(each, draft.description) for each in readings), *more)
    draft.reading.warn(cause)


def _line(description: Description, own: Description) -> dict[str, Any]:
    def short(name: str, *keys: str) -> dict[str, Any]:
        return description.tables[name].model_dump(
            include={"file", "sheet", *keys}, exclude_none=True
        )

    if description.tables.get("nodes") != own.tables.get("nodes"):
        return {"nodes": short("nodes")}
    return {"distances": description.distances_from or short("distances", "value")}


def _source(draft: Draft) -> str:
    if table := draft.tables.get("distances"):
        return (
            f"the column '{table.value}' of " * bool(table.value) + draft.sheet("distances").source
        )
    return f"the {draft.description.distances_from}"


def _account(contents: Contents, names: list[str]) -> Matrix:
    """With NaN where it would take a detour."""
    at: Indices = locate(names, contents.places.names)
    if (at < 0).any():
        raise InputError("it has other places")
    if (name := contents.description.distances_from or "distances") == "coordinates":
        points = contents.points(contents.places.only(at))
        assert points is not None
        return point_distances(points, geographic=contents.is_geographic)
    pairs, table = contents.pairs(name), contents.description.tables[name]
    at = contents.places.positions(pairs, table.key, contents.reading)[at]
    if table.roads:
        return complete(pairs, table, "distance", at, names, contents.reading)
    return listed(pairs, table, at)


def _disagreement(own: Matrix, other: Matrix, names: list[str], least: float) -> str | None:
    """Their units may differ, so only their proportions are compared."""
    known = (own > 0) & (other > 0) & np.isfinite(own + other)
    if known.sum() < 8:
        return None
    logs = np.log(own[known] / other[known])
    offsets = np.abs(logs - np.median(logs))
    ranks = [pd.Series(values[known]).rank() for values in (own, other)]
    correlation = ranks[0].corr(ranks[1]) if all(each.std() for each in ranks) else 0.0
    is_apart = offsets > np.log(APART)
    if is_apart.mean() <= MOST_APART or correlation >= least:
        return None
    examples = [
        f"{names[i]} to {names[j]} is {own[i, j]:,.4g} against {other[i, j]:,.4g}"
        for i, j in np.argwhere(known)[[logs.argmin(), logs.argmax()]]
    ]
    share = f"{is_apart.mean():.0%} of the pairs"
    return f"in any unit, {share} differ by a factor over {APART:g} ({'; '.join(examples)})"


def _check_detours(draft: Draft, network: Network) -> None:
    """A list of routes says little of the pairs that it lacks. A network of roads says all."""
    contents, table = draft.contents(), draft.tables["distances"]
    pairs, at = contents.pairs("distances"), contents.positions("distances")
    is_meant = table.roads and (
        "distances" in draft.guessed or "distances" not in draft.found or len(pairs.names) > len(at)
    )
    if is_meant or len(at) != network.size:
        return
    gaps = np.isnan(listed(pairs, table, at))
    count, size = int(gaps.sum()), network.size * (network.size - 1)
    if count <= MOST_DETOURS * size:
        return
    hubs = Counter(dict(enumerate((~gaps).sum(axis=1).tolist()))).most_common(2)
    via = network.display_names[hubs[0][0]] if hubs[0][1] > 2 * hubs[1][1] else "other places"
    cause = (
        f"{pairs.source}: {count:,} of {size:,} distances are not listed, and are detours through "
        f"{via}, which favours the routes of today; give coordinates, or all distances"
    )
    if network.flows[gaps].sum() > network.flows.sum() / 2 and not table.roads:
        _doubt(
            draft,
            cause,
            [draft.description],
            {"nodes": {"file": "FILE", "lat": "COLUMN", "lon": "COLUMN"}},
        )
    else:
        draft.reading.warn(cause)
