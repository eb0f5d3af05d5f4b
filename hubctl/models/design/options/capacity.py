"""`capacity` and `capacity_counts`: the most flow at a hub."""

from typing import Annotated, Literal

import numpy as np
from pydantic import PlainValidator

from hubctl.core.arrays import Vector
from hubctl.core.errors import SettingError
from hubctl.core.text import counted
from hubctl.models.common.base import Design
from hubctl.models.common.notation import Quantity
from hubctl.models.common.sites import read_capacity
from hubctl.models.common.traits import Dial, Limit, Reads
from hubctl.models.common.values import UNAVAILABLE, amount_or
from hubctl.models.design.option import Option, OptionKeys
from hubctl.models.design.parts.commodities import ROUNDING
from hubctl.models.design.parts.load_limits import HubLimit, HubLoad
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.reach import needs_hubs

LOADS = {
    "collected": HubLoad(collection=1, arrival=0, departure=0),
    "handled": HubLoad(collection=1, arrival=1, departure=0),
    "leaving": HubLoad(collection=0, arrival=0, departure=1),  # Taherkhani's (3.12)
}


def _greatest_load(problem: DesignProblem, design: Design) -> float | None:
    """Under `capacity: instance`, as a share of the instance's own capacity."""
    if problem.scenarios:  # the design's loads are those of only one
        return None
    loads = {hub: usage.used for hub, usage in design.hub_loads.items() if usage.used}
    if problem.settings.capacity != "instance":
        return max(loads.values(), default=None)
    room = read_capacity(problem.network, problem.settings, "instance")
    if not room[list(loads)].all():
        return None
    return max((load / room[hub] for hub, load in loads.items()), default=None)


class Keys(OptionKeys):
    capacity: Annotated[
        Annotated[float | str, PlainValidator(amount_or("instance", UNAVAILABLE))] | None,
        Limit(UNAVAILABLE, Dial(_greatest_load, scales=("capacity", "capacities")), Quantity.FLOW),
        Reads("capacity", lambda own: own.capacity, "capacity=instance"),
    ] = None
    capacity_counts: Literal["collected", "handled", "leaving"] | None = None


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    has_sizes = "hub_sizes" in settings.model_fields_set
    if settings.capacity_counts and settings.capacity is None and not has_sizes:
        cause = "it says what counts against `capacity` or `hub_sizes`; give one"
        raise SettingError("capacity_counts", cause)
    if settings.capacity is None:
        return problem
    room = read_capacity(problem.network, problem.settings, settings.capacity)
    return problem.with_load_limit(HubLimit("hub_capacity", counted_load(problem), room))


def counted_load(problem: DesignProblem) -> HubLoad:
    """What counts against a hub's capacity."""
    usual = "collected" if problem.minimises else "leaving"
    return LOADS[problem.settings.capacity_counts or usual]


def cause(problem: DesignProblem, settings: Keys) -> str:
    for limit in problem.hub_limits:
        return why_no_room(problem, limit.load, limit.room)
    return ""


def why_no_room(problem: DesignProblem, load: HubLoad, room: Vector) -> str:
    """Empty unless the flow that needs hubs plainly exceeds this room."""
    if not load.counts_every_route or not problem.counts.most_hubs:
        return ""
    sent = (problem.flows * needs_hubs(problem)).sum(axis=1)
    checks = _assigned_too_much, _node_too_large, _too_little_room
    return next(filter(None, (check(problem, sent, room) for check in checks)), "")


def _assigned_too_much(problem: DesignProblem, sent: Vector, room: Vector) -> str:
    assigned = problem.resources.allocations.required
    has_one_hub = assigned.sum(axis=1, keepdims=True) == 1
    loads = sent @ (assigned & has_one_hub)
    for hub in np.flatnonzero(loads > room * (1 + ROUNDING)):
        return (
            f"the nodes assigned to {problem.sites.label(hub)} send {_flow(problem, loads[hub])}, "
            f"but its capacity is {_flow(problem, room[hub])}"
        )
    return ""


def _node_too_large(problem: DesignProblem, sent: Vector, room: Vector) -> str:
    hubs = problem.sites.candidates
    in_reach = np.where(np.isinf(problem.commodities.legs.collect[:, hubs]), 0, room[hubs])
    most = min(problem.resources.hubs_per_node or len(hubs), problem.counts.most_hubs)
    own_room = np.sort(in_reach)[:, -most:].sum(axis=1)
    node = int((own_room - sent).argmin())
    if sent[node] <= own_room[node] * (1 + ROUNDING):
        return ""
    return (
        f"{problem.sites.label(node)} alone sends {_flow(problem, sent[node])}, "
        f"but the hubs that it may use have a capacity of "
        f"{_flow(problem, own_room[node])} at most"
    )


def _too_little_room(problem: DesignProblem, sent: Vector, room: Vector) -> str:
    allowed, most = problem.sites.allowed, problem.counts.most_hubs
    total = np.sort(room[allowed])[-most:].sum()
    if sent.sum() <= total * (1 + ROUNDING):
        return ""
    hubs = f"{counted(most, 'hub')}, the most that may open,"
    if most == allowed.sum():
        hubs = "all candidate hubs"
    return (
        f"the flow is {_flow(problem, sent.sum())} in all, "
        f"but the capacity of {hubs} is at best {_flow(problem, total)}"
    )


def _flow(problem: DesignProblem, amount: float) -> str:
    return problem.told(amount, Quantity.FLOW)


OPTION = Option(Keys, add, cause=cause)
