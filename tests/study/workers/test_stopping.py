"""However a worker ends, the best network that its method published comes back."""

import signal
from contextlib import closing
from types import SimpleNamespace

import pytest

from hubctl import Result
from hubctl.api.running import single_case
from hubctl.core.control import Control, Status
from hubctl.methods.common.outcome import Outcome
from hubctl.methods.milp import solving
from hubctl.solving.execute import execute
from hubctl.study.workers import incumbents, interrupts, process, timer
from hubctl.study.workers.incumbents import Relay, best_known
from hubctl.study.workers.interrupts import Interrupt, catching_interrupts
from hubctl.study.workers.messages import Command, News
from hubctl.study.workers.timer import Timer
from tests.study.workers.unruly import assert_holds_the_best, unruly_case
from tests.support import random_network


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(timer, "STOP_GRACE", 0.5)
    monkeypatch.setattr(timer, "OVERRUN_GRACE", 2)


def supervise(case, on_network=lambda stop: None, signal_file=None):
    stop = Interrupt()
    logs = []

    def notify(kind, content):
        if kind is News.INCUMBENT and content.solution:
            on_network(stop)
        if kind is News.LOG:
            logs.append(content)

    with closing(process.Worker()) as worker:
        result = worker.solve(case, signal_file, notify, stop)
    return result, "".join(logs)


@pytest.mark.parametrize(
    ("manner", "status", "message"),
    [
        ("raise", "failed", "out of memory"),
        ("forget", "time_limit", ""),
        ("die", "failed", "the worker died (exit code -9)"),
    ],
)
def test_a_method_that_ends_badly(manner, status, message, tmp_path):
    result, _ = supervise(unruly_case(manner), lambda _: (tmp_path / "go").touch(), tmp_path / "go")
    assert_holds_the_best(result, status)
    assert result.message == message
    assert result.out_of_memory == (manner == "raise")


def test_a_method_that_overruns_and_publishes_a_false_claim(tmp_path):
    case = unruly_case("lie", time_limit=2)
    result, log = supervise(case, lambda _: (tmp_path / "go").touch(), tmp_path / "go")
    assert_holds_the_best(result, "time_limit")
    assert "overran" in result.message and "interim answer was dropped" in log


@pytest.mark.parametrize(("manner", "insist"), [("hang", False), ("hang", True), ("obey", False)])
def test_an_interrupted_method(manner, insist, monkeypatch):
    if insist or manner == "obey":
        monkeypatch.setattr(timer, "STOP_GRACE", 600)
    result, _ = supervise(unruly_case(manner), lambda stop: stop.ask(insist=insist))
    assert_holds_the_best(result, "interrupted")
    assert result.message == ("obeyed" if manner == "obey" else "")


@pytest.mark.parametrize("news", [News.VERIFYING, News.HANDING_IN])
def test_a_worker_that_is_verifying_is_waited_for_until_a_second_ctrl_c(news, monkeypatch):
    clock = SimpleNamespace(monotonic=lambda: now)
    monkeypatch.setattr(timer, "time", clock)
    now = 0
    stop = Interrupt()
    waiting = Timer(10, lambda command: None)
    waiting.hear(News.SOLVING)
    stop.ask()
    assert waiting.keeps_waiting(stop)
    now = 1
    assert waiting.keeps_waiting(stop) and waiting.sent == [Command.STOP, Command.HAND_IN]
    waiting.hear(news)
    now = 1000
    assert waiting.keeps_waiting(stop)
    stop.ask(insist=True)
    assert not waiting.keeps_waiting(stop)


def test_the_time_limit_waits_while_a_worker_compiles(monkeypatch):
    monkeypatch.setattr(timer, "time", SimpleNamespace(monotonic=lambda: now))
    now = 100
    stop = Interrupt()
    waiting = Timer(10, lambda command: None)
    waiting.hear(News.SOLVING)
    now = 104
    waiting.hear(News.COMPILING)
    now = 200
    waiting.hear(News.COMPILING)
    assert waiting.keeps_waiting(stop) and waiting.seconds == 4
    waiting.hear(News.COMPILED)
    now = 205
    assert waiting.keeps_waiting(stop) and waiting.seconds == 9
    assert waiting.sent == []
    now = 300
    assert waiting.keeps_waiting(stop) and waiting.sent == [Command.HAND_IN]


def test_ctrl_c_does_not_wait_for_the_compiler():
    stop = Interrupt()
    waiting = Timer(10, lambda command: None)
    waiting.hear(News.SOLVING)
    waiting.hear(News.COMPILING)
    stop.ask()
    assert waiting.keeps_waiting(stop) and waiting.sent == [Command.STOP, Command.HAND_IN]


def test_a_second_ctrl_c_insists_but_an_echo_does_not(monkeypatch):
    with catching_interrupts() as stop:
        monkeypatch.setattr(interrupts, "ECHO", 600)
        for _ in range(2):
            signal.raise_signal(signal.SIGINT)
        assert stop.is_set() and not stop.insisted.is_set()
        monkeypatch.setattr(interrupts, "ECHO", -1)
        signal.raise_signal(signal.SIGINT)
        assert stop.insisted.is_set()


def test_the_relay_pauses_in_proportion_to_its_work_and_takes_the_latest(monkeypatch):
    ticks = iter([0, 3, 3, 3])
    monkeypatch.setattr(incumbents, "time", SimpleNamespace(thread_time=lambda: next(ticks)))
    sent = []
    pauses = []
    relay = Relay(unruly_case("hang"), sent.append)

    def wait(pause):
        pauses.append(pause)
        for step in (1, 2):
            bound = 100 - 10 * len(pauses) - step
            relay.publish(lambda bound=bound: Outcome(Status.TIME_LIMIT, bound=bound))
        return len(pauses) == 3

    relay.run_until(SimpleNamespace(wait=wait))
    assert pauses[1] == pytest.approx(3 / incumbents.VERIFYING_SHARE)
    assert [result.bound for result in sent] == [88, 78]
    assert relay.complete(Result({}, "time_limit")).bound == 68


@pytest.mark.parametrize(
    ("maximises", "earlier", "latest", "expected"),
    [
        (True, (8, 12), (7, 10), (8, 10, 0.2)),
        (True, (7, 10), (8, 12), (8, 10, 0.2)),
        (True, (8, None), (None, 10), (8, 10, 0.2)),
        (True, (None, 10), (None, None), (None, 10, None)),
        (False, (10, 6), (12, 8), (10, 8, 0.2)),
    ],
)
def test_two_answers_give_the_better_network_and_the_tighter_bound(
    maximises, earlier, latest, expected
):
    case = SimpleNamespace(model=SimpleNamespace(maximises=maximises))
    best = best_known(case, Result({}, "failed", *latest), Result({}, "interrupted", *earlier))
    assert (best.status, best.objective, best.bound, best.gap) == ("failed", *expected)


def test_a_case_interrupted_in_its_lp_relaxation_is_not_finished(monkeypatch):
    settings = {"revenue": 12, "alpha": 0.6, "hub_cost": 5, "lp_gap": True}
    case = single_case(random_network(0, 5), settings)
    control = Control()
    lp_gap = solving.lp_gap
    whole = execute(case, control)
    monkeypatch.setattr(solving, "lp_gap", lambda *given: control.stop.set() or lp_gap(*given))
    stopped = execute(case, control)
    assert (whole.status, stopped.status) == ("optimal", "interrupted")
    assert (stopped.objective, stopped.measures["lp_gap_pct"]) == (whole.objective, None)
