"""The variables that users may put in rows of their own, and their values in a verified network."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

from pulp import lpSum

from hubctl.models.common.base import UNTYPED, Design, Solution
from hubctl.models.common.formulation import Variables, total
from hubctl.models.design.milp.base import DesignFormulation
from hubctl.models.design.parts.load_limits import HubLoad
from hubctl.models.design.problem import DesignProblem

FLOW_FAMILIES = ("served", "direct", "collected", "handled", "link_flow")


def families(formulation: DesignFormulation) -> dict[str, Variables]:
    """The variables by name, each by node or by two. Those of flows are added if rows need them."""
    problem, resources = formulation.problem, formulation.problem.resources
    named = {"hub": formulation.hub, "link": formulation.link}
    if resources.hubs_per_node is not None:
        named["allocate"] = formulation.allocate
    if resources.link_types:
        named["link_type"] = {
            (k, l, resources.link_types[t].name): z
            for (k, l, t), z in formulation.link_type.items()
        }
    if problem.has_rows_on_flows:
        named |= _flow_variables(formulation)
        if resources.direct_cost is not None:
            named["direct"] = formulation.direct
    return named


def _flow_variables(formulation: DesignFormulation) -> dict[str, Variables]:
    hubs = formulation.hub
    sums: dict[str, dict] = {
        "served": {pair: lpSum(shares) for pair, shares in formulation.served.items()},
        "collected": {k: formulation.hub_load(k, HubLoad(1, 0, 0)) for k in hubs},
        "handled": {k: formulation.hub_load(k, HubLoad(1, 1, 0)) for k in hubs},
        "link_flow": {arc: total(formulation.carried[arc]) for arc in formulation.arcs},
    }
    named = {}
    for family, expressions in sums.items():
        most = 1.0 if family == "served" else float(formulation.problem.flows.sum())
        named[family] = formulation.amounts(family, expressions, high=most)
        for key, expression in expressions.items():
            formulation.require(f"{family}_is", key, named[family][key] == expression)
    return named


def values(
    problem: DesignProblem, solution: Solution, design: Design
) -> dict[str, dict[Any, float]]:
    """What is absent is 0. A solution without its allocation tells only what its routes use."""
    found: dict[str, dict[Any, float]] = defaultdict(lambda: defaultdict(float))
    found["hub"] = dict.fromkeys(design.hubs, 1.0)
    found["link"] = dict.fromkeys(design.links, 1.0)
    found["link_type"] = {
        (*link, name): 1.0 for link, name in design.link_types.items() if name != UNTYPED
    }
    for node, hubs in enumerate(solution.get("allocation", ())):
        found["allocate"] |= {(node, hub - 1): 1.0 for hub in hubs}
    for i, j, path, flow, *_ in design.routes:
        found["served"][i, j] += flow / problem.flows[i, j]
        if not path:
            found["direct"][i, j] = 1.0
            continue
        found["allocate"] |= {(i, path[0]): 1.0, (j, path[-1]): 1.0}
        found["collected"][path[0]] += flow
        for hub in path:
            found["handled"][hub] += flow
        for arc in pairwise(path):
            found["link_flow"][arc] += flow
    return found
