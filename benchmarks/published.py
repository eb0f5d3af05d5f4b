"""The published tables, by themselves and against the MILP."""

from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor

from benchmarks.lines import Line, at_most, judged
from benchmarks.measure import Measured, run
from hubctl.core.control import Status

# Each with its configs, and its target in seconds
PROFIT_TABLES = [
    ("Table 3.2", ["cab_table2"], 5),
    ("Tables 3.3 and 3.4", ["cab_table3", "cab_table4"], 15),
    ("Tables 3.6 and 3.7", ["ap_table6", "ap_table7"], 15),
]


def profit() -> Iterator[Line]:
    runs = []
    for name, configs, target in PROFIT_TABLES:
        measured = run(*configs)
        runs.append(measured)
        yield at_most(name, measured.total, target)
    yield _memory(runs, target=1)


def profit_milp() -> Iterator[Line]:
    # From the hardest cases of Table 3.2 to the easiest
    levels = [
        {"revenue": "high", "costs": "low", "alpha": 0.4},
        {"revenue": "medium", "costs": "medium", "alpha": 0.4},
        {"revenue": "low", "costs": "low", "alpha": 0.2},
        {"revenue": "low", "costs": "high", "alpha": 0.8},
    ]
    cases = [level | {"allocation": rule} for level in levels for rule in ("multiple", "single")]
    yield from _against_milp("cab_table2", cases, target=100)


def capacity() -> Iterator[Line]:
    measured = run("capacity_table2")
    yield at_most("Slowest AP case, up to 50 nodes", measured.slowest([10, 20, 25, 40, 50]), 2)
    yield at_most("Slowest AP case, 100 nodes", measured.slowest([100]), 10)
    yield at_most("Slowest AP case, 200 nodes", measured.slowest([200]), 60)
    yield _memory([measured], target=2)
    cases = [{"nodes": nodes, "type": kind} for nodes in (40, 50) for kind in ("LL", "TT")]
    yield from _against_milp("capacity_table2", cases, target=50, memory_limit=11)


def growth() -> Iterator[Line]:
    def solve(nodes: int) -> Measured:
        return run("capacity_table4", set=1, nodes=nodes, capacities="L")

    sizes = (50, 100, 200, 300, 400)
    with ThreadPoolExecutor(2) as threads:
        # The largest runs beside all the others.
        largest, *smaller = threads.map(solve, (500, *sizes))
    for nodes, measured in zip(sizes, smaller, strict=True):
        yield Line(f"set1-{nodes}L", f"{measured.slowest():.3g} s, {measured.gigabytes:.2f} GB")
    yield at_most("set1-500L", largest.slowest(), 150)
    yield at_most("Its memory", largest.gigabytes, 8, "GB")


def uncertain() -> Iterator[Line]:
    # Each type of instance at the widest uncertainty, with its target in seconds by size
    models = [
        ("Stochastic", "uncertain_table2", {"nu": 1}, {25: 20, 75: 240}),
        ("Max-min", "uncertain_table3", {"phi": 1, "budget": "25%"}, {25: 45, 75: 480}),
        ("Regret", "uncertain_table5", {"revenue_floor": 0.5}, {25: 45, 75: 480}),
    ]
    runs = []
    for name, config, settings, targets in models:
        measured = run(config, nodes="25,75", **settings)
        runs.append(measured)
        for nodes, target in targets.items():
            yield at_most(f"{name}, slowest at {nodes} nodes", measured.slowest([nodes]), target)
    yield _memory(runs, target=2)


def uncertain_milp() -> Iterator[Line]:
    # Two replications and next to no evaluation, so the times are those of two samples.
    case = {"nodes": 20, "type": "LL", "nu": 0.5, "replications": 2, "evaluation": 2}
    cases = [case | {"samples": samples} for samples in (10, 50)]
    yield from _against_milp("uncertain_table2", cases, target=100, memory_limit=16)


def neighbours() -> Iterator[Line]:
    table_4_1 = run("alumur_table4_1")
    table_5_6 = run("alumur_table5_6")
    median = run("median_ap")
    service = run("alibeyg_table1")
    yield at_most("Alumur's Table 4.1", table_4_1.total, 180)
    yield at_most("Alumur's Table 5.6", table_5_6.total, 180)
    yield at_most("Slowest p-hub median on AP", median.slowest(), 30)
    yield at_most("Slowest po1 up to 50 nodes", service.slowest(), 60)
    yield _memory([table_4_1, table_5_6, median, service], target=4)


def _memory(runs: list[Measured], target: float) -> Line:
    peak = max(measured.gigabytes for measured in runs)
    return at_most("Memory per worker on these", peak, target, "GB")


def _against_milp(
    config: str, cases: list[dict], target: int, **milp_settings: object
) -> Iterator[Line]:
    """For each case, how many times longer the MILP takes. That should be at least `target`."""

    def compare(case: dict) -> Line:
        ours = run(config, **case).slowest()
        # The MILP gets a little more time than the target needs.
        limit = max(1.2 * target * ours, 20)
        (row,) = run(config, **case, **milp_settings, method="milp", time_limit=limit).rows
        work = f"{config} {' '.join(map(str, case.values()))}: against the MILP"
        if row["status"] == Status.FAILED:
            return Line(work, row["message"], f"{target} times")

        is_solved = row["status"] == Status.OPTIMAL
        theirs = float(row["seconds"]) if is_solved else limit
        ratio = f"{theirs / ours:,.0f} times ({ours:.3g} s, {theirs:.3g} s)"
        if not is_solved:
            ratio = f"at least {ratio}"
        return judged(work, ratio, f"{target} times", is_missed=theirs < target * ours)

    with ThreadPoolExecutor(2) as threads:
        yield from threads.map(compare, cases)
