"""The time before the first answer: the imports, and the compilation of the kernels."""

from collections.abc import Iterator
from tempfile import TemporaryDirectory

from benchmarks.lines import Line, at_most
from benchmarks.measure import time_command

TINY_CASE = ("cab5", "revenue=1", "alpha=1", "hub_cost=1")
FURTHER_SETTINGS = {"profit": (), "capacity": ("capacity=1",)}


def startup() -> Iterator[Line]:
    fastest = min(time_command("--help").seconds for _ in range(3))
    yield at_most("hubctl --help", fastest, 0.5)
    for model, settings in FURTHER_SETTINGS.items():
        words = ("solve", *TINY_CASE, f"model={model}", *settings)
        with TemporaryDirectory() as empty:
            usage = time_command(*words, NUMBA_CACHE_DIR=empty)
        yield at_most(f"First run of {model}, with compilation", usage.seconds, 45)
