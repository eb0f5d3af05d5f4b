"""What the PuLP formulations share."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

import numpy as np
import pulp

from hubctl.core.arrays import Matrix, Vector
from hubctl.core.clock import check_clock
from hubctl.core.control import Control
from hubctl.models.common.base import Solution
from hubctl.models.common.sites import Sites
from hubctl.solvers.milp import is_chosen

Variables = dict[Any, pulp.LpVariable]
ByName = dict[str, pulp.LpVariable]

# Of a flow variable. A smaller share could pass a closed link within a solver's tolerance.
LEAST_SHARE = 1e-4


class Formulation:
    """A PuLP model with a binary for each candidate hub. Names carry node numbers from 1.

    Building raises Stopped once the control has expired. Binaries are taken from `shared` if it has
    their names, and are entered there if not.
    """

    def __init__(
        self,
        name: str,
        sites: Sites,
        *,
        maximise: bool,
        control: Control | None = None,
        shared: ByName | None = None,
    ) -> None:
        self._shared = {} if shared is None else shared
        self.control = control or Control()
        sense = pulp.LpMaximize if maximise else pulp.LpMinimize
        self.model = pulp.LpProblem(name.replace("-", "_"), sense)
        self.nodes = range(len(sites.cost))
        self.allocate: Variables = {}  # empty under multiple allocation
        self.candidates: list[int] = sites.candidates.tolist()
        self.hub = self.binaries("hub", self.candidates)
        self.hub_costs = total((self.hub[k], sites.cost[k]) for k in self.candidates)
        for k in self.candidates:
            if sites.required[k]:
                self.require("required_hub", k, self.hub[k] == 1)
        if not self.candidates:  # no file format has a model without variables
            self.require("no_candidates", (), self.amounts("unused", [()])[()] == 0)

    def binaries(self, family: str, keys: Iterable[Any]) -> Variables:
        made = {key: self._variable(family, key, cat="Binary") for key in keys}
        return {key: self._shared.setdefault(z.name, z) for key, z in made.items()}

    def amounts(
        self, family: str, keys: Iterable[Any], low: float | None = 0, high: float | None = None
    ) -> Variables:
        return {key: self._variable(family, key, lowBound=low, upBound=high) for key in keys}

    def whole_number(self, family: str, key: Any, most: int) -> pulp.LpVariable:
        return self._variable(family, key, lowBound=0, upBound=most, cat="Integer")

    def require(self, family: str, key: Any, constraint: pulp.LpConstraint) -> None:
        check_clock(self.control)
        self.model.addConstraint(constraint, variable_name(family, key))

    def set_objective(self, objective: pulp.LpAffineExpression) -> None:
        """A variable at an infinite cost is not available."""
        for variable, factor in objective.items():
            if math.isinf(factor):
                variable.upBound, objective[variable] = 0, 0.0
        self.model += objective

    def allocate_nodes(self, limit: int, *, everyone: bool) -> None:
        """allocate[i, k]: node i may use hub k, one of at most `limit`; a hub is one of its own."""
        pairs = ((i, k) for i in self.nodes for k in self.candidates if i != k)
        self.allocate = self.binaries("allocate", pairs)
        for (i, k), x in self.allocate.items():
            self.require("allocation_needs_hub", (i, k), x <= self.hub[k])
        self.allocate |= {(k, k): self.hub[k] for k in self.candidates}
        for i in self.nodes if self.candidates else ():
            uses = pulp.lpSum(self.allocate[i, k] for k in self.candidates)
            if everyone and limit == 1:
                self.require("allocate_once", i, uses == 1)
                continue
            self.require("allocation_limit", i, uses <= limit)
            if everyone:
                self.require("allocate_everyone", i, uses >= 1)

    def solution(self) -> Solution:
        """What the variables' values describe, as it is stored."""
        raise NotImplementedError

    def hubs_of(self) -> list[list[int]]:
        """In the solution: the hubs that each node may use."""
        hubs, pairs = chosen(self.hub), set(chosen(self.allocate))
        return [[k for k in hubs if not self.allocate or (i, k) in pairs] for i in self.nodes]

    def _variable(self, family: str, key: Any, **kind: Any) -> pulp.LpVariable:
        check_clock(self.control)
        return self.model.add_variable(variable_name(family, key), **kind)


class Commodity(NamedTuple):
    """Flows from one origin that share their variables."""

    name: int | str
    origin: int
    volume: float
    shares: dict[int, float]  # of the volume, by destination


def commodities(flows: Matrix) -> Iterator[Commodity]:
    """One for each origin, and a further one wherever its flows differ by orders of magnitude."""
    for i, row in enumerate(flows):
        for rank, destinations in enumerate(by_magnitude(row)):
            volume = float(row[destinations].sum())
            shares = {j: float(row[j]) / volume for j in sorted(destinations)}
            yield Commodity(f"{i + 1}small{rank}" if rank else i, i, volume, shares)


def by_magnitude(amounts: Vector) -> list[list[int]]:
    """The positions of the positive amounts, in groups of which each is at least LEAST_SHARE."""
    groups: list[list[int]] = []
    volume = math.inf
    for at in np.argsort(-amounts, kind="stable")[: np.count_nonzero(amounts)].tolist():
        if amounts[at] < LEAST_SHARE * volume:
            groups.append([])
            volume = 0.0
        groups[-1].append(at)
        volume += amounts[at]
    return groups


def total(terms: Iterable[tuple[pulp.LpVariable, Any]]) -> pulp.LpAffineExpression:
    """The sum of variable times factor. Unlike PuLP's constructor, it adds up repeats."""
    factors: dict[pulp.LpVariable, float] = {}
    for variable, factor in terms:
        factors[variable] = factors.get(variable, 0.0) + float(factor)
    return pulp.LpAffineExpression(factors)


def chosen(variables: Variables) -> list[Any]:
    return [key for key, variable in variables.items() if is_chosen(variable)]


def variable_name(family: str, key: Any) -> str:
    """The name of a variable or a row, with node numbers from 1."""
    parts = key if isinstance(key, tuple) else (key,)
    return "_".join([family, *(part if isinstance(part, str) else str(part + 1) for part in parts)])
