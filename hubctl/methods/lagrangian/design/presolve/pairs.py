"""The commodities, in the columns that the kernels go through."""

from typing import NamedTuple

from hubctl.core.arrays import Indices, Vector


class Pairs(NamedTuple):
    """The pairs with flow. Money is per unit, and infinite for an option that a pair lacks."""

    number: Indices
    segment: Indices
    origin: Indices
    destination: Indices
    flow: Vector
    revenue: Vector
    unserved: Vector  # the cost of not being served: the revenue that is lost
    direct: Vector  # on a direct link; with its fixed cost, unless that link is a resource
    deadline: Vector
    listed_share: Vector  # changes in place: zero until a deadline has mattered; see `deadlines`
