"""What docs/development.md promises to someone who adds an option."""

import re
import shutil
import subprocess
import sys

from hubctl.models.common.traits import Limit, with_trait
from hubctl.models.design.options import OPTIONS
from hubctl.models.design.verify import checks
from tests.support import ROOT

PROGRAM = """
import hubctl
network = hubctl.Network([[0, 9, 9], [9, 0, 9], [9, 9, 0]], [[0, 5, 5], [5, 0, 5], [5, 5, 0]],
                         hub_cost=[1, 8, 9])
case = {"model": "fixed-cost", "alpha": 0.1, "link_cost": 0, "allocation": "multiple"}
for method in "auto", "milp":
    print(hubctl.solve(network, max_dear_hubs=1, method=method, **case).hubs)
print(hubctl.solve(network, max_dear_hubs=0, p=2, **case).message)
"""


def test_every_limit_has_a_check_in_the_verifier():
    limits = {key for option in OPTIONS for key in with_trait(option.keys, Limit)}
    assert limits - checks.OF_NETWORK.keys() - checks.OF_FLOWS.keys() == set()


def test_the_manual_s_option_works_as_it_is_written(tmp_path, monkeypatch):
    module, check = re.findall(
        "```python\n(.*?)```", (ROOT / "docs/development.md").read_text("utf-8"), re.DOTALL
    )
    shutil.copytree(ROOT / "hubctl", tmp_path / "hubctl", ignore=shutil.ignore_patterns("__py*"))
    design = tmp_path / "hubctl/models/design"
    (design / "options/dear_hubs.py").write_text(module)
    with (design / "verify/checks.py").open("a") as file:
        file.write(check)
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    printed = subprocess.check_output([sys.executable, "-c", PROGRAM], cwd=tmp_path, text=True)
    by_auto, by_milp, message = printed.splitlines()
    assert by_auto == by_milp == "[1, 2]"
    assert "max_dear_hubs=1 is the nearest value that works" in message
