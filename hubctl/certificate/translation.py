"""Between the Lagrangian method's terms and the checker's.

The method has resources, multipliers and scaled rows. The checker has choices, tolls and named
rows. Only the length of a proof depends on this, since each step is put to the checker.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from hubctl.certificate import check
from hubctl.certificate.statement import hubs_by_row, split_rows
from hubctl.core.arrays import Mask, MaskMatrix, Vector
from hubctl.methods.lagrangian.design.pairwise.relaxation import DesignRelaxation
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.lagrangian.design.presolve.side_rows import SideRows
from hubctl.methods.lagrangian.design.tree.domain import (
    FEWEST_HUBS,
    FIRST_SIDE_ROW,
    MOST_HUBS,
    Domain,
    layout_of,
)
from hubctl.methods.lagrangian.design.tree.node import more_hubs_than
from hubctl.methods.lagrangian.design.tree.root_rows import leading_rows
from hubctl.methods.lagrangian.family import Dual
from hubctl.methods.lagrangian.projection import AT_DESTINATION, AT_ORIGIN
from hubctl.models.design.parts.counts import Counts
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.parts.rows import Rows
from hubctl.models.design.problem import DesignProblem

TOLLS_ON_A_WAY = 20  # more than nearly any way pays; each is rounded down
FINEST_TOLL = 1e-100
COUNTING_ROWS = ("hub_count", "max_hubs", "link_count")

Tolls = dict[check.Ends, tuple[dict[str, int], dict[str, int]]]  # by pair, side and choice


class Unreduced(Presolved):
    """A problem without the reductions that the checker could not follow."""

    @cached_property
    def is_assignment(self) -> bool:
        """So each pair pays its own access legs, and has multipliers of its own."""
        return False

    @cached_property
    def fewest_hubs(self) -> int:
        return self.counts.fewest_hubs

    @cached_property
    def most_hubs(self) -> int:
        return self.counts.most_hubs

    def with_free_links(self) -> Presolved:
        easier = super().with_free_links()
        return Unreduced(easier.stated, easier.counts, easier.side_rows)


class Resource(NamedTuple):
    """One of the method's resources, as a set of choices of one decision."""

    choices: tuple[str, ...]  # a network has the resource if it makes one of these
    rivals: tuple[str, ...]  # the decision's other choices


