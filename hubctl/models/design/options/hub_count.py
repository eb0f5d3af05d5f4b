"""`p` and `max_hubs`: exactly so many hubs, or at most so many."""

from typing import Annotated

import numpy as np

from hubctl.core.errors import SettingError
from hubctl.core.text import counted, every
from hubctl.models.common.traits import Limit, Tally
from hubctl.models.common.values import Count, Whole
from hubctl.models.design.option import Option, OptionKeys
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.parts.rows import Rows
from hubctl.models.design.problem import DesignProblem

_EXACT = Limit(off=None, adjusted=Tally(least=1))
HubCount = Annotated[Count, _EXACT]


class Keys(OptionKeys):
    max_hubs: Annotated[Whole | None, Limit(off=None, adjusted=Tally(is_exact=False))] = None
    p: Annotated[Count | None, _EXACT] = None


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    exactly, most = settings.p, settings.max_hubs
    if exactly is not None and most is not None and exactly > most:
        raise SettingError("max_hubs", f"{most} is less than p = {exactly}")
    all_hubs = {Kind.HUB: problem.sites.allowed}
    if exactly is not None:
        return problem.with_rows(Rows.one("hub_count", all_hubs, least=exactly, most=exactly))
    if most is not None:
        return problem.with_rows(Rows.one("max_hubs", all_hubs, most=most))
    return problem


def cause(problem: DesignProblem, settings: Keys) -> str:
    sites = problem.sites
    if (settings.p or 0) > sites.allowed.sum():
        return f"there are only {sites.allowed.sum()} candidate hubs"
    required = [sites.label(hub) for hub in np.flatnonzero(sites.required)]
    for key, most in ("p", settings.p), ("max_hubs", settings.max_hubs):
        if most is not None and len(required) > most:
            keys = " and ".join(problem.resources.required_by)
            hubs = counted(len(required), "hub")
            return f"{hubs} must open under {keys} ({every(required)}), but {key} = {most}"
    if problem.minimises and settings.max_hubs == 0:
        return "more hubs must open than max_hubs = 0"
    return ""


OPTION = Option(Keys, add, cause=cause)
