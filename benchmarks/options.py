"""The options on the benchmark networks, each case alone on two threads."""

import math
from collections.abc import Iterator
from typing import Any

import hubctl
from benchmarks.binding import binding_options, drawn_options
from benchmarks.measure import Line, at_most, percent_open

CAB = {"normalize": True, "alpha": 0.4, "hub_cost": 100, "link_cost": 10}
TURKEY = {"normalize": True, "alpha": 0.6, "hub_cost": 40, "link_cost": 4, "candidates": "all"}


def plain_cases(costs: dict[str, Any], revenue: float, p: int) -> dict[str, dict[str, Any]]:
    """Each objective under single and multiple allocation."""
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
        yield from _proven(instance, cases, target)


def three_options() -> Iterator[Line]:
    yield from _proven("cab25", _threes("cab25", plain_cases(CAB, revenue=1500, p=4), 8), 20)


def three_options_large() -> Iterator[Line]:
    for instance, costs, revenue in (("tr81", TURKEY, 1200), ("cab100", CAB, 2000)):
        for name, settings in _threes(instance, plain_cases(costs, revenue, p=6), 2):
            result = hubctl.solve(instance, time_limit=60, gap=0.01, threads=2, **settings)
            work = f"{instance} {name}: {len(result.hubs)} hubs, {result.seconds:.3g} s"
            yield at_most(work, percent_open(result) or 100 * (result.gap or 0), 1, "%")


def _threes(instance: str, plain: dict[str, dict], each: int) -> list[tuple[str, dict]]:
    return [
        (f"{name} with {', '.join(options)}", settings | values)
        for seed, (name, settings) in enumerate(plain.items())
        for options, values in drawn_options(instance, settings, [3] * each, seed)
    ]


def _proven(instance: str, cases: list[tuple[str, dict]], target: float) -> Iterator[Line]:
    """The misses one by one, and then all cases together."""
    times = []
    for name, settings in cases:
        result = hubctl.solve(instance, time_limit=target, threads=2, **settings)
        times.append(math.inf if (gap := percent_open(result)) else result.seconds)
        if gap:
            yield f"{instance} {name}", f"gap {gap:.3f}% (missed)", f"{target} s"
    proven, median = sum(each <= target for each in times), sorted(times)[len(times) // 2]
    yield f"{instance}: proven", f"{proven} of {len(times)}, median {median:.2g} s", f"{target} s"
