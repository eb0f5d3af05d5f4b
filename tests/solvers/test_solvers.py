import _thread
import gc
import os
import tempfile
import threading
from contextlib import ExitStack

import highspy
import numpy as np
import psutil
import pulp
import pytest

import hubctl
from hubctl.core import case_clock, clock
from hubctl.core.control import Control
from hubctl.core.errors import SolverError
from hubctl.models.common.formulation import total
from hubctl.solvers.highs import Program
from hubctl.solvers.installed import is_installed
from hubctl.solvers.linear import translate
from hubctl.solvers.milp import solve_milp
from tests.support import close, every_solver, optimum, random_network, wait_for

PROFIT = {"revenue": 12, "alpha": 0.5, "link_cost": 5, "allocation": "single", "strengthen": True}


def market_split(rows, columns):
    """Tiny, with incumbents everywhere, and hopeless to prove: a time limit is always reached."""
    weights = np.random.default_rng(0).integers(0, 100, (rows, columns))
    model = pulp.LpProblem("split", pulp.LpMaximize)
    chosen = [model.add_variable(f"x{at}", cat="Binary") for at in range(columns)]
    misses = [model.add_variable(f"miss{at}", 0) for at in range(rows)]
    model += 900 * model.add_variable("bonus", 0, 1) + 100 - pulp.lpSum(misses)
    for row, miss in zip(weights, misses, strict=True):
        model += total(zip(chosen, row, strict=True)) + miss == int(row.sum() // 2)
    return model


@every_solver
def test_solvers_agree_with_the_search(solver):
    network = random_network(1, 4)
    result = hubctl.solve(network, method="milp", solver=solver, lp_gap=True, **PROFIT)
    expected = hubctl.solve(network, lp_gap=True, **PROFIT)
    assert (result.status, result.objective, result.bound) == (
        "optimal",
        *[close(expected.objective)] * 2,
    )
    assert result.measures["lp_gap_pct"] == pytest.approx(expected.measures["lp_gap_pct"], abs=1e-3)
    covering = {
        "model": "covering",
        "alpha": 0.5,
        "link_cost": 1,
        "method": "milp",
        "solver": solver,
    }
    assert optimum(network, beta=0.1, **covering) is None


@every_solver
def test_a_stop_at_the_limit_is_not_called_optimal(solver):
    solved = solve_milp(market_split(6, 50), Control(solver=solver, deadline=case_clock.now() + 1))
    assert solved.status == "time_limit"
    assert solved.objective < solved.bound == pytest.approx(1000, abs=0.5)


@every_solver
def test_the_gap_reaches_the_solver(solver):
    solved = solve_milp(
        market_split(6, 50), Control(solver=solver, gap=0.5, deadline=case_clock.now() + 20)
    )
    assert solved.status == "optimal"


@every_solver
def test_a_stop_keeps_the_incumbent_and_the_bound(solver):
    control = Control(solver=solver)
    threading.Timer(1.5, control.stop.set).start()
    solved = solve_milp(market_split(6, 50), control)
    assert solved.status == "interrupted"
    assert solved.objective < solved.bound == pytest.approx(1000, abs=0.5)


@every_solver
def test_ctrl_c_is_raised_and_leaves_nothing_running(solver):
    model = market_split(6, 50)
    threads = threading.active_count()
    children = psutil.Process(os.getpid()).children()
    with pytest.raises(KeyboardInterrupt):
        threading.Timer(1, _thread.interrupt_main).start()
        solve_milp(model, Control(solver=solver))
    assert set(psutil.Process(os.getpid()).children()) <= set(children)
    wait_for(lambda: threading.active_count() <= threads)


@pytest.mark.parametrize("solver", ["highs", "scip"])
def test_incumbents_are_judged_while_the_solver_runs(solver):
    if not is_installed(solver):
        pytest.skip(f"no {solver}")
    model = market_split(6, 50)
    control = Control(solver=solver)

    def judge():
        control.stop.set()  # nothing else would end this solve
        return model.objective.value()

    assert solve_milp(model, control, judge=judge).status == "interrupted"


def test_a_gap_of_zero_reaches_gurobi(monkeypatch):
    gurobipy = pytest.importorskip("gurobipy")
    given = {}
    monkeypatch.setattr(gurobipy.Model, "setParam", lambda _, *pair: given.update([pair]))
    solve_milp(market_split(1, 16), Control(solver="gurobi", gap=0))
    assert given["MIPGap"] == 0


def test_cbc_works_with_a_space_in_the_temporary_folder(tmp_path, monkeypatch):
    (tmp_path / "a b").mkdir()
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "a b"))
    assert solve_milp(market_split(1, 16), Control(solver="cbc")).objective == close(1000)


