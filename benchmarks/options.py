"""The options on the benchmark networks, each case alone on two threads."""

import math
from collections.abc import Iterator
from statistics import median_high
from typing import Any

import hubctl
from benchmarks.binding import binding_options, drawn_options
from benchmarks.lines import Line, at_most, judged
from benchmarks.measure import percent_open

CAB = {"normalize": True, "alpha": 0.4, "hub_cost": 100, "link_cost": 10}
TURKEY = {"normalize": True, "alpha": 0.6, "hub_cost": 40, "link_cost": 4, "candidates": "all"}


def plain_cases(costs: dict[str, Any], revenue: float, p: int) -> dict[str, dict[str, Any]]:
    """The settings, by a name, of each objective under single and multiple allocation."""
    models = {
        "profit": costs | {"revenue": revenue},
        "median": costs | {"model": "median", "p": p, "link_cost": 0},
        "fixed-cost": costs | {"model": "fixed-cost"},
    }
    return {
        f"{model}, {allocation}": settings | {"allocation": allocation}
        for model, settings in models.items()
        for allocation in ("single", "multiple")
    }


def one_option() -> Iterator[Line]:
    for instance, target in (("cab25", 3), ("cab100-50", 30)):
        cases = [
            (f"{name} with {option}", settings | values)
            for name, settings in plain_cases(CAB, revenue=1500, p=4).items()
            for option, values in binding_options(instance, settings).items()
        ]
        yield from proven(instance, cases, target)


def three_options() -> Iterator[Line]:
    cases = _with_three_options("cab25", plain_cases(CAB, revenue=1500, p=4), draws=8)
    yield from proven("cab25", cases, target=20)


def three_options_large() -> Iterator[Line]:
    for instance, costs, revenue in (("tr81", TURKEY, 1200), ("cab100", CAB, 2000)):
        cases = _with_three_options(instance, plain_cases(costs, revenue, p=6), draws=2)
        for name, settings in cases:
            result = hubctl.solve(instance, time_limit=60, gap=0.01, threads=2, **settings)
            work = f"{instance} {name}: {len(result.hubs)} hubs, {result.seconds:.3g} s"
            # Here a proof may leave a gap, which is shown too.
            gap = percent_open(result) or 100 * (result.gap or 0)
            yield at_most(work, gap, 1, "%")


def _with_three_options(
    instance: str, plain: dict[str, dict], draws: int
) -> list[tuple[str, dict]]:
    """The names and settings of so many draws of three options for each plain case."""
    cases = []
    for seed, (name, settings) in enumerate(plain.items()):
        for options, values in drawn_options(instance, settings, counts=[3] * draws, seed=seed):
            cases.append((f"{name} with {', '.join(options)}", settings | values))
    return cases


def proven(instance: str, cases: list[tuple[str, dict]], target: float) -> Iterator[Line]:
    """A line for each case that is not proven in time, and then one for all cases together."""
    times = []
    for name, settings in cases:
        result = hubctl.solve(instance, time_limit=target, threads=2, **settings)
        gap = percent_open(result)
        if gap:
            times.append(math.inf)
            yield judged(f"{instance} {name}", f"gap {gap:.3f}%", f"{target} s", is_missed=True)
        else:
            times.append(result.seconds)
    in_time = [seconds for seconds in times if seconds <= target]
    measured = f"{len(in_time)} of {len(times)}, median {median_high(times):.2g} s"
    yield Line(f"{instance}: proven", measured, f"{target} s")
