"""The PuLP problem to which users add rows."""

from typing import Any, NoReturn, Self

import pulp

from hubctl.core.errors import InputError
from hubctl.models.design.milp.variables import FLOW_FAMILIES
from hubctl.solving.own_rows.by_node import ByNode
from hubctl.solving.own_rows.case_milp import CaseMilp

# By family of variables: what it takes beyond one of the three design models
_NEEDS = {
    "hub": "",
    "link": "",
    "allocate": " and allocation=single or a number, without reallocate",
    "link_type": " and link_types",
    **dict.fromkeys(FLOW_FAMILIES, " and flows=True"),
    "direct": " and direct=True and flows=True",
}
_STATE_OF_PULP = frozenset(vars(pulp.LpProblem()))


class OpenProblem(pulp.LpProblem):
    """A case's MILP with a user's rows. docs/python.md lists its variables, such as `hub`.

    The case's own objective and rows are filled in when PuLP first looks for them. Until then the
    problem holds the user's rows alone.
    """

    def __init__(self, milp: CaseMilp) -> None:
        self.milp = milp
        self.network = milp.case.network
        self.settings = milp.case.settings.model_dump(mode="json")
        self.name = milp.case.settings.model.replace("-", "_")
        self.sense = milp.sense
        self.sos1: dict = {}
        self.sos2: dict = {}
        self._waiting: pulp.LpProblem | None = pulp.LpProblem()  # for the rows, until it is filled

    def __getattr__(self, name: str) -> Any:
        if name in _STATE_OF_PULP and self._waiting is not None:
            self._fill_in(self._waiting)
            return getattr(self, name)
        if name not in _NEEDS:
            raise AttributeError(f"the problem has no attribute {name!r}")
        if (variables := self.milp.family(name)) is None:
            needs = f"profit, median or fixed-cost{_NEEDS[name]}"
            raise AttributeError(f"this problem has no variables `{name}`; they need {needs}")
        either_way = name in ("link", "link_type") and self.milp.problem.resources.two_way
        setattr(self, name, ByNode(name, variables, self.network, either_way=either_way))
        return getattr(self, name)

    def addConstraint(self, constraint: pulp.LpConstraint, name: str | None = None) -> None:
        if self._waiting is None:
            super().addConstraint(constraint, name)
        else:
            self._waiting.addConstraint(constraint, name)

    def own_rows(self) -> list[pulp.LpConstraint]:
        """The rows that the user has added, and any of the case's that they have changed."""
        if self._waiting is not None:
            return list(self._waiting.constraints())
        built = self.milp.formulation.model
        return [row for row in self.constraints() if not _is_among(row, built)]

    def require_its_own_objective(self) -> None:
        if self.sense == self.milp.sense and self._waiting is not None:
            return
        own, built = self.objective, self.milp.formulation.model.objective
        if self.sense != self.milp.sense or not _are_equal(own, built):
            raise InputError(
                "the objective was changed, and the verifier knows only the model's; add rows only"
            )

    def copy(self) -> Self:
        """Another problem with the same rows, to which other rows can be added."""
        return self._with(self.own_rows())

    def deepcopy(self) -> Self:
        """Another problem with copies of the rows. As in PuLP, the variables are shared."""
        return self._with([*map(_copy_of, self.own_rows())])

    def __copy__(self) -> Self:
        return self.copy()

    def __deepcopy__(self, _: object) -> Self:
        return self.deepcopy()

    def sequentialSolve(self, *_: Any, **__: Any) -> NoReturn:
        raise InputError("the verifier knows only the model's objective; use solve()")

    def _with(self, rows: list[pulp.LpConstraint]) -> Self:
        self.require_its_own_objective()
        twin = type(self)(self.milp)
        twin.sos1.update(self.sos1)
        twin.sos2.update(self.sos2)
        for row in rows:
            twin.addConstraint(row)
        return twin

    def _fill_in(self, waiting: pulp.LpProblem) -> None:
        built, given = self.milp.formulation.model, vars(self).copy()
        super().__init__()
        self.setObjective(built.objective.copy())
        self.__dict__.update(given, _waiting=None)
        for row in *map(_copy_of, built.constraints()), *waiting.constraints():
            self.addConstraint(row)


def _copy_of(row: pulp.LpConstraint) -> pulp.LpConstraint:
    twin = row.copy()
    twin.name = row.name
    return twin


def _is_among(row: pulp.LpConstraint, model: pulp.LpProblem) -> bool:
    other = model.get_constraint_by_name(row.name)
    if other is None or (row.sense, row.constant) != (other.sense, other.constant):
        return False
    return _are_equal(row.expr, other.expr)


def _are_equal(one: pulp.LpAffineExpression | None, other: pulp.LpAffineExpression) -> bool:
    """PuLP's own `==` would make a row of the two."""
    return one is not None and (dict(one), one.constant) == (dict(other), other.constant)