class Translation:
    """The method's view of a problem that has networks in `whole`, and the way back from it."""

    def __init__(self, stated: DesignProblem, posed: check.Problem, whole: check.Part) -> None:
        self.posed = posed
        of_settings, own = split_rows(stated)
        # A user's row stays a row even if it only counts, since the checker needs a price for it.
        counting = [rows for rows in of_settings if rows.name in COUNTING_ROWS]
        others = [rows for rows in of_settings if rows.name not in COUNTING_ROWS]
        possible = self._hub_counts(whole)
        counts = Counts.of(stated.resources, counting)
        counts = counts._replace(fewest_hubs=possible[0], most_hubs=possible[-1])
        others += _capacity_rows(stated)
        side_rows = SideRows.of([*others, *own], stated.resources)
        self.problem = Unreduced(replace(stated, load_limits=()), counts, side_rows)
        self._side_row_names = list(_side_row_names(others, own))

    def step(self, relaxation: DesignRelaxation, dual: Dual, accuracy: float) -> dict[str, Any]:
        """The present multipliers, with so many digits that the bound moves by under `accuracy`."""
        exponent = self._exponent(accuracy)
        tolls = _no_tolls()
        paid = np.zeros(len(relaxation.free))
        resources = [self._resources[at] for at in relaxation.domain.root_indices]
        for pairs, table in zip(relaxation.batches.pairs, relaxation.multipliers, strict=True):
            pair = np.repeat(np.arange(len(pairs.flow)), np.diff(table.start))
            resource, side = np.divmod(table.coupling.astype(int), 2)
            price = np.maximum(table.trial - relaxation.projection.shifts[resource], 0)
            paid += np.bincount(resource, pairs.flow[pair] * price, len(paid))
            toll = np.floor(price / 10.0**exponent)
            columns = pairs.origin[pair] + 1, pairs.destination[pair] + 1, side, resource, toll
            entries = zip(*(column[toll > 0].tolist() for column in columns), strict=True)
            for origin, destination, own_side, at, amount in entries:
                own = tolls[origin, destination][own_side]
                for choice in resources[at].choices:
                    own[choice] = own.get(choice, 0) + int(amount)
        self._add_mirror_images(tolls)
        self._add_direct_links(tolls, exponent, is_resource=self._direct_resources)
        return _written(self._prices(relaxation, dual, paid), exponent, tolls)

    def plain_step(self, accuracy: float) -> dict[str, Any]:
        """The step without multipliers, in which a pair pays only for its own direct link."""
        exponent = self._exponent(accuracy)
        tolls = _no_tolls()
        none = np.zeros(self.problem.flows.shape, bool)
        self._add_direct_links(tolls, exponent, is_resource=none)
        return _written({}, exponent, tolls)

    def restrict(self, relaxation: DesignRelaxation, part: check.Part) -> bool:
        """Fix what the part has decided. False if the method then finds no network left."""
        domain = relaxation.domain
        closed, opened = self._decided(domain, part)
        if domain.problem.hub_count is None:
            possible, (fewest, most) = self._hub_counts(part), domain.hub_range
            if possible[0] > fewest:
                domain = domain.with_more_hubs_than(possible[0] - 1, is_true=True)
            if possible[-1] < most:
                domain = domain.with_more_hubs_than(possible[-1], is_true=False)
            relaxation.domain = domain
        return relaxation.restrict(closed, opened)

    def choices_if_up(self, domain: Domain, key: int) -> list[str]:
        """The choices with which one of the method's branching variables is 1."""
        if key >= 0:
            return list(self._resources[domain.root_indices[key]].choices)
        counts = range(more_hubs_than(key) + 1, self.problem.size + 1)
        return [check.hub_count(count) for count in counts]

    def _hub_counts(self, part: check.Part) -> list[int]:
        counts = range(len(self.posed.case.nodes) + 1)
        return [count for count in counts if check.hub_count(count) in part]

    def _decided(self, domain: Domain, part: check.Part) -> tuple[Mask, Mask]:
        """The free resources that no network of the part has, and those that all have."""
        closed, opened = np.zeros((2, len(domain.free)), bool)
        for at in np.flatnonzero(domain.free):
            resource = self._resources[domain.root_indices[at]]
            closed[at] = part.isdisjoint(resource.choices)
            opened[at] = part.isdisjoint(resource.rivals)
        return closed, opened

    @cached_property
    def _resources(self) -> dict[int, Resource]:
        """By index at the root."""
        problem = self.problem
        hubs = (problem.sites.candidates + 1).tolist()
        layout = layout_of(problem, len(hubs))
        numbers = layout.blocks(np.arange(layout.size))
        choices: dict[int, list[str]] = {}
        for at, k in enumerate(hubs):
            choices[numbers.hubs[at]] = [check.hub(k)]
            choices[numbers.not_hub[at]] = [check.no(check.hub(k))]
        for (node, at), number in np.ndenumerate(numbers.allocations):
            choices[number] = [check.allocation(node + 1, hubs[at])]
        for pair, number in enumerate(numbers.direct):
            ends = problem.pairs.origin[pair] + 1, problem.pairs.destination[pair] + 1
            choices[number] = [check.direct_link(*ends)]
        for (level, k, l), number in np.ndenumerate(numbers.links):
            types = [way for way, own in enumerate(self._levels) if own >= level]
            choices[number] = [check.link(hubs[k], hubs[l], way) for way in types]

        def resource(own: list[str]) -> Resource:
            decision = self.posed.decisions.rivals.get(own[0], ())
            return Resource(tuple(own), tuple(choice for choice in decision if choice not in own))

        return {number: resource(own) for number, own in choices.items()}

    @cached_property
    def _levels(self) -> list[int]:
        """By way to build a link, the plain one first: its level, or that of one that beats it."""
        levels, entries = self.problem.levels, self.problem.stated.settings.link_types
        kept = [0 if at is None else at + 1 for at in levels.link_types]
        alphas = [float(self.posed.case.factor("alpha")), *(entry.alpha for entry in entries)]

        def level(way: int) -> int:
            if way in kept:
                return kept.index(way)
            as_cheap = (at for at, other in enumerate(kept) if alphas[other] <= alphas[way])
            return next(as_cheap, len(kept) - 1)

        return [level(way) for way in range(len(alphas))]

    def _add_mirror_images(self, tolls: Tolls) -> None:
        """Where the method has merged two opposite pairs, both pay its multipliers."""
        pairs = self.problem.pairs
        is_merged = self.problem.flows > 0
        is_merged[pairs.origin, pairs.destination] = False
        for origin, destination in (np.argwhere(is_merged) + 1).tolist():
            there = tolls[destination, origin]
            back = tolls[origin, destination]
            far_end = {check.no(check.hub(destination))}
            far_end.update(check.allocation(destination, k) for k in self.posed.case.nodes)
            far_end.remove(check.hub(destination))
            back[AT_ORIGIN].update(there[AT_DESTINATION])
            for choice, toll in there[AT_ORIGIN].items():
                back[AT_DESTINATION if choice in far_end else AT_ORIGIN][choice] = toll

    def _add_direct_links(self, tolls: Tolls, exponent: int, *, is_resource: MaskMatrix) -> None:
        """A direct link that has no multiplier of the method's is paid in full by its pair."""
        if not self.problem.has_direct_links:
            return
        for origin, destination, flow, *_ in self.posed.ways.pairs:
            if not is_resource[origin - 1, destination - 1]:
                choice = check.direct_link(origin, destination)
                unit_cost = float(self.posed.decisions.costs[choice] / flow)
                tolls[origin, destination][AT_ORIGIN][choice] = int(unit_cost / 10.0**exponent)

    @cached_property
    def _direct_resources(self) -> MaskMatrix:
        """By pair: whether its direct link is one of the method's resources."""
        pairs, is_resource = self.problem.pairs, np.zeros(self.problem.flows.shape, bool)
        if self.problem.buys_direct_links:
            is_resource[pairs.origin, pairs.destination] = np.isfinite(pairs.direct)
        return is_resource

    def _exponent(self, accuracy: float) -> int:
        """The power of ten to which tolls can be rounded, for a bound that is this accurate."""
        flow = float(self.problem.flows.sum()) or 1.0
        return math.floor(math.log10(max(accuracy / (TOLLS_ON_A_WAY * flow), FINEST_TOLL)))

    def _prices(self, relaxation: DesignRelaxation, dual: Dual, paid: Vector) -> dict[str, float]:
        problem, prices = self.problem, relaxation.projection.row_prices.tolist()
        of_a_hub = prices[MOST_HUBS] - prices[FEWEST_HUBS] - _margin(relaxation, dual, paid)
        named = {"hubs at most": of_a_hub, "hubs at least": -of_a_hub}
        for at, name in enumerate(self._side_row_names):
            named[name] = prices[FIRST_SIDE_ROW + at] / float(problem.side_rows.unit[at])
        if problem.limits_allocation:
            for node in range(problem.size):
                named[f"hubs of {node + 1} at most"] = prices[leading_rows(problem) + node]
        # The rows over links come last.
        if problem.two_way and problem.chooses_links:
            named["hubs less links at most"] = prices.pop()
        if problem.counts_links:
            named |= {"links at most": prices[-1], "links at least": -prices[-1]}
        return {name: price for name, price in named.items() if price > 0}


