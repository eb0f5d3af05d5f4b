"""Check a certificate of optimality for a hub location problem: `python check.py FILE`.

This file stands alone. It uses the standard library, and all its arithmetic is exact.

The problem. A network makes one *choice* in each of many *decisions*, such as "hub 4" or "no hub
4". Choices have fixed costs, and must keep linear *rows*. Each pair of nodes then takes its
cheapest way that uses only the network's choices. Money is counted as profit throughout, so the
cost of `median` and `fixed-cost` is a negative profit.

The bound. Let each pair pay *tolls* >= 0 for the choices that it uses, and give each row a *price*
>= 0. Say that a pair *keeps* its revenue less the cost of its cheapest way with tolls, and that

    gain(choice) = sum over pairs of flow * toll - fixed cost - sum over rows of price * weight.

A way pays each toll once at most, and only for the choices of its network. So for any network

    profit <= sum of what the pairs keep + sum of price * limit + sum of its choices' gains.

The proof. A *part* is a set of choices, and stands for all networks that make no others. The proof
starts from all choices. Each step either splits a part in two, or uses the inequality to drop the
choices with which no network of the part beats the claimed bound. In the end no part may be left.
Nothing is assumed about where the tolls, the prices and the splits come from.

The sections below are: reading, the problem, the bound, the proof, and the command.
"""

import heapq
import json
import math
import sys
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from itertools import combinations, permutations, product
from pathlib import Path
from typing import Any, NamedTuple

FORMAT = "hubctl certificate 1"
INF = math.inf  # what is not available, or has no limit; the only number that is no fraction
ROUNDING = Fraction(1, 10**9)  # the share by which a limit on time, money or load may be over
NO_NETWORK = Fraction(-1)  # the bound that is proven of an infeasible case, without its costs

# Every setting that the checker knows, with its default. docs/options.md defines them.
SETTINGS: dict[str, Any] = {
    "model": "profit",
    "gap": 1e-6,
    "normalize": False,
    "revenue": 0,
    "allocation": "multiple",
    "route_hubs": "any",
    "rate": 1,
    "collection": 1,
    "alpha": 1,
    "distribution": 1,
    "handling_cost": 0,
    "max_access": "inf",
    "max_time": "inf",
    "times": None,
    "speed": None,
    "handling_time": 0,
    "hub_cost": 0,
    "hub_cost_scale": 1,
    "link_cost": 0,
    "link_types": [],
    "direct": False,
    "direct_cost": 0,
    "candidates": None,
    "open_hubs": [],
    "closed_hubs": [],
    "open_links": [],
    "closed_links": [],
    "assign": [],
    "p": None,
    "max_hubs": None,
    "q": None,
    "max_investment": "inf",
    "hub_rules": [],
    "min_hub_distance": 0,
    "capacity": "inf",
}

Amount = Any  # a Fraction, or INF
Ends = tuple[int, int]  # two nodes, which are numbered from 1
Part = frozenset[str]


class Refusal(Exception):
    """The reason why a certificate proves nothing."""


def require(condition: object, reason: str) -> None:
    if not condition:
        raise Refusal(reason)


# Reading


def number(given: Any) -> Fraction:
    """A number of the file, as a decimal of up to 17 digits: 0.1 is exactly one tenth."""
    require(type(given) in (int, float) and math.isfinite(given), f"{given!r:.40} is no number")
    return Fraction(repr(given))


def amount(given: Any) -> Amount:
    """A number of at least 0, or "inf"."""
    if given == "inf":
        return INF
    require(number(given) >= 0, f"{given} is negative")
    return number(given)


def whole(given: Any, least: float = 0, most: float = INF) -> int:
    is_valid = type(given) is int and least <= given <= most
    require(is_valid, f"{given!r:.40} is no whole number from {least} to {most}")
    return given


def scaled(factor: Fraction, cost: Amount) -> Amount:
    """What is not available stays so, even at a factor of 0."""
    return INF if cost == INF else factor * cost


