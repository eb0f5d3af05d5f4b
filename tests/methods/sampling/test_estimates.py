"""Estimates and early stops in the uncertain models."""

from threading import Event

import numpy as np
import pytest

import hubctl
from hubctl.api.running import single_case
from hubctl.core.clock import Stopped
from hubctl.core.control import Control
from hubctl.methods.benders.subproblem import Subproblem
from hubctl.methods.capacity import auto
from hubctl.methods.sampling import saa, shortlist, stopped
from hubctl.models.uncertain.estimates import corrected_mean
from hubctl.solving.execute import execute
from hubctl.solving.proof import recheck, verified
from tests.models.uncertain.cases import BASE, MODELS, SMALL, with_scenarios
from tests.support import ROOT, close, optimum, random_network

# Hubs barely pay and demand swings widely, so the best hubs differ from scenario to scenario.
FICKLE = BASE | MODELS["regret"] | {"nu": 1, "hub_cost_scale": 2, "capacity_scale": 2}
FICKLE |= {"samples": 2, "replications": 4, "evaluation": 30}
COMPARISON = {"model": "comparison", "phi": 0.8, "budget": "50%", "revenue_scenario_count": 2}


def test_the_correction_makes_up_what_approximate_best_profits_lack():
    rough, exact = (
        hubctl.solve(random_network(3, 5), best_profit=way, **FICKLE)
        for way in ("approximate", "exact")
    )
    assert rough.hubs == exact.hubs
    assert np.mean(rough.solution["evaluation"]["values"]) < 0.95 * exact.objective
    assert rough.objective == close(exact.objective)
    assert rough.measures["evaluation_variance"] == close(exact.measures["evaluation_variance"])
    assert [each.measures["best_profit_used"] for each in (rough, exact)] == [
        "approximate",
        "exact",
    ]


def test_a_subsample_corrects_the_rest(monkeypatch):
    monkeypatch.setattr(saa, "FEWEST_CORRECTED", 20)
    monkeypatch.setattr(saa, "MOST_CORRECTED", 20)
    monkeypatch.setattr(saa, "ROWS", 20)
    monkeypatch.setattr(shortlist, "TRIED", 1)
    settings = FICKLE | {"evaluation": 60}
    rough, exact = (
        hubctl.solve(random_network(3, 5), best_profit=way, **settings)
        for way in ("approximate", "exact")
    )
    assert len(rough.solution["evaluation"]["corrections"]) == 20
    error = np.sqrt(rough.measures["evaluation_variance"])
    assert abs(rough.objective - exact.objective) < 2 * error
    assert rough.measures["ci95_low"] < exact.measures["saa_gap"] < rough.measures["ci95_high"]


def test_the_corrected_mean_is_unbiased_and_knows_its_variance():
    random = np.random.default_rng(0)
    values = random.exponential(1, (2000, 200))
    corrections = values[:, :30] * random.uniform(0, 2, (2000, 30))
    means, variances, _ = np.transpose([*map(corrected_mean, values, corrections)])
    assert means.mean() == pytest.approx(2, abs=0.02)
    assert variances.mean() == pytest.approx(means.var(), rel=0.1)


@pytest.mark.parametrize("seed", range(3))
def test_regret_is_never_negative(seed):
    settings = FICKLE | {"revenue_scenarios": [[16, 8]], "samples": 1, "seed": seed}
    result = hubctl.solve(random_network(seed, 5), **settings)
    assert min(result.solution["evaluation"]["values"]) >= 0
    assert result.objective > 0.1 and result.measures["lower_estimate"] >= 0


def test_the_interval_allows_for_a_loose_gap():
    network = random_network(0, 9)
    settings = BASE | SMALL | {"model": "stochastic", "nu": 0.02, "hub_cost_scale": 3}
    loose, tight = (hubctl.solve(network, gap=gap, **settings) for gap in (1, 1e-6))
    shortfall = tight.objective - loose.objective
    assert shortfall > 10 * tight.measures["saa_gap_std"]
    assert loose.measures["ci99_low"] <= shortfall <= loose.measures["ci99_high"]
    assert loose.measures["upper_estimate"] >= tight.measures["upper_estimate"]


class Countdown(Event):
    """Is set once it has been asked so many times."""

    def __init__(self, count):
        super().__init__()
        self.left = count

    def is_set(self):
        self.left -= 1
        return self.left < 0


@pytest.mark.parametrize("is_given", [False, True])
@pytest.mark.parametrize("name", ["capacity", "stochastic", "maxmin", "regret", "comparison"])
def test_a_stop_at_any_moment_leaves_a_verified_network(name, is_given, monkeypatch):
    monkeypatch.setattr(stopped, "HURRIED", 3)
    network = with_scenarios(0, 8, 2) if is_given else random_network(0, 6)
    own = (MODELS | {"capacity": {"model": "capacity"}, "comparison": COMPARISON})[name]
    sizes = {"capacity": {}, "comparison": {"samples": 2}}.get(name, SMALL | {"evaluation": 4})
    case = single_case(network, BASE | own | sizes)
    counter = Countdown(10**9)
    whole = execute(case, Control(stop=counter))
    for count in [0, *np.geomspace(1, 0.95 * (10**9 - counter.left), 8).astype(int)]:
        published = []
        result = execute(case, Control(stop=Countdown(count), publish=published.append))
        assert result.status in ("interrupted", "optimal"), result.message
        recheck(case, result)
        for answer in (result, verified(case, case.pose(), published[-1](), 0)):
            assert answer.objective is not None
            if not answer.estimate:
                low, high = sorted([answer.objective, answer.bound])
                assert low - 1e-6 <= whole.objective <= high + 1e-6
    assert result.hubs


@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize("name", ["stochastic", "regret"])
def test_set_up_may_outlast_the_limit(name, method):
    settings = BASE | MODELS[name] | SMALL | {"open_hubs": [2], "method": method}
    result = hubctl.solve(random_network(0, 5), time_limit=1e-9, **settings)
    assert (result.status, result.hubs, result.estimate) == ("time_limit", [2], True)
    assert "stopped after 0 replications" in result.message


def test_progress_shows_the_best_value_and_the_bound():
    network = random_network(0, 8)
    settings = BASE | {"model": "capacity"}
    lines = []
    execute(single_case(network, settings), Control(report=lines.append))
    best = optimum(network, **settings)
    assert lines[-1].startswith(f"best {best:,.10g}, bound ")


def test_results_of_format_1_still_verify():
    folder = ROOT / "tests/releases/5fe1118/uncertain_models"
    assert hubctl.verify(folder) == []
    assert hubctl.table(folder) == (folder / "table.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", ["capacity", "stochastic", "regret"])
def test_a_huge_network_has_hubs_before_the_first_cut(name, monkeypatch):
    interruption = Event()

    def stop(*_):
        interruption.set()
        raise Stopped

    monkeypatch.setattr(auto, "LEAST_SEARCH", 0)
    monkeypatch.setattr(auto, "SEARCH", 1e9)
    monkeypatch.setattr(stopped, "HURRIED", 3)
    monkeypatch.setattr(Subproblem, "solve", stop)
    settings = {"model": name} if name == "capacity" else MODELS[name] | SMALL
    case = single_case(random_network(0, 6), BASE | settings)
    result = execute(case, Control(stop=interruption))
    assert result.status == "interrupted" and result.hubs
