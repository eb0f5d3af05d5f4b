"""A case as a PuLP problem, to which users add rows."""

import os
from collections.abc import Iterator, Mapping
from typing import Any, NoReturn

import pulp

from hubctl.analysis.own_rows import OpenMilp
from hubctl.api.result import Result, with_case
from hubctl.api.running import single_case
from hubctl.core.errors import InputError
from hubctl.core.network import Network
from hubctl.models.common.formulation import Variables
from hubctl.models.design.milp.variables import FLOW_FAMILIES

_NEEDS = {
    "allocate": "allocation=single, or a number",
    "link_type": "link_types",
    **dict.fromkeys(FLOW_FAMILIES, "flows=True"),
    "direct": "direct=True and flows=True",
    "link": "",
}


class NoSuchVariable(InputError, KeyError):
    __str__ = InputError.__str__


class ByNode(Mapping[Any, pulp.LpVariable]):
    """Variables under nodes' names, codes or numbers from 1. Iterating gives the names."""

    def __init__(
        self, family: str, variables: Variables, network: Network, *, either_way: bool
    ) -> None:
        self._family, self._variables, self._network = family, variables, network
        self._either_way = either_way
        self._positions = {name: node for node, name in enumerate(network.names)}

    def __getitem__(self, key: Any) -> pulp.LpVariable:
        parts = key if isinstance(key, tuple) else (key,)
        try:
            nodes = [self._position(node) for node in parts[:2]]
        except InputError as error:
            raise NoSuchVariable(f"{self._family}[{key!r}]: {error}") from None
        own = (*(sorted(nodes) if self._either_way else nodes), *parts[2:])
        if (variable := self._variables.get(own if own[1:] else own[0])) is None:
            why = "hubs must be candidates, and pairs must have flow"
            raise NoSuchVariable(f"there is no variable {self._family}[{key!r}]; {why}")
        return variable

    def __iter__(self) -> Iterator[Any]:
        names = self._network.names
        for key in self._variables:
            yield (names[key[0]], names[key[1]], *key[2:]) if isinstance(key, tuple) else names[key]

    def __len__(self) -> int:
        return len(self._variables)

    def _position(self, node: Any) -> int:
        node = node.item() if hasattr(node, "item") else node
        return self._positions[node] if node in self._positions else self._network.index(node)


class Problem(pulp.LpProblem):
    """docs/python.md lists its variables, such as `hub` and `link`."""

    def __init__(self, milp: OpenMilp, model: pulp.LpProblem) -> None:
        """It starts with the objective, rows and sets of `model`."""
        super().__init__(model.name, model.sense)
        self._milp = milp
        self.network = network = milp.case.network
        self.setObjective(model.objective.copy())
        self.sos1 = model.sos1
        self.sos2 = model.sos2
        for row in model.constraints():
            self.addConstraint(row)
        is_two_way = "link" in milp.families and milp.problem.resources.two_way
        for family, variables in milp.families.items():
            either_way = is_two_way and family in ("link", "link_type")
            setattr(self, family, ByNode(family, variables, network, either_way=either_way))

    def __getattr__(self, name: str) -> Any:
        if name in _NEEDS:
            needs = " and ".join(filter(None, ["profit, median or fixed-cost", _NEEDS[name]]))
            raise AttributeError(f"this problem has no variables `{name}`; they need {needs}")
        raise AttributeError(f"the problem has no attribute {name!r}")

    def copy(self) -> "Problem":
        """Another problem with the same rows, to which other rows can be added."""
        return Problem(self._milp, super().copy())

    def deepcopy(self) -> "Problem":
        """Another problem with copies of the rows. As in PuLP, the variables are shared."""
        model = super().deepcopy()
        for row, original in zip(model.constraints(), self.constraints(), strict=True):
            row.name = original.name
        return Problem(self._milp, model)

    __copy__ = copy

    def __deepcopy__(self, _: object) -> "Problem":
        return self.deepcopy()

    def sequentialSolve(self, *_: Any, **__: Any) -> NoReturn:
        raise InputError("the verifier knows only the model's objective; use solve()")

    def solve(self, solver: None = None) -> Result:
        """Solve it with the rows that it has now, and verify the answer and those rows."""
        if solver is not None:
            raise InputError("choose the solver with the setting `solver` of `formulate`")
        return with_case(self._milp.case, self._milp.solve(self))


def formulate(
    instance: str | os.PathLike[str] | Network, /, *, flows: bool = False, **settings: Any
) -> Problem:
    """A case's MILP as a PuLP problem. Add rows with `+=`; its `solve()` gives a `Result`.

    With `flows` it also has variables for what is served and carried, and is larger.
    """
    if settings.get("model", "profit") == "profit":  # the thesis's is many times slower
        settings.setdefault("formulation", "pairs")
    milp = OpenMilp(single_case(instance, settings | {"method": "milp"}), flows=flows)
    return Problem(milp, milp.formulation.model)