class Case:
    """The data and the settings of a certificate, as exact numbers by node or by pair."""

    def __init__(self, data: dict[str, Any], settings: dict[str, Any]) -> None:
        for key in settings:
            require(key in SETTINGS, f"the setting {key} is unknown")
        self.settings = SETTINGS | settings
        require(self["model"] in ("profit", "median", "fixed-cost"), "the model is unknown")
        require(self["route_hubs"] in ("any", 2), "route_hubs is neither any nor 2")
        for key in "normalize", "direct":
            require(type(self[key]) is bool, f"{key} is neither true nor false")
        self.is_profit = self["model"] == "profit"
        self.nodes = range(1, len(data["flows"]) + 1)
        self.distances = self.by_pair(data["distances"])
        self.flows = self.by_pair(data["flows"])
        if self["normalize"]:
            total = sum(self.flows.values())
            self.flows = {ends: flow / total for ends, flow in self.flows.items()}

    def __getitem__(self, key: str) -> Any:
        return self.settings[key]

    def factor(self, key: str) -> Fraction:
        require(amount(self[key]) < INF, f"{key} is infinite")
        return amount(self[key])

    def node(self, given: Any) -> int:
        return whole(given, 1, len(self.nodes))

    def links(self, given: list[list[int]]) -> set[Ends]:
        """A two-way link is named from its lower node to its higher."""
        links = {(self.node(k), self.node(l)) for k, l in given}
        return links if self.is_profit else {(min(link), max(link)) for link in links}

    def by_node(self, given: Any) -> dict[int, Amount]:
        """From one amount for all nodes, or a list."""
        amounts = given if isinstance(given, list) else [given] * len(self.nodes)
        return dict(zip(self.nodes, map(amount, amounts), strict=True))

    def by_pair(self, given: Any) -> dict[Ends, Amount]:
        """From one amount for all pairs, or a matrix."""
        if not isinstance(given, list):
            return dict.fromkeys(product(self.nodes, self.nodes), amount(given))
        rows = zip(self.nodes, given, strict=True)
        return {(i, j): cell for i, row in rows for j, cell in self.by_node(row).items()}

    def cost_by_pair(self, key: str, base: dict[Ends, Amount]) -> dict[Ends, Amount]:
        """A setting that may also be a share of `base`, such as "10%"."""
        given = self[key]
        if isinstance(given, str) and given.endswith("%"):
            share = amount(float(given[:-1])) / 100
            return {ends: scaled(share, cost) for ends, cost in base.items()}
        return self.by_pair(given)

    def of_links(self, by_pair: dict[Ends, Amount]) -> dict[Ends, Amount]:
        """A two-way link has the mean of its two directions."""
        if self.is_profit:
            return by_pair
        return {(k, l): (by_pair[k, l] + by_pair[l, k]) / 2 for k, l in by_pair}


# The problem


class Row(NamedTuple):
    """The weights of a network's choices add up to at most the limit."""

    weights: Mapping[str, Fraction | int]
    limit: Fraction | int


class Leg(NamedTuple):
    """A move to a node, for a unit of flow. If it ends at a hub, it includes the stop there."""

    end: int
    choice: str | None  # that it needs; a hub needs no allocation to itself
    cost: Amount
    time: Amount


class Pair(NamedTuple):
    """An origin and a destination with flow between them. Money is per unit."""

    origin: int
    destination: int
    flow: Fraction
    revenue: Fraction
    unserved: Amount  # the cost of turning it away: its revenue, or INF if it must be served
    deadline: Amount
    direct: Amount  # the cost on a direct link; INF if there can be none, or it is late


def hub(k: int) -> str:
    return f"hub {k}"


def no(choice: str) -> str:
    return f"no {choice}"


def link(k: int, l: int, link_type: int = 0) -> str:
    """Type 0 is a plain link."""
    return f"link {k} {l} type {link_type}" if link_type else f"link {k} {l}"


def allocation(i: int, k: int) -> str:
    """A node is allocated to itself just if it is a hub."""
    return hub(k) if i == k else f"allocate {i} {k}"


def direct_link(i: int, j: int) -> str:
    return f"direct {i} {j}"


def hub_count(count: int) -> str:
    return f"{count} hubs"


def apart(nodes: Iterable[int]) -> str:
    """The name of the row by which only one of these nodes is a hub."""
    return " ".join(["apart", *map(str, sorted(nodes))])


