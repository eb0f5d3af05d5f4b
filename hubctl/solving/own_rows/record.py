"""A user's rows as they are stored with a result, so that no check has to run the user's code."""

from collections.abc import Iterator
from typing import Any

import pulp
from pydantic import BaseModel, ValidationError

from hubctl.core.errors import VerificationError
from hubctl.models.design.milp.variables import FLOW_FAMILIES
from hubctl.solving.own_rows.case_milp import CaseMilp

OWN = "own"  # the family of the user's own variables, whose key is their number


class StoredVariable(BaseModel):
    """One of a family such as `hub`. Its key has nodes' numbers, and maybe a link type's name."""

    family: str
    key: list[int | str]
    least: float | None
    most: float | None
    is_whole: bool

    @property
    def place(self) -> Any:
        """Its key among the variables of its family, which count from 0."""
        parts = tuple(part - 1 if isinstance(part, int) else part for part in self.key)
        return parts[0] if len(parts) == 1 else parts


class StoredRow(BaseModel):
    """The weighted sum of some variables, each by its place in the list, against an amount."""

    name: str | None
    weights: list[tuple[int, float]]
    sense: int  # -1 for at most, 0 for exactly, and 1 for at least
    amount: float


class StoredRows(BaseModel):
    """Some rows, with the variables that they name or whose bounds the user may have set."""

    variables: list[StoredVariable]
    rows: list[StoredRow]

    @classmethod
    def of(cls, rows: list[pulp.LpConstraint], milp: CaseMilp) -> "StoredRows":
        places = {
            z: (family, key)
            for family, members in milp.families.items()
            for key, z in members.items()
        }
        places |= {z: (OWN, at) for at, z in enumerate(own_variables(rows, milp))}
        used = dict.fromkeys([*(z for row in rows for z in row.expr), *_maybe_bounded(milp)])
        index = {z: at for at, z in enumerate(used)}
        return cls(
            variables=[_stored_variable(z, *places[z]) for z in used],
            rows=[
                StoredRow(
                    name=row.name,
                    weights=[(index[z], weight) for z, weight in row.expr.items()],
                    sense=row.sense,
                    amount=-row.constant + 0.0,
                )
                for row in rows
            ],
        )

    @classmethod
    def read(cls, record: dict[str, Any]) -> "StoredRows":
        """Raises VerificationError if the record is not as it was written."""
        try:
            stored = cls(**record)
        except ValidationError:
            raise VerificationError("its stored rows are missing or malformed") from None
        places = (at for row in stored.rows for at, _ in row.weights)
        if any(at not in range(len(stored.variables)) for at in places):
            raise VerificationError("its stored rows name a variable that is not stored")
        return stored

    def over(self, variables: list[pulp.LpVariable]) -> list[pulp.LpConstraint]:
        """The rows in PuLP, given a variable for each stored one. Those get the stored bounds."""
        for z, stored in zip(variables, self.variables, strict=True):
            z.bounds(stored.least, stored.most)
        return [
            pulp.LpConstraint(
                pulp.LpAffineExpression({variables[at]: weight for at, weight in row.weights}),
                sense=row.sense,
                name=row.name,
                rhs=row.amount,
            )
            for row in self.rows
        ]


def own_variables(rows: list[pulp.LpConstraint], milp: CaseMilp) -> list[pulp.LpVariable]:
    """The variables in some rows that belong to none of the case's families."""
    of_case = {z for members in milp.families.values() for z in members.values()}
    return list(dict.fromkeys(z for row in rows for z in row.expr if z not in of_case))


def _maybe_bounded(milp: CaseMilp) -> Iterator[pulp.LpVariable]:
    for family, members in milp.families.items():
        for z in members.values():
            if family in FLOW_FAMILIES or (z.lowBound, z.upBound) != (0, 1):
                yield z


def _stored_variable(z: pulp.LpVariable, family: str, place: Any) -> StoredVariable:
    parts = place if isinstance(place, tuple) else (place,)
    return StoredVariable(
        family=family,
        key=[part if isinstance(part, str) else int(part) + 1 for part in parts],
        least=z.lowBound,
        most=z.upBound,
        is_whole=z.cat == pulp.LpInteger,
    )
