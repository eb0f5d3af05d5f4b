"""Options that bind: each is set against the answer that a case has without it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np

import hubctl
from hubctl.api.running import single_case

Settings = dict[str, Any]

# The hubs of a route that its flow counts at, under each value of `capacity_counts`
_COUNTED_HUBS = {"collected": slice(1), "handled": slice(None), "leaving": slice(-1)}
_ALIKE = (set(_COUNTED_HUBS), {"p", "max_hubs"})  # options that set the same thing
_IDLE_UNDER_P = ("max_hubs", "max_investment")


class FreeAnswer:
    """A good network for a case without options, and the figures that options are set against."""

    def __init__(self, instance: Any, settings: Settings) -> None:
        case = single_case(instance, settings)
        result = hubctl.solve(instance, gap=0.02, **settings)
        self.problem = case.pose()
        self.distances = case.network.distances
        self.design = case.model.describe(self.problem, result.solution)
        self.flow = sum(route.flow for route in self.design.routes)
        self.hub_routes = [route for route in self.design.routes if route.hubs]

    def link_flows(self) -> Counter[tuple[int, ...]]:
        flows = Counter[tuple[int, ...]]()
        for route in self.hub_routes:
            for link in pairwise(route.hubs):
                ends = sorted(link) if self.problem.resources.two_way else link
                flows[tuple(ends)] += route.flow
        return flows

    def hub_loads(self, counted: slice) -> Counter[int]:
        loads = Counter[int]()
        for route in self.hub_routes:
            for hub in set(route.hubs[counted]):
                loads[hub] += route.flow
        return loads

    def route_lengths(self) -> list[float]:
        stops = [(route.origin, *route.hubs, route.destination) for route in self.hub_routes]
        return [sum(self.distances[leg] for leg in pairwise(nodes)) for nodes in stops]

    def longest_access(self) -> float:
        collections = [(route.origin, route.hubs[0]) for route in self.hub_routes]
        distributions = [(route.hubs[-1], route.destination) for route in self.hub_routes]
        return max(self.distances[leg] for leg in collections + distributions)

    def busiest_spoke(self) -> int:
        by_outflow = np.argsort(-self.problem.flows.sum(axis=1))
        return next(int(node) for node in by_outflow if node not in self.design.hubs)


def binding_options(instance: Any, settings: Settings) -> dict[str, Settings]:
    """The settings of each option. Those that mean nothing for the case are left out."""
    free = FreeAnswer(instance, settings)
    design = free.design
    hubs = len(design.hubs)
    links = len(design.links)
    transport = -design.money["transport"]
    investment = -design.money["hubs"] - design.money["links"]
    link_flows = free.link_flows()
    greatest_link_flow = max(link_flows.values(), default=free.flow)

    options = {
        "rate": {"rate": 0.8},
        "handling_cost": {"handling_cost": 0.05 * transport / free.flow},
        "max_time": {"max_time": _deadline(free)},
        "max_access": {"max_access": 0.85 * free.longest_access()},
        **_capacities(free),
        "link_types": {"link_types": _link_types(free, greatest_link_flow)},
        "direct": {"direct": True, "direct_cost": 0.5 * transport / len(design.routes)},
        "link_capacity": {"link_capacity": 0.7 * greatest_link_flow},
        "p": {"p": hubs + 2},
        "max_hubs": {"max_hubs": max(hubs - 1, 1)},
        "q": {"q": links - 1 if links > hubs else links + 1},
        "max_investment": {"max_investment": 0.75 * investment},
        "open_links": {"open_links": [[design.hubs[0] + 1, free.busiest_spoke() + 1]]},
        "closed_links": {
            "closed_links": [[k + 1, l + 1] for (k, l), _ in link_flows.most_common(1)]
        },
    }
    idle = set(settings)
    if "p" in settings:
        idle.update(_IDLE_UNDER_P)
    return {name: values for name, values in options.items() if name not in idle}


def drawn_options(
    instance: Any, settings: Settings, counts: Iterable[int], seed: int
) -> Iterator[tuple[list[str], Settings]]:
    """For each count, so many options and their settings. No two of them set the same thing."""
    options = binding_options(instance, settings)
    random = np.random.default_rng([18, seed])
    for count in counts:
        while True:
            chosen = random.choice(list(options), count, replace=False).tolist()
            if all(len(alike.intersection(chosen)) <= 1 for alike in _ALIKE):
                break
        yield chosen, {key: value for name in chosen for key, value in options[name].items()}


def _deadline(free: FreeAnswer) -> float:
    lengths = free.route_lengths()
    if free.problem.serves_all:  # the farthest pair must still arrive
        return float(max(lengths) + free.distances.max()) / 2
    return float(np.quantile(lengths, 0.9))


def _capacities(free: FreeAnswer) -> dict[str, Settings]:
    """For each way to count loads, a capacity under the greatest load with room for all flow."""
    options = {}
    for counts, counted in _COUNTED_HUBS.items():
        loads = free.hub_loads(counted)
        if not loads:
            continue
        greatest = max(loads.values())
        capacity = 0.8 * greatest
        if free.problem.serves_all:
            even_load = free.flow / len(free.design.hubs)
            capacity = max(capacity, min(1.1 * even_load, 0.95 * greatest))
        options[counts] = {"capacity": capacity, "capacity_counts": counts}
    return options


def _link_types(free: FreeAnswer, greatest_flow: float) -> list[dict[str, float]]:
    """Two types, which pay from a third and from two thirds of the greatest flow on a link."""
    alpha = free.problem.cheapest_legs.transfer[0, 1] / free.distances[0, 1]
    return [
        {"alpha": 0.7 * alpha, "cost_per_distance": 0.1 * alpha * greatest_flow},
        {"alpha": 0.4 * alpha, "cost_per_distance": 0.3 * alpha * greatest_flow},
    ]
