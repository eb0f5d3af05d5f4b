"""The planning options, each case alone on two threads."""

import json
import math
import os
from collections.abc import Iterator
from pathlib import Path
from statistics import median_high
from typing import Any

import numpy as np

import hubctl
from benchmarks.binding import FreeAnswer, Settings
from benchmarks.lines import Line, at_most, judged
from benchmarks.many_hubs import within_limit
from benchmarks.measure import percent_open
from benchmarks.options import CAB, plain_cases, proven
from benchmarks.random_cases import RandomCase, random_cases

PRICES = [
    {"revenue_scale": 0.8, "flow_scale": 1.5},
    {},
    {"revenue_scale": 1.25, "flow_scale": 0.55},
]


def binding_plans(instance: Any, settings: Settings) -> dict[str, Settings]:
    """The settings of each planning option, set against the case's answer without it."""
    free = FreeAnswer(instance, settings)
    design = free.design
    hub_cost = design.cost / (3 * len(design.hubs))  # a measure for it, also in `median`
    loads = free.hub_loads(slice(1))
    busiest, greatest = loads.most_common(1)[0]
    unit_cost = -design.money["transport"] / free.flow
    lengths = free.route_lengths()
    deadline = float(np.quantile(lengths, 0.8))
    on_time = np.average(
        np.less_equal(lengths, deadline), weights=[x.flow for x in free.hub_routes]
    )
    elsewhere = [node + 1 for node in range(free.problem.size) if node not in design.hubs][:3]
    dearer = {"probability": 0.3, "flow_scale": 0.9, "transport_scale": 1.4}
    options: dict[str, Settings] = {
        "hub_sizes": {
            "hub_sizes": [
                {"capacity": 0.4 * greatest},
                {"capacity": 0.8 * greatest, "cost": 0.25 * hub_cost},
                {"capacity": 1.6 * greatest, "cost": 0.6 * hub_cost},
            ]
        },
        "min_load": {"min_load": 1.25 * min(loads.values())},
        "current_hubs": {"current_hubs": elsewhere, "closing_cost": 0.3 * hub_cost},
        "max_changes": {"current_hubs": elsewhere, "max_changes": 3},
        "on_time": {"max_time": deadline, "on_time": on_time + 0.2 * (1 - on_time)},
        "late_cost": {"max_time": deadline, "late_cost": 0.3 * unit_cost},
        "unserved_cost": {"unserved_cost": 1.5 * unit_cost},
        "scenarios": {"scenarios": [{"probability": 0.7, "flow_scale": 1.2}, dearer]},
        "worst": {"scenarios": [{"probability": 0.7}, dearer], "criterion": "worst"},
        "failed_hubs": {
            "scenarios": [{"probability": 0.9}, {"probability": 0.1, "failed_hubs": [busiest + 1]}]
        },
    }
    options["reallocate"] = options["failed_hubs"] | {"reallocate": True}
    if not free.problem.minimises:
        options["prices"] = {"prices": PRICES}
        options["max_cost"] = {"max_cost": 0.8 * design.cost}
        options["maximize"] = options["max_cost"] | {"maximize": "revenue"}
    return options


def one_planning_option() -> Iterator[Line]:
    cases = [
        (f"{name} with {option}", settings | values)
        for name, settings in plain_cases(CAB, revenue=1500, p=4).items()
        for option, values in binding_plans("cab25", settings).items()
    ]
    yield from proven("cab25", cases, target=10)


def random_planning() -> Iterator[Line]:
    """One option each, on seeds that the method was not tuned on."""
    cases = []
    for seed, (name, network, settings) in enumerate(random_cases(count=24, first_seed=2000)):
        if settings.get("model") != "capacity":
            options = list(binding_plans(network, settings).items())
            option, values = options[np.random.default_rng(seed).integers(len(options))]
            cases.append(RandomCase(f"{name} with {option}", network, settings | values))
    yield from within_limit(cases)


def vehicles() -> Iterator[Line]:
    """Trucks on the links take the place of alpha. A full large one costs as much for each unit."""
    large = {"capacity": 0.02, "cost_per_distance": 0.02 * CAB["alpha"]}
    small = {"capacity": 0.006, "cost_per_distance": 0.009 * CAB["alpha"]}
    for name, settings in plain_cases(CAB, revenue=1500, p=4).items():
        trucks = settings | {"alpha": 0, "vehicles": [large, small]}
        result = hubctl.solve("cab25", time_limit=30, gap=0.0099, threads=2, **trucks)
        gap = percent_open(result) or 100 * (result.gap or 0)
        yield at_most(f"cab25 {name} with vehicles: {result.seconds:.2g} s", gap, 1, "%")


def ten_scenarios() -> Iterator[Line]:
    random = np.random.default_rng(30)
    scenarios = [
        {"flow_scale": flow, "transport_scale": transport}
        for flow, transport in random.uniform(0.7, 1.4, (10, 2)).tolist()
    ]
    ratios = []
    for settings in plain_cases(CAB, revenue=1500, p=4).values():
        one = hubctl.solve("cab100-50", threads=2, **settings)
        ten = hubctl.solve("cab100-50", threads=2, time_limit=60, scenarios=scenarios, **settings)
        ratios.append(math.inf if percent_open(ten) else ten.seconds / one.seconds)
    work = f"Ten scenarios over one, on 50 nodes: median {median_high(ratios):.2g}, at most"
    yield at_most(work, max(ratios), 15, "times")


def carrier() -> Iterator[Line]:
    """The cases in the file that HUBCTL_CARRIER names. Their data is not ours to ship."""
    if not (listed := os.environ.get("HUBCTL_CARRIER")):
        yield Line("A carrier on 81 cities", "skipped, since HUBCTL_CARRIER is not set")
        return
    for case in json.loads(Path(listed).read_text()):
        instance, gap = Path(listed).parent / case["instance"], case["target_gap"]
        settings = case["settings"] | {"time_limit": case["target_seconds"]}
        result = hubctl.solve(instance, threads=2, **settings)
        early = (moment["objective"] for moment in result.timeline if moment["seconds"] <= 20)
        cost, known = min(filter(None, early), default=math.inf), case["known"]
        work = f"Carrier, {case['name']}"
        yield judged(
            f"{work}: cost at 20 s", f"{cost:,.0f}", f"{known:,.0f}", is_missed=cost > known
        )
        yield at_most(f"{work}: gap", percent_open(result), 100 * gap, "%")
