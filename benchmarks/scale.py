"""Networks of real size, each solved alone on two threads.

The `planners` folder under HUBCTL_DATA holds Chicago Sketch, from Transportation Networks for
Research, and a year of US flights. Cases whose files are absent are skipped.
"""

import csv
import math
import os
import time
from collections.abc import Iterator
from pathlib import Path

from benchmarks.measure import Line, at_most, proof_seconds, solve

SIZES = 100, 300, 1000
KINDS = {
    "Single allocation, all links": "model=fixed-cost link_cost=0",
    "Multiple allocation, all links": "model=median p=10 allocation=multiple",
    "Multiple allocation, priced links": "revenue=90 link_cost=5%",
    "Capacities and classes": "model=capacity revenue=random",
}
THIN = "collection=2 distribution=3 revenue=[110,90,70] shares=[0.2,0.3,0.5]"


def cities() -> Iterator[Line]:
    """`known` is the best value that a swap search, the literature or release ad6fc21 found."""
    with Path(__file__).with_name("city_cases.csv").open(encoding="utf-8") as file:
        cases = list(csv.DictReader(file))
    for instance, settings, limit, gap, known in map(dict.values, cases):
        work, path = (
            f"{instance} {settings}, {limit} s",
            Path(os.getenv("HUBCTL_DATA", ""), instance),
        )
        if "/" in instance and not path.exists():
            yield work, "absent", ""
            continue
        result, gigabytes = solve(
            str(path) if "/" in instance else instance, *settings.split(), f"time_limit={limit}"
        )
        sign = -1 if "revenue" in settings else 1
        behind = sign * (result["objective"] / float(known) - 1)
        is_missed = behind > 1e-6 or _gap_pct(result) > float(gap or "inf")
        found = f"{result['objective']:,.2f} ({behind:+.2%}); {_ending(result, gigabytes)}"
        yield work, found + " (missed)" * is_missed, f"{gap}%" if gap else "known"


def sizes() -> Iterator[Line]:
    for nodes in SIZES:
        for kind, settings in KINDS.items():
            words = f"set1-{nodes}L", *settings.split(), "time_limit=60", "memory_limit=12"
            yield f"{kind}, {nodes} nodes", _ending(*solve(*words)), ""


def thousands() -> Iterator[Line]:
    for instance in ("set1-1000L", "set2-1000L"):
        result, gigabytes = solve(instance, "model=fixed-cost", "link_cost=0", "time_limit=1800")
        yield at_most(f"{instance}, {len(result['hubs'])} hubs", proof_seconds(result), 1800)
        yield at_most("Its memory", gigabytes, 12, "GB")
    for settings in ("model=median p=20", "revenue=90 link_cost=1% hub_cost_scale=0.5"):
        started = time.perf_counter()
        _, gigabytes = solve("set2-2000L", *settings.split(), "method=heuristic")
        work = f"set2-2000L {settings} by the heuristic, the whole command, {gigabytes:.1f} GB"
        yield at_most(work, time.perf_counter() - started, 60)


def uncertain_hubs() -> Iterator[Line]:
    maxmin = "model=maxmin phi=1 budget=25% hub_cost_scale=0.15 replications=2 evaluation=10"
    result, _ = solve("ap20LL", *THIN.split(), *maxmin.split(), "time_limit=60")
    yield at_most(f"maxmin, {len(result['hubs'])} hubs, a sample", proof_seconds(result) / 2, 10)
    regret = "model=regret revenue_scenarios=random hub_cost_scale=0.5"
    result, _ = solve("ap20LT", *THIN.split(), *regret.split(), "time_limit=200")
    yield at_most(f"regret, {len(result['hubs'])} hubs", proof_seconds(result), 30)


def _gap_pct(result: dict) -> float:
    return 0.0 if result["status"] == "optimal" else 100 * (result["gap"] or math.inf)


def _ending(result: dict, gigabytes: float) -> str:
    proof = f"gap {_gap_pct(result):.3g}%" if _gap_pct(result) else "proven"
    proof = result["message"] if result["status"] == "failed" else proof
    return f"{len(result['hubs'])} hubs, {proof}, {result['seconds']:.3g} s, {gigabytes:.2f} GB"
