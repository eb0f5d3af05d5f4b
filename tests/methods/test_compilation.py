import json
import os
import shutil
import subprocess
import sys

import pytest

from hubctl.core import case_clock
from tests.support import ROOT

KERNEL = """
from hubctl.methods.common.jit import kernel
{}

@kernel
def {}() -> int:
    return {}
"""

# Runs some code, and prints what it has `found`, with the kernels that this process has compiled.
PROGRAM = """
import json, time
from hubctl.core import case_clock
from hubctl.methods.callee import inner
from hubctl.methods.caller import outer
from hubctl.methods.common import compilation, jit

compiled = []
compile = jit.Kernel.compile

def noting(kernel):
    compiled.append(kernel.function.__name__)
    compile(kernel)

jit.Kernel.compile = noting
{}
print(json.dumps([found, compiled]))
"""
BOTH = ["outer", "inner"]


@pytest.fixture
def package(tmp_path):
    """A copy of the package, with one kernel that calls another in a file of its own."""
    shutil.copytree(ROOT / "hubctl", tmp_path / "hubctl", ignore=shutil.ignore_patterns("__py*"))
    methods = tmp_path / "hubctl/methods"
    imported = "from hubctl.methods.callee import inner"
    (methods / "caller.py").write_text(KERNEL.format(imported, "outer", "inner()"))
    (methods / "callee.py").write_text(KERNEL.format("", "inner", 1))
    return tmp_path


def start(package, code="found = outer()", **environment):
    return subprocess.Popen(
        [sys.executable, "-c", PROGRAM.format(code)],
        cwd=package,
        env=os.environ | {"NUMBA_CACHE_DIR": ""} | environment,
        stdout=subprocess.PIPE,
    )


def ending(process):
    return json.loads(process.communicate()[0])


def run(package, *code, **environment):
    return ending(start(package, *code, **environment))


def test_only_what_is_called_is_compiled_and_only_once(package):
    assert run(package, "found = inner()") == [1, ["inner"]]
    assert run(package) == [1, ["outer"]]
    assert run(package) == [1, []]


def test_an_upgrade_reaches_the_callers_of_a_changed_kernel(package):
    assert run(package) == [1, BOTH]
    (package / "hubctl/methods/callee.py").write_text(KERNEL.format("", "inner", 22))
    assert run(package) == [22, BOTH]


def test_a_process_that_outlives_an_upgrade_leaves_no_stale_code(package):
    upgraded = KERNEL.format("", "inner", 22)
    upgrade = f"open('hubctl/methods/callee.py', 'w').write({upgraded!r})"
    assert run(package, f"{upgrade}; found = outer()") == [1, BOTH]
    assert run(package) == [22, BOTH]


def test_kernels_compile_with_nowhere_to_keep_them(package):
    blocked = package / "hubctl/methods/__pycache__"
    blocked.write_text("a file in the folder's place stops even the superuser")
    assert run(package, HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == [1, BOTH]


def test_a_damaged_cache_is_compiled_again(package):
    run(package)
    for damage in (lambda _: b"", lambda code: code[:900] + code[:900:-1]):
        for path in package.glob("hubctl/methods/__pycache__/kernels/*"):
            path.write_bytes(damage(path.read_bytes()))
        assert run(package) == [1, BOTH]
    assert run(package) == [1, []]


def test_processes_that_start_together_compile_a_kernel_once(package):
    processes = [start(package, "found = inner()") for _ in range(2)]
    assert sorted(map(ending, processes)) == [[1, []], [1, ["inner"]]]


def test_a_helper_compiles_what_this_process_leaves(package):
    code = """
compilation.usable_cores = lambda: 2
compilation._take_up = lambda kernel: kernel.load()
found = []
compilation.listeners.append(found.append)
compilation.make_ready([inner, outer])
found = [found[0], found[-1], outer()]
"""
    assert run(package, code) == [[[0, 2], [2, 2], 1], []]


def test_a_suspended_process_does_not_hold_up_the_others_for_ever(package):
    code = """
compilation.PATIENCE = 0
with compilation._claim(inner.entry.name):
    found = inner()
"""
    assert run(package, code) == [1, ["inner"]]


def test_the_clock_stands_still_while_kernels_compile(package):
    code = """
found = []
compilation.listeners.append(lambda _: found.append(case_clock.now()))
outer()
"""
    readings, _ = run(package, code)
    assert len(readings) >= 2 and readings[0] == readings[-1]


def test_the_clock_goes_on_from_where_it_stopped(monkeypatch):
    monkeypatch.setattr(case_clock, "_state", case_clock._State(lag=0.0, stopped_at=None))
    monkeypatch.setattr(case_clock, "time", type("Time", (), {"monotonic": lambda: now}))
    now = 10
    with case_clock.paused():
        now = 20
        with case_clock.paused():
            now = 30
        now = 40
        assert case_clock.now() == 10
    now = 43
    assert case_clock.now() == 13


def test_kernels_run_as_python_for_a_debugger(package):
    assert run(package, NUMBA_DISABLE_JIT="1") == [1, []]
