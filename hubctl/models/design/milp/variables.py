"""The variables that users may put in rows of their own, and their values in a verified network."""

from collections import defaultdict
from itertools import combinations, pairwise, permutations, product
from typing import Any

import numpy as np
import pulp

from hubctl.models.common.base import UNTYPED, Design, Solution
from hubctl.models.common.formulation import Variables, total, variable_name
from hubctl.models.design.milp.base import DesignFormulation
from hubctl.models.design.milp.network import available_types
from hubctl.models.design.parts.load_limits import HubLoad
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.problem import DesignProblem

FLOW_FAMILIES = ("served", "direct", "collected", "handled", "link_flow")


class ResourceVariables:
    """The binaries of a problem's resources, made kind by kind before any formulation is."""

    def __init__(self, problem: DesignProblem) -> None:
        self._problem = problem
        self._model = pulp.LpProblem()
        self.by_name: dict[str, pulp.LpVariable] = {}  # which a formulation shares
        self.places: dict[
            pulp.LpVariable, tuple[Kind, int]
        ] = {}  # with the flat index in its block

    def of(self, kind: Kind) -> Variables | None:
        """By node, by two, or by two and a type's name. None if the problem has no such choice."""
        resources, hubs = self._problem.resources, self._problem.sites.candidates.tolist()
        links = (combinations if resources.two_way else permutations)(hubs, 2)
        if kind is Kind.HUB:
            return {k: self._binary(kind, k) for k in hubs}
        if kind is Kind.LINK:
            return {link: self._binary(kind, *link) for link in links}
        if kind is Kind.LINK_TYPE and resources.link_types:
            types = [(t, resources.link_types[t].name) for t in available_types(self._problem)]
            return {
                (*link, name): self._binary(kind, *link, t) for link in links for t, name in types
            }
        if kind is Kind.ALLOCATION and resources.hubs_per_node and not self._problem.reallocates:
            return {
                (i, k): self._binary(Kind.HUB, k) if i == k else self._binary(kind, i, k)
                for i, k in product(range(self._problem.size), hubs)
            }
        return None

    def _binary(self, kind: Kind, *key: int) -> pulp.LpVariable:
        name = variable_name(kind, key)
        if name not in self.by_name:
            self.by_name[name] = self._model.add_variable(name, cat="Binary")
        shape = self._problem.resources.shape(kind)
        self.places[self.by_name[name]] = kind, int(np.ravel_multi_index(key, shape))
        return self.by_name[name]


def flow_variables(formulation: DesignFormulation) -> dict[str, Variables]:
    """Add variables for what is served and carried, and return them by name."""
    (operations,) = formulation.scenarios
    hubs, (traffic,) = formulation.hub, operations.traffics
    sums: dict[str, dict] = {
        "served": {pair: pulp.lpSum(shares) for pair, shares in traffic.served.items()},
        "collected": {k: operations.hub_load(k, HubLoad(1, 0, 0)) for k in hubs},
        "handled": {k: operations.hub_load(k, HubLoad(1, 1, 0)) for k in hubs},
        "link_flow": {arc: total(traffic.carried[arc]) for arc in formulation.arcs},
    }
    named = {}
    for family, expressions in sums.items():
        most = 1.0 if family == "served" else float(formulation.problem.flows.sum())
        named[family] = formulation.amounts(family, expressions, high=most)
        for key, expression in expressions.items():
            formulation.require(f"{family}_is", key, named[family][key] == expression)
    if formulation.problem.resources.direct_cost is not None:
        named["direct"] = formulation.direct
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
    found["allocate"] |= {(hub, hub): 1.0 for hub in design.hubs}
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
