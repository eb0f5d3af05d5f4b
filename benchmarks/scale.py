"""Networks of real size, each solved alone on two threads.

The `planners` folder under HUBCTL_DATA holds Chicago Sketch, from Transportation Networks for
Research, and a year of US flights. The carrier's network lies beside the file that HUBCTL_CARRIER
names. Cases whose files are absent are skipped.
"""

import math
import os
from collections.abc import Iterator
from pathlib import Path

from benchmarks.lines import Line, at_most, judged
from benchmarks.measure import HERE, Usage, proof_seconds, read_rows, solve
from hubctl.core.control import Status
from hubctl.data.catalogue import is_benchmark
from hubctl.models import find_model

SIZES = (100, 300, 1000)
KINDS = {
    "Single allocation, all links": "model=fixed-cost link_cost=0",
    "Multiple allocation, all links": "model=median p=10 allocation=multiple",
    "Multiple allocation, priced links": "revenue=90 link_cost=5%",
    "Capacities and classes": "model=capacity revenue=random",
}
# Costs and revenues under which margins are thin
THIN = "collection=2 distribution=3 revenue=[110,90,70] shares=[0.2,0.3,0.5]"


def cities() -> Iterator[Line]:
    yield from _against_known("city_cases.csv")


def multiple_allocation() -> Iterator[Line]:
    yield from _against_known("multiple_cases.csv")


def tight_capacities() -> Iterator[Line]:
    yield from _against_known("tight_cases.csv")


def _against_known(listed: str) -> Iterator[Line]:
    """Each case against any best value from a swap search, the literature or an earlier release."""
    for case in read_rows(HERE / listed):
        limit = case["target_seconds"]
        work = f"{case['instance']} {case['settings']}, {limit} s"
        if (instance := _located(case["instance"])) is None:
            yield Line(work, "absent")
            continue
        result, usage = solve(instance, *case["settings"].split(), f"time_limit={limit}")
        target_gap = case["target_gap_pct"]
        target = f"{target_gap}%" if target_gap else "known"
        if result["objective"] is None:
            yield judged(work, "no network", target, is_missed=True)
            continue

        above_known = result["objective"] / float(case["known"] or result["objective"]) - 1
        behind = -above_known if find_model(result["model"]).maximises else above_known
        is_missed = behind > 1e-6 or _gap_pct(result) > float(target_gap or math.inf)
        measured = f"{result['objective']:,.2f} ({behind:+.2%}); {_ending(result, usage)}"
        yield judged(work, measured, target, is_missed=is_missed)


def _located(instance: str) -> str | None:
    """What to call an instance on the command line; None if its files are absent."""
    if is_benchmark(instance):
        return instance
    folders = Path(os.getenv("HUBCTL_DATA", "")), Path(os.getenv("HUBCTL_CARRIER", "")).parent
    paths = (folder / instance for folder in folders)
    return next((str(path) for path in paths if path.exists()), None)


def sizes() -> Iterator[Line]:
    for nodes in SIZES:
        for kind, settings in KINDS.items():
            limits = ("time_limit=60", "memory_limit=12")
            result, usage = solve(f"set1-{nodes}L", *settings.split(), *limits)
            yield Line(f"{kind}, {nodes} nodes", _ending(result, usage))


def thousands() -> Iterator[Line]:
    for instance in ("set1-1000L", "set2-1000L"):
        result, usage = solve(instance, "model=fixed-cost", "link_cost=0", "time_limit=1800")
        yield at_most(f"{instance}, {len(result['hubs'])} hubs", proof_seconds(result), 1800)
        yield at_most("Its memory", usage.gigabytes, 12, "GB")
    for settings in ("model=median p=20", "revenue=90 link_cost=1% hub_cost_scale=0.5"):
        _, usage = solve("set2-2000L", *settings.split(), "method=heuristic")
        memory = f"{usage.gigabytes:.1f} GB"
        work = f"set2-2000L {settings} by the heuristic, the whole command, {memory}"
        yield at_most(work, usage.seconds, 60)


def uncertain_hubs() -> Iterator[Line]:
    maxmin = "model=maxmin phi=1 budget=25% hub_cost_scale=0.15 replications=2 evaluation=10"
    result, _ = solve("ap20LL", *THIN.split(), *maxmin.split(), "time_limit=60")
    seconds_per_sample = proof_seconds(result) / result["replications"]
    yield at_most(f"maxmin, {len(result['hubs'])} hubs, a sample", seconds_per_sample, 10)

    regret = "model=regret revenue_scenarios=random hub_cost_scale=0.5"
    result, _ = solve("ap20LT", *THIN.split(), *regret.split(), "time_limit=200")
    yield at_most(f"regret, {len(result['hubs'])} hubs", proof_seconds(result), 30)


def _gap_pct(result: dict) -> float:
    if result["status"] == Status.OPTIMAL:
        return 0.0
    return 100 * (result["gap"] or math.inf)


def _ending(result: dict, usage: Usage) -> str:
    if result["status"] == Status.FAILED:
        proof = result["message"]
    elif result["status"] == Status.OPTIMAL:
        proof = "proven"
    else:
        proof = f"gap {_gap_pct(result):.3g}%"
    taken = f"{result['seconds']:.3g} s, {usage.gigabytes:.2f} GB"
    return f"{len(result['hubs'])} hubs, {proof}, {taken}"
