"""A case restated for the one question whether it has a network, with any options left out."""

from dataclasses import replace
from typing import Any

import numpy as np

from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.settings import FixedCostSettings, MedianSettings
from hubctl.solving.cases import Case


def for_feasibility(case: Case) -> Case:
    problem = case.pose()
    case = _spelled_out(case, problem)
    return _without_costs(case, problem) if isinstance(problem, DesignProblem) else case


def _spelled_out(case: Case, problem: Any) -> Case:
    """Leaving out `open_hubs` must not close them, as `others` or `candidates` would then do."""
    settings, sites, names = dict(case.settings), problem.sites, np.array(case.network.names)
    changes: dict[str, Any] = {"lp_gap": False} if settings.get("lp_gap") else {}
    if settings["closed_hubs"] == ("others",):
        changes["closed_hubs"] = tuple(names[~sites.allowed].tolist())
    if settings["candidates"] != ("all",):
        own = names if case.network.candidate is None else names[case.network.candidate]
        changes["candidates"] = (
            *(settings["candidates"] or own.tolist()),
            *names[sites.required].tolist(),
        )
    if settings.get("closed_links") == "others":
        closed = ~problem.open_links & ~np.eye(len(names), dtype=bool)
        changes["closed_links"] = tuple(map(tuple, names[np.argwhere(closed)].tolist()))
    return case.but(**changes)


def _without_costs(case: Case, problem: DesignProblem) -> Case:
    """Only a budget lets costs rule a network out. Without them a proof takes far fewer nodes."""
    network, settings = case.network, case.settings
    is_median = isinstance(settings, MedianSettings)
    fixed = {
        "hub_cost": np.where(
            case.but(candidates=("all",), closed_hubs=(), assign=()).pose().sites.allowed,
            problem.sites.cost,
            np.inf,
        ),
        "link_cost": case.but(closed_links=()).pose().link_cost,
        **({} if problem.direct_cost is None else {"direct_cost": problem.direct_cost}),
    }
    if problem.max_investment is None:  # hubs keep a price, so that few open
        fixed = {
            key: np.where(np.isinf(cost), cost, key == "hub_cost") for key, cost in fixed.items()
        }
    network = replace(network, hub_cost=fixed.pop("hub_cost"), matrices=network.matrices | fixed)
    free: dict[str, Any] = dict.fromkeys(("hub_cost", "link_cost", "direct_cost"))
    free |= {"hub_cost_scale": 1.0, "rate": 0.0, "handling_cost": 0.0, "link_types": ()}
    free |= {} if problem.serves_all else {"revenue": 0.0}
    if is_median:  # which cannot do without its p
        shared: dict[str, Any] = {
            key: one for key, one in settings if key in FixedCostSettings.model_fields
        }
        settings = FixedCostSettings.model_construct(**shared)
        free["model"] = "fixed-cost"
    return Case(settings, network).but(**free)
