"""The problem's rows other than counts, in one table, each as sum(weight * resource) <= limit."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np

from hubctl.core.arrays import Indices, Mask, Vector
from hubctl.models.design.parts.commodities import ROUNDING
from hubctl.models.design.parts.resources import Kind, Resources
from hubctl.models.design.parts.rows import Rows, Terms

NO_TERMS = Terms(np.zeros(0, int), np.zeros(0, int), np.zeros(0))


@dataclass(frozen=True)
class SideRows:
    """Only resources that a network may have or lack have terms, which are sorted by resource."""

    terms: dict[Kind, Terms]
    limit: Vector  # with the allowance
    allowance: Vector  # for rounding
    unit: Vector  # the amount that counts as 1 wherever a row's scale matters

    @classmethod
    def of(cls, families: Sequence[Rows], resources: Resources) -> Self:
        parts: dict[Kind, list[Terms]] = {kind: [] for kind in Kind}
        limit = np.zeros(0)
        for own, own_limit in _upper_limits(families):
            for kind, terms in own.items():
                exists = np.isfinite(resources.costs(kind)).ravel()
                terms = terms.only(exists[terms.resource])
                parts[kind].append(terms._replace(row=terms.row + len(limit)))
            limit = np.append(limit, own_limit)
        allocations, as_hubs, given = _split_allocations(summed(parts[Kind.ALLOCATION]), resources)
        parts[Kind.ALLOCATION] = [allocations]
        parts[Kind.HUB].append(as_hubs)
        by_kind = {kind: summed(own) for kind, own in parts.items()}

        largest, most_negative = np.zeros((2, len(limit)))
        for terms in by_kind.values():
            np.maximum.at(largest, terms.row, np.abs(terms.weight))
            np.maximum.at(most_negative, terms.row, -terms.weight)
        allowance = ROUNDING * np.maximum(np.abs(limit), most_negative)
        limit = limit - np.bincount(given.row, given.weight, len(limit))
        # In a knapsack, what is far heavier than the limit is closed at once and sets no scale.
        is_knapsack = (limit > 0) & (most_negative == 0)
        unit = np.where(is_knapsack, limit / 4, np.where(largest > 0, largest, 1.0))
        return cls(by_kind, limit + allowance, allowance, unit)

    def __len__(self) -> int:
        return len(self.limit)

    def mentions(self, *kinds: Kind) -> bool:
        return any(len(self.terms[kind].row) for kind in kinds)

    def calls_for(self, *kinds: Kind) -> bool:
        """Whether some row is easier to keep with more resources of these kinds."""
        return any((self.terms[kind].weight < 0).any() for kind in kinds)

    @cached_property
    def is_knapsack(self) -> Mask:
        """By row: whether no weight is negative."""
        is_knapsack = np.ones(len(self), bool)
        for terms in self.terms.values():
            is_knapsack[terms.row[terms.weight < 0]] = False
        return is_knapsack

    @cached_property
    def room_for_hubs(self) -> Vector:
        """By row: the limit on the hubs' part, if all other resources did their best."""
        room = self.limit.copy()
        for kind, terms in self.terms.items():
            if kind is not Kind.HUB:
                room -= np.bincount(terms.row, np.minimum(terms.weight, 0), len(self))
        return room

    @cached_property
    def with_direct_links(self) -> Indices:
        """The rows in which direct links compete."""
        return np.unique(self.terms[Kind.DIRECT].row)

    def without_links(self) -> Self:
        """A relaxation in the same rows, with no terms on links or their types."""
        limit, terms = self.limit.copy(), dict(self.terms)
        for kind in Kind.LINK, Kind.LINK_TYPE:
            limit -= np.bincount(terms[kind].row, np.minimum(terms[kind].weight, 0), len(self))
            terms[kind] = NO_TERMS
        return replace(self, terms=terms, limit=limit)


def summed(parts: Sequence[Terms]) -> Terms:
    """All these terms, with repeats added up. They come sorted by resource, and then by row."""
    row, resource, weight = map(np.concatenate, zip(NO_TERMS, *parts, strict=True))
    if not len(row):
        return NO_TERMS
    rows = row.max() + 1
    keys, place = np.unique(resource * rows + row, return_inverse=True)
    weight = np.bincount(place, weight).astype(float)
    return Terms(keys % rows, keys // rows, weight).only(weight != 0)


def negated(terms: Terms) -> Terms:
    return terms._replace(weight=-terms.weight)


def _upper_limits(families: Sequence[Rows]) -> Iterator[tuple[dict[Kind, Terms], Vector]]:
    for rows in families:
        upper = rows.only(rows.most < np.inf)
        yield dict(upper.terms), upper.most
        lower = rows.only(rows.least > -np.inf)
        yield {kind: negated(terms) for kind, terms in lower.terms.items()}, -lower.least


def _split_allocations(terms: Terms, resources: Resources) -> tuple[Terms, Terms, Terms]:
    """Those that are a choice; those of a hub to itself, as terms on hubs; and those required."""
    node, hub = np.divmod(terms.resource, len(resources.sites.cost))
    is_given = resources.allocations.required[node, hub]
    is_own = (node == hub) & ~is_given
    as_hubs = terms._replace(resource=hub).only(is_own)
    return terms.only(~is_own & ~is_given), as_hubs, terms.only(is_given)
