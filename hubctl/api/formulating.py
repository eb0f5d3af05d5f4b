"""A case as a PuLP problem, to which users add rows."""

import os
from typing import Any

from hubctl.api.result import Result, with_case
from hubctl.api.running import single_case
from hubctl.core.control import Control
from hubctl.core.errors import InputError
from hubctl.core.network import Network
from hubctl.solving.execute import execute
from hubctl.solving.own_rows.case_milp import CaseMilp
from hubctl.solving.own_rows.problem import OpenProblem
from hubctl.solving.own_rows.solve import solve_with_rows


class Problem(OpenProblem):
    """A case's MILP as a PuLP problem. docs/python.md lists its variables, such as `hub`."""

    def solve(self, solver: None = None) -> Result:
        """Solve it with the rows that it has now, and verify the answer and those rows."""
        if solver is not None:
            raise InputError("choose the solver with the setting `solver` of `formulate`")
        case = self.milp.case
        result = execute(case, Control(), solve=lambda _, control: solve_with_rows(self, control))
        return with_case(case, result)


def formulate(
    instance: str | os.PathLike[str] | Network, /, *, flows: bool = False, **settings: Any
) -> Problem:
    """A case's MILP as a PuLP problem. Add rows with `+=`; its `solve()` gives a `Result`.

    With `flows` it also has variables for what is served and carried, and is larger.
    """
    if settings.get("model", "profit") == "profit":  # the thesis's is many times slower
        settings.setdefault("formulation", "pairs")
    return Problem(CaseMilp(single_case(instance, settings), flows=flows))
