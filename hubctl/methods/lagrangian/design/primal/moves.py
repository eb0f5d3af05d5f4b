"""A network with one hub opened, closed or moved, before its links and allocations are searched."""

from typing import NamedTuple

import numpy as np

from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.local_search.neighbourhood import NONE, Move
from hubctl.network.arrays import Indices, LevelMatrix, MaskMatrix

FIRST_LINKS = 2  # of a new hub, to the nearest others


class Sketch(NamedTuple):
    hubs: Indices
    links: LevelMatrix
    liking: MaskMatrix  # the allocations that are likely to stay
    is_linked: bool = True  # whether the links are likely to be the right ones


def moved(problem: Presolved, sketch: Sketch, move: Move) -> Sketch:
    """A hub that moves only a little takes its links along."""
    (hubs, links, liking, is_linked), (old, new) = sketch, move
    kept, distances = hubs != old, problem.distances
    is_unmoved = ~(liking @ ~kept)
    if new != NONE:
        is_unmoved &= distances[:, new] >= (np.where(liking, distances[:, hubs], 0)).max(
            1, initial=0
        )
    liking = liking & is_unmoved[:, None]
    if NONE not in (old, new) and not kept[distances[new, hubs].argmin()]:
        return _sorted(Sketch(np.where(kept, hubs, new), links, liking, is_linked))
    for at in np.flatnonzero(~kept):  # bridge the gap
        links = np.maximum(links, np.minimum.outer(links[:, at], links[at]))
    hubs, links, liking = hubs[kept], links[kept][:, kept], liking[:, kept]
    if new != NONE:
        links, nearest = np.pad(links, (0, 1)), np.argsort(distances[new, hubs])[:FIRST_LINKS]
        links[-1, nearest] = links[nearest, -1] = 1
        hubs, liking = np.append(hubs, new), np.column_stack([liking, np.zeros(len(liking), bool)])
    return _sorted(Sketch(hubs, links, liking, not problem.chooses_links))


def _sorted(sketch: Sketch) -> Sketch:
    order = np.argsort(sketch.hubs)
    hubs, links, liking, is_linked = sketch
    return Sketch(hubs[order], links[order[:, None], order], liking[:, order], is_linked)
