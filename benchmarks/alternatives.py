"""Five alternatives against one solve, both by the case's own clock and for the whole command."""

import csv
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Line, at_most, solve

MORE = (
    "cab25 model=median p=5 q=6 alpha=0.4",
    "ap40LT model=fixed-cost link_cost=0 capacity=instance",
)


def alternatives() -> Iterator[Line]:
    with Path(__file__).with_name("hard_cases.csv").open(encoding="utf-8") as file:
        cases = [" ".join(row[:2]) for row in list(csv.reader(file))[1:]]
    for case in (*(case for case in cases if "model=capacity" not in case), *MORE):
        (one, whole_one), (five, whole_five) = (_seconds(case, count) for count in (1, 5))
        times = f"{one:.2g} and {five:.2g} s; whole commands {whole_five / whole_one:.1f} times"
        yield at_most(f"{case}: {times}", five / one, 5, "times")


def _seconds(case: str, count: int) -> tuple[float, float]:
    started = time.perf_counter()
    result, _ = solve(*case.split(), "--alternatives", str(count))
    if any(one["status"] != "optimal" for one in result["alternatives"]):
        raise RuntimeError(f"{case}: an alternative is not proven")
    return result["seconds"], time.perf_counter() - started
