"""Networks of real size, each solved alone on two threads.

The `planners` folder under HUBCTL_DATA holds Chicago Sketch, from Transportation Networks for
Research, and a year of US flights. Cases whose files are absent are skipped.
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
    """Each case against its best value from a swap search, the literature or release ad6fc21."""
    for case in read_rows(HERE / "city_cases.csv"):
        instance = case["instance"]
        limit = case["target_seconds"]
        work = f"{instance} {case['settings']}, {limit} s"
        if not is_benchmark(instance):
            path = Path(os.getenv("HUBCTL_DATA", ""), instance)
            if not path.exists():
                yield Line(work, "absent")
                continue
            instance = str(path)
        result, usage = solve(instance, *case["settings"].split(), f"time_limit={limit}")

        above_known = result["objective"] / float(case["known"]) - 1
        behind = -above_known if find_model(result["model"]).maximises else above_known
        target_gap = case["target_gap_pct"]
        is_missed = behind > 1e-6 or _gap_pct(result) > float(target_gap or math.inf)
        measured = f"{result['objective']:,.2f} ({behind:+.2%}); {_ending(result, usage)}"
        yield judged(
            work, measured, f"{target_gap}%" if target_gap else "known", is_missed=is_missed
        )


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
