"""Cases with many hubs or many nodes, each solved alone on two threads."""

import csv
from collections.abc import Iterator
from pathlib import Path

import hubctl
from benchmarks.binding import drawn_options
from benchmarks.measure import Line, at_most, percent_open, proof_seconds, solve
from benchmarks.random_cases import random_cases

AGREEMENT = 1e-5  # some of the known optima are no more exact than this
MEMORY = {"ap200": 2, "zcj500": 8}  # GB
LIMIT = 30  # seconds


def hard() -> Iterator[Line]:
    yield from _listed("hard_cases.csv", MEMORY)


def capacitated() -> Iterator[Line]:
    yield from _listed("capacitated_cases.csv", {})


def _listed(name: str, memory: dict[str, int]) -> Iterator[Line]:
    peaks = dict.fromkeys(memory, 0.0)
    with Path(__file__).with_name(name).open(encoding="utf-8") as file:
        cases = list(csv.DictReader(file))
    for case in cases:
        instance, target = case["instance"], float(case["target_seconds"])
        result, gigabytes = solve(instance, *case["settings"].split(), f"time_limit={2 * target}")
        peaks[instance] = max(peaks.get(instance, 0), gigabytes)
        is_proven, known = result["status"] == "optimal", float(case["optimum"] or "nan")
        if is_proven and abs(result["objective"] - known) > AGREEMENT * known:
            raise SystemExit(f"{case}: the optimum came to {result['objective']}")
        work = (
            f"{instance} {case['settings']}: {result['objective']:,.2f}, {len(result['hubs'])} hubs"
        )
        yield at_most(work, proof_seconds(result), target)
    for instance, target in memory.items():
        yield at_most(f"Memory on {instance}", peaks[instance], target, "GB")


def random() -> Iterator[Line]:
    yield from _within_limit(list(random_cases()), target=1)


def random_200() -> Iterator[Line]:
    """The method was tuned on no seed from 4,000 up."""
    yield from _within_limit(list(random_cases(count=8, first_seed=4000, sizes=(200,))), target=1)


def random_options() -> Iterator[Line]:
    """The method was tuned on no seed from 1,000 up."""
    cases = [
        (f"{name} with {', '.join(options)}", network, settings | values)
        for seed, (name, network, settings) in enumerate(random_cases(24, first_seed=1000))
        if settings.get("model") != "capacity"
        for options, values in drawn_options(network, settings, [1 + seed % 3], seed)
    ]
    yield from _within_limit(cases, target=1)


def _within_limit(cases: list, target: float) -> Iterator[Line]:
    gaps = []
    for name, network, settings in cases:
        result = hubctl.solve(network, time_limit=LIMIT, threads=2, **settings)
        gaps.append(percent_open(result))
        work = f"{name}, {settings.get('allocation', 'multiple')}: {len(result.hubs)} hubs"
        yield work, f"gap {gaps[-1]:.3f}%" if gaps[-1] else f"{result.seconds:.3g} s", ""
    yield f"Proven in {LIMIT} s", f"{gaps.count(0)} of {len(gaps)}", ""
    yield at_most(f"Worst gap after {LIMIT} s", max(gaps), target, "%")