class Decisions:
    """The decisions of a case with their choices and costs, and the rows that a network keeps."""

    def __init__(self, case: Case, own_rows: list[dict], cliques: list[list[int]]) -> None:
        self.case = case
        self.costs: dict[str, Fraction] = {}  # by choice
        self.rivals: dict[str, tuple[str, ...]] = {}  # by choice: all choices of its decision
        self.ruled_out: set[str] = set()
        self.rows: dict[str, Row] = {}
        self.links = list((permutations if case.is_profit else combinations)(case.nodes, 2))

        mean_hub_cost = self._add_hubs()
        link_cost = case.cost_by_pair("link_cost", dict.fromkeys(case.flows, mean_hub_cost))
        link_cost = case.of_links(link_cost)
        self._add_links(link_cost)
        self._add_allocations()
        if case["direct"]:
            self._add_direct_links(case.cost_by_pair("direct_cost", link_cost))
        self._add_counts(has_free_links=not any(link_cost.values()))
        self._add_given_hubs_and_links()
        self._add_hub_rules()
        self._add_hub_distances(cliques)
        if case["capacity"] != "inf":
            self._add_capacities()
        self._add_row("max_investment", self.costs, most=amount(case["max_investment"]), lax=True)
        for at, row in enumerate(own_rows, start=1):
            weights = {choice: number(weight) for choice, weight in row["weights"].items()}
            limits = {side: number(row[side]) for side in ("least", "most") if side in row}
            self._add_row(f"row {at}", weights, **limits, lax=True)
        self.decisions = list(dict.fromkeys(self.rivals.values()))

    def _add_decision(self, costs: dict[str, Amount]) -> None:
        """Its first choice is the one that a network makes unless it names another."""
        for choice, cost in costs.items():
            self.rivals[choice] = tuple(costs)
            self.costs[choice] = Fraction(0 if cost == INF else cost)
            if cost == INF:
                self.ruled_out.add(choice)

    def _add_row(
        self, name: str, weights: dict, least: Amount = -INF, most: Amount = INF, lax: bool = False
    ) -> None:
        """Each side that has a limit becomes a row. A `lax` one leaves room for rounding."""
        require(weights.keys() <= self.rivals.keys(), f"{name} weighs an unknown choice")
        for side, sign, limit in ("at most", 1, most), ("at least", -1, -least):
            if limit < INF:
                signed = {choice: sign * weight for choice, weight in weights.items() if weight}
                if lax:
                    limit += ROUNDING * max(abs(limit), -min(signed.values(), default=0))
                self.rows[f"{name} {side}"] = Row(signed, limit)

    def _add_need(self, choices: list[str], needed: str) -> None:
        """None of these choices of one decision can be made without the needed one."""
        weights = dict.fromkeys(choices, 1) | {needed: -1}
        self.rows[f"{choices[0]} needs {needed}"] = Row(weights, 0)

    def _insist_on(self, choice: str) -> None:
        self.ruled_out.update(set(self.rivals[choice]) - {choice})

    def _add_hubs(self) -> Fraction:
        """Returns their mean cost. In `median` they cost nothing."""
        case = self.case
        scale = Fraction(0) if case["model"] == "median" else case.factor("hub_cost_scale")
        costs = {k: scaled(scale, cost) for k, cost in case.by_node(case["hub_cost"]).items()}
        for k, cost in costs.items():
            self._add_decision({no(hub(k)): 0, hub(k): cost})
        finite = [cost for cost in costs.values() if cost < INF]
        return Fraction(sum(finite), len(finite) or 1)

    def _add_links(self, link_cost: dict[Ends, Amount]) -> None:
        """A link is not built, or is plain, or has one of the types. It needs both its hubs."""
        lengths = self.case.of_links(self.case.distances)
        per_distance = [amount(each["cost_per_distance"]) for each in self.case["link_types"]]
        for k, l in self.links:
            ways = {link(k, l): link_cost[k, l]}
            for link_type, rate in enumerate(per_distance, start=1):
                ways[link(k, l, link_type)] = link_cost[k, l] + scaled(rate, lengths[k, l])
            self._add_decision({no(link(k, l)): 0} | ways)
            self._add_need(list(ways), hub(k))
            self._add_need(list(ways), hub(l))

    def _add_allocations(self) -> None:
        """A node has at most so many hubs, and at least one unless the model is `profit`."""
        case = self.case
        most = {"single": 1, "multiple": INF}.get(case["allocation"]) or whole(case["allocation"])
        for i, k in permutations(case.nodes, 2):
            self._add_decision({no(allocation(i, k)): 0, allocation(i, k): 0})
            self._add_need([allocation(i, k)], hub(k))
        for i in case.nodes:
            own_hubs = {allocation(i, k): 1 for k in case.nodes}
            self._add_row(f"hubs of {i}", own_hubs, -INF if case.is_profit else 1, most)

    def _add_direct_links(self, costs: dict[Ends, Amount]) -> None:
        """Only nodes that are no hubs may have one."""
        for (i, j), cost in costs.items():
            self._add_decision({no(direct_link(i, j)): 0, direct_link(i, j): cost})
            self._add_need([direct_link(i, j)], no(hub(i)))
            self._add_need([direct_link(i, j)], no(hub(j)))

    def _add_counts(self, has_free_links: bool) -> None:
        """The number of hubs is a decision of its own, so that a proof can split on it."""
        case = self.case
        p, q, max_hubs = (
            None if case[key] is None else whole(case[key]) for key in ("p", "q", "max_hubs")
        )
        if case["model"] == "median" and q is None and has_free_links and not case["closed_links"]:
            q = math.comb(whole(p), 2)
        counts = range(len(case.nodes) + 1)
        self._add_decision({hub_count(count): 0 for count in counts})
        for count in counts:
            room_for_links = math.perm(count, 2) if case.is_profit else math.comb(count, 2)
            is_too_many = max_hubs is not None and count > max_hubs
            if is_too_many or p not in (None, count) or room_for_links < (q or 0):
                self.ruled_out.add(hub_count(count))

        hubs = {hub(k): 1 for k in case.nodes}
        self._add_row("hubs", hubs | {hub_count(count): -count for count in counts}, 0, 0)
        links = [way for ends in self.links for way in self.rivals[link(*ends)][1:]]
        if q is not None:
            self._add_row("links", dict.fromkeys(links, 1), q, q)
        if not case.is_profit:  # the links join all hubs, which takes so many of them
            self._add_row("hubs less links", hubs | dict.fromkeys(links, -1), most=1)

    def _add_given_hubs_and_links(self) -> None:
        """A hub that a setting calls for need not be a candidate, and `others` spares it."""
        case = self.case
        open_links = case.links(case["open_links"])
        assigned = {(case.node(i), case.node(k)) for i, k in case["assign"]}
        called_for = {k for _, k in assigned}.union(map(case.node, case["open_hubs"]), *open_links)
        for k in called_for:
            self._insist_on(hub(k))
        for i, k in product({i for i, _ in assigned}, case.nodes):
            is_own = (i, k) in assigned or (i == k and k in called_for)
            self._insist_on(allocation(i, k) if is_own else no(allocation(i, k)))

        others = set(case.nodes) - called_for
        closed = others if case["closed_hubs"] == "others" else set(case["closed_hubs"])
        if case["candidates"] is not None:
            closed |= others - set(map(case.node, case["candidates"]))
        self.ruled_out.update(hub(case.node(k)) for k in closed)

        if case["closed_links"] == "others":
            closed_links = set(self.links) - open_links
        else:
            closed_links = case.links(case["closed_links"])
        self.ruled_out.update(no(link(*ends)) for ends in open_links)
        for ends in closed_links:
            self._insist_on(no(link(*ends)))

    def _add_hub_rules(self) -> None:
        case = self.case
        for at, rule in enumerate(case["hub_rules"], start=1):
            hubs = {hub(case.node(k)): 1 for k in rule["among"]}
            least, most = amount(rule["at_least"]), amount(rule["at_most"])
            self._add_row(f"hub rule {at}", hubs, least, most)

    def _add_hub_distances(self, cliques: list[list[int]]) -> None:
        """Of two nodes that are too near, one is no hub. The same follows for each clique."""
        case, least = self.case, self.case.factor("min_hub_distance")
        too_near = {
            (k, l)
            for k, l in combinations(case.nodes, 2)
            if min(case.distances[k, l], case.distances[l, k]) < least
        }
        for nodes in [*too_near, *cliques]:
            members = sorted(map(case.node, nodes))
            require(too_near.issuperset(combinations(members, 2)), f"{members} is no clique")
            self._add_row(apart(members), {hub(k): 1 for k in members}, most=1)

    def _add_capacities(self) -> None:
        """They limit what a hub collects. That is a row if it collects all that its nodes send."""
        case = self.case
        is_row = not case.is_profit and not case["direct"] and case["allocation"] in ("single", 1)
        require(is_row, "capacity needs a cost model with single allocation and no direct links")
        sent = {i: sum(case.flows[i, j] for j in case.nodes) for i in case.nodes}
        for k, capacity in case.by_node(case["capacity"]).items():
            if capacity < INF:
                loads = {allocation(i, k): sent[i] for i in case.nodes}
                loads[hub(k)] -= capacity * (1 + ROUNDING)
                self._add_row(f"capacity of {k}", loads, most=0)


