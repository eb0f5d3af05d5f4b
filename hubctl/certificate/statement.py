"""What a certificate is about: a problem's data, settings and rows, and a network.

Nodes become numbers, and files and the instance's own values are written out. All that follows from
them is left to the checker.
"""

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from hubctl.certificate import check
from hubctl.core.errors import SettingError
from hubctl.core.network import Network
from hubctl.models.common.assignment import read_assignment
from hubctl.models.common.base import Solution
from hubctl.models.common.node_choice import chosen_nodes
from hubctl.models.common.settings import Settings
from hubctl.models.common.sites import (
    node_mask,
    read_capacity,
    read_factor,
    read_per_hub,
    read_per_pair,
)
from hubctl.models.common.values import UNAVAILABLE, hubs_per_node, percentage
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.parts.rows import Rows
from hubctl.models.design.posing import pose
from hubctl.models.design.problem import DesignProblem

FINEST_GAP = Fraction(1, 10**6)  # a bound that is nearer to the value is not proven any nearer
MODELS = ("profit", "median", "fixed-cost")
# Settings that leave the problem as it is, once the instance has been read
HOW_TO_SOLVE = {"method", "solver", "formulation", "strengthen", "seed", "start", "files_digest"}
LIMITS_ON_A_SOLVE = {"time_limit", "memory_limit", "threads"}
WHAT_TO_SHOW = {"title", "units", "lp_gap", "cost_increase", "discount_theta", "discount_beta"}
HOW_TO_READ = {
    "instance",
    "encoding",
    "decimal",
    "first_matrix",
    "flow_column",
    "distance_column",
    "distance_scale",
    "origin_column",
    "destination_column",
    "back_column",
    "node_values",
    "busiest",
}
CAPACITY_KEYS = {"capacity", "capacity_counts"}
COVERED = {*check.SETTINGS, *HOW_TO_SOLVE, *LIMITS_ON_A_SOLVE, *WHAT_TO_SHOW, *HOW_TO_READ}


def require_covered(settings: Settings) -> None:
    """Raise SettingError for the first setting that is in use and that the checker lacks."""
    if settings.model not in MODELS:
        covered = "profit, median and fixed-cost"
        raise SettingError("model", f"a certificate covers {covered}, but not {settings.model}")
    for key, field in type(settings).model_fields.items():
        if getattr(settings, key) == field.get_default(call_default_factory=True):
            continue
        if key in CAPACITY_KEYS:
            _require_whole_nodes(key, settings)
        elif key not in COVERED and key != "rows":  # a certificate lists the rows themselves
            raise SettingError(key, "a certificate does not cover this setting")


def _require_whole_nodes(key: str, settings: Any) -> None:
    """Only where a hub collects all that its nodes send is its capacity a row over choices."""
    has_one_hub = hubs_per_node(settings.allocation) == 1 and not settings.direct
    is_collected = settings.capacity_counts in (None, "collected")
    if settings.model == "profit" or not has_one_hub or not is_collected:
        raise SettingError(
            key,
            "a certificate covers only what hubs collect, in median and fixed-cost, "
            "under single allocation and without direct links",
        )


def split_rows(problem: DesignProblem) -> tuple[tuple[Rows, ...], tuple[Rows, ...]]:
    """The rows that follow from the settings, and those that a user has added."""
    count = len(pose(problem.network, problem.settings).rows)
    return problem.rows[:count], problem.rows[count:]


def statement(problem: DesignProblem) -> dict[str, Any]:
    """The entries of a certificate that pose the problem."""
    network = problem.network
    of_settings, own = split_rows(problem)
    return {
        "format": check.FORMAT,
        "settings": {
            key: value
            for key, value in _settings(problem).items()
            if key == "model" or value not in (None, check.SETTINGS[key])
        },
        "data": {
            "names": list(network.display_names),
            "flows": _written(network.flows),
            "distances": _written(network.distances),
        },
        "rows": [row for rows in own for row in _rows(problem, rows)],
        "cliques": [
            members
            for rows in of_settings
            if rows.name == "min_hub_distance"
            for members in hubs_by_row(rows)
        ],
    }


def hubs_by_row(rows: Rows) -> list[list[int]]:
    """The numbers of the hubs that each row weighs."""
    row, node, _ = rows.terms[Kind.HUB]
    return [(node[row == at] + 1).tolist() for at in range(len(rows))]


def choices_of(problem: DesignProblem, solution: Solution) -> list[str]:
    """A stored network as the choices that it makes."""
    hubs, routes = solution["hubs"], solution.get("routes", [])
    types = {(k, l): link_type for k, l, link_type in solution.get("link_types", [])}
    allocated = {tuple(ends) for ends in _numbers(problem.resources.allocations.required)}
    for node, own_hubs in enumerate(solution.get("allocation", []), start=1):
        allocated.update((node, hub) for hub in own_hubs)
    for origin, destination, _, path in routes:
        if path:
            allocated.update([(origin, path[0]), (destination, path[-1])])
    return [
        check.hub_count(len(hubs)),
        *map(check.hub, hubs),
        *(check.link(k, l, types.get((k, l), 0)) for k, l in solution["links"]),
        *(check.allocation(node, hub) for node, hub in sorted(allocated) if node != hub),
        *(check.direct_link(i, j) for i, j, _, path in routes if not path),
    ]


