"""The terms of each scenario at a solution's prices, with the part of the solution that it has."""

from typing import Any

import numpy as np

from hubctl.core.arrays import IndexMatrix
from hubctl.core.network import Network
from hubctl.models.common.base import Solution
from hubctl.models.common.checks import position_columns, require
from hubctl.models.design.verify.terms import NO_PRICE, Future, Terms


def by_scenario(
    network: Network, settings: Any, solution: Solution
) -> list[tuple[Terms, Solution]]:
    """Each part reads like the solution of a case without scenarios, which has one future."""
    futures = _futures(network, settings)
    levels = _price_levels(network, settings, futures, solution)
    terms = [Terms(network, settings, future, levels) for future in futures]
    if not settings.scenarios:
        return [(terms[0], solution)]

    parts = solution["scenarios"]
    require(len(parts) == len(futures), f"there are {len(parts)} scenarios, not {len(futures)}")
    own_keys = {"routes", "vehicles"}
    require(own_keys.isdisjoint(solution), "what each scenario chooses is listed for all")
    if settings.reallocate:  # an allocation at the top then holds where a scenario lists none
        own_keys.add("allocation")
    for part in parts:
        require(own_keys.issuperset(part), "a scenario changes what is chosen once")
    common: Solution = {"direct_links": []} | solution
    return [(each, common | part) for each, part in zip(terms, parts, strict=True)]


def _futures(network: Network, settings: Any) -> list[Future]:
    if not settings.scenarios:
        return [Future(network.flows)]
    if settings.scenarios == "instance":
        assert network.scenarios is not None
        return [
            Future(flows, f"scenario {number}", probability=1 / len(network.scenarios))
            for number, flows in enumerate(network.scenarios, start=1)
        ]

    weights = [1 if each.probability is None else each.probability for each in settings.scenarios]
    futures = []
    for at, entry in enumerate(settings.scenarios):
        flows = network.flows if entry.flows is None else network.matrices[entry.flows]
        future = Future(
            flows=flows * entry.flow_scale,
            name=entry.name or f"scenario {at + 1}",
            probability=weights[at] / sum(weights),
            transport_scale=entry.transport_scale,
            revenue_scale=entry.revenue_scale,
            failed_hubs=frozenset(map(network.index, entry.failed_hubs)),
        )
        futures.append(future)
    return futures


def _price_levels(
    network: Network, settings: Any, futures: list[Future], solution: Solution
) -> IndexMatrix | None:
    """By pair: the place of its price among `prices`."""
    prices = getattr(settings, "prices", ())
    listed = solution.get("prices", [])
    if not prices:
        require(not listed, "a pair has a price, but there are no prices")
        return None

    origins, destinations, numbers = zip(*listed, strict=True) if listed else ((), (), ())
    require(
        set(numbers) <= set(range(1, len(prices) + 1)), "a pair has a price that is not offered"
    )
    levels = np.full(network.flows.shape, NO_PRICE)
    levels[position_columns([origins, destinations], network.size)] = np.array(numbers) - 1
    require((levels != NO_PRICE).sum() == len(listed), "a pair has two prices")
    for future in futures:
        require((levels[future.flows > 0] != NO_PRICE).all(), "a pair has no price")
    return levels
