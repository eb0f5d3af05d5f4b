import os
import shutil
import subprocess
import sys

from hubctl.methods import METHODS, find_method
from hubctl.methods.common import kernel_cache
from tests.support import ROOT

KERNEL = """
from hubctl.methods.common.jit import kernel
{}

@kernel
def {}() -> int:
    return {}
"""


def install(folder):
    """A copy of the package, with one kernel that calls another in a file of its own."""
    shutil.copytree(ROOT / "hubctl", folder / "hubctl", ignore=shutil.ignore_patterns("__py*"))
    imported = "from hubctl.methods.callee import inner"
    (folder / "hubctl/methods/caller.py").write_text(KERNEL.format(imported, "outer", "inner()"))
    (folder / "hubctl/methods/callee.py").write_text(KERNEL.format("", "inner", 1))


def call(folder, prelude="", **environment):
    """The caller's value, and whether it came from the cache."""
    code = "from hubctl.methods.caller import outer; print(outer(), bool(outer.stats.cache_hits))"
    environment = os.environ | {"NUMBA_CACHE_DIR": ""} | environment
    line = [sys.executable, "-c", prelude + code]
    return subprocess.check_output(line, cwd=folder, env=environment, text=True).strip()


def test_an_upgrade_reaches_the_callers_of_a_changed_kernel(tmp_path):
    install(tmp_path)
    assert [call(tmp_path), call(tmp_path)] == ["1 False", "1 True"]
    (tmp_path / "hubctl/methods/callee.py").write_text(KERNEL.format("", "inner", 22))
    assert call(tmp_path) == "22 False"


def test_kernels_compile_with_nowhere_to_keep_them(tmp_path):
    install(tmp_path)
    blocked = tmp_path / "hubctl/methods/__pycache__"
    blocked.write_text("a file in the folder's place stops even the superuser")
    assert call(tmp_path, HOME=str(blocked), XDG_CACHE_HOME=str(blocked)) == "1 False"


def test_a_damaged_cache_is_compiled_again(tmp_path):
    install(tmp_path)
    call(tmp_path)
    for pattern, damage in (
        ("*.nbi", lambda _: b""),
        ("*.nbc", lambda code: code[:900] + code[:900:-1]),
    ):
        for path in tmp_path.rglob(pattern):
            path.write_bytes(damage(path.read_bytes()))
        assert call(tmp_path) == "1 False"
    assert call(tmp_path) == "1 True"


def test_a_deep_installation_keeps_its_kernels_on_a_short_path(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setattr(kernel_cache, "_PACKAGE", tmp_path / ("deep" * 40))
    monkeypatch.setattr(kernel_cache, "user_cache_path", lambda *_: tmp_path)
    assert kernel_cache.cache_folder.__wrapped__("hubctl.methods.any").parent == tmp_path


def test_no_entry_is_longer_than_allowed_for():
    for model, methods in METHODS.items():
        for method in methods:
            find_method(model, method)
    folders = [
        kernel_cache.cache_folder(name)
        for name in [*sys.modules]
        if name.startswith("hubctl.methods.")
    ]
    entries = [len(str(path)) - len(str(at)) for at in folders for path in at.rglob("*.nbc")]
    assert max(entries) + len(".tmp.") + 16 <= kernel_cache.LONGEST_ENTRY


def test_steps_compile_in_a_numba_without_its_private_option(tmp_path):
    install(tmp_path)
    source = KERNEL.replace("kernel", "step").format("", "inner", 7)
    (tmp_path / "hubctl/methods/callee.py").write_text(source)
    prelude = (  # Numba's own code needs it back
        "from numba.core import cpu; own, cpu.CPUTargetOptions = cpu.CPUTargetOptions, object; "
        "from hubctl.methods.common import jit; assert not jit._UNCOUNTED; "
        "cpu.CPUTargetOptions = own; "
    )
    assert call(tmp_path, prelude) == "7 False"
