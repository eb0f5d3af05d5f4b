"""`method: milp` for `multimodal`."""

from functools import partial

from hubctl.core.control import Control
from hubctl.methods.common.outcome import Outcome, impossible
from hubctl.methods.milp.solving import solve_formulation
from hubctl.methods.starts.multimodal import start
from hubctl.models.multimodal.milp import formulate
from hubctl.models.multimodal.problem import MultimodalProblem, too_slow, why_impossible


def solve(problem: MultimodalProblem, control: Control) -> Outcome:
    if reason := why_impossible(problem):
        return impossible(reason)
    best = start(problem, control)
    build = partial(formulate, problem, control)
    return solve_formulation(best, build, control, if_infeasible=too_slow(problem))
