"""Random combinations of the options, on small networks that may be asymmetric and non-metric.

`python -m tests.models.design.combinations FIRST COUNT` compares `auto` with the MILP on so many.
With `planning` as a third word, each has some of the planning options too.
"""

import math
import sys
from dataclasses import replace
from itertools import permutations
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pandas as pd

import hubctl
from tests.support import random_network

MODELS = ("profit", "median", "fixed-cost")


def combination(seed, sizes=(4, 5)):
    """A network and its settings. Limits are drawn so that they often bind."""
    random = np.random.default_rng([seed, 18])
    size, model = int(random.choice(sizes)), MODELS[seed // 3 % 3]
    network = random_network(seed, size)
    flow, longest = network.flows.sum(), network.distances.max()
    network = replace(
        network,
        capacity=flow * random.uniform(0.15, 0.8, size),
        handling_cost=random.uniform(0, 1.5, size),
        handling_time=random.uniform(0, 2, size),
        matrices={
            "link_cost": random.uniform(0, 15, (size, size)) * (random.random((size, size)) > 0.1),
            "direct_cost": random.uniform(1, 25, (size, size)),
        },
    )

    def one_of(*values):
        return values[random.integers(len(values))]

    def some_links():
        links = [[k + 1, l + 1] for k, l in permutations(range(size), 2)]
        return [links[at] for at in random.choice(len(links), one_of(1, 2), replace=False)]

    hubs = int(random.integers(1, size))
    settings = {
        "model": model,
        "alpha": one_of(0.0, 0.3, 0.6, 0.9),
        "link_cost": one_of(None, 0, 6),
    }
    settings |= {
        "allocation": one_of("single", 2, "multiple"),
        "route_hubs": one_of("any", "any", 2),
    }
    settings |= {"hub_cost_scale": one_of(0.2, 1.0), "collection": one_of(1, 1, 1.5)}
    settings |= {"profit": {"revenue": one_of(7, 12)}, "median": {"p": hubs}}.get(model, {})
    types = [{"alpha": 0.2, "cost_per_distance": 2}, {"alpha": 0.05, "cost_per_distance": 5}]
    options = [
        {"rate": one_of(0.6, 1.3)},
        {"handling_cost": one_of(0.7, "instance")},
        {"max_time": longest * random.uniform(0.8, 2), "handling_time": one_of(0, 1, "instance")},
        {"max_access": longest * random.uniform(0.3, 0.8)},
        {
            "capacity": one_of("instance", flow * random.uniform(0.2, 0.7)),
            "capacity_counts": one_of("collected", "handled", "leaving"),
        },
        {
            "link_types": one_of(
                types, types[::-1], types[:1], [{"alpha": 0.1, "cost_per_distance": 0}]
            )
        },
        {"direct": True},
        {"link_capacity": flow * random.uniform(0.03, 0.3)},
        {"p": hubs},
        {"max_hubs": hubs + one_of(0, 1)},
        {"q": int(random.integers(hubs - 1, math.comb(hubs, 2) + 2))},
        {"max_investment": random.uniform(5, 120)},
        one_of(
            {"open_links": some_links()}, {"open_links": some_links(), "closed_links": "others"}
        ),
        {"closed_links": some_links()},
        one_of({"open_hubs": [1]}, {"closed_hubs": [size]}),
    ]
    for at in random.choice(len(options), random.integers(1, 6), replace=False):
        settings |= options[at]
    if random.random() < 0.2:
        times = network.distances * random.uniform(0.3, 1.7, (size, size))
        network = replace(network, matrices=network.matrices | {"times": times})
    return network, settings


def awkward(seed, folder, sizes=(4, 5), *, unlimited=("", "inf")):
    """A combination as real data make it, with its per-pair files written to `folder`.

    Nodes send flow to themselves, hubs may be dear beside direct links, and cells are left out.
    `unlimited` are the ways to write that a pair has no deadline, or no direct link.
    """
    network, settings = combination(seed, sizes)
    random = np.random.default_rng([seed, 26])
    shape = network.flows.shape
    flows = network.flows + np.diag(random.uniform(0, 8, network.size))
    network = replace(network, flows=flows)

    def file_of(name, values, words):
        cells = values.astype(str)
        is_left_out = random.random(shape) < 0.25 + 0.4 * np.eye(network.size)
        spellings = (random.random(is_left_out.sum()) * len(words)).astype(int)
        cells[is_left_out] = np.array(words)[spellings]
        path = Path(folder, f"{name}.csv")
        pd.DataFrame(cells, network.names, network.names).to_csv(path)
        return str(path)

    if random.random() < 0.5:
        deadlines = network.distances.max() * random.uniform(0.9, 2.5, shape)
        settings["max_time"] = file_of("max_time", deadlines, unlimited)
    if random.random() < 0.4:
        times = network.distances * random.uniform(0.5, 1.5, shape)
        settings["times"] = file_of("times", times, ["inf"])
    if random.random() < 0.5:
        settings["direct"] = True
        settings["direct_cost"] = file_of("direct_cost", random.uniform(0, 6, shape), unlimited)
        settings["hub_cost_scale"] = float(random.choice([1, 5, 25]))
    return network, settings


def planning(seed, sizes=(4,)):
    """A combination with one to four of the planning options, and their forecast as a matrix."""
    network, drawn = combination(seed, sizes)
    random = np.random.default_rng([seed, 30])
    size, flow, longest = network.size, network.flows.sum(), network.distances.max()

    def one_of(*values):
        return values[random.integers(len(values))]

    def some_nodes(*counts):
        return sorted((random.choice(size, one_of(*counts), replace=False) + 1).tolist())

    def vehicle(share):
        return {
            "capacity": round(flow * share * random.uniform(0.6, 1.4), 2),
            "cost": one_of(0, 2),
            "cost_per_distance": round(flow * share * random.uniform(0.1, 0.6), 2),
            "legs": one_of(["links"], ["links"], ["access"], ["links", "access", "direct"]),
            "available": one_of(None, None, int(random.integers(1, 10))),
        }

    def scenario():
        return {
            "probability": one_of(0, 1, 1, 3),
            "flows": one_of(None, "forecast"),
            "flow_scale": one_of(1, 1, 0.6, 1.4),
            "transport_scale": one_of(1, 1, 1.3),
            "revenue_scale": one_of(1, 0.8) if drawn["model"] == "profit" else 1,
            "failed_hubs": some_nodes(0, 0, 1),
        }

    deadline = {"max_time": longest * random.uniform(0.5, 1.5)}
    options = [
        {
            "vehicles": [vehicle(share) for share in one_of([0.15], [0.3, 0.1])],
            "round_trips": one_of(False, True),
            "rate": one_of(0, 0.5, 1),
        },
        {
            "hub_sizes": [
                {"capacity": flow * random.uniform(0.1, 0.4), "cost": one_of(0, 3)},
                {"capacity": flow * random.uniform(0.4, 1.2), "cost": one_of(12, "80%")},
            ],
            "capacity_counts": one_of("collected", "handled", "leaving"),
        },
        {"min_load": flow * random.uniform(0.1, 0.5)},
        {
            "current_hubs": some_nodes(0, 1, 2),
            "opening_cost": one_of(0, 9),
            "closing_cost": one_of(0, 7, 40),
            "max_changes": one_of(None, 1, 2),
        },
        deadline | {"on_time": one_of(0.5, 0.8, 0.95), "on_time_by": one_of("all", "origin")},
        deadline | {"late_cost": one_of(0.5, 4)},
        deadline | {"speed": 60, "link_speed": one_of(40, 150)},
        {"unserved_cost": one_of(1, 5, 12), "flow_scale": one_of(1, 1.3)},
        {
            "scenarios": [{"probability": 2}, *(scenario() for _ in range(one_of(1, 2)))],
            "reallocate": one_of(False, True),
            "criterion": one_of("expected", "expected", "worst"),
        },
    ]
    if drawn["model"] == "profit":
        dear = {"revenue_scale": random.uniform(1.1, 1.6), "flow_scale": random.uniform(0.4, 0.9)}
        cheap = {"revenue_scale": 0.8, "flow_scale": random.uniform(1.2, 2)}
        most = flow * random.uniform(0.5, 5)
        options.append({"prices": one_of([{}, dear], [cheap, {}, dear])})
        options.append({"max_cost": most, "maximize": one_of("profit", "revenue")})

    # Half keep none of the other limits, under many of which there is no network.
    keeps_limits = one_of(False, True)
    plain = ("model", "alpha", "link_cost", "allocation", "route_hubs", "hub_cost_scale", "revenue")
    needed = (*plain, "p") if drawn["model"] == "median" else plain
    settings = {key: value for key, value in drawn.items() if keeps_limits or key in needed}
    for at in random.choice(len(options), one_of(1, 1, 2, 2, 3, 4), replace=False):
        settings |= options[at]
    forecast = np.round(network.flows.T * random.uniform(0.3, 1.8, network.flows.shape), 2)
    return replace(network, matrices=network.matrices | {"forecast": forecast}), settings


def optima(case, ways=({}, {"method": "milp", "formulation": "pairs"})):
    """One for each way of solving it: the objective, None if infeasible, or the setting refused."""
    network, settings = case
    found = []
    for way in ways:
        try:
            result = hubctl.solve(
                network, **{"gap": 1e-8, "time_limit": 60, "explain": 0} | settings | way
            )
        except hubctl.InputError as error:
            return [str(error)] * len(ways)
        is_settled = result.status in ("optimal", "infeasible")
        found.append(result.objective if is_settled else f"{way} {result.status}: {result.message}")
    return found


def agree(one, other):
    are_numbers = isinstance(one, float) and isinstance(other, float)
    return math.isclose(one, other, rel_tol=2e-6, abs_tol=1e-7) if are_numbers else one == other


if __name__ == "__main__":
    first, count = map(int, sys.argv[1:3])
    kinds = []
    for seed in range(first, first + count):
        with TemporaryDirectory() as folder:
            sizes = (4, 5, 6)
            if sys.argv[3:] == ["planning"]:
                case = planning(seed, sizes=(4, 4, 5))
            else:
                case = awkward(seed, folder, sizes) if seed % 2 else combination(seed, sizes)
            ours, theirs = optima(case)
        kinds.append(type(theirs).__name__ if agree(ours, theirs) else "differ")
        if kinds[-1] == "differ":
            print(seed, ours, theirs, case[1], flush=True)
    names = {"float": "optimal", "NoneType": "infeasible", "str": "refused", "differ": "differ"}
    print(", ".join(f"{kinds.count(kind)} {name}" for kind, name in names.items()))