class Ways:
    """The pairs of a case, and the legs that they can take.

    A route is a collection to a first hub, any transfers over links, and a delivery.
    """

    def __init__(self, case: Case) -> None:
        self.has_transit = case["route_hubs"] == "any"  # or else a route has one link at most
        self.collections: dict[int, list[Leg]] = defaultdict(list)  # by origin
        self.transfers: dict[int, list[Leg]] = defaultdict(list)  # by the hub that they leave
        self.deliveries: dict[int, dict[int, Leg]] = defaultdict(dict)  # by destination and hub
        rate = case.factor("rate")
        haulage = {ends: scaled(rate, length) for ends, length in case.distances.items()}
        times = self._times(case)
        self._add_legs(case, haulage, times)

        revenue = case.by_pair(case["revenue"] if case.is_profit else 0)
        max_time = case.by_pair(case["max_time"])
        self.pairs = []
        for ends, flow in case.flows.items():
            require(flow < INF and revenue[ends] < INF, "a flow or a revenue is infinite")
            deadline = max_time[ends] * (1 + ROUNDING)
            direct = haulage[ends] if case["direct"] and times[ends] <= deadline else INF
            unserved = revenue[ends] if case.is_profit else INF
            if flow:
                self.pairs.append(Pair(*ends, flow, revenue[ends], unserved, deadline, direct))

    @staticmethod
    def _times(case: Case) -> dict[Ends, Amount]:
        """The given times, or minutes at a speed, or else the distances."""
        times = case.distances if case["times"] is None else case.by_pair(case["times"])
        if case["speed"] is not None:
            pace = 60 / case.factor("speed")
            times = {ends: scaled(pace, length) for ends, length in case.distances.items()}
        return times | {(k, k): 0 for k in case.nodes}

    def _add_legs(self, case: Case, haulage: dict[Ends, Amount], times: dict[Ends, Amount]) -> None:
        collection, distribution = case.factor("collection"), case.factor("distribution")
        alphas = [case.factor("alpha"), *(amount(each["alpha"]) for each in case["link_types"])]
        handling_cost = case.by_node(case["handling_cost"])
        handling_time = case.by_node(case["handling_time"])
        max_access = amount(case["max_access"])
        for (start, end), cost in haulage.items():
            if cost == INF:
                continue
            with_stop = times[start, end] + handling_time[end]
            if start == end or case.distances[start, end] <= max_access:
                to_hub = None if start == end else allocation(start, end)
                from_hub = None if start == end else allocation(end, start)
                collected = collection * cost + handling_cost[end]
                self.collections[start].append(Leg(end, to_hub, collected, with_stop))
                delivery = Leg(end, from_hub, distribution * cost, times[start, end])
                self.deliveries[end][start] = delivery
            if start != end:
                k, l = (start, end) if case.is_profit else sorted((start, end))
                for link_type, alpha in enumerate(alphas):
                    moved = alpha * cost + handling_cost[end]
                    self.transfers[start].append(Leg(end, link(k, l, link_type), moved, with_stop))

    def legs(self) -> Iterator[Leg]:
        for legs in *self.collections.values(), *self.transfers.values():
            yield from legs
        for by_hub in self.deliveries.values():
            yield from by_hub.values()


