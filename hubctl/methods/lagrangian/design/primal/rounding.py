"""From the LP's values to a network near them.

Each chosen hub takes over the value around it, with the links and allocations that go with that.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, LevelMatrix, Matrix, Vector
from hubctl.methods.lagrangian.design.tree.domain import OPEN, Domain
from hubctl.methods.local_search.rounding import round_hubs

LINK_THRESHOLD = 0.35  # low, since dropping a link is the easier repair


class Rounded(NamedTuple):
    hubs: Indices
    links: LevelMatrix
    preference: Matrix | float  # by node and hub


def round_values(domain: Domain, values: Vector) -> Iterator[Rounded]:
    """Where more hubs or fewer may be all that keeps the rules, in that direction too."""
    problem, (hubs, _, allocations, _, links) = domain.problem, domain.blocks(values)
    apart, is_open = (
        problem.distances[domain.hubs[:, None], domain.hubs],
        domain.blocks(domain.states).hubs == OPEN,
    )
    counts = [round(hubs.sum())]
    counts += [math.ceil(hubs.sum() - 0.05)] * (problem.serves_all and problem.has_capacities)
    counts += [math.floor(hubs.sum() + 0.05)] * (problem.max_investment is not None)
    fewest, most = max(problem.fewest_hubs, is_open.sum()), min(problem.most_hubs, len(hubs))
    for count in dict.fromkeys(min(max(count, fewest), most) for count in counts):
        chosen, heir = round_hubs(hubs + 2 * is_open, apart, count), np.zeros((len(hubs), count))
        if count:  # by hub and chosen hub
            heir[np.arange(len(hubs)), apart[:, chosen].argmin(axis=1)] = 1
            heir[chosen] = np.eye(count)
        built = (
            heir.T @ (links + links.transpose(0, 2, 1) * problem.two_way) @ heir > LINK_THRESHOLD
        )
        levels = np.logical_and.accumulate(built).sum(axis=0, dtype=np.int8)
        yield Rounded(domain.hubs[chosen], levels, allocations @ heir if len(allocations) else 0.0)
