"""Options that bind: each is set against the answer that a case has without it."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

import numpy as np

import hubctl
from hubctl.api.running import single_case

_ALIKE = ({"collected", "handled", "leaving"}, {"p", "max_hubs"})


def binding_options(instance: Any, settings: dict[str, Any]) -> dict[str, dict[str, Any]]:
    """By option. Those that mean nothing for the case are left out."""
    case, result = single_case(instance, settings), hubctl.solve(instance, gap=0.02, **settings)
    problem = case.pose()
    design, distances = case.model.describe(problem, result.solution), problem.distances
    hubs, links, flow = len(design.hubs), len(design.links), sum(r.flow for r in design.routes)
    loads = {counts: Counter[int]() for counts in ("collected", "handled", "leaving")}
    on_link, times, access = Counter[tuple](), [], []
    for i, j, path, amount, *_ in filter(lambda route: route.hubs, design.routes):
        for load, counted in zip(loads.values(), (path[:1], path, path[:-1]), strict=True):
            load.update(dict.fromkeys(counted, amount))
        on_link.update({tuple(sorted(e)) if problem.two_way else e: amount for e in pairwise(path)})
        times.append(sum(distances[leg] for leg in pairwise((i, *path, j))))
        access.append(max(distances[i, path[0]], distances[path[-1], j]))
    transport, spent = -design.money["transport"], -design.money["hubs"] - design.money["links"]
    alpha = problem.legs.transfer[0, 1] / distances[0, 1]
    busy = max(on_link.values(), default=flow)
    spoke = next(node for node in np.argsort(-problem.flows.sum(1)) if node not in design.hubs)
    # Under `profit` a deadline may turn pairs away; otherwise the farthest must still arrive.
    deadline = (max(times) + distances.max()) / 2 if problem.serves_all else np.quantile(times, 0.9)
    options = {
        "rate": {"rate": 0.8},
        "handling_cost": {"handling_cost": 0.05 * transport / flow},
        "max_time": {"max_time": float(deadline)},
        "max_access": {"max_access": 0.85 * max(access)},
        **{
            counts: {
                "capacity": _tight(load, flow / hubs * problem.serves_all),
                "capacity_counts": counts,
            }
            for counts, load in loads.items()
            if load
        },
        "link_types": {
            "link_types": [  # they pay from a third and two thirds of the busiest flow
                {"alpha": 0.7 * alpha, "cost_per_distance": 0.1 * alpha * busy},
                {"alpha": 0.4 * alpha, "cost_per_distance": 0.3 * alpha * busy},
            ]
        },
        "direct": {"direct": True, "direct_cost": 0.5 * transport / len(design.routes)},
        "link_capacity": {"link_capacity": 0.7 * busy},
        "p": {"p": hubs + 2},
        "max_hubs": {"max_hubs": max(hubs - 1, 1)},
        "q": {"q": max(links - 1, hubs - 1) if links > hubs else links + 1},
        "max_investment": {"max_investment": 0.75 * spent},
        "open_links": {"open_links": [[design.hubs[0] + 1, int(spoke) + 1]]},
        "closed_links": {"closed_links": [[k + 1, l + 1] for (k, l), _ in on_link.most_common(1)]},
    }
    idle = ("p", "max_hubs", "max_investment") if "p" in settings else ()
    return {name: values for name, values in options.items() if name not in (*idle, *settings)}


def _tight(loads: Counter[int], even: float) -> float:
    """Under the greatest load, but with room for everyone."""
    most = max(loads.values())
    return max(0.8 * most, min(1.1 * even, 0.95 * most))


def drawn_options(
    instance: Any, settings: dict[str, Any], counts: Iterable[int], seed: int
) -> Iterator[tuple[list[str], dict[str, Any]]]:
    """For each count, so many options and their values. No two of them set the same thing."""
    options, random = binding_options(instance, settings), np.random.default_rng([18, seed])
    for count in counts:
        chosen = list(_ALIKE[0])
        while any(len(alike.intersection(chosen)) > 1 for alike in _ALIKE):
            chosen = random.choice(list(options), count, replace=False).tolist()
        yield chosen, {key: value for name in chosen for key, value in options[name].items()}
