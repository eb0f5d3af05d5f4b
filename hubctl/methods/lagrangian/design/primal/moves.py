"""A network with one hub opened, closed or moved, before its links and allocations are searched."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, LevelMatrix, MaskMatrix
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.local_search.neighbourhood import NONE, Move

FIRST_LINKS = 2  # of a new hub, to the nearest others


class Sketch(NamedTuple):
    hubs: Indices
    links: LevelMatrix
    preference: MaskMatrix  # the allocations that are likely to stay
    is_linked: bool = True  # whether the links are likely to be the right ones


def moved(problem: Presolved, sketch: Sketch, move: Move) -> Sketch:
    """A hub that moves only a little takes its links along."""
    (hubs, links, preference, is_linked), (old, new) = sketch, move
    kept, distances = hubs != old, problem.distances
    is_unmoved = ~(preference @ ~kept)
    if new != NONE:
        is_unmoved &= distances[:, new] >= (np.where(preference, distances[:, hubs], 0)).max(
            1, initial=0
        )
    preference = preference & is_unmoved[:, None]
    if NONE not in (old, new) and not kept[distances[new, hubs].argmin()]:
        return _sorted(Sketch(np.where(kept, hubs, new), links, preference, is_linked))
    for at in np.flatnonzero(~kept):  # bridge the gap
        links = np.maximum(links, np.minimum.outer(links[:, at], links[at]))
    hubs, links, preference = hubs[kept], links[kept][:, kept], preference[:, kept]
    if new != NONE:
        links, nearest = np.pad(links, (0, 1)), np.argsort(distances[new, hubs])[:FIRST_LINKS]
        links[-1, nearest] = links[nearest, -1] = 1
        hubs, preference = (
            np.append(hubs, new),
            np.column_stack([preference, np.zeros(len(preference), bool)]),
        )
    return _sorted(Sketch(hubs, links, preference, not problem.chooses_links))


def _sorted(sketch: Sketch) -> Sketch:
    order = np.argsort(sketch.hubs)
    hubs, links, preference, is_linked = sketch
    return Sketch(hubs[order], links[order[:, None], order], preference[:, order], is_linked)
