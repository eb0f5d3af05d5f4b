"""Why a case is infeasible, as far as that is plain without solving others."""

import re
from typing import Any

import numpy as np

from hubctl.experiment.cases import Case
from hubctl.models.design.causes import single_cause
from hubctl.models.design.problem import DesignProblem
from hubctl.network.text import tidy


def in_users_terms(case: Case, problem: Any, message: str) -> str:
    """Methods know nodes by their numbers only."""
    names = [tidy(name) for name in case.network.display_names]
    if isinstance(problem, DesignProblem) and (cause := single_cause(problem, np.array(names))):
        return cause

    def named(match: re.Match[str]) -> str:
        name = names[int(match[1]) - 1]
        return match[0] if name == match[1] else f"{match[0]} ({name})"

    return re.sub(r"\bnode (\d+)", named, message)
