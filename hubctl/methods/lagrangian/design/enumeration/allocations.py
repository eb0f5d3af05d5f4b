"""Kernels: a depth-first search over the allocations of one hub set.

It heeds several *tests*. Each is a sum over the pairs, as in `quadratic`, that must stay below a
limit: the cost at some prices, or what some load limits must bear on any routes. A table holds what
each node would add to each test at each hub. An option that would fail a test is ruled out.
"""

# mypy: disable-error-code="arg-type, assignment"

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, IndexMatrix, Indices, MaskMatrix, Matrix, Vector
from hubctl.methods.common.extremes import lesser
from hubctl.methods.common.jit import kernel, routine, step
from hubctl.methods.lagrangian.design.enumeration.prices import (
    Network,
    priced_paths,
    raise_prices,
    worth_of_room,
)
from hubctl.methods.lagrangian.design.enumeration.quadratic import (
    Clusters,
    cheapest_hubs,
    own_parts,
    potentials_for,
    reallocate,
)

SET_STEPS = 30  # of the prices for a hub set
LEAF_STEPS = 25  # of the prices for one allocation
LEAF_EFFORT = 5  # in steps of the search
PRICED, PLAIN, FIRST_LOAD_TEST = range(3)  # the tests: two of the cost, and then those of loads
UNDECIDED = -1
FINISHED, PAUSED, FOUND = range(3)  # how `advance` ends


class Search(NamedTuple):
    """The state of the search. An *option* is a node with a hub, numbered node * hubs + hub."""

    reference: Indices  # by node
    rests: Matrix  # by two references and two hubs, and by test: what the potentials leave out
    prices: Vector  # by limit
    # The stack, all by depth first
    added: Cube  # by option and test
    is_possible: MaskMatrix  # by option
    hub_of: IndexMatrix  # by node
    used: Matrix  # by test: what the nodes that have a hub add, less the worth of the room
    depth: Indices  # a single number


@step
def _rest_at(hubs: int, a: int, b: int, k: int, l: int) -> int:
    return ((a * hubs + b) * hubs + k) * hubs + l


@routine
def _enter_test(
    search: Search, network: Network, references: Clusters, test: int, prices: Vector
) -> None:
    nodes, hubs = network.access.shape
    counts_cost = test < FIRST_LOAD_TEST
    paths = priced_paths(network, prices, 1.0 if counts_cost else 0.0).cost
    potentials = potentials_for(paths)
    parts = own_parts(references, network.flows, paths, potentials)
    for node in range(nodes):
        for k in range(hubs):
            access = network.access[node, k] if counts_cost else 0.0
            search.added[0, node * hubs + k, test] = access + parts[node, k]
    search.used[0, test] = -worth_of_room(network, prices)
    for a in range(hubs):
        for b in range(hubs):
            for k in range(hubs):
                for l in range(hubs):
                    paid = potentials.first[a, b, k] + potentials.last[a, b, l]
                    search.rests[_rest_at(hubs, a, b, k, l), test] = paths[k, l] - paid


@kernel
def begin(network: Network, load_tests: Matrix, budget: float) -> Search:
    """The search at its root. Each load test has a weight by limit."""
    nodes, hubs = network.access.shape
    tests = FIRST_LOAD_TEST + len(load_tests)
    references = cheapest_hubs(network.flows, network.access)
    prices = np.zeros(len(network.room))
    raise_prices(network, references, True, prices, budget, SET_STEPS)
    reallocate(references, network.flows, network.access, priced_paths(network, prices, 1.0).cost)
    search = Search(
        reference=references.hub_of,
        rests=np.empty((hubs**4, tests)),
        prices=prices,
        added=np.empty((nodes + 1, nodes * hubs, tests)),
        is_possible=np.empty((nodes + 1, nodes * hubs), np.bool_),
        hub_of=np.empty((nodes + 1, nodes), np.int64),
        used=np.empty((nodes + 1, tests)),
        depth=np.zeros(1, np.int64),
    )
    for test in range(tests):
        weights = prices if test == PRICED else np.zeros(len(prices))
        if test >= FIRST_LOAD_TEST:
            weights = load_tests[test - FIRST_LOAD_TEST]
        _enter_test(search, network, references, test, weights)
    for node in range(nodes):
        search.hub_of[0, node] = UNDECIDED
        for k in range(hubs):
            search.is_possible[0, node * hubs + k] = network.access[node, k] < np.inf
    return search


@step
def _allocate(search: Search, flows: Matrix, source: int, depth: int, node: int, l: int) -> None:
    """Fill a depth of the stack with the state at `source`, but with a node allocated to hub l."""
    nodes, tests = len(flows), search.used.shape[1]
    hubs = search.added.shape[1] // nodes
    for test in range(tests):
        own = search.added[source, node * hubs + l, test]
        search.used[depth, test] = search.used[source, test] + own
    b = search.reference[node]
    for other in range(nodes):
        search.hub_of[depth, other] = l if other == node else search.hub_of[source, other]
        if search.hub_of[depth, other] != UNDECIDED:
            continue
        a = search.reference[other]
        sent, received = flows[other, node], flows[node, other]
        for k in range(hubs):
            option = np.uint64(other * hubs + k)
            search.is_possible[depth, option] = search.is_possible[source, option]
            if not search.is_possible[depth, option]:
                continue
            there = search.rests[np.uint64(_rest_at(hubs, a, b, k, l))]
            back = search.rests[np.uint64(_rest_at(hubs, b, a, l, k))]
            before, after = search.added[source, option], search.added[depth, option]
            for test in range(tests):
                after[test] = before[test] + sent * there[test] + received * back[test]


