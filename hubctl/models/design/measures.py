"""What a verified network carries, and the columns of results.csv that follow from it."""

from collections import defaultdict
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hubctl.models.common.base import Design, Measures
from hubctl.models.common.checks import cost_parts, percent
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.settings import ProfitSettings
from hubctl.network.arrays import Matrix


class Flows(NamedTuple):
    served: Matrix  # by pair
    on_link: dict[tuple[int, int], float]  # a two-way link's in both directions together
    at_hub: dict[int, float]  # what counts against its capacity

    @classmethod
    def of(cls, problem: DesignProblem, design: Design) -> "Flows":
        served = np.zeros_like(problem.flows)
        by_path: dict[tuple[int, ...], float] = defaultdict(float)
        for route in design.routes:
            served[route.origin, route.destination] += route.flow
            by_path[route.hubs] += route.flow
        flows = cls(served, dict.fromkeys(design.links, 0.0), dict.fromkeys(design.hubs, 0.0))
        for path, flow in by_path.items():
            for k, l in pairwise(path):
                flows.on_link[(k, l) if (k, l) in flows.on_link else (l, k)] += flow
                flows.at_hub[k] += flow
        return flows


def measures_of(problem: DesignProblem, design: Design, flows: Flows) -> Measures:
    if isinstance(problem.settings, ProfitSettings):
        return {
            **cost_parts(design),
            "links": len(design.links),
            **_service(problem, design, flows),
            **_flow_discount(problem, problem.settings, design, flows),
        }
    measures: Measures = {"hub_count": len(design.hubs), "links": len(design.links)}
    measures |= cost_parts(design)
    if problem.link_capacity is not None:
        measures["greatest_link_flow"] = float(max(flows.on_link.values(), default=0))
    return measures


def _service(problem: DesignProblem, design: Design, flows: Flows) -> Measures:
    volume, pairs = problem.flows.sum(), np.count_nonzero(problem.flows)
    direct = [route.flow for route in design.routes if not route.hubs]
    return {
        "served_pairs": int(np.count_nonzero(flows.served)),
        "served_pairs_pct": percent(np.count_nonzero(flows.served), pairs),
        "served_flow_pct": percent(flows.served.sum(), volume),
        "direct_pairs_pct": percent(len(direct), pairs),
        "direct_flow_pct": percent(sum(direct), volume),
        "transit_flow_pct": percent(sum(r.flow for r in design.routes if r.hubs[2:]), volume),
        "link_flows": " ".join(f"{k + 1}>{l + 1}:{f:.6g}" for (k, l), f in flows.on_link.items()),
    }


def _flow_discount(
    problem: DesignProblem, settings: ProfitSettings, design: Design, flows: Flows
) -> Measures:
    """The same routes, costed with the discount (3.34) on flows that sum to one."""
    recosted = profit = sum(design.money.values())
    for link, flow in flows.on_link.items():
        share = flow / problem.flows.sum()
        discount = 1 - settings.discount_theta * share**settings.discount_beta
        recosted += flow * (problem.legs.transfer[link] - discount * problem.distances[link])
    return {
        "flow_discount_profit": recosted,
        "flow_discount_loss_pct": percent(profit - recosted, abs(profit)),
    }
