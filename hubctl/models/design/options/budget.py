"""`max_investment`: a limit on the fixed costs in the objective."""

from typing import Annotated

import numpy as np

from hubctl.core.text import every
from hubctl.models.common.base import Design
from hubctl.models.common.notation import Quantity
from hubctl.models.common.traits import Dial, Limit, Subject
from hubctl.models.common.values import UNAVAILABLE, Cost, finite
from hubctl.models.design.option import Option, OptionKeys
from hubctl.models.design.parts.commodities import ROUNDING
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.parts.rows import Rows
from hubctl.models.design.problem import DesignProblem


def _investment(problem: DesignProblem, design: Design) -> float | None:
    return float(design.investment.used) if design.investment else None


class Keys(OptionKeys):
    max_investment: Annotated[
        Cost | None, Limit(UNAVAILABLE, Dial(_investment, subject=Subject.MONEY), Quantity.MONEY)
    ] = None


def add(problem: DesignProblem, settings: Keys) -> DesignProblem:
    if (most := finite(settings.max_investment)) is None:
        return problem
    costs = {kind: np.nan_to_num(problem.resources.costs(kind), posinf=0.0) for kind in Kind}
    return problem.with_rows(Rows.one("max_investment", costs, most=most))


def cause(problem: DesignProblem, settings: Keys) -> str:
    if (most := finite(settings.max_investment)) is None:
        return ""
    sites, resources = problem.sites, problem.resources
    required = np.flatnonzero(sites.required)
    fewest = max(problem.counts.fewest_hubs, 1 if problem.minimises else 0)
    optional = sorted(np.flatnonzero(sites.allowed & ~sites.required), key=sites.cost.item)
    hubs = [*required, *optional[: max(fewest - len(required), 0)]]
    link_costs = resources.costs(Kind.LINK)
    of_links = link_costs[resources.links.required & np.isfinite(link_costs)].sum()
    cost = sites.cost[hubs].sum() + of_links
    if cost <= most * (1 + ROUNDING):
        return ""
    what = f"the cheapest hubs ({every([sites.label(hub) for hub in hubs])})"
    if of_links:
        what += " and the links that must be built"
    return (
        f"max_investment = {problem.told(most, Quantity.MONEY)} is too little: "
        f"even {what} cost {problem.told(cost, Quantity.MONEY)}"
    )


OPTION = Option(Keys, add, cause=cause)