# The bound


class Router:
    """The cheapest ways within a part. For speed, money and time are whole numbers of 1 / scale."""

    def __init__(self, ways: Ways, part: Part, toll_unit: Fraction) -> None:
        amounts = [toll_unit]
        amounts += [each for leg in ways.legs() for each in (leg.cost, leg.time)]
        amounts += [each for pair in ways.pairs for each in (pair.revenue, pair.direct)]
        amounts += [pair.deadline for pair in ways.pairs]
        self.scale = math.lcm(*{each.denominator for each in amounts if each < INF})
        self.toll_unit = self._whole(toll_unit)
        self.part = part
        self.has_transit = ways.has_transit
        self.collections: dict[int, list[Leg]] = defaultdict(list)
        self.transfers: dict[int, list[Leg]] = defaultdict(list)
        self.deliveries: dict[int, dict[int, Leg]] = defaultdict(dict)
        for i, legs in ways.collections.items():
            self.collections[i] = self._into_hubs(legs)
        for k, legs in ways.transfers.items():
            self.transfers[k] = self._into_hubs(legs)
        for j, by_hub in ways.deliveries.items():
            self.deliveries[j] = {l: self._leg(leg) for l, leg in by_hub.items() if self._has(leg)}

    def _whole(self, exact: Amount) -> Any:
        return INF if exact == INF else exact.numerator * (self.scale // exact.denominator)

    def _has(self, leg: Leg) -> bool:
        return leg.choice is None or leg.choice in self.part

    def _leg(self, leg: Leg) -> Leg:
        return Leg(leg.end, leg.choice, self._whole(leg.cost), self._whole(leg.time))

    def _into_hubs(self, legs: list[Leg]) -> list[Leg]:
        return [self._leg(leg) for leg in legs if self._has(leg) and hub(leg.end) in self.part]

    def least_cost(self, pair: Pair, tolls: dict, last_tolls: dict) -> Amount:
        """The cost of a unit on the pair's cheapest way with its tolls; INF if it has no way.

        `last_tolls` are for what the destination needs. They stand apart because a pair whose two
        ends are one node may need the same choice twice.
        """
        tolls = {choice: toll * self.toll_unit for choice, toll in tolls.items()}
        last_tolls = {choice: toll * self.toll_unit for choice, toll in last_tolls.items()}
        best = self._whole(pair.unserved)
        own_link = direct_link(pair.origin, pair.destination)
        if pair.direct < INF and own_link in self.part:
            toll = tolls.get(own_link, 0) + tolls.get(no(hub(pair.origin)), 0)
            toll += last_tolls.get(no(hub(pair.destination)), 0)
            best = min(best, self._whole(pair.direct) + toll)
        best = self._over_hubs(pair, tolls, last_tolls, best)
        return INF if best == INF else Fraction(best, self.scale)

    def _over_hubs(self, pair: Pair, tolls: dict, last_tolls: dict, best: Any) -> Any:
        """Dijkstra's search for a route that is in time and costs less than `best`.

        Arrivals at hubs are taken up cheapest first, so a later one only matters if it is faster.
        """
        deadline = self._whole(pair.deadline)
        deliveries = self.deliveries[pair.destination]
        fastest: dict[tuple[int, bool], Any] = {}
        arrivals = [
            (leg.cost + tolls.get(leg.choice, 0), leg.time, leg.end, True)
            for leg in self.collections[pair.origin]
        ]
        heapq.heapify(arrivals)
        while arrivals and arrivals[0][0] < best:
            cost, time, k, may_transfer = heapq.heappop(arrivals)
            if deadline == INF:
                time = 0
            if time > deadline or time >= fastest.get((k, may_transfer), INF):
                continue
            fastest[k, may_transfer] = time
            cost += tolls.get(hub(k), 0)
            delivery = deliveries.get(k)
            if delivery and time + delivery.time <= deadline:
                best = min(best, cost + delivery.cost + last_tolls.get(delivery.choice, 0))
            if may_transfer:
                for l, choice, leg_cost, leg_time in self.transfers[k]:
                    onward = cost + leg_cost + tolls.get(choice, 0)
                    if onward < best:
                        heapq.heappush(arrivals, (onward, time + leg_time, l, self.has_transit))
        return best


def tolls_of(step: dict, pair: Pair) -> Iterator[dict[str, int]]:
    """A pair's two tables of tolls. Each lists by turns a place in `choices`, and its toll."""
    name = f"{pair.origin} {pair.destination}"
    for table in step.get("tolls", {}).get(name, [[], []]):
        places, tolls = table[::2], table[1::2]
        are_valid = all(type(each) is int and each >= 0 for each in table)
        require(are_valid, f"a toll of the pair {name} is negative, or no whole number")
        yield {step["choices"][place]: toll for place, toll in zip(places, tolls, strict=True)}


def relax(decisions: Decisions, ways: Ways, part: Part, step: dict) -> tuple[Amount, dict]:
    """The right side of the inequality at the top: its constant, and the gain of each choice.

    The constant is -INF if a pair that must be served has no way.
    """
    constant = Fraction(0)
    gains = {choice: -decisions.costs[choice] for choice in part}
    for name, given in step.get("prices", {}).items():
        price = number(given)
        require(price >= 0, f"the price of the row '{name}' is negative")
        weights, limit = decisions.rows[name]
        constant += price * limit
        for choice in weights.keys() & part:
            gains[choice] -= price * weights[choice]

    are_known = all(choice in decisions.rivals for choice in step.get("choices", []))
    require(are_known, "it has tolls for an unknown choice")
    toll_unit = Fraction(10) ** whole(step.get("exponent", 0), -300, 300)
    router = Router(ways, part, toll_unit)
    flow_scale = math.lcm(*{pair.flow.denominator for pair in ways.pairs})
    paid: dict[str, int] = defaultdict(int)  # in toll units, times flow_scale
    for pair in ways.pairs:
        tolls, last_tolls = tolls_of(step, pair)
        flow = int(pair.flow * flow_scale)
        for choice, toll in *tolls.items(), *last_tolls.items():
            paid[choice] += flow * toll
        cost = router.least_cost(pair, tolls, last_tolls)
        if cost == INF:
            return -INF, gains
        constant += pair.flow * (pair.revenue - cost)
    for choice in paid.keys() & part:
        gains[choice] += paid[choice] * toll_unit / flow_scale
    return constant, gains


# The proof


class Problem:
    """The problem that a certificate poses, and the ways to reason about its parts."""

    def __init__(self, certificate: dict[str, Any]) -> None:
        self.case = Case(certificate["data"], certificate["settings"])
        self.decisions = Decisions(self.case, certificate["rows"], certificate["cliques"])
        if certificate["network"] is None:
            # Without costs any network is worth 0, so a bound below that shows that there is none.
            self.case.settings |= {"revenue": 0, "rate": 0, "handling_cost": 0}
            self.decisions.costs = dict.fromkeys(self.decisions.costs, Fraction(0))
        self.ways = Ways(self.case)
        self.sign = 1 if self.case.is_profit else -1  # from the model's objective to a profit
        self._rows_of = defaultdict(list)  # by decision
        for name, row in self.decisions.rows.items():
            for decision in {self.decisions.rivals[choice] for choice in row.weights}:
                self._rows_of[decision].append(name)

    def profit_of(self, named: list[str]) -> Fraction:
        """The profit of the network with these choices, which must keep all rules."""
        decisions, chosen = self.decisions, set(named)
        for choice in chosen:
            require(choice in decisions.rivals, f"'{choice}' is no choice")
        for decision in decisions.decisions:
            require(len(chosen.intersection(decision)) <= 1, f"it makes two of {decision}")
            if chosen.isdisjoint(decision):
                chosen.add(decision[0])
        network = frozenset(chosen)
        for choice in sorted(network & decisions.ruled_out):
            raise Refusal(f"the settings rule out '{choice}'")
        for name, (weights, limit) in decisions.rows.items():
            weight = sum(weights[choice] for choice in weights.keys() & network)
            require(weight <= limit, f"it breaks the row '{name}'")
        require(self._may_join_hubs(network), "its links do not join all hubs")
        earned, gains = relax(decisions, self.ways, network, {})  # without tolls this is exact
        require(earned > -INF, "a pair has no route")
        return earned + sum(gains.values())

    def greatest_bound(self, profit: Fraction) -> Fraction:
        """The bound up to which a network with this profit counts as optimal."""
        at_stake = abs(profit) + sum(pair.flow * pair.revenue for pair in self.ways.pairs)
        return profit + self.case.factor("gap") * abs(profit) + ROUNDING * at_stake

    def everything(self) -> Part:
        """The part that holds all networks."""
        allowed = frozenset(self.decisions.rivals) - self.decisions.ruled_out
        return self._narrowed(allowed, set(self.decisions.rows))

    def split(self, part: Part, choices: list[str]) -> tuple[Part, Part]:
        """The networks that make one of these choices of one decision, and those that make none."""
        decision = set(self.decisions.rivals[choices[0]])
        require(decision.issuperset(choices), "the choices are not of one decision")
        return self._without(part, decision - set(choices)), self._without(part, set(choices))

    def beyond(self, bound: Fraction, part: Part, step: dict) -> Part:
        """The part without the choices whose networks the step shows not to beat the bound."""
        constant, gains = relax(self.decisions, self.ways, part, step)
        if constant == -INF:
            return frozenset()
        losses = {}  # by choice: what it gains less than the best one of its decision
        for decision in self.decisions.decisions:
            choices = part.intersection(decision)
            best = max(gains[choice] for choice in choices)
            constant += best
            losses.update({choice: best - gains[choice] for choice in choices})
        excess = constant - bound
        return self._without(part, {choice for choice, loss in losses.items() if loss >= excess})

    def _without(self, part: Part, choices: set[str]) -> Part:
        return self._narrowed(part - choices, self._rows_with(choices))

    def _rows_with(self, choices: set[str]) -> set[str]:
        return {name for choice in choices for name in self._rows_of[self.decisions.rivals[choice]]}

    def _narrowed(self, part: Part, rows: set[str]) -> Part:
        """The same networks, without the choices that would break a row. Empty if there is none."""
        while not any(map(part.isdisjoint, self.decisions.decisions)):
            dropped: set[str] = set()
            for name in rows:
                weights, limit = self.decisions.rows[name]
                decisions = {self.decisions.rivals[choice] for choice in weights}
                lightest = {
                    decision: min(weights.get(choice, 0) for choice in decision if choice in part)
                    for decision in decisions
                }
                room = limit - sum(lightest.values())
                if room < 0:
                    return frozenset()
                for decision, least in lightest.items():
                    dropped.update(one for one in decision if weights.get(one, 0) - least > room)
            if part.isdisjoint(dropped):
                return part if self._may_join_hubs(part) else frozenset()
            rows = self._rows_with(dropped & part)
            part -= dropped
        return frozenset()

    def _may_join_hubs(self, part: Part) -> bool:
        """Whether its links can join the hubs that it is sure to have, where they must."""
        hubs = {k for k in self.case.nodes if no(hub(k)) not in part}
        if self.case.is_profit or not hubs:
            return True
        neighbours = defaultdict(set)
        for k, l in self.decisions.links:
            if not part.isdisjoint(self.decisions.rivals[link(k, l)][1:]):
                neighbours[k].add(l)
                neighbours[l].add(k)
        reached = {min(hubs)}
        while further := set().union(*(neighbours[k] for k in reached)) - reached:
            reached |= further
        return hubs <= reached


def follow(problem: Problem, bound: Fraction, steps: list[dict]) -> None:
    """Follow the tree of a proof, depth first. Each step is about the last part that is left."""
    parts = [part for part in [problem.everything()] if part]
    for at, step in enumerate(steps, start=1):
        try:
            require(parts, "no part is left for it")
            if "split" in step:
                first, second = problem.split(parts.pop(), step["split"])
                parts += filter(None, [second, first])
            else:
                parts += filter(None, [problem.beyond(bound, parts.pop(), step)])
        except Refusal as refusal:
            raise Refusal(f"step {at}: {refusal}") from None
        except MALFORMED as error:
            raise Refusal(f"step {at} is malformed: {error!r:.200}") from None
    require(not parts, f"after step {len(steps)}, the last, networks are left that may be better")


# The command

MALFORMED = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError)


