"""Five alternatives against one solve, both by the case's own clock and for the whole command."""

from collections.abc import Iterator
from typing import NamedTuple

from benchmarks.lines import Line, at_most
from benchmarks.measure import HERE, read_rows, solve
from hubctl.core.control import Status
from hubctl.study.config.overrides import parse_overrides

FURTHER_CASES = (
    "cab25 model=median p=5 q=6 alpha=0.4",
    "ap40LT model=fixed-cost link_cost=0 capacity=instance",
)


class _Seconds(NamedTuple):
    solving: float
    command: float


def alternatives() -> Iterator[Line]:
    for case in (*_hard_design_cases(), *FURTHER_CASES):
        one = _seconds(case, count=1)
        five = _seconds(case, count=5)
        solving = f"{one.solving:.2g} and {five.solving:.2g} s"
        commands = f"whole commands {five.command / one.command:.1f} times"
        yield at_most(f"{case}: {solving}; {commands}", five.solving / one.solving, 5, "times")


def _hard_design_cases() -> Iterator[str]:
    for case in read_rows(HERE / "hard_cases.csv"):
        settings = parse_overrides(case["settings"].split())
        if settings.get("model") != "capacity":
            yield f"{case['instance']} {case['settings']}"


def _seconds(case: str, count: int) -> _Seconds:
    result, usage = solve(*case.split(), "--alternatives", str(count))
    if any(alternative["status"] != Status.OPTIMAL for alternative in result["alternatives"]):
        raise RuntimeError(f"{case}: an alternative is not proven")
    return _Seconds(result["seconds"], usage.seconds)
