"""One flow for each pair: `formulation: pairs`.

A pair's share at a hub is at most that hub's variable, on a link at most the link's, and at its
first and last hub at most the allocation's. The theses sum link flows by origin, which takes fewer
variables and has a far weaker LP relaxation.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import islice, pairwise
from typing import Any, NamedTuple

import numpy as np
from pulp import LpVariable

from hubctl.core.control import Control
from hubctl.models.common.formulation import ByName, Variables, sum_at_most, total
from hubctl.models.common.planning import LegKind
from hubctl.models.design.milp.base import DesignFormulation
from hubctl.models.design.milp.decomposition import NEGLIGIBLE, ArcFlow
from hubctl.models.design.milp.network import available_types
from hubctl.models.design.milp.traffic import Pair, Terms, Traffic
from hubctl.models.design.milp.useful_legs import UsefulLegs
from hubctl.models.design.parts.fleet import Leg
from hubctl.models.design.problem import DesignProblem
from hubctl.models.design.solution import Link, Shipment

MOST_PATHS = 1_000_000  # that are counted to tell the size of the model
SAMPLED_PAIRS = 200

Shares = dict[Any, list[LpVariable]]
Key = tuple  # what names a flow's variables: its traffic's tag, and its pair


class PairFlow(NamedTuple):
    """Shares of one pair's flow: by first hub, by last hub, and on each link in each direction."""

    key: Key
    enter: Shares
    leave: Shares
    carried: Shares
    paths: Variables | None = None  # if those are its variables


