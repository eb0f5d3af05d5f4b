"""`q`: exactly so many links. A `median` whose links are all free has every one by default."""

import math
from typing import Annotated

import numpy as np

from hubctl.core.text import counted
from hubctl.models.common.traits import Limit, Tally
from hubctl.models.common.values import Whole
from hubctl.models.design.option import Option, OptionKeys
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.parts.rows import Rows
from hubctl.models.design.problem import DesignProblem


class Keys(OptionKeys):
    q: Annotated[Whole | None, Limit(off=None, adjusted=Tally())] = None


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    count = settings.q
    if count is None and _has_all_links_by_default(problem):
        count = math.comb(problem.settings.p, 2)
    if count is None:
        return problem
    all_links = {Kind.LINK: np.isfinite(problem.resources.costs(Kind.LINK))}
    return problem.with_rows(Rows.one("link_count", all_links, least=count, most=count))


def _has_all_links_by_default(problem: DesignProblem) -> bool:
    is_median = not problem.objective.counts_hub_costs and problem.settings.p is not None
    return is_median and not problem.resources.links.cost.any()


def cause(problem: DesignProblem, settings: Keys) -> str:
    if (count := settings.q) is None:
        return ""
    hubs, two_way = problem.settings.p or problem.counts.most_hubs, problem.resources.two_way
    most = math.comb(hubs, 2) if two_way else math.perm(hubs, 2)
    if two_way and problem.settings.p is not None and not hubs - 1 <= count <= most:
        possible = f"{hubs - 1} to {most} links" if hubs > 2 else counted(most, "link")
        return f"p = {hubs} allows {possible} between hubs, not q = {count}"
    if count > most:
        return f"{hubs} hubs have at most {most} links, not {count}"
    return ""


OPTION = Option(Keys, add, cause=cause)