def test_the_thread_count_may_change_between_solves():
    assert [solve_milp(market_split(1, 16), Control(threads=n)).status for n in (1, 2, 1)] == [
        "optimal"
    ] * 3


@every_solver
def test_an_endless_time_limit_is_no_limit(solver):
    settings = PROFIT | {"method": "milp", "solver": solver, "time_limit": 1e300}
    assert optimum(random_network(1, 4), **settings) == close(
        optimum(random_network(1, 4), **PROFIT)
    )


@every_solver
def test_every_solver_writes_its_log_and_closes_it(solver, tmp_path):
    log = tmp_path / "solver.log"
    gc.disable()  # which must not be what closes it
    try:
        assert solve_milp(market_split(1, 16), Control(solver=solver, log=log)).status == "optimal"
        assert str(log) not in [file.path for file in psutil.Process().open_files()]
    finally:
        gc.enable()
    assert log.stat().st_size > 100


@pytest.mark.parametrize("solver", ["scip", "gurobi", "cplex"])
def test_a_solution_that_comes_with_a_doubtful_status_is_kept(solver, monkeypatch):
    if not is_installed(solver):
        pytest.skip(f"no {solver}")
    monkeypatch.setattr(f"hubctl.solvers.{solver}._STATUSES", {})
    for relax in (False, True):
        solved = solve_milp(market_split(1, 16), Control(solver=solver), relax=relax)
        assert solved.objective == close(1000)


def test_an_unknown_status_without_a_solution_is_an_error():
    with pytest.raises(SolverError, match="CPLEX ended with status 110"):
        translate("CPLEX", 110, {}, has_solution=False)


def test_highs_is_left_alone_while_it_runs_and_its_scheduler_is_reset(monkeypatch):
    calls = []
    control = Control()

    def watch(name, before=lambda: None):
        real = getattr(highspy.Highs, name)

        def watched(*given):
            calls.append(name)
            before()
            done = real(*given)
            calls.append(f"{name} done")
            return done

        monkeypatch.setattr(highspy.Highs, name, watched)

    watch("run", control.stop.set)
    watch("setOptionValue")
    watch("resetGlobalScheduler")
    assert solve_milp(market_split(6, 50), control).status == "interrupted"
    assert calls[calls.index("run") :][:3] == ["run", "run done", "resetGlobalScheduler"]


def test_a_large_lp_hears_a_stop():
    random = np.random.default_rng(0)
    control = Control()
    program = Program(-random.random(1500), np.zeros(1500), np.full(1500, np.inf), control)
    program.add_rows(random.random((600, 1500)), np.full(600, -np.inf), np.ones(600))
    program.configure(presolve="off")
    control.stop.set()
    assert program.solve().status == "interrupted"


def test_a_solver_that_ignores_a_stop_keeps_its_model_until_it_ends(monkeypatch):
    monkeypatch.setattr(clock, "PATIENCE", 0.05)
    control = Control()
    may_end = threading.Event()
    released = threading.Event()
    control.stop.set()
    with pytest.raises(clock.Stopped), ExitStack() as held:
        held.callback(released.set)
        clock.run_aside(may_end.wait, lambda: None, control, held)
    assert not released.is_set()
    may_end.set()
    assert released.wait(60)