class PairFormulation(DesignFormulation):
    def __init__(
        self, problem: DesignProblem, control: Control, shared: ByName | None = None
    ) -> None:
        self._hubs = problem.sites.candidates
        self.flows: dict[Traffic, list[PairFlow]] = defaultdict(list)
        super().__init__(problem, control, shared)

    @staticmethod
    def nonzeros(problem: DesignProblem) -> float:
        """An estimate from a sample of the pairs."""
        useful, pairs = UsefulLegs(problem), np.argwhere(problem.has_flow)
        sample = pairs[:: len(pairs) // SAMPLED_PAIRS + 1]
        most = MOST_PATHS // max(len(sample), 1)

        def size(i: int, j: int) -> int:
            if not _needs_paths(problem, useful, i, j):
                return useful.links(i, j).sum() + 2 * useful.first(i, j).sum()
            stops = sum(map(len, islice(useful.paths(i, j), most)))
            return stops if stops < most else 100 * stops

        mean = sum(size(i, j) for i, j in sample) / max(len(sample), 1)
        commodities = len(pairs) * len(problem.by_scenario) * len(problem.by_price)
        return 6 * (1 + len(available_types(problem))) * mean * commodities

    def _route(self, traffics: list[Traffic]) -> None:
        """A pair has one price and is either late or not, so all its flows share its rows."""
        by_pair: dict[Pair, list[tuple[Traffic, PairFlow]]] = defaultdict(list)
        for traffic in traffics:
            for flow, is_late in self._flows(traffic):
                self._enter(traffic, flow, is_late=is_late)
                by_pair[flow.key[-2:]].append((traffic, flow))
        for flows in by_pair.values():
            self._use_hubs(flows)
            if self.types or not self.problem.has_all_links:
                self._use_links(flows)

    def _flows(self, traffic: Traffic) -> Iterator[tuple[PairFlow, bool]]:
        """Each pair's flow that is in time, and any that counts as late."""
        problem, deadlines = traffic.problem, traffic.problem.commodities.deadlines
        in_time = at_any_time = UsefulLegs(problem)
        if deadlines and not deadlines.are_hard:
            at_any_time = UsefulLegs(problem.with_commodities(deadlines=None))
        for i, j in traffic.pairs:
            yield self._flow(problem, in_time, (*traffic.tag, i, j)), False
            if at_any_time is not in_time and in_time.may_be_late(i, j):
                yield self._flow(problem, at_any_time, (*traffic.tag, "late", i, j)), True

    def _flow(self, problem: DesignProblem, useful: UsefulLegs, key: Key) -> PairFlow:
        if _needs_paths(self.problem, useful, *key[-2:]):
            return self._by_paths(useful, key)
        return self._by_arcs(problem, useful, key)

    def _by_paths(self, useful: UsefulLegs, key: Key) -> PairFlow:
        paths = self._shares("path", key, list(useful.paths(*key[-2:])))
        flow = PairFlow(key, defaultdict(list), defaultdict(list), defaultdict(list), paths)
        for path, x in paths.items():
            flow.enter[path[0]].append(x)
            flow.leave[path[-1]].append(x)
            for arc in pairwise(path):
                flow.carried[arc].append(x)
        return flow

    def _by_arcs(self, problem: DesignProblem, useful: UsefulLegs, key: Key) -> PairFlow:
        """Under a deadline the shares are whole, so that a row can add up the time."""
        i, j = key[-2:]
        may_be_late = useful.may_be_late(i, j)

        def shares(family: str, is_useful: np.ndarray) -> Variables:
            places = [tuple(hubs) for hubs in self._hubs[np.argwhere(is_useful)].tolist()]
            return self._shares(family, key, places, whole=may_be_late)

        enter = {k: x for (k,), x in shares("enter", useful.first(i, j)).items()}
        leave = {l: x for (l,), x in shares("leave", useful.last(i, j)).items()}
        carried = shares("flow", useful.links(i, j))
        self._balance(key, enter, carried, leave)
        if may_be_late:
            times = problem.commodities.time_legs
            journey = [(x, times.collect[i, k]) for k, x in enter.items()]
            journey += [(x, times.transfer[arc]) for arc, x in carried.items()]
            journey += [(x, times.deliver[l, j]) for l, x in leave.items()]
            self.require("max_time", key, total(journey) <= problem.commodities.deadline[i, j])
        return PairFlow(
            key=key,
            enter={k: [x] for k, x in enter.items()},
            leave={l: [x] for l, x in leave.items()},
            carried={arc: [x] for arc, x in carried.items()},
        )

    def _balance(self, key: Key, enter: Variables, carried: Variables, leave: Variables) -> None:
        inflow: dict[int, Terms] = defaultdict(list)
        for k, x in enter.items():
            inflow[k].append((x, 1))
        for l, x in leave.items():
            inflow[l].append((x, -1))
        for (k, l), x in carried.items():
            inflow[k].append((x, -1))
            inflow[l].append((x, 1))
        for k, terms in sorted(inflow.items()):
            self.require("flow_balance", (*key, k), total(terms) == 0)

    def _shares(self, family: str, key: Key, places: list, *, whole: bool = False) -> Variables:
        named = [(*key, *place) for place in places]
        shares = self.binaries(family, named) if whole else self.amounts(family, named, high=1)
        return dict(zip(places, shares.values(), strict=True))

    def _enter(self, traffic: Traffic, flow: PairFlow, *, is_late: bool) -> None:
        """Enter a flow in its traffic, at the costs of plain links."""
        pair = i, j = flow.key[-2:]
        legs, volume = traffic.problem.commodities.route_legs, traffic.problem.flows[pair]
        self.flows[traffic].append(flow)

        def terms(shares: list[LpVariable]) -> Terms:
            return [(x, volume) for x in shares]

        entering = [x for shares in flow.enter.values() for x in shares]
        traffic.served[pair] += entering
        traffic.arrive(i, terms(entering), is_late=is_late)
        for k, shares in flow.enter.items():
            traffic.load(Leg(LegKind.COLLECTION, i, k), pair, terms(shares), legs.collect[i, k])
        for (k, l), shares in flow.carried.items():
            traffic.load(Leg(LegKind.LINK, k, l), pair, terms(shares), legs.transfer[k, l])
        for l, shares in flow.leave.items():
            traffic.load(Leg(LegKind.DISTRIBUTION, l, j), pair, terms(shares), legs.deliver[l, j])

    def _use_hubs(self, flows: list[tuple[Traffic, PairFlow]]) -> None:
        traffic, first = flows[0]
        enter = _merged(flow.enter for _, flow in flows)
        leave = _merged(flow.leave for _, flow in flows)
        arriving = ({l: x} for _, flow in flows for (_, l), x in flow.carried.items())
        for k, shares in _merged([enter, *arriving]).items():
            self.require("flow_needs_hub", (*first.key, k), sum_at_most(shares, [self.hub[k]]))
        if not traffic.allocate:
            return
        i, j = first.key[-2:]
        for end, node, by_hub in ("first", i, enter), ("last", j, leave):
            for k, shares in by_hub.items():
                row = sum_at_most(shares, [traffic.allocate[node, k]])
                self.require(f"{end}_hub_allocated", (*first.key, k), row)

    def _use_links(self, flows: list[tuple[Traffic, PairFlow]]) -> None:
        """Two directions of a link share its rows."""
        on_link: Shares = defaultdict(list)
        on_type: Shares = defaultdict(list)
        for traffic, flow in flows:
            for (k, l), shares in flow.carried.items():
                link = (k, l) if (k, l) in self.link else (l, k)
                on_link[link] += shares
                for t, x in self._typed(traffic, flow, (k, l)).items():
                    on_type[*link, t].append(x)
        key = flows[0][1].key
        for typed_link, shares in on_type.items():
            row = sum_at_most(shares, [self.link_type[typed_link]])
            self.require("flow_needs_type", (*key, *typed_link), row)
        for link, shares in on_link.items():
            # What is not typed needs the link without any of its types.
            typed = [x for t in self.types for x in on_type[*link, t]]
            types = [self.link_type[*link, t] for t in self.types]
            row = sum_at_most([*shares, *types], [*typed, self.link[link]])
            self.require("flow_needs_link", (*key, *link), row)

    def _typed(self, traffic: Traffic, flow: PairFlow, arc: Link) -> dict[int, LpVariable]:
        """By type: the part of a flow's share on an arc that has it, at that type's cost."""
        if not self.types:
            return {}
        problem = traffic.problem
        parts = self._shares("typed_flow", flow.key, [(*arc, t) for t in self.types])
        row = sum_at_most(parts.values(), flow.carried[arc])
        self.require("typed_flow_is_flow", (*flow.key, *arc), row)
        for (*_, t), x in parts.items():
            plain, typed = (
                problem.commodities.legs.transfer,
                problem.resources.link_types[t].transfer,
            )
            traffic.transport.append((x, problem.flows[flow.key[-2:]] * (typed[arc] - plain[arc])))
        return dict(zip(self.types, parts.values(), strict=True))

    def _shipments(self, traffic: Traffic) -> Iterator[Shipment]:
        for (*_, i, j), enter, leave, carried, paths in self.flows[traffic]:
            if paths is not None:
                yield from ((i, j, x.varValue, list(path)) for path, x in paths.items())
                continue
            flow = ArcFlow(
                supply={k: x.varValue for k, (x,) in enter.items()},
                carried={arc: x.varValue for arc, (x,) in carried.items()},
            )
            for last, (x,) in leave.items():
                yield from ((i, j, *part) for part in flow.take(last, x.varValue, NEGLIGIBLE))


def _merged(parts: Iterable[Shares]) -> Shares:
    merged: Shares = defaultdict(list)
    for part in parts:
        for place, shares in part.items():
            merged[place] += shares
    return merged


def _needs_paths(problem: DesignProblem, useful: UsefulLegs, i: int, j: int) -> bool:
    """Routes of two hubs are few. And if a pair may split, each of its parts must be in time."""
    may_split = bool(problem.load_limits) or problem.has_rows_on_flows or not problem.is_plain
    return not problem.commodities.transit or (may_split and useful.may_be_late(i, j))
