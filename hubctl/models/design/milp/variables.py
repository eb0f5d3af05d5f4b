"""The variables that users may put in rows of their own, and their values in a verified network."""

from collections import defaultdict
from itertools import pairwise
from typing import Any

from pulp import lpSum

from hubctl.models.common.base import UNTYPED, Design, Solution
from hubctl.models.common.formulation import Variables, total
from hubctl.models.design.milp.base import DesignFormulation
from hubctl.models.design.problem import DesignProblem

FLOW_FAMILIES = ("served", "direct", "collected", "handled", "link_flow")


def families(formulation: DesignFormulation) -> dict[str, Variables]:
    """By node, or by two. Those of flows are added to the formulation, if it keeps all routes."""
    problem = formulation.problem
    named = {"hub": formulation.hub, "link": formulation.link}
    if problem.allocation is not None:
        named["allocate"] = formulation.allocate
    if problem.link_types:
        named["link_type"] = {
            (k, l, problem.link_types[t].name): z for (k, l, t), z in formulation.link_type.items()
        }
    if not problem.keeps_all_routes:
        return named
    hubs, carried, collected = formulation.hub, formulation.carried, formulation.collected
    sums = {
        "served": {pair: lpSum(shares) for pair, shares in formulation.served.items()},
        "collected": {k: total(collected[k]) for k in hubs},
        "handled": {
            k: total(collected[k] + [term for l in hubs for term in carried[l, k]]) for k in hubs
        },
        "link_flow": {(k, l): total(carried[k, l]) for k in hubs for l in hubs if k != l},
    }
    for family, expressions in sums.items():
        most = 1.0 if family == "served" else float(problem.flows.sum())
        named[family] = formulation.amounts(family, expressions, high=most)
        for key, expression in expressions.items():
            formulation.require(f"{family}_is", key, named[family][key] == expression)
    return named | ({} if problem.direct_cost is None else {"direct": formulation.direct})


def values(
    problem: DesignProblem, solution: Solution, design: Design
) -> dict[str, dict[Any, float]]:
    """What is absent is 0. A solution without its allocation tells only what its routes use."""
    found: dict[str, dict[Any, float]] = {
        name: defaultdict(float) for name in (*FLOW_FAMILIES, "allocate")
    }
    found["hub"], found["link"] = dict.fromkeys(design.hubs, 1.0), dict.fromkeys(design.links, 1.0)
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
