"""`method: heuristic` for `capacity`."""

from contextlib import suppress

from hubctl.core.clock import Stopped
from hubctl.core.control import Control
from hubctl.methods.common.outcome import Outcome, unsought
from hubctl.methods.lagrangian.capacity.neighbourhood import search_hubs
from hubctl.methods.local_search.hub_search import PATIENCE_ALONE
from hubctl.methods.local_search.work import ALONE
from hubctl.methods.transportation.plans import BestPlan
from hubctl.methods.transportation.solution import announcer, outcome_of
from hubctl.models.capacity.problem import CapacityProblem
from hubctl.models.capacity.sample import Sample


def solve(problem: CapacityProblem, control: Control) -> Outcome:
    sample = Sample.of(problem)
    best = BestPlan(sample, control, announcer(sample, control))
    with suppress(Stopped):
        search_hubs(best, ALONE, PATIENCE_ALONE)
    status = best.give_up()
    return unsought(outcome_of(sample, best.standing, status))
