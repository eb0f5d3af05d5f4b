"""Make kernels ready to run: load them from the cache, or else compile them on several cores.

Numba compiles one kernel at a time in a process, so helper processes take some and fill the cache.
Whoever compiles a kernel holds its lock, which also shares out the work among a run's workers.
"""

import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from typing import TYPE_CHECKING, NamedTuple

from hubctl.core import case_clock
from hubctl.core.garbage import without_collection
from hubctl.core.machine import import_paths, usable_cores
from hubctl.methods.common.kernel_cache import cache_folder

if TYPE_CHECKING:
    from hubctl.methods.common.jit import Kernel

MOST_HELPERS = 3  # more would only wait for the longest kernel
KERNELS_PER_HELPER = 2  # for fewer, its start does not pay
POLL_SECONDS = 0.05
NEWS_SECONDS = 0.5
PATIENCE = 90.0  # seconds, after which a process that holds a lock is taken to be suspended


class Progress(NamedTuple):
    """How far a compilation has come, in kernels."""

    done: int
    total: int


# They hear of a compilation from its start on. Only the last news has all kernels done.
listeners: list[Callable[[Progress], None]] = []


def make_ready(kernels: Sequence["Kernel"]) -> None:
    """Load or compile kernels, while the cases' clock stands still. List the longest first."""
    if all(kernel.is_ready for kernel in kernels):
        return
    with case_clock.paused():
        missing = [kernel for kernel in kernels if not kernel.load()]
        if missing:
            with _announced(missing), _helpers(missing), without_collection():
                _compile_all(missing)


def help_with(kernels: Sequence["Kernel"]) -> None:
    """Compile those of the kernels that no other process has taken up."""
    with without_collection():
        for kernel in kernels:
            _take_up(kernel)


def _compile_all(kernels: list["Kernel"]) -> None:
    """Take up kernel after kernel, and then wait for those that others have taken."""
    last_call = time.monotonic() + PATIENCE
    waiting = kernels
    while waiting:
        while not any(map(_take_up, waiting)):
            time.sleep(POLL_SECONDS)
            if time.monotonic() > last_call:
                waiting[0].compile()
                break
        waiting = [kernel for kernel in waiting if not kernel.load()]


@contextmanager
def _announced(kernels: list["Kernel"]) -> Iterator[None]:
    """Keep the listeners informed. A thread does that, since a long kernel occupies this one."""
    total = len(kernels)
    has_ended = threading.Event()

    def announce(done: int) -> None:
        for listener in listeners:
            listener(Progress(done, total))

    def count_until_the_end() -> None:
        while not has_ended.wait(NEWS_SECONDS):
            done = sum(1 for kernel in kernels if kernel.is_ready or kernel.entry.exists())
            announce(min(done, total - 1))

    announce(0)
    counter = threading.Thread(target=count_until_the_end, daemon=True)
    counter.start()
    try:
        yield
    finally:
        has_ended.set()
        counter.join()
        announce(total)


def _take_up(kernel: "Kernel") -> bool:
    """Make a kernel ready, and return True; or return False if another process is at it."""
    with _claim(kernel.entry.name) as is_mine:
        if is_mine and not kernel.load():
            kernel.compile()
    return is_mine


@contextmanager
def _claim(task: str) -> Iterator[bool]:
    """Hold a task's lock, and yield whether it is this process's to do. Without locks, it is."""
    from hubctl.core import locks  # slow to import, and only a first run needs it

    is_mine = True
    with ExitStack() as held:
        try:
            folder = cache_folder()
            if folder and (lock := locks.acquire(folder / f"{task}.lock")):
                held.callback(lock.release)
        except locks.Taken:
            is_mine = False
        except OSError:
            pass  # the worst that follows is work done twice
        yield is_mine


@contextmanager
def _helpers(kernels: list["Kernel"]) -> Iterator[None]:
    """Keep helper processes at work on these kernels, unless another process has started some."""
    count = min(usable_cores() - 1, len(kernels) // KERNELS_PER_HELPER, MOST_HELPERS)
    with _claim("helpers") as is_mine, ExitStack() as running:
        if is_mine and cache_folder():
            for _ in range(count):
                with suppress(OSError):  # this process then does more itself
                    helper = running.enter_context(_start_helper(kernels))
                    running.callback(helper.kill)
        yield


def _start_helper(kernels: list["Kernel"]) -> subprocess.Popen[bytes]:
    names = [f"{kernel.function.__module__}:{kernel.function.__name__}" for kernel in kernels]
    return subprocess.Popen(
        [sys.executable, "-P", "-m", "hubctl.methods.common.compile_helper", *names],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,  # what it fails to compile, this process tries and reports
        env=os.environ | {"PYTHONPATH": import_paths()},
    )
