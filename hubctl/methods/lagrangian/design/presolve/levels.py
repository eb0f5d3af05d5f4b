"""The ways to build a link as steps, each of which needs those before and lowers the transfer.

Level 0 is the link itself, built in the way that is dearest to cross. That is the plain way, unless
a row calls for a type that is worse.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Cube, MaskMatrix, Matrix
from hubctl.methods.lagrangian.design.presolve import reductions
from hubctl.methods.lagrangian.design.presolve.side_rows import NO_TERMS, SideRows, negated, summed
from hubctl.models.design.parts.resources import Kind
from hubctl.models.design.parts.rows import Terms
from hubctl.models.design.problem import DesignProblem


class Way(NamedTuple):
    """One way to build a link. Its cost and its weights come on top of a plain link's."""

    link_type: int | None  # its place among the problem's
    transfer: Matrix
    cost: Matrix
    terms: Terms  # by link


class Levels(NamedTuple):
    """Arrays are by level and link, and infinite where the link cannot have that level."""

    transfer: Cube
    cost: Cube  # on top of the levels before, like the next
    terms: list[Terms]
    is_for_free: np.ndarray  # whether it may as well be built wherever it can be
    link_types: list[int | None]  # by level: the place among the problem's, or None if plain

    @classmethod
    def of(cls, problem: DesignProblem, side_rows: SideRows, linkable: MaskMatrix) -> "Levels":
        ways = _useful_ways(problem, side_rows)
        first = ways[0]
        steps = [problem.resources.links.cost + first.cost]
        terms = [summed([side_rows.terms[Kind.LINK], first.terms])]
        for lower, upper in pairwise(ways):
            steps.append(upper.cost - np.nan_to_num(lower.cost, posinf=0.0))
            terms.append(summed([upper.terms, negated(lower.terms)]))
        cost = np.where(linkable, steps, np.inf)
        transfer = np.array([problem.commodities.with_handling(way.transfer) for way in ways])
        transfer[np.isinf(cost)] = np.inf

        is_in_rows = np.zeros(cost.shape, bool)
        for of_level, own in zip(is_in_rows, terms, strict=True):
            of_level.flat[own.resource] = True
        if problem.resources.two_way:
            is_in_rows |= is_in_rows.transpose(0, 2, 1)
        is_for_free = reductions.may_open_for_free(cost, is_in_rows)
        return cls(transfer, cost, terms, is_for_free, [way.link_type for way in ways])


def _useful_ways(problem: DesignProblem, side_rows: SideRows) -> list[Way]:
    """Those that no other beats, the dearest to cross first."""
    plain = Way(None, problem.commodities.legs.transfer, np.zeros_like(problem.flows), NO_TERMS)
    link_types, terms = problem.resources.link_types, side_rows.terms[Kind.LINK_TYPE]
    ways = [plain]
    for at, link_type in enumerate(link_types):
        link, own_type = np.divmod(terms.resource, len(link_types))
        own_terms = terms._replace(resource=link).only(own_type == at)
        way = Way(at, link_type.transfer, link_type.cost, own_terms)
        if not any(_beats(other, way) for other in ways):
            ways = [other for other in ways if other is plain or not _beats(way, other)]
            ways.append(way)
    if len(ways) > 1:
        ways.sort(key=lambda way: -way.transfer[np.isfinite(way.transfer)].sum())
    first_plain = [way.link_type for way in ways].index(None)
    worse = [_plain_where_missing(way, plain) for way in ways[:first_plain]]
    return worse + ways[first_plain:]


def _beats(one: Way, other: Way) -> bool:
    return reductions.may_replace_link_type(
        is_as_cheap_to_cross=bool((one.transfer <= other.transfer).all()),
        is_as_cheap_to_build=bool((one.cost <= other.cost).all()),
        added_weights=summed([one.terms, negated(other.terms)]).weight,
    )


def _plain_where_missing(way: Way, plain: Way) -> Way:
    """A link that cannot have this type must still be able to reach the plain level above it."""
    is_missing = np.isinf(way.cost)
    return way._replace(
        transfer=np.where(is_missing, plain.transfer, way.transfer),
        cost=np.where(is_missing, 0.0, way.cost),
    )
