"""Each suite yields lines of the report: the work, the measure, and the target."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

from benchmarks.alternatives import alternatives
from benchmarks.many_hubs import capacitated, hard, random, random_200, random_options
from benchmarks.measure import Line, Measured, at_most, run, time_command
from benchmarks.options import one_option, three_options, three_options_large
from benchmarks.scale import cities, sizes, thousands, uncertain_hubs
from benchmarks.thesis_methods import decompositions, reduction_test


def against_milp(config: str, target: int, cases: list[dict], **milp: object) -> Iterator[Line]:
    """The MILP gets a little more time than the target needs, so a stop there is "at least"."""

    def compare(case: dict) -> Line:
        ours = run(config, **case).slowest()
        limit = max(1.2 * target * ours, 20)
        (row,) = run(config, **case, **milp, method="milp", time_limit=limit).rows
        work = f"{config} {' '.join(map(str, case.values()))}: against the MILP"
        if row["status"] == "failed":
            return work, row["message"], f"{target} times"
        is_solved = row["status"] == "optimal"
        theirs = float(row["seconds"]) if is_solved else limit
        ratio = "at least " * (not is_solved) + f"{theirs / ours:,.0f} times"
        ratio += f" ({ours:.3g} s, {theirs:.3g} s)"
        return work, ratio + " (missed)" * (theirs < target * ours), f"{target} times"

    with ThreadPoolExecutor(2) as pair:
        yield from pair.map(compare, cases)


def startup() -> Iterator[Line]:
    yield at_most("hubctl --help", min(time_command("--help")[0] for _ in range(3)), 0.5)
    tiny = "solve", "cab5", "revenue=1", "alpha=1", "hub_cost=1"
    for model in ("profit", "capacity"):
        with TemporaryDirectory() as empty:
            seconds, _ = time_command(
                *tiny,
                f"model={model}",
                *["capacity=1"] * (model == "capacity"),
                NUMBA_CACHE_DIR=empty,
            )
        yield at_most(f"First run of {model}, with compilation", seconds, 45)


def profit() -> Iterator[Line]:
    runs = run("cab_table2"), run("cab_table3", "cab_table4"), run("ap_table6", "ap_table7")
    names = "Table 3.2", "Tables 3.3 and 3.4", "Tables 3.6 and 3.7"
    for name, measured, target in zip(names, runs, (5, 15, 15), strict=True):
        yield at_most(name, measured.total, target)
    yield at_most("Memory per worker on these", max(each.gigabytes for each in runs), 1, "GB")


def profit_milp() -> Iterator[Line]:
    """From the easiest cases of Table 3.2 to the hardest."""
    levels = (
        ("low", "high", 0.8),
        ("low", "low", 0.2),
        ("medium", "medium", 0.4),
        ("high", "low", 0.4),
    )
    cases = [
        {"revenue": revenue, "costs": costs, "alpha": alpha, "allocation": allocation}
        for revenue, costs, alpha in levels[::-1]
        for allocation in ("multiple", "single")
    ]
    yield from against_milp("cab_table2", 100, cases)


def capacity() -> Iterator[Line]:
    measured = run("capacity_table2")
    for name, nodes, target in (
        ("up to 50", (10, 20, 25, 40, 50), 2),
        ("100", (100,), 10),
        ("200", (200,), 60),
    ):
        yield at_most(f"Slowest AP case, {name} nodes", measured.slowest(nodes=nodes), target)
    yield at_most("Memory per worker on these", measured.gigabytes, 2, "GB")
    cases = [{"nodes": nodes, "type": kind} for nodes in (40, 50) for kind in ("LL", "TT")]
    yield from against_milp("capacity_table2", 50, cases, memory_limit=11)


def growth() -> Iterator[Line]:
    def solve(nodes: int) -> Measured:
        return run("capacity_table4", set=1, nodes=nodes, capacities="L")

    counts = 500, 50, 100, 200, 300, 400
    with ThreadPoolExecutor(2) as pair:
        runs = dict(zip(counts, pair.map(solve, counts), strict=True))
    for nodes in sorted(counts)[:-1]:
        yield f"set1-{nodes}L", f"{runs[nodes].slowest():.3g} s, {runs[nodes].gigabytes:.2f} GB", ""
    yield at_most("set1-500L", runs[500].slowest(), 150)
    yield at_most("Its memory", runs[500].gigabytes, 8, "GB")


def uncertain() -> Iterator[Line]:
    """Each type of instance, at the widest uncertainty."""
    peak = 0.0
    for name, config, setting, targets in (
        ("Stochastic", "uncertain_table2", {"nu": 1}, (20, 240)),
        ("Max-min", "uncertain_table3", {"phi": 1, "budget": "25%"}, (45, 480)),
        ("Regret", "uncertain_table5", {"revenue_floor": 0.5}, (45, 480)),
    ):
        measured = run(config, nodes="25,75", **setting)
        peak = max(peak, measured.gigabytes)
        for nodes, target in zip((25, 75), targets, strict=True):
            yield at_most(
                f"{name}, slowest at {nodes} nodes", measured.slowest(nodes=[nodes]), target
            )
    yield at_most("Memory per worker on these", peak, 2, "GB")


def uncertain_milp() -> Iterator[Line]:
    """Two replications and next to no evaluation; the times are for both samples."""
    case = {"nodes": 20, "type": "LL", "nu": 0.5, "replications": 2, "evaluation": 2}
    yield from against_milp(
        "uncertain_table2", 100, [case | {"samples": 10}, case | {"samples": 50}], memory_limit=16
    )


def neighbours() -> Iterator[Line]:
    runs = [
        run(name) for name in ("alumur_table4_1", "alumur_table5_6", "median_ap", "alibeyg_table1")
    ]
    yield at_most("Alumur's Table 4.1", runs[0].total, 180)
    yield at_most("Alumur's Table 5.6", runs[1].total, 180)
    yield at_most("Slowest p-hub median on AP", runs[2].slowest(), 30)
    yield at_most("Slowest po1 up to 50 nodes", runs[3].slowest(), 60)
    yield at_most("Memory per worker on these", max(each.gigabytes for each in runs), 4, "GB")


def reading() -> Iterator[Line]:
    draw, rows = np.random.default_rng(0), 1_000_000
    towns = pd.Index([f"Town {number}" for number in range(300)], name="name")
    flows = {
        "month": draw.integers(1, 13, rows),
        "origin": draw.choice(towns, rows),
        "destination": draw.choice(towns, rows),
        "tonnes": draw.uniform(0, 500, rows).round(2),
    }
    with TemporaryDirectory() as folder:
        nodes = pd.DataFrame(draw.uniform(0, 50, (300, 2)), towns, ["lat", "lon"])
        nodes.to_csv(f"{folder}/nodes.csv")
        pd.DataFrame(flows).to_csv(f"{folder}/flows.csv", index=False)
        seconds, gigabytes = time_command("data", "show", folder)
        yield at_most("Reading a list of a million rows over 300 nodes", seconds, 10)
        yield at_most("Memory for that list", gigabytes, 1, "GB")
        trips, points = pd.DataFrame(flows), nodes.round(4)
        for end in ("origin", "destination"):
            trips[[f"{end}_lat", f"{end}_lon"]] = points.loc[trips[end]].to_numpy()
        north, east = (trips[f"origin_{axis}"] - trips[f"destination_{axis}"] for axis in points)
        trips["km"] = (111 * np.hypot(north, east) * draw.uniform(1, 1.3, rows)).round(1)
        for name, save in (("trips.csv.gz", trips.to_csv), ("trips.parquet", trips.to_parquet)):
            save(f"{folder}/{name}", index=False)
            seconds, gigabytes = time_command("data", "show", f"{folder}/{name}")
            yield at_most(f"The same as {name}, with coordinates and distances", seconds, 10)
            yield at_most("Its memory", gigabytes, 1, "GB")


SUITES: dict[str, Callable[[], Iterator[Line]]] = {
    suite.__name__: suite
    for suite in (
        startup,
        reading,
        profit,
        hard,
        alternatives,
        random,
        random_200,
        cities,
        sizes,
        thousands,
        capacitated,
        one_option,
        three_options,
        three_options_large,
        random_options,
        profit_milp,
        capacity,
        decompositions,
        reduction_test,
        growth,
        uncertain,
        uncertain_hubs,
        uncertain_milp,
        neighbours,
    )
}
