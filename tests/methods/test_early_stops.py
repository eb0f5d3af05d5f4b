"""Wherever a method stops, its objective is sure and its bound encloses the optimum."""

from dataclasses import replace
from itertools import count
from threading import Event

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.control import Control, Status
from hubctl.core.errors import VerificationError
from hubctl.methods.sampling import hindsight
from hubctl.solving.execute import execute
from hubctl.solving.proof import recheck, verified
from tests.every_model import CASES, SAMPLED, case
from tests.support import optimum

DERIVED = [
    ("so1", {"beta": "po1", "beta_scale": 0.95}),
    ("so2", {"beta": "po1", "beta_scale": 1.3}),
    ("pom2", {"capacity": "pom1"}),
    ("covering", {"beta": "center", "beta_hubs": 3}),
    ("three-stop", {"beta": "center", "beta_hubs": 3, "beta_scale": 1.3}),
]


class StopAfter(Event):
    def __init__(self, looks):
        super().__init__()
        self._is_due = (look >= looks for look in count())

    def is_set(self):
        return next(self._is_due)


def answers(network, settings):
    """All that a method publishes, and what it returns if stopped at ever later moments."""
    posed, published = single_case(network, settings), []
    execute(posed, Control(publish=published.append))
    for make in published:
        yield verified(posed, posed.pose(), replace(make(), status=Status.INTERRUPTED), 0.0)
    for power in count():
        result = execute(posed, Control(stop=StopAfter(4**power - 1)))
        assert result.status != "failed", result.message
        recheck(posed, result)
        yield result
        if result.status == "optimal":
            return


def exact_case(name, seed):
    network, settings = case(name, seed)
    if "replications" in settings:
        network = replace(network, scenarios=[network.flows, network.flows.T / 4])
        settings = {key: settings[key] for key in settings.keys() - SAMPLED}
    return network, settings


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize(
    ("name", "more"), [*((name, {}) for name in CASES if name != "comparison"), *DERIVED]
)
def test_no_stop_beats_the_optimum(name, more, seed):
    network, settings = exact_case(name, seed)
    settings |= more
    best = optimum(network, **settings)
    sign = 1 if single_case(network, settings).model.maximises else -1
    for result in answers(network, settings):
        assert not result.estimate
        assert result.objective is None or sign * (result.objective - best) <= 1e-6 * best
        assert result.bound is None or sign * (best - result.bound) <= 1e-6 * best


def test_a_stopped_regret_is_at_least_that_of_its_hubs():
    network, settings = exact_case("regret", 0)
    problem = single_case(network, settings).pose()
    best = hindsight.Hindsight(problem, Control()).solve_first(problem.scenarios).values
    stopped = list(answers(network, settings))
    assert (stopped[0].hubs, stopped[0].bound) == ([], 0)
    assert stopped[0].objective >= best.max(axis=1).mean() > 0
    for result in stopped:
        targets = np.array([each["targets"] for each in result.solution["scenarios"]])
        assert (targets >= best * (1 - 1e-9)).all()


def test_a_stopped_sampled_regret_is_not_measured_against_too_little():
    """Hindsight makes a profit in every scenario, so having no hubs is to be regretted."""
    network, settings = case("regret", 0)
    stopped = [result for result in answers(network, settings) if result.status != "optimal"]
    assert stopped[0].hubs == [] and stopped[0].objective > 0
    used = [result.measures["best_profit_used"] for result in stopped]
    assert {"unproven", "exact"} <= set(used)
    whole = hubctl.solve(network, best_profit="exact", **settings).solution["scenarios"][0]
    for result in stopped:
        targets = result.solution["scenarios"][0]["targets"]
        if result.measures["best_profit_used"] != "approximate":
            assert all(x >= y * (1 - 1e-9) for x, y in zip(targets, whole["targets"], strict=True))


@pytest.mark.parametrize("make", [case, exact_case])
def test_the_verifier_refuses_a_ceiling_that_is_too_low(make):
    network, settings = make("regret", 0)
    posed = single_case(network, settings | {"time_limit": 1e-9})
    solution = execute(posed, Control()).solution
    solution["scenarios"][0]["targets"][0] *= 0.9
    with pytest.raises(VerificationError, match="may be larger than its stand-in"):
        posed.model.audit(posed.pose(), solution)


def test_best_profits_beyond_the_precision_of_a_proof_count_as_unknown(monkeypatch):
    network, settings = exact_case("regret", 0)
    best, solve = optimum(network, **settings), hindsight.Solver.solve

    def doubtful(solver, sample, *more):
        solved = solve(solver, sample, *more)
        solver.is_precise = len(sample) > 1
        return solved if solver.is_precise else solved._replace(status=Status.UNPROVEN)

    monkeypatch.setattr(hindsight.Solver, "solve", doubtful)
    result = hubctl.solve(network, **settings)
    assert result.status == "unproven" and result.bound <= best * (1 + 1e-6) < result.objective
