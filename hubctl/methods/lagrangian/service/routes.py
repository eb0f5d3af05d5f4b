"""Each pair's routes, and the options that they need, as flat lists.

A *slot* couples a pair to one option, and carries that pair's multiplier for it. A *need* is a run
of slots of which any one will do, such as the levels of a hub. Routes, needs and slots are all in
order of pairs: pair c has those from `start[c]` up to `start[c + 1]`.
"""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, Mask, ShortIndexMatrix, ShortIndices, Vector
from hubctl.methods.lagrangian.service.groups import Groups

NO_NEED = 0  # the first need, which belongs to no pair and is always met
IDLE = -1  # in place of the level and the hubs, in a route that stands for not serving its pair


class ListedRoutes(NamedTuple):
    """The routes that each pair may take, the most profitable first."""

    start: Indices
    profit: Vector  # if it carries all of its pair's demand
    needs: ShortIndexMatrix  # a row for each route, filled up with NO_NEED
    course: IndexMatrix  # the demand level, the first hub and the last


class Needs(NamedTuple):
    """What routes need. Each need is met by any slot from `first` up to `end`."""

    start: Indices
    first: Indices
    loaded: Indices  # the option of a slot before this one then carries `load`
    end: Indices
    load: Vector


class Slots(NamedTuple):
    """The options that each pair may use."""

    start: Indices
    coupling: ShortIndices  # twice the option; plus one for an access edge at the destination


def options_of(couplings: np.ndarray) -> np.ndarray:
    """The option that each of these couplings is to."""
    return couplings >> 1


class RouteLists(NamedTuple):
    """The routes of all pairs, with their needs and slots."""

    routes: ListedRoutes
    needs: Needs
    slots: Slots

    @property
    def pair(self) -> Indices:
        """By route: the pair that it is for."""
        counts = np.diff(self.routes.start)
        return np.repeat(np.arange(len(counts)), counts)

    @property
    def has_route(self) -> Mask:
        """By pair: whether any route is left for it."""
        return np.diff(self.routes.start) > 0

    def options(self, groups: Groups) -> Mask:
        """The options that some slot couples a pair to."""
        return np.bincount(options_of(self.slots.coupling), minlength=len(groups.cost)) > 0

    def within(self, allowed: Mask) -> tuple["RouteLists", Mask]:
        """The routes that these options leave, and which slots they keep."""
        is_open = allowed[options_of(self.slots.coupling)]
        open_before = _kept_before(is_open)
        can_be_met = open_before[self.needs.end] > open_before[self.needs.first]
        can_be_met[NO_NEED] = True
        is_possible = np.logical_and.reduce(can_be_met[self.routes.needs], axis=1)
        return self.only(is_possible, is_open)

    def only(self, kept: Mask, is_open: Mask | bool = True) -> tuple["RouteLists", Mask]:
        """The lists of the `kept` routes over the open slots, and which slots they keep."""
        routes, needs, slots = self
        needs_of_kept = routes.needs[kept]
        is_needed = np.zeros(len(needs.load), bool)
        is_needed[needs_of_kept] = True
        is_needed[NO_NEED] = True
        first = needs.first[is_needed]
        end = needs.end[is_needed]
        is_coupled = _in_any_run(first, end, len(slots.coupling)) & is_open

        new_need = _kept_before(is_needed)
        new_slot = _kept_before(is_coupled)
        kept_routes = ListedRoutes(
            start=_kept_before(kept)[routes.start],
            profit=routes.profit[kept],
            needs=new_need.astype(np.uint32)[needs_of_kept],
            course=routes.course[kept],
        )
        kept_needs = Needs(
            start=new_need[needs.start],
            first=new_slot[first],
            loaded=new_slot[needs.loaded[is_needed]],
            end=new_slot[end],
            load=needs.load[is_needed],
        )
        kept_slots = Slots(start=new_slot[slots.start], coupling=slots.coupling[is_coupled])
        return RouteLists(kept_routes, kept_needs, kept_slots), is_coupled


def _kept_before(kept: Mask) -> Indices:
    """How many are kept before each entry, and last in all: the entries' new numbers."""
    return np.concatenate([[0], kept.cumsum()])


def _in_any_run(first: Indices, end: Indices, count: int) -> Mask:
    """Which of `count` entries lie in at least one of the runs from `first` up to `end`."""
    begun = np.bincount(first, minlength=count + 1)
    ended = np.bincount(end, minlength=count + 1)
    return (begun - ended).cumsum()[:-1] > 0
