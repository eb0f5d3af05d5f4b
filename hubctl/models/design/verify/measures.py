"""The columns of results.csv that follow from a verified network."""

import numpy as np

from hubctl.models.common.base import Measures
from hubctl.models.common.checks import cost_parts, percent
from hubctl.models.design.verify.accounts import Accounts
from hubctl.models.design.verify.terms import Terms


def measures_of(terms: Terms, accounts: Accounts) -> Measures:
    design = accounts.design
    if terms.is_profit:
        measures: Measures = {
            **cost_parts(design),
            "links": len(design.links),
            **_service(terms, accounts),
            **_flow_discount(terms, accounts),
        }
    else:
        measures = {"hub_count": len(design.hubs), "links": len(design.links), **cost_parts(design)}
        if terms.direct_cost is not None:
            service = _service(terms, accounts)
            measures |= {name: service[name] for name in ("direct_pairs_pct", "direct_flow_pct")}
    return measures | _of_options(terms, accounts)


def _of_options(terms: Terms, accounts: Accounts) -> Measures:
    design = accounts.design
    measures: Measures = {}
    if terms.link_capacity is not None:
        measures["greatest_link_flow"] = float(max(accounts.link_flows.values(), default=0))
    if terms.capacity is not None:
        loads = (percent(*usage) for usage in design.hub_loads.values())
        measures["greatest_hub_load_pct"] = max(loads, default=0.0)
    if design.routes.time is not None:
        longest = float(design.routes.time.max(initial=0))
        measures["longest_time"] = longest if longest < np.inf else None
    if terms.link_types:
        measures["typed_links"] = len(accounts.built.types)
    if design.investment:
        measures["investment"] = float(design.investment.used)
    return measures


def _service(terms: Terms, accounts: Accounts) -> Measures:
    volume, pairs = terms.flows.sum(), np.count_nonzero(terms.flows)
    served_pairs = int(np.count_nonzero(accounts.served))
    direct = accounts.routes.direct.flow
    in_transit = sum(flow for path, flow in accounts.routes.by_path().items() if len(path) > 2)
    link_flows = (f"{k + 1}>{l + 1}:{flow:.6g}" for (k, l), flow in accounts.link_flows.items())
    return {
        "served_pairs": served_pairs,
        "served_pairs_pct": percent(served_pairs, pairs),
        "served_flow_pct": percent(accounts.served.sum(), volume),
        "direct_pairs_pct": percent(len(direct), pairs),
        "direct_flow_pct": percent(direct.sum(), volume),
        "transit_flow_pct": percent(in_transit, volume),
        "link_flows": " ".join(link_flows),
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
