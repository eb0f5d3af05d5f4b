import subprocess
import sys

import pytest

from hubctl.core import machine
from hubctl.core.control import Control
from hubctl.core.errors import TooLargeError

VERSION_1 = {
    "membership": "4:memory:/job/step\n2:cpu,cpuacct:/job\n0::/\n",
    "memory/job/step/memory.limit_in_bytes": "9223372036854771712",
    "memory/job/step/memory.usage_in_bytes": "1000",
    "memory/job/memory.limit_in_bytes": "300000000",
    "memory/job/memory.usage_in_bytes": "250000000",
    "memory/job/memory.stat": "inactive_file 7\ntotal_inactive_file 50000000\n",
    "cpu,cpuacct/job/cpu.cfs_quota_us": "50000",
    "cpu,cpuacct/job/cpu.cfs_period_us": "100000",
    "cpu,cpuacct/cpu.cfs_quota_us": "-1",
    "cpu,cpuacct/cpu.cfs_period_us": "100000",
}
VERSION_2 = {
    "membership": "0::/job/step\n",
    "job/step/memory.max": "max\n",
    "job/step/memory.current": "1000\n",
    "job/step/cpu.max": "max 100000\n",
    "memory.max": "300000000\n",
    "memory.current": "200000000\n",
    "cpu.max": "100000 100000\n",
}


@pytest.mark.parametrize("files", [VERSION_1, VERSION_2], ids=["v1", "v2"])
def test_control_groups_limit_memory_and_cores(files, tmp_path, monkeypatch):
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content)
    monkeypatch.setattr(machine, "MEMBERSHIP", tmp_path / "membership")
    monkeypatch.setattr(machine, "CGROUPS", tmp_path)
    assert (machine.free_memory(), machine.usable_cores()) == (0.1, 1)
    Control().require_memory(0.09, "a table")
    with pytest.raises(TooLargeError, match=r"0\.1 GB may be used"):
        Control().require_memory(0.2, "a table")


@pytest.mark.skipif(sys.platform != "linux", reason="other systems do not enforce these limits")
@pytest.mark.parametrize("option", ["-v", "-d"])
def test_ulimit_limits_memory(option):
    code = "from hubctl.core.machine import free_memory; print(free_memory())"
    line = ["sh", "-c", f'ulimit {option} 300000 && exec "$@"', "sh", sys.executable, "-c", code]
    assert 0.1 < float(subprocess.check_output(line)) < 0.307
