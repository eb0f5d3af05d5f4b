"""`current_hubs`: today's hubs, what changing them costs, and how many may change."""

from dataclasses import replace
from typing import Annotated, Literal

import numpy as np

from hubctl.core.arrays import Mask, Vector
from hubctl.core.errors import SettingError
from hubctl.core.text import counted
from hubctl.models.common.node_columns import INSTANCE, amounts_in, flags_in, from_column
from hubctl.models.common.sites import node_mask
from hubctl.models.common.traits import Departure, Limit, Tally
from hubctl.models.common.values import Nodes, PerHub, Whole
from hubctl.models.design.option import Option, OptionKeys, Stage
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.parts.rows import Rows
from hubctl.models.design.problem import DesignProblem


class Keys(OptionKeys):
    current_hubs: Annotated[Literal["instance"] | Nodes | None, from_column("current_hubs")] = None
    opening_cost: Annotated[PerHub, from_column("opening_cost"), Departure()] = 0.0
    closing_cost: Annotated[PerHub, from_column("closing_cost"), Departure()] = 0.0
    max_changes: Annotated[Whole | None, Limit(off=None, adjusted=Tally(is_exact=False))] = None


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    if settings.current_hubs is None:
        for key in "opening_cost", "closing_cost", "max_changes":
            if getattr(settings, key) != Keys.model_fields[key].default:
                raise SettingError(key, "it needs current_hubs; write [] if there are none")
        return problem
    is_current = _current(problem, settings)
    opening_cost = np.where(is_current, 0.0, _cost(problem, "opening_cost"))
    problem = problem.with_resources(
        sites=replace(problem.sites, cost=problem.sites.cost + opening_cost),
        closing_cost=np.where(is_current, _cost(problem, "closing_cost"), 0.0),
    )
    if settings.max_changes is None:
        return problem
    # Each current hub is a change unless it is open, and each other one if it is.
    changes = {Kind.HUB: np.where(is_current, -1, 1)}
    most = settings.max_changes - is_current.sum()
    return problem.with_rows(Rows.one("max_changes", changes, most=most))


def cause(problem: DesignProblem, settings: Keys) -> str:
    if settings.max_changes is None:
        return ""
    is_current, sites = _current(problem, settings), problem.sites
    opened, closed = (sites.required & ~is_current).sum(), (is_current & ~sites.allowed).sum()
    if opened + closed <= settings.max_changes:
        return ""
    return (
        f"{counted(opened, 'hub')} must open and {closed} must close, "
        f"but max_changes = {settings.max_changes}"
    )


def _current(problem: DesignProblem, settings: Keys) -> Mask:
    if isinstance(settings.current_hubs, str):
        return flags_in(problem.network, "current_hubs")
    return node_mask(problem.network, "current_hubs", settings.current_hubs or ())


def _cost(problem: DesignProblem, key: str) -> Vector | float:
    value = getattr(problem.settings, key)
    return amounts_in(problem.network, key) if value == INSTANCE else value


OPTION = Option(Keys, add, Stage.RESOURCES, cause)