class Verdict(NamedTuple):
    """What is proven, as the model states it. Both are None if there is no network."""

    value: Fraction | None  # of the certificate's network
    bound: Fraction | None  # on all networks


def check(certificate: Any) -> Verdict:
    """What a certificate proves. Raises Refusal if it does not prove what it claims."""
    try:
        require(certificate["format"] == FORMAT, f"the format is not '{FORMAT}'")
        problem = Problem(certificate)
        if certificate["network"] is None:
            follow(problem, NO_NETWORK, certificate["proof"])
            return Verdict(None, None)
        try:
            profit = problem.profit_of(certificate["network"])
        except Refusal as refusal:
            raise Refusal(f"the network: {refusal}") from None
        value, bound = problem.sign * profit, number(certificate["bound"])
        claimed = certificate["value"]
        require(float(value) == claimed, f"the network is worth {float(value)}, not {claimed}")
        require(problem.sign * bound >= profit, "the network itself beats the bound")
        is_near = problem.sign * bound <= problem.greatest_bound(profit)
        require(is_near, "the network is further from the bound than `gap` allows")
        follow(problem, problem.sign * bound, certificate["proof"])
    except MALFORMED as error:
        raise Refusal(f"the certificate is malformed: {error!r:.200}") from None
    return Verdict(value, bound)


def read(path: Path) -> Any:
    try:
        return json.loads(path.read_bytes())
    except (OSError, RecursionError, ValueError) as error:
        raise Refusal(f"the file cannot be read as JSON: {error}") from None


def main(arguments: list[str]) -> int:
    if len(arguments) != 1:
        print("usage: python check.py FILE")
        return 2
    try:
        value, bound = check(read(Path(arguments[0])))
    except Refusal as refusal:
        print(f"refused: {ascii(str(refusal))[1:-1]}")
        return 1
    if value is None or bound is None:
        print("proven: no network keeps the settings")
    else:
        print(f"value of the network: {float(value)}")
        print(f"proven bound:         {float(bound)}")
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
