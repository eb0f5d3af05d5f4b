"""The scenarios taken together: their mean, or the worst of them."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from hubctl.models.common.base import Design, Scenario, Usage
from hubctl.models.common.routes import Routes
from hubctl.models.design.verify.accounts import Accounts
from hubctl.models.design.verify.terms import Terms

Key = TypeVar("Key")


def objective_of(terms: Terms, design: Design) -> float:
    if terms.maximises_revenue:
        return design.money["revenue"]
    profit = sum(design.money.values())
    return profit if terms.is_profit else -profit


def overall_design(futures: list[Accounts]) -> Design:
    """Money and flows are those that the objective counts, and loads are the greatest."""
    if not futures[0].terms.settings.scenarios:
        return futures[0].design

    weights = _weights(futures)
    designs = [each.design for each in futures]
    return replace(
        designs[0],
        routes=Routes.weighted_sum([design.routes for design in designs], weights),
        money=_weighted([design.money for design in designs], weights),
        transport=_weighted([design.transport for design in designs], weights),
        demand=np.average([each.terms.flows for each in futures], axis=0, weights=weights),
        hub_loads=_greatest(design.hub_loads for design in designs),
        link_loads=_greatest(design.link_loads for design in designs),
        fleet=_greatest(design.fleet for design in designs),
        vehicles=[],
        failed_hubs=[],
        scenarios=[_scenario(each, weight) for each, weight in zip(futures, weights, strict=True)],
    )


def _scenario(accounts: Accounts, weight: float) -> Scenario:
    terms, design = accounts.terms, accounts.design
    objective = objective_of(terms, design)
    return Scenario(terms.future.name, terms.future.probability, weight, objective, design)


def _weights(futures: list[Accounts]) -> list[float]:
    """How much each scenario counts in the objective."""
    terms = futures[0].terms
    if terms.settings.criterion != "worst":
        return [each.terms.future.probability for each in futures]
    objectives = [objective_of(terms, each.design) for each in futures]
    worst = objectives.index(min(objectives) if terms.is_profit else max(objectives))
    return [1.0 if at == worst else 0.0 for at in range(len(futures))]


def _weighted(amounts: list[dict[str, float]], weights: list[float]) -> dict[str, float]:
    """An amount that is not available stays so, even at a weight of zero."""
    totals = {}
    for part in amounts[0]:
        values = [each[part] for each in amounts]
        is_fixed = min(values) == max(values)
        if is_fixed or min(values) == -np.inf:
            totals[part] = min(values)
        else:
            totals[part] = float(np.dot(values, weights))
    return totals


def _greatest(usages: Iterable[dict[Key, Usage]]) -> dict[Key, Usage]:
    first, *others = usages
    return {key: max([usage, *(other[key] for other in others)]) for key, usage in first.items()}
