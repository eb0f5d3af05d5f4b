"""From the LP's values to a network near them.

Each chosen hub takes over the value around it, with the links and allocations that go with that.
"""

from typing import NamedTuple

import numpy as np

from hubctl.methods.lagrangian.design.domain import OPEN, Domain
from hubctl.methods.lagrangian.rounding import round_hubs
from hubctl.network.arrays import Indices, MaskMatrix, Matrix, Vector

LINK_THRESHOLD = 0.35  # low, since dropping a link is the easier repair


class Rounded(NamedTuple):
    hubs: Indices
    links: MaskMatrix | bool
    liking: Matrix | float  # by node and hub


def round_values(domain: Domain, values: Vector) -> Rounded:
    problem, (hubs, _, allocations, links) = domain.problem, domain.parts(values)
    apart = problem.access[0][domain.hubs[:, None], domain.hubs]
    count = problem.hub_count or max(round(hubs.sum()), int(problem.two_way))
    chosen = round_hubs(hubs + (domain.parts(domain.states)[0] == OPEN), apart, count)
    heir = np.zeros((len(hubs), count))  # by hub and chosen hub
    if count:
        heir[np.arange(len(hubs)), apart[:, chosen].argmin(axis=1)] = 1
        heir[chosen] = np.eye(count)
    built: MaskMatrix | bool = True
    if problem.chooses_links:
        built = heir.T @ (links + links.T * problem.two_way) @ heir > LINK_THRESHOLD
    return Rounded(domain.hubs[chosen], built, allocations @ heir if len(allocations) else 0.0)
