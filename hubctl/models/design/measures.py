"""What a verified network carries, and the columns of results.csv that follow from it."""

from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.models.common.base import UNTYPED, Design, Measures, Usage
from hubctl.models.common.checks import cost_parts, percent
from hubctl.models.common.routes import Routes
from hubctl.models.design.problem import DesignProblem, Upgrade
from hubctl.models.design.settings import ProfitSettings

Link = tuple[int, int]
_COUNTED = {
    "collected": slice(1),
    "handled": slice(None),
    "leaving": slice(-1),
}  # of a route's hubs


class Flows(NamedTuple):
    served: Matrix  # by pair
    on_link: dict[Link, float]  # a two-way link's in both directions together
    at_hub: dict[int, float]  # what counts against its capacity
    handling: float  # its cost

    @classmethod
    def of(
        cls, problem: DesignProblem, hubs: list[int], links: list[Link], routes: Routes
    ) -> "Flows":
        served, by_path = routes.by_pair(problem.size), routes.by_path()
        on_link, at_hub = dict.fromkeys(links, 0.0), dict.fromkeys(hubs, 0.0)
        for path, flow in by_path.items():
            for k, l in pairwise(path):
                on_link[(k, l) if (k, l) in on_link else (l, k)] += flow
            for hub in path[_COUNTED[problem.capacity_counts]]:
                at_hub[hub] += flow
        handling = sum(
            flow * problem.handling_cost[list(path)].sum() for path, flow in by_path.items()
        )
        return cls(served, on_link, at_hub, float(handling))


def transport_by_leg(problem: DesignProblem, routes: Routes, total: float) -> dict[str, float]:
    first, last, legs = routes.hub_at(0), routes.hub_at(-1), problem.legs
    units = legs.collect[routes.origin, first] + legs.deliver[last, routes.destination]
    access, direct = (
        float(routes.flow @ np.where(first < 0, 0, units)),
        float(routes.direct.cost.sum()),
    )
    has_transfers = any(len(path) > 1 for path in routes.by_path())
    parts = {"access": access, "transfer": max(total - access - direct, 0.0) * has_transfers}
    return parts | ({} if problem.direct_cost is None else {"direct transport": direct})


def with_usage(
    problem: DesignProblem, design: Design, flows: Flows, types: dict[Link, Upgrade], spent: float
) -> Design:
    """What the options add to a design. Those that are not set add nothing."""
    if problem.link_types:
        names = {link: types[link].name if link in types else UNTYPED for link in design.links}
        design = replace(design, link_types=names)
    if (most := problem.capacity) is not None:
        design.hub_loads.update({k: Usage(load, most[k]) for k, load in flows.at_hub.items()})
    if (lanes := problem.link_capacity) is not None:
        design.link_loads.update({e: Usage(load, lanes[e]) for e, load in flows.on_link.items()})
    if problem.settings.max_investment is not None:
        design = replace(design, investment=Usage(spent, float(problem.settings.max_investment)))
    return design


def measures_of(problem: DesignProblem, design: Design, flows: Flows) -> Measures:
    if isinstance(problem.settings, ProfitSettings):
        measures: Measures = {
            **cost_parts(design),
            "links": len(design.links),
            **_service(problem, design, flows),
            **_flow_discount(problem, problem.settings, design, flows),
        }
    else:
        measures = {"hub_count": len(design.hubs), "links": len(design.links), **cost_parts(design)}
        if problem.direct_cost is not None:
            service = _service(problem, design, flows)
            measures |= {name: service[name] for name in ("direct_pairs_pct", "direct_flow_pct")}
    return measures | _of_options(problem, design, flows)


def _of_options(problem: DesignProblem, design: Design, flows: Flows) -> Measures:
    measures: Measures = {}
    if problem.link_capacity is not None:
        measures["greatest_link_flow"] = float(max(flows.on_link.values(), default=0))
    if problem.capacity is not None:
        loads = (percent(*usage) for usage in design.hub_loads.values())
        measures["greatest_hub_load_pct"] = max(loads, default=0.0)
    if design.routes.time is not None:
        longest = float(design.routes.time.max(initial=0))
        measures["longest_time"] = longest if longest < np.inf else None
    if problem.link_types:
        measures["typed_links"] = sum(name != UNTYPED for name in design.link_types.values())
    if design.investment:
        measures["investment"] = float(design.investment.used)
    return measures


def _service(problem: DesignProblem, design: Design, flows: Flows) -> Measures:
    volume, pairs = problem.flows.sum(), np.count_nonzero(problem.flows)
    direct = design.routes.direct.flow
    in_transit = sum(flow for path, flow in design.routes.by_path().items() if len(path) > 2)
    return {
        "served_pairs": int(np.count_nonzero(flows.served)),
        "served_pairs_pct": percent(np.count_nonzero(flows.served), pairs),
        "served_flow_pct": percent(flows.served.sum(), volume),
        "direct_pairs_pct": percent(len(direct), pairs),
        "direct_flow_pct": percent(direct.sum(), volume),
        "transit_flow_pct": percent(in_transit, volume),
        "link_flows": " ".join(f"{k + 1}>{l + 1}:{f:.6g}" for (k, l), f in flows.on_link.items()),
    }


def _flow_discount(
    problem: DesignProblem, settings: ProfitSettings, design: Design, flows: Flows
) -> Measures:
    """The same routes, costed with the discount (3.34) on flows that sum to one.

    It takes the place of `alpha` and of the link types, with what those cost.
    """
    recosted = profit = sum(design.money.values())
    kinds = {kind.name: kind for kind in problem.link_types}
    for link, flow in flows.on_link.items():
        kind = kinds.get(design.link_types.get(link, UNTYPED))
        recosted += kind.cost[link] if kind else 0.0
        if flow:
            share, paid = flow / problem.flows.sum(), (kind or problem.legs).transfer[link]
            discount = 1 - settings.discount_theta * share**settings.discount_beta
            recosted += flow * (paid - discount * settings.rate * problem.distances[link])
    return {
        "flow_discount_profit": recosted,
        "flow_discount_loss_pct": percent(profit - recosted, abs(profit)),
    }
