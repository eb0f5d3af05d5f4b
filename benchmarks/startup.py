"""Whole commands, in which imports, compilation and writing count as much as solving."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.lines import Line, at_most
from benchmarks.measure import run, time_command
from benchmarks.published import PROFIT_TABLES

README_SOLVE = (
    "solve",
    "instances/example.xlsx",
    *("model=fixed-cost", "alpha=0.7", "link_cost=100000", "capacity=instance"),
    "--baseline=instances/example_today.csv",
)
TEN_NODES = ("solve", "cab10", "normalize=true", "revenue=1500", "alpha=0.4", "hub_cost=50")
FIRST_SOLVE_SECONDS = 16

# First solves of other kinds, by their settings beside those of `TEN_NODES`
KINDS = {
    "`profit`": ("link_cost=5",),
    "`profit` with capacities": ("link_cost=5", "allocation=single", "capacity=0.6"),
    "`capacity`": ("model=capacity", "capacity=0.6"),
}


def startup() -> Iterator[Line]:
    yield at_most("hubctl --help", _fastest("--help"), 0.5)
    with TemporaryDirectory() as out:
        page = Path(out, "board.html")
        seconds = _from_empty_cache(*README_SOLVE, f"--report={page}")
        yield at_most("The README's first solve, with compilation", seconds, FIRST_SOLVE_SECONDS)
        for kind, settings in KINDS.items():
            seconds = _from_empty_cache(*TEN_NODES, *settings)
            yield at_most(f"First solve of {kind}, with compilation", seconds, FIRST_SOLVE_SECONDS)

        seconds = _from_empty_cache("run", "configs/cab_table2.yaml", f"--out={out}", "--jobs=2")
        yield at_most("Table 3.2, with compilation", seconds, 15)
        seconds = _fastest("report", str(Path(out, "cab_table2")))
        yield at_most("hubctl report on Table 3.2", seconds, 5)

    yield at_most("hubctl solve on 10 nodes", _fastest(*TEN_NODES, "link_cost=5"), 1)
    time_command(*TEN_NODES, "allocation=single")  # compiles the rest of what the tables need
    seconds = sum(run(*configs).total for _, configs, _ in PROFIT_TABLES)
    yield at_most("Tables 3.2 to 3.7", seconds, 15)


def _fastest(*words: str) -> float:
    """The least seconds of three tries, of which the first may have to compile."""
    return min(time_command(*words).seconds for _ in range(3))


def _from_empty_cache(*words: str) -> float:
    with TemporaryDirectory() as empty:
        return time_command(*words, NUMBA_CACHE_DIR=empty).seconds
