"""The base class of the PuLP formulations, and the helpers that they share."""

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

# The least share that one flow may have of a flow variable. A smaller one could pass a closed link
# within a solver's tolerance.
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
            unused = self._variable("unused", (), lowBound=0)
            self.require("no_candidates", (), unused == 0)

    def binaries(self, family: str, keys: Iterable[Any]) -> Variables:
        """A binary variable for each key: the shared one of that name, or else a new one."""
        variables = {}
        for key in keys:
            new = self._variable(family, key, cat="Binary")
            variables[key] = self._shared.setdefault(new.name, new)
        return variables

    def amounts(
        self, family: str, keys: Iterable[Any], low: float | None = 0, high: float | None = None
    ) -> Variables:
        """A continuous variable for each key. A limit of None is no limit."""
        return {key: self._variable(family, key, lowBound=low, upBound=high) for key in keys}

    def whole_number(self, family: str, key: Any, most: int) -> pulp.LpVariable:
        """An integer variable from 0 to `most`."""
        return self._variable(family, key, lowBound=0, upBound=most, cat="Integer")

    def require(self, family: str, key: Any, constraint: pulp.LpConstraint) -> None:
        """Add a row to the model, named after its family and its key."""
        check_clock(self.control)
        self.model.addConstraint(constraint, variable_name(family, key))

    def set_objective(self, objective: pulp.LpAffineExpression) -> None:
        """Set the objective. A variable with an infinite cost is fixed at 0."""
        for variable, factor in objective.items():
            if math.isinf(factor):
                variable.upBound = 0
                objective[variable] = 0.0
        self.model += objective

    def allocate_nodes(self, limit: int, *, everyone: bool) -> None:
        """Add the binaries allocate[i, k], which let node i use hub k, and their rows.

        A node has at most `limit` hubs, and with `everyone` at least one. A hub is one of its own.
        """
        pairs = ((i, k) for i in self.nodes for k in self.candidates if i != k)
        self.allocate = self.binaries("allocate", pairs)
        for (i, k), x in self.allocate.items():
            self.require("allocation_needs_hub", (i, k), x <= self.hub[k])
        self.allocate |= {(k, k): self.hub[k] for k in self.candidates}
        if not self.candidates:
            return
        for i in self.nodes:
            uses = pulp.lpSum(self.allocate[i, k] for k in self.candidates)
            if everyone and limit == 1:
                self.require("allocate_once", i, uses == 1)
                continue
            self.require("allocation_limit", i, uses <= limit)
            if everyone:
                self.require("allocate_everyone", i, uses >= 1)

    def solution(self) -> Solution:
        """The solution that the variables' values describe, in its stored form."""
        raise NotImplementedError

    def hubs_of(self) -> list[list[int]]:
        """The hubs that each node may use in the present solution."""
        hubs = chosen(self.hub)
        if not self.allocate:
            return [list(hubs) for _ in self.nodes]
        allocated = set(chosen(self.allocate))
        return [[k for k in hubs if (i, k) in allocated] for i in self.nodes]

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
    """The flows as commodities: one for each origin, and more where its flows differ vastly."""
    for origin, row in enumerate(flows):
        for rank, destinations in enumerate(by_magnitude(row)):
            name = origin if rank == 0 else f"{origin + 1}small{rank}"
            volume = float(row[destinations].sum())
            shares = {j: float(row[j]) / volume for j in sorted(destinations)}
            yield Commodity(name, origin, volume, shares)


def by_magnitude(amounts: Vector) -> list[list[int]]:
    """The positions of the positive amounts in groups, from the largest amount down.

    An amount starts a new group if it is less than LEAST_SHARE of the present group's sum.
    """
    groups: list[list[int]] = []
    volume = math.inf
    largest_first = np.argsort(-amounts, kind="stable")
    for at in largest_first[: np.count_nonzero(amounts)].tolist():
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


def sum_at_most(
    shares: Iterable[pulp.LpVariable], limits: Iterable[pulp.LpVariable]
) -> pulp.LpConstraint:
    """The row that one sum of variables is at most another.

    Most rows of a large model have this form, and PuLP's operators take twice as long to make one.
    """
    terms = [(x, 1) for x in shares] + [(x, -1) for x in limits]
    return pulp.LpConstraint(total(terms), pulp.LpConstraintLE)


def chosen(variables: Variables) -> list[Any]:
    """The keys of the binary variables that are 1 in the present solution."""
    return [key for key, variable in variables.items() if is_chosen(variable)]


def variable_name(family: str, key: Any) -> str:
    """The name of a variable or a row, with node numbers from 1."""
    parts = key if isinstance(key, tuple) else (key,)
    words = [part if isinstance(part, str) else str(part + 1) for part in parts]
    return "_".join([family, *words])