def _no_tolls() -> Tolls:
    return defaultdict(lambda: ({}, {}))


def _written(prices: dict[str, float], exponent: int, tolls: Tolls) -> dict[str, Any]:
    places: dict[str, int] = {}  # by choice

    def table(own: dict[str, int]) -> list[int]:
        entries = ((places.setdefault(choice, len(places)), toll) for choice, toll in own.items())
        return list(chain.from_iterable(entries))

    by_name = {f"{i} {j}": list(map(table, own)) for (i, j), own in sorted(tolls.items())}
    return {"prices": prices, "exponent": exponent, "choices": list(places), "tolls": by_name}


def _margin(relaxation: DesignRelaxation, dual: Dual, paid: Vector) -> float:
    """What the method's bound has taken off the price of the row of exactly p hubs."""
    domain = relaxation.domain
    if domain.problem.hub_count is None or not domain.free_hubs.any():
        return 0.0
    charges = domain.rows.charges(relaxation.projection.row_prices, len(paid))
    margins = domain.costs + charges - paid - dual.reduced_costs
    return float(margins[domain.free_hubs.argmax()])


def _capacity_rows(problem: DesignProblem) -> Iterator[Rows]:
    """The limits on what hubs collect, as rows over allocations under the checker's names."""
    for limit in problem.hub_limits:
        for hub in np.flatnonzero(problem.sites.allowed & np.isfinite(limit.room)):
            loads = np.zeros(problem.flows.shape)
            loads[:, hub] = problem.flows.sum(axis=1)
            room = np.where(np.arange(problem.size) == hub, limit.room, 0.0)
            weights = {Kind.ALLOCATION: loads, Kind.HUB: -room * float(1 + check.ROUNDING)}
            yield Rows.one(f"capacity of {hub + 1}", weights, most=0)


def _side_row_names(of_settings: list[Rows], own: tuple[Rows, ...]) -> Iterator[str]:
    """The checker's names of the method's side rows: of each family the upper limits come first."""
    families = [(rows, _names_of_a_setting(rows)) for rows in of_settings]
    before = 0
    for rows in own:
        families.append((rows, [f"row {before + at + 1}" for at in range(len(rows))]))
        before += len(rows)
    for rows, names in families:
        yield from (f"{names[at]} at most" for at in np.flatnonzero(rows.most < np.inf))
        yield from (f"{names[at]} at least" for at in np.flatnonzero(rows.least > -np.inf))


def _names_of_a_setting(rows: Rows) -> list[str]:
    if rows.name == "min_hub_distance":
        return [check.apart(members) for members in hubs_by_row(rows)]
    if rows.name == "hub_rule":
        return [f"hub rule {at + 1}" for at in range(len(rows))]
    return [rows.name]
