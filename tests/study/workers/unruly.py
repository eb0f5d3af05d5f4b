"""A method that publishes a good network and then misbehaves, in whichever process it lands."""

import os
import signal
import sys
import time
from contextlib import suppress
from dataclasses import replace
from functools import cache

import psutil
import pytest

from hubctl.api.running import single_case
from hubctl.core.control import Control, Status
from hubctl.methods import METHODS, Method, find_method
from hubctl.methods.common.outcome import Outcome
from hubctl.solving.cases import Case
from hubctl.solving.proof import recheck

SETTINGS = {"normalize": True, "revenue": 1500, "alpha": 0.4, "hub_cost": 50, "method": "milp"}
MANNERS = ("hang", "obey", "die", "raise", "forget", "lie")
SLACK = 10  # between the network and the bound that are published
CARRIED = {}  # by the case, so that the method needs no time to find its network


def solve(problem, control):
    manner = problem.settings.method
    best = CARRIED["best"]
    control.publish(lambda: Outcome(Status.TIME_LIMIT, bound=best.objective + 2 * SLACK))
    control.publish(lambda: replace(best, bound=best.objective + SLACK))
    if manner == "raise":
        raise MemoryError
    if manner == "forget":
        return Outcome(Status.TIME_LIMIT)
    if manner == "obey":
        control.stop.wait()
        return Outcome(Status.INTERRUPTED, message="obeyed")
    while not control.saved or not control.saved.exists():
        time.sleep(0.02)
    if manner == "die":
        os.kill(os.getpid(), signal.SIGKILL)
    control.publish(lambda: replace(best, objective=2 * best.objective, bound=None))
    time.sleep(600)
    return best


class UnrulyCase(Case):
    def __setstate__(self, state):
        sys.modules["hubctl.methods.unruly"] = sys.modules[__name__]
        METHODS["profit"] = METHODS["profit"] | dict.fromkeys(MANNERS, Method("unruly"))
        CARRIED.update(state)
        self.__dict__.update(state)


def unruly_case(manner, **limits):
    """`die` and `lie` wait for the file that is given as the checkpoint."""
    case = single_case("cab5", SETTINGS | limits)
    unruly = UnrulyCase(case.settings.model_copy(update={"method": manner}), case.network)
    unruly.best = optimum()
    return unruly


@cache
def optimum():
    return find_method("profit", "milp")(single_case("cab5", SETTINGS).pose(), Control())


def assert_holds_the_best(result, status):
    assert result.status == status
    best = optimum().objective
    assert (result.objective, result.bound) == pytest.approx((best, best + SLACK))
    assert result.gap == pytest.approx(SLACK / result.bound)
    recheck(single_case("cab5", SETTINGS), result)


def is_gone(process):
    with suppress(psutil.NoSuchProcess):
        return process.status() == psutil.STATUS_ZOMBIE
    return True
