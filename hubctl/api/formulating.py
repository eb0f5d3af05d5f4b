"""A case as a PuLP problem, to which users add rows."""

import os
import warnings
from functools import partial
from pathlib import Path
from typing import Any

from hubctl.api.arguments import StrPath
from hubctl.api.certifying import CertificateFile
from hubctl.api.result import Result, with_case
from hubctl.api.running import single_case
from hubctl.core.control import Control
from hubctl.core.errors import InputError, SettingError
from hubctl.core.network import Network
from hubctl.solving import result as stored
from hubctl.solving.cases import Case
from hubctl.solving.certificates import certified
from hubctl.solving.execute import execute, start_clock
from hubctl.solving.own_files import NOT_UNDER_ROWS
from hubctl.solving.own_rows.case_milp import CaseMilp
from hubctl.solving.own_rows.function import add_rows_of_function
from hubctl.solving.own_rows.problem import OpenProblem
from hubctl.solving.own_rows.solve import solve_with_rows, with_rows_over_resources


class Problem(OpenProblem):
    """A case's MILP as a PuLP problem. docs/python.md lists its variables, such as `hub`."""

    def solve(self, solver: None = None, *, certificate: StrPath | None = None) -> Result:
        """Solve it with the rows that it has now, and verify the answer and those rows.

        `certificate` names a file for the proof of the answer.
        """
        if solver is not None:
            raise InputError("choose the solver with the setting `solver` of `formulate`")
        if certificate is None:
            return with_case(self.milp.case, self._solved())
        proof = CertificateFile(Path(certificate), self.milp.case)
        problem = with_rows_over_resources(self)
        result = self._solved()

        def certify(task: str, case: Case) -> stored.Result:
            return certified(case, problem, result, partial(start_clock, case, Control()))

        for note in proof.write(proof.attempt(result, certify)):
            warnings.warn(note, stacklevel=2)
        return with_case(self.milp.case, result)

    def _solved(self) -> stored.Result:
        case = self.milp.case
        return execute(case, Control(), solve=lambda _, control: solve_with_rows(self, control))


def formulate(
    instance: str | os.PathLike[str] | Network, /, *, flows: bool = False, **settings: Any
) -> Problem:
    """A case's MILP as a PuLP problem. Add rows with `+=`; its `solve()` gives a `Result`.

    With `flows` it also has variables for what is served and carried, and is larger.
    """
    if settings.get("model", "profit") == "profit":  # the thesis's is many times slower
        settings.setdefault("formulation", "pairs")
    case = single_case(instance, settings)
    if case.own_method or case.start:
        key = "method" if case.own_method else "start"
        raise SettingError(key, NOT_UNDER_ROWS)
    problem = Problem(CaseMilp(case, flows=flows))
    if case.settings.rows:
        add_rows_of_function(problem)
    return problem
