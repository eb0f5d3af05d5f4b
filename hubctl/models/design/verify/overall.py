"""The scenarios taken together: their mean, or the worst of them."""

from collections.abc import Iterable
from dataclasses import replace
from typing import TypeVar

import numpy as np

from hubctl.core.text import tidy
from hubctl.models.common.base import Design, Scenario, Usage
from hubctl.models.common.planning import LegVehicles, Prices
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
    on_time = (design.on_time_pct for design in designs if design.on_time_pct is not None)
    return replace(
        designs[0],
        routes=Routes.weighted_sum([design.routes for design in designs], weights),
        money=_weighted([design.money for design in designs], weights),
        transport=_weighted([design.transport for design in designs], weights),
        demand=np.average([each.terms.flows for each in futures], axis=0, weights=weights),
        hub_loads=_greatest(design.hub_loads for design in designs),
        link_loads=_greatest(design.link_loads for design in designs),
        fleet=_greatest(design.fleet for design in designs),
        vehicles=_at_their_busiest(designs),
        on_time_pct=min(on_time, default=None),
        prices=_weighted_prices(designs, weights),
        failed_hubs=[],
        shown_flows=_in_words(futures, weights),
        scenarios=list(map(_scenario, futures, weights)),
    )


def _scenario(accounts: Accounts, weight: float) -> Scenario:
    terms, design = accounts.terms, accounts.design
    objective = objective_of(terms, design)
    return Scenario(terms.future.name, terms.future.probability, objective, design, weight)


def _in_words(futures: list[Accounts], weights: list[float]) -> str:
    if futures[0].terms.settings.criterion == "worst":
        worst = futures[weights.index(1.0)].terms.future
        flows = f"the flows and costs of the worst scenario, {tidy(worst.name)}"
    else:
        flows = "the expected flows and costs"
    has_loads = any(
        each.design.hub_loads or each.design.link_loads or each.design.vehicles for each in futures
    )
    return f"{flows}; each load is its greatest in any scenario" if has_loads else flows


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


def _weighted_prices(designs: list[Design], weights: list[float]) -> Prices | None:
    prices = [design.prices for design in designs if design.prices]
    if not prices:
        return None
    list_price = np.average([each.list_price for each in prices], axis=0, weights=weights)
    return prices[0]._replace(list_price=list_price)


def _at_their_busiest(designs: list[Design]) -> list[LegVehicles]:
    """Each leg's vehicles in the scenario that loads it most."""
    everywhere = (each for design in designs for each in design.vehicles)
    lightest_first = sorted(everywhere, key=lambda each: each.load)
    return sorted({each.leg: each for each in lightest_first}.values())


def _greatest(usages: Iterable[dict[Key, Usage]]) -> dict[Key, Usage]:
    first, *others = usages
    return {key: max([usage, *(other[key] for other in others)]) for key, usage in first.items()}