def _settings(problem: DesignProblem) -> dict[str, Any]:
    network, settings = problem.network, problem.settings
    values = settings.model_dump(mode="json", include=set(check.SETTINGS))
    for key in "collection", "alpha", "distribution":
        values[key] = read_factor(network, settings, key)
    for key in "handling_cost", "handling_time":
        values[key] = _compact(read_per_hub(network, key, values[key]))
    if settings.hub_cost is None and network.hub_cost is not None:
        values["hub_cost"] = _compact(network.hub_cost)
    if values["capacity"] is not None:
        values["capacity"] = _compact(read_capacity(network, settings, values["capacity"]))
    values["link_cost"] = _link_cost(problem)
    values["direct_cost"] = _per_pair(network, settings, "direct_cost") if settings.direct else None
    if not problem.serves_all:
        values["revenue"] = _per_pair(network, settings, "revenue")
    if settings.max_time is not None:
        values["max_time"] = _per_pair(network, settings, "max_time")
    has_times = settings.max_time is not None and settings.speed is None
    values["times"] = _per_pair(network, settings, "times") if has_times else None
    return values | _places(problem)


def _link_cost(problem: DesignProblem) -> Any:
    network, settings = problem.network, problem.settings
    if settings.link_cost == "distance":
        return _written(network.distances)
    if settings.link_cost == "calik":
        all_links = settings.model_copy(update={"closed_links": ()})
        return _written(pose(network, all_links).resources.links.cost)
    if settings.link_cost is None and settings.model == "median":
        return None
    return _per_pair(network, settings, "link_cost")


def _per_pair(network: Network, settings: Settings, key: str) -> Any:
    """A share, a number or a matrix; None if neither the settings nor the instance have one."""
    given = getattr(settings, key)
    if percentage(given) is not None or (given is None and key not in network.matrices):
        return given
    return _compact(read_per_pair(network, key, given))


def _places(problem: DesignProblem) -> dict[str, Any]:
    """The settings that name nodes."""
    network, settings = problem.network, problem.settings

    def nodes(key: str) -> list[int]:
        return _numbers(node_mask(network, key, getattr(settings, key)))

    def links(given: Sequence[tuple[int | str, int | str]]) -> list[list[int]]:
        return [[network.index(end) + 1 for end in ends] for ends in given]

    places: dict[str, Any] = {
        "open_hubs": nodes("open_hubs"),
        "closed_hubs": "others" if settings.closed_hubs == ("others",) else nodes("closed_hubs"),
        "open_links": links(settings.open_links),
        "assign": _numbers(read_assignment(network, settings)),
        "hub_rules": [_hub_rule(network, rule) for rule in settings.hub_rules],
    }
    if settings.closed_links != "others":
        places["closed_links"] = links(settings.closed_links)
    if settings.candidates is not None:
        places["candidates"] = nodes("candidates")
    elif network.candidate is not None:
        places["candidates"] = _numbers(network.candidate)
    return places


def _hub_rule(network: Network, rule: Any) -> dict[str, Any]:
    among = np.ones(network.size, bool) if rule.among is None else chosen_nodes(network, rule.among)
    return {
        "among": _numbers(among),
        "at_least": rule.at_least or 0,
        "at_most": UNAVAILABLE if rule.at_most is None else rule.at_most,
    }


def _rows(problem: DesignProblem, rows: Rows) -> Iterator[dict[str, Any]]:
    weights: list[dict[str, float]] = [{} for _ in range(len(rows))]
    for kind, terms in rows.terms.items():
        exists = np.isfinite(problem.resources.costs(kind)).ravel()
        row, resource, weight = terms.only(exists[terms.resource])
        places = np.column_stack(np.unravel_index(resource, problem.resources.shape(kind))) + 1
        for at, place, amount in zip(row, places.tolist(), weight.tolist(), strict=True):
            for choice in _choices(problem, kind, place):
                weights[at][choice] = weights[at].get(choice, 0.0) + amount
    for own, least, most in zip(weights, rows.least.tolist(), rows.most.tolist(), strict=True):
        limits = {"least": least, "most": most}
        finite = {side: limit for side, limit in limits.items() if np.isfinite(limit)}
        yield {"name": rows.name, "weights": own} | finite


def _choices(problem: DesignProblem, kind: Kind, place: list[int]) -> list[str]:
    """The choices with which a network has this resource."""
    if kind is Kind.LINK:
        k, l = place
        return [check.link(k, l, way) for way in range(len(problem.resources.link_types) + 1)]
    names: dict[Kind, Any] = {
        Kind.HUB: check.hub,
        Kind.LINK_TYPE: check.link,
        Kind.ALLOCATION: check.allocation,
        Kind.DIRECT: check.direct_link,
    }
    return [names[kind](*place)]


def _numbers(mask: np.ndarray) -> list[Any]:
    """The numbers of the nodes, or of the pairs of nodes, that a mask picks."""
    places = np.flatnonzero(mask) if mask.ndim == 1 else np.argwhere(mask)
    return (places + 1).tolist()


def _written(amounts: np.ndarray) -> Any:
    """JSON has no infinity."""
    cells = amounts.astype(object)
    cells[np.isinf(amounts)] = UNAVAILABLE
    return cells.tolist()


def _compact(amounts: np.ndarray) -> Any:
    """One amount for all, if they are equal."""
    flat = amounts.ravel()
    return _written(flat[:1])[0] if (flat == flat[0]).all() else _written(amounts)
