"""The columns of results.csv that follow from a verified network."""

import numpy as np

from hubctl.models.common.base import Design, Measures
from hubctl.models.common.checks import cost_parts, percent
from hubctl.models.design.verify.accounts import Accounts, flows_on
from hubctl.models.design.verify.terms import Terms


def measures_of(futures: list[Accounts], design: Design) -> Measures:
    """`design` is that of all the scenarios together."""
    accounts = futures[0]
    terms = accounts.terms
    if terms.is_profit:
        measures: Measures = {**cost_parts(design), "links": len(design.links), **_service(design)}
        if not design.scenarios:
            measures |= _flow_discount(terms, accounts)
    else:
        measures = {"hub_count": len(design.hubs), "links": len(design.links), **cost_parts(design)}
        shares = []
        if terms.direct_cost is not None:
            shares += ["direct_pairs_pct", "direct_flow_pct"]
        if terms.may_leave_unserved:
            shares += ["served_pairs_pct", "served_flow_pct"]
        if shares:
            service = _service(design)
            measures |= {name: service[name] for name in shares}
    return measures | _of_options(futures, design) | _of_plans(terms, design)


def _of_options(futures: list[Accounts], design: Design) -> Measures:
    terms, built = futures[0].terms, futures[0].built
    measures: Measures = {}
    if terms.link_capacity is not None:
        flows = (usage.used for usage in design.link_loads.values())
        measures["greatest_link_flow"] = float(max(flows, default=0))
    if terms.capacity is not None or terms.hub_sizes:
        measures["greatest_hub_load_pct"] = design.greatest_hub_load_pct or 0.0
    if times := [each.routes.time for each in futures if each.routes.time is not None]:
        longest = float(np.concatenate(times).max(initial=0))
        measures["longest_time"] = longest if longest < np.inf else None
    if terms.link_types:
        measures["typed_links"] = len(built.types)
    if design.investment:
        measures["investment"] = float(design.investment.used)
    return measures


def _of_plans(terms: Terms, design: Design) -> Measures:
    measures: Measures = {}
    if terms.hub_sizes:
        sizes = sorted(design.hub_sizes.items())
        measures["chosen_sizes"] = " ".join(f"{hub + 1}:{name}" for hub, name in sizes)
    if design.hub_changes is not None:
        measures["hubs_opened"] = len(design.hub_changes.opened)
        measures["hubs_closed"] = len(design.hub_changes.closed)
    if design.on_time_pct is not None:
        measures["on_time_pct"] = design.on_time_pct
    if design.fleet:
        measures["vehicle_count"] = design.vehicle_count
        measures["vehicle_fill_pct"] = percent(*design.vehicle_fill)
    if terms.is_profit and terms.settings.max_cost is not None:
        measures["total_cost"] = float(design.cost)
        measures["total_profit"] = float(sum(design.money.values()))
    if prices := design.prices:
        pairs = [prices.pairs_at(place) for place in range(len(prices.levels))]
        for number, count in enumerate(pairs, start=1):
            measures[f"price{number}_pairs_pct"] = percent(count, sum(pairs))
    for number, scenario in enumerate(design.scenarios, start=1):
        measures[f"scenario{number}_objective"] = float(scenario.objective)
    return measures


def _service(design: Design) -> Measures:
    demand, routes = design.demand, design.routes
    assert demand is not None
    volume = demand.sum()
    pairs = np.count_nonzero(demand)
    served = routes.by_pair(len(demand))
    served_pairs = int(np.count_nonzero(served))
    direct = routes.direct.flow
    by_path = routes.by_path()
    in_transit = sum(flow for path, flow in by_path.items() if len(path) > 2)
    link_flows = flows_on(design.links, by_path)
    return {
        "served_pairs": served_pairs,
        "served_pairs_pct": percent(served_pairs, pairs),
        "served_flow_pct": percent(served.sum(), volume),
        "direct_pairs_pct": percent(len(direct), pairs),
        "direct_flow_pct": percent(direct.sum(), volume),
        "transit_flow_pct": percent(in_transit, volume),
        "link_flows": " ".join(f"{k + 1}>{l + 1}:{x:.6g}" for (k, l), x in link_flows.items()),
    }


def _flow_discount(terms: Terms, accounts: Accounts) -> Measures:
    """The same routes, costed with Taherkhani's discount (3.34) on flows that sum to one.

    It takes the place of `alpha` and of the link types, with what those cost.
    """
    theta, beta = terms.settings.discount_theta, terms.settings.discount_beta
    recosted = profit = sum(accounts.design.money.values())
    for link, flow in accounts.link_flows.items():
        paid = terms.transfer[link]
        if link_type := accounts.built.types.get(link):
            paid = link_type.transfer[link]
            recosted += link_type.cost[link]
        if flow:
            discount = 1 - theta * (flow / terms.flows.sum()) ** beta
            recosted += flow * (paid - discount * terms.haulage[link])
    return {
        "flow_discount_profit": recosted,
        "flow_discount_loss_pct": percent(profit - recosted, abs(profit)),
    }
