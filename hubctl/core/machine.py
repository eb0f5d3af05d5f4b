"""The memory and cores that this process may use.

A container, a batch scheduler or `ulimit` may allow far less than the machine has.
"""

import math
import os
import sys
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path

import psutil

MEMBERSHIP = Path("/proc/self/cgroup")
CGROUPS = Path("/sys/fs/cgroup")

# For cgroups v2 and v1: the limit, the use, and the part of it that is only a cache of files.
_MEMORY_FILES = (
    ("memory.max", "memory.current", "inactive_file"),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_inactive_file"),
)
_QUOTA_FILES = (("cpu.max",), ("cpu.cfs_quota_us", "cpu.cfs_period_us"))


def free_memory() -> float:
    """The memory that this process may still take, in GB."""
    rooms = [psutil.virtual_memory().available, *_cgroup_rooms(), *_rlimit_rooms()]
    return max(min(rooms), 0) / 1e9


def usable_cores() -> int:
    """The number of cores that this process may keep busy."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min([cores or 1, *_cgroup_cores()])


def _cgroup_rooms() -> Iterator[int]:
    """The bytes that are left under each control group's limit."""
    for group in _groups("memory"):
        for limit, use, cache in _MEMORY_FILES:
            with suppress(OSError, ValueError):  # the other version's files, or "max"
                room = int((group / limit).read_text()) - int((group / use).read_text())
                yield room + _statistic(group, cache)


def _statistic(group: Path, name: str) -> int:
    """A figure of a control group's `memory.stat`; 0 if it is not there."""
    with suppress(OSError, ValueError):
        words = (group / "memory.stat").read_text().split()
        return int(words[words.index(name) + 1])
    return 0


def _cgroup_cores() -> Iterator[int]:
    """The number of cores that each control group's quota amounts to."""
    for group in _groups("cpu"):
        for names in _QUOTA_FILES:
            with suppress(OSError, ValueError):
                words = " ".join((group / name).read_text() for name in names).split()
                quota, period = map(int, words)
                if quota > 0:
                    yield math.ceil(quota / period)


def _groups(controller: str) -> Iterator[Path]:
    """This process's control group and those above it, since each may set a limit."""
    if not MEMBERSHIP.exists():
        return
    for line in MEMBERSHIP.read_text().splitlines():
        _, controllers, place = line.split(":", 2)
        if not controllers or controller in controllers.split(","):
            own = Path(place.lstrip("/"))
            yield from (CGROUPS / controllers / group for group in (own, *own.parents))


def _rlimit_rooms() -> Iterator[int]:
    """The bytes that are left under each limit that `ulimit` has set."""
    process = psutil.Process()
    if not hasattr(process, "rlimit"):  # the system does not enforce them
        return
    used = process.memory_info()
    for kind, taken in ((psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data)):
        limit, _ = process.rlimit(kind)
        if limit != psutil.RLIM_INFINITY:
            yield limit - taken


def import_paths() -> str:
    """The PYTHONPATH with which another process imports the same modules as this one."""
    return os.pathsep.join(path or str(Path.cwd()) for path in sys.path)


def kill_children(pid: int) -> None:
    """End all processes that this one has started, and those that they have."""
    with suppress(psutil.NoSuchProcess):
        for child in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.NoSuchProcess):
                child.kill()
