"""From the LP's values to a network near them.

Each chosen hub takes over the value around it, with the links and allocations that go with that.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, LevelMatrix, Matrix, Vector
from hubctl.methods.lagrangian.design.tree.domain import Domain
from hubctl.methods.local_search.rounding import round_hubs
from hubctl.models.design.parts.resources import Kind

LINK_THRESHOLD = 0.35  # low, since dropping a link is the easier repair
NEARLY_WHOLE = 0.05  # of a number of hubs


class Rounded(NamedTuple):
    hubs: Indices
    links: LevelMatrix
    preference: Matrix | float  # by node and hub


def round_values(domain: Domain, values: Vector) -> Iterator[Rounded]:
    """One network for each likely number of hubs."""
    hubs, _, allocations, _, links = domain.blocks(values)
    apart = domain.problem.distances[domain.hubs[:, None], domain.hubs]
    if domain.problem.two_way:
        links = links + links.transpose(0, 2, 1)
    for count in _likely_counts(domain, hubs.sum()):
        chosen = round_hubs(np.where(domain.open_hubs, hubs + 2, hubs), apart, count)
        heir = np.zeros((len(hubs), count))  # by hub and chosen hub: 1 for its nearest
        if count:
            heir[np.arange(len(hubs)), apart[:, chosen].argmin(axis=1)] = 1
            heir[chosen] = np.eye(count)
        is_built = heir.T @ links @ heir > LINK_THRESHOLD
        levels = np.logical_and.accumulate(is_built).sum(axis=0, dtype=np.int8)
        yield Rounded(domain.hubs[chosen], levels, allocations @ heir if len(allocations) else 0.0)


def _likely_counts(domain: Domain, total: float) -> list[int]:
    """The nearest; and the next up or down, where only that may keep the rules."""
    problem, counts = domain.problem, [round(total)]
    if (problem.serves_all and problem.loads) or problem.side_rows.calls_for(Kind.HUB):
        counts.append(math.ceil(total - NEARLY_WHOLE))
    if problem.side_rows:
        counts.append(math.floor(total + NEARLY_WHOLE))
    fewest = max(problem.fewest_hubs, int(domain.open_hubs.sum()))
    most = min(problem.most_hubs, len(domain.hubs))
    return list(dict.fromkeys(min(max(count, fewest), most) for count in counts))
