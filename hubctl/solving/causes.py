"""Why a case is infeasible, as far as that is plain without solving others."""

from typing import Any

import numpy as np

from hubctl.core.text import tidy
from hubctl.methods.common.outcome import Outcome, impossible
from hubctl.models.design.causes import single_cause
from hubctl.models.design.problem import DesignProblem


def with_single_cause(problem: Any, outcome: Outcome) -> Outcome:
    names = [tidy(name) for name in problem.sites.labels]
    if isinstance(problem, DesignProblem) and (cause := single_cause(problem, np.array(names))):
        return impossible(cause)
    return outcome
