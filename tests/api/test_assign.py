"""Given allocations, and what they cost."""

from itertools import product

import numpy as np
import pandas as pd
import pytest

import hubctl
from tests.models.design.combinations import agree, combination
from tests.support import close, line_network, optimum, random_network

MEDIAN = {"model": "median", "p": 2, "alpha": 0.5}


@pytest.mark.parametrize("seed", range(5))
def test_single_allocation_by_enumeration(seed):
    network = random_network(seed, 5)
    given = {0: 3, 1: 3} if seed % 2 else {4: 0}
    distances = network.distances
    costs = []
    for hub_of in map(np.array, product(range(5), repeat=5)):
        is_network = (hub_of[hub_of] == hub_of).all() and len(set(hub_of)) == 2
        if is_network and all(hub_of[node] == hub for node, hub in given.items()):
            collection = distances[range(5), hub_of][:, None]
            transfer = 0.5 * distances[np.ix_(hub_of, hub_of)]
            distribution = distances[hub_of, range(5)]
            costs.append((network.flows * (collection + transfer + distribution)).sum())
    assign = {node + 1: hub + 1 for node, hub in given.items()}
    assert optimum(network, assign=assign, **MEDIAN) == close(min(costs))


@pytest.mark.parametrize("seed", range(100, 136))
def test_any_options_against_the_milp(seed):
    network, settings = combination(seed)
    settings = {key: one for key, one in settings.items() if not key.endswith(("_links", "_hubs"))}
    settings["assign"] = [[1, 2], [2, 2], [3, 2]][seed % 3 :]
    if seed % 2 and settings["allocation"] != "single":
        settings["assign"].append([3, 4])
    assert agree(*(optimum(network, **settings, **way) for way in ({}, {"method": "milp"})))


@pytest.mark.parametrize("model", ["profit", "capacity"])
def test_an_assigned_node_uses_only_its_hub(model):
    settings = {"model": model, "revenue": 40, "alpha": 0.2, "hub_cost": 1, "capacity": 1e3}
    result = hubctl.solve(random_network(0, 5), assign="1>5", **settings)
    routes = result.routes()
    assert 5 in result.hubs and 1 not in result.hubs
    assert set(routes[routes["origin"] == "1"]["via"].str[0]) == {"5"}
    assert set(routes[routes["destination"] == "1"]["via"].str[-1]) == {"5"}


def test_today_s_network_against_the_optimum(tmp_path):
    (path := tmp_path / "today.csv").write_text(
        "Today\n\nHub;Node;since\nB;a;1990\n2;B;1990\n;C;\n"
    )
    settings = MEDIAN | {"hub_cost": 0, "handling_cost": 1}
    result = hubctl.solve(line_network(), assign=path, compare=True, **settings)
    free = hubctl.solve(line_network(), **settings)
    comparison = result.comparison
    assert (result.hub_names, comparison.free_optimum.hubs) == (["B", "C"], free.hubs)
    assert comparison.price == close(result.objective - free.objective)
    # 10 units go from A by B to C, and 4 from C to B; A to B is 1, and B to C is 2.
    parts = ["transport: access", "transport: transfer", "handling", "hubs", "links"]
    assert comparison.split().loc[parts, "this choice"].tolist() == [10, 14, 28, 0, 0]
    assert comparison.split().loc[parts, "free optimum"].sum() == close(free.objective)
    assert ["A", "B", "A"] in comparison.moves().to_numpy().tolist()
    for nodes, hubs in ((["A", "B"], ["B", "B"]), ([1, 2, 3], [2, 2, None])):
        frame = pd.DataFrame({"node": nodes, "hub": hubs})
        assert hubctl.solve(line_network(), assign=frame, **settings).objective == result.objective
    with pytest.raises(hubctl.InputError, match="assign"):
        hubctl.solve(line_network(), assign=frame.assign(node=[1, None, 3]), **settings)


@pytest.mark.parametrize(
    ("table", "settings", "message"),
    [
        ("node,hub\nA,Z\n", {}, "row 2, column 2: there is no node 'Z'"),
        ("node,depot\nA,B\n", {}, "no column is 'hub'"),
        ("node,hub\n,B\n", {}, "the node is missing"),
        ("node,hub\nA,B\nA,C\n", {}, "A would have the hubs B, C; `allocation` allows 1"),
        ("node,hub\nA,B\nB,C\n", {}, "a hub is one of its own"),
        ("node,hub\nA,B\n", {"open_hubs": "A"}, "A must be a hub, but is assigned to B"),
        ("node,hub\nA,B\n", {"closed_hubs": "B"}, "assign: B is in closed_hubs"),
    ],
)
def test_faults(tmp_path, table, settings, message):
    (tmp_path / "today.csv").write_text(table)
    with pytest.raises(hubctl.InputError, match=message):
        hubctl.solve(line_network(), assign=tmp_path / "today.csv", **MEDIAN | settings)


def test_a_run_keeps_the_table_with_its_results(tmp_path):
    (tmp_path / "today.csv").write_text("node,hub\nBoston,Chicago\n")
    (tmp_path / "study.yaml").write_text(
        "{instance: cab5, model: median, p: 2, alpha: 1, assign: today.csv}"
    )
    (result,) = hubctl.run(tmp_path / "study.yaml", out=tmp_path, jobs=1)
    (tmp_path / "today.csv").unlink()
    assert result.solution["allocation"][2] == [4]
    assert hubctl.verify(tmp_path / "study") == []
