"""The lines of the benchmarks' report."""

import math
from typing import NamedTuple


class Line(NamedTuple):
    """A piece of work, what was measured of it, and its target if it has one."""

    work: str
    measured: str
    target: str = ""


def judged(work: str, measured: str, target: str, *, is_missed: bool) -> Line:
    """A line that says so if its target was missed."""
    if is_missed:
        measured += " (missed)"
    return Line(work, measured, target)


def at_most(work: str, value: float, target: float, unit: str = "s") -> Line:
    """A line for a value that should not exceed its target. Infinity stands for no proof."""
    measured = f"{value:.3g} {unit}" if value < math.inf else "not proven"
    return judged(work, measured, f"{target:g} {unit}", is_missed=value > target)