@step
def _has_slack(search: Search, depth: int, budget: float, least: Matrix, slack: Vector) -> bool:
    """Fill in the least that each node adds to each test, and what the tests have left then."""
    nodes, tests = least.shape
    hubs = search.added.shape[1] // nodes
    for test in range(tests):
        slack[test] = (budget if test < FIRST_LOAD_TEST else 0.0) - search.used[depth, test]
    for node in range(nodes):
        if search.hub_of[depth, node] != UNDECIDED:
            continue
        own = least[node]
        for test in range(tests):
            own[test] = np.inf
        for option in range(np.uint64(node * hubs), np.uint64(node * hubs + hubs)):
            if search.is_possible[depth, option]:
                added = search.added[depth, option]
                for test in range(tests):
                    own[test] = lesser(own[test], added[test])
        for test in range(tests):
            slack[test] -= own[test]
    tightest = np.inf
    for test in range(tests):
        tightest = min(tightest, slack[test])
    return tightest >= 0


@step
def _rule_out(
    search: Search, depth: int, node: int, least: Vector, slack: Vector
) -> tuple[int, int]:
    """Drop a node's options that fail a test. Returns how many are left, and the cheapest's hub."""
    hubs = search.added.shape[1] // search.hub_of.shape[1]
    left = 0
    cheapest = UNDECIDED
    least_cost = np.inf
    for k in range(hubs):
        option = np.uint64(node * hubs + k)
        if not search.is_possible[depth, option]:
            continue
        added = search.added[depth, option]
        excess = -np.inf
        for test in range(len(slack)):
            excess = max(excess, added[test] - least[test] - slack[test])
        if excess > 0:
            search.is_possible[depth, option] = False
            continue
        left += 1
        if added[PRICED] < least_cost:
            cheapest = k
            least_cost = added[PRICED]
    return left, cheapest


@step
def _forbid(search: Search, depth: int, node: int, hub: int, are_alike: bool) -> None:
    """Drop an option that has been tried. Where hubs `are_alike`, one empty hub stands for all."""
    hubs = search.added.shape[1] // search.hub_of.shape[1]
    search.is_possible[depth, node * hubs + hub] = False
    if are_alike and _is_empty(search.hub_of[depth], hub):
        for k in range(hubs):
            if _is_empty(search.hub_of[depth], k):
                search.is_possible[depth, node * hubs + k] = False


@step
def _is_empty(hub_of: Indices, hub: int) -> bool:
    is_empty = True
    for own in hub_of:
        is_empty &= own != hub
    return is_empty


@kernel
def advance(search: Search, network: Network, budget: float, steps: int) -> tuple[int, int]:
    """Search on for an allocation that may cost less than the budget, for so many steps at most.

    Returns how it ended and the steps taken. What it has `FOUND` is in `found_allocation`.
    """
    nodes = len(network.flows)
    least = np.empty((nodes, search.used.shape[1]))
    slack = np.empty(search.used.shape[1])
    no_flows = np.empty((0, 0))
    depth = search.depth[0]
    ending = PAUSED
    taken = 0
    while ending == PAUSED and taken < steps:
        if depth < 0:
            ending = FINISHED
            break
        taken += 1
        if not _has_slack(search, depth, budget, least, slack):
            depth -= 1
            continue

        # Nodes come heaviest first. One with a single option left takes it at once.
        choice = hub = UNDECIDED
        has_changed = False
        is_dead_end = False
        for node in range(nodes):
            if search.hub_of[depth, node] != UNDECIDED:
                continue
            left, cheapest = _rule_out(search, depth, node, least[node], slack)
            if left == 0:
                is_dead_end = True
                break
            if left == 1:
                _allocate(search, network.flows, depth, depth, node, cheapest)
                has_changed = True
            elif choice == UNDECIDED:
                choice, hub = node, cheapest

        if is_dead_end:
            depth -= 1
        elif has_changed:
            continue
        elif choice != UNDECIDED:
            _allocate(search, network.flows, depth, depth + 1, choice, hub)
            _forbid(search, depth, choice, hub, network.are_alike)
            depth += 1
        else:
            leaf = Clusters(search.hub_of[depth], no_flows, no_flows)
            if raise_prices(network, leaf, False, search.prices, budget, LEAF_STEPS) < budget:
                ending = FOUND
            taken += LEAF_EFFORT
            depth -= 1
    search.depth[0] = depth
    return ending, taken


def found_allocation(search: Search) -> Indices:
    """Each node's hub in the allocation that `advance` has just found."""
    return search.hub_of[search.depth[0] + 1]
