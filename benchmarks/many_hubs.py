"""Cases with many hubs or many nodes, each solved alone on two threads."""

from collections.abc import Iterable, Iterator

import hubctl
from benchmarks.binding import drawn_options
from benchmarks.lines import Line, at_most
from benchmarks.measure import HERE, percent_open, proof_seconds, read_rows, solve
from benchmarks.random_cases import RandomCase, random_cases
from hubctl.core.control import Status

AGREEMENT = 1e-5  # some of the known optima are no more exact than this
MEMORY_TARGETS = {"ap200": 2, "zcj500": 8}  # GB
TIME_LIMIT = 30  # seconds for a random case
GAP_TARGET = 1  # percent, at that limit


def hard() -> Iterator[Line]:
    yield from _listed("hard_cases.csv", MEMORY_TARGETS)


def capacitated() -> Iterator[Line]:
    yield from _listed("capacitated_cases.csv", memory_targets={})


def random() -> Iterator[Line]:
    yield from within_limit(random_cases())


def random_200() -> Iterator[Line]:
    # The method was tuned on no seed from 4,000 up.
    yield from within_limit(random_cases(count=8, first_seed=4000, sizes=(200,)))


def random_options() -> Iterator[Line]:
    cases = []
    # The method was tuned on no seed from 1,000 up.
    for seed, (name, network, settings) in enumerate(random_cases(count=24, first_seed=1000)):
        if settings.get("model") == "capacity":
            continue
        ((options, values),) = drawn_options(network, settings, counts=[1 + seed % 3], seed=seed)
        cases.append(RandomCase(f"{name} with {', '.join(options)}", network, settings | values))
    yield from within_limit(cases)


def _listed(file_name: str, memory_targets: dict[str, int]) -> Iterator[Line]:
    """A line for each case in a file, and one for each instance that has a target for memory."""
    peaks = dict.fromkeys(memory_targets, 0.0)
    for case in read_rows(HERE / file_name):
        instance = case["instance"]
        target = float(case["target_seconds"])
        result, usage = solve(instance, *case["settings"].split(), f"time_limit={2 * target}")
        peaks[instance] = max(peaks.get(instance, 0), usage.gigabytes)

        objective = result["objective"]
        if case["optimum"] and result["status"] == Status.OPTIMAL:
            known = float(case["optimum"])
            if abs(objective - known) > AGREEMENT * known:
                raise SystemExit(f"{case}: the optimum came to {objective}")
        work = f"{instance} {case['settings']}: {objective:,.2f}, {len(result['hubs'])} hubs"
        yield at_most(work, proof_seconds(result), target)
    for instance, gigabytes in memory_targets.items():
        yield at_most(f"Memory on {instance}", peaks[instance], gigabytes, "GB")


def within_limit(cases: Iterable[RandomCase]) -> Iterator[Line]:
    gaps = []
    for name, network, settings in cases:
        result = hubctl.solve(network, time_limit=TIME_LIMIT, threads=2, **settings)
        gap = percent_open(result)
        gaps.append(gap)
        work = f"{name}, {settings.get('allocation', 'multiple')}: {len(result.hubs)} hubs"
        yield Line(work, f"gap {gap:.3f}%" if gap else f"{result.seconds:.3g} s")
    yield Line(f"Proven in {TIME_LIMIT} s", f"{gaps.count(0)} of {len(gaps)}")
    yield at_most(f"Worst gap after {TIME_LIMIT} s", max(gaps), GAP_TARGET, "%")
