"""A network with one hub opened, closed or moved, before its links and allocations are searched."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, LevelMatrix, MaskMatrix, Matrix
from hubctl.methods.lagrangian.design.presolve.presolved import Presolved
from hubctl.methods.local_search.neighbourhood import NONE, Move

FIRST_LINKS = 2  # the number of nearest hubs that a new hub is linked to


class Sketch(NamedTuple):
    """A set of hubs, with a first guess at its links and allocations."""

    hubs: Indices
    links: LevelMatrix
    preference: MaskMatrix  # by node and hub: the allocations that are likely to stay
    is_linked: bool = True  # whether the links are likely to be the right ones


def moved(problem: Presolved, sketch: Sketch, move: Move) -> Sketch:
    """The sketch after a move. A hub that moves only a little takes its links along."""
    distances = problem.distances
    sketch = sketch._replace(preference=_lasting_preference(sketch, move, distances))
    if _is_short(move, sketch.hubs, distances):
        hubs = np.where(sketch.hubs == move.old, move.new, sketch.hubs)
        return _sorted(sketch._replace(hubs=hubs))
    sketch = _without(sketch, move.old)
    if move.new != NONE:
        sketch = _with(sketch, move.new, distances)
    return _sorted(sketch._replace(is_linked=not problem.chooses_links))


def _lasting_preference(sketch: Sketch, move: Move, distances: Matrix) -> MaskMatrix:
    """The allocations of the nodes that lose no hub, and have none further than the new one."""
    loses_hub = sketch.preference @ (sketch.hubs == move.old)
    is_unaffected = ~loses_hub
    if move.new != NONE:
        to_own_hubs = np.where(sketch.preference, distances[:, sketch.hubs], 0)
        is_unaffected &= distances[:, move.new] >= to_own_hubs.max(axis=1, initial=0)
    return sketch.preference & is_unaffected[:, None]


def _is_short(move: Move, hubs: Indices, distances: Matrix) -> bool:
    """Whether a hub moves to a site that is nearer to it than to any other hub."""
    if NONE in move:
        return False
    return hubs[distances[move.new, hubs].argmin()] == move.old


def _without(sketch: Sketch, old: int) -> Sketch:
    """The sketch without a hub, if it has that one. New links bridge the gap."""
    is_kept = sketch.hubs != old
    links = sketch.links
    for at in np.flatnonzero(~is_kept):
        bridges = np.minimum.outer(links[:, at], links[at])
        links = np.maximum(links, bridges)
    return sketch._replace(
        hubs=sketch.hubs[is_kept],
        links=links[is_kept][:, is_kept],
        preference=sketch.preference[:, is_kept],
    )


def _with(sketch: Sketch, new: int, distances: Matrix) -> Sketch:
    """The sketch with one more hub at its end, linked both ways to the nearest others."""
    nearest = np.argsort(distances[new, sketch.hubs])[:FIRST_LINKS]
    links = np.pad(sketch.links, (0, 1))
    links[-1, nearest] = links[nearest, -1] = 1
    nobody = np.zeros(len(sketch.preference), bool)
    return sketch._replace(
        hubs=np.append(sketch.hubs, new),
        links=links,
        preference=np.column_stack([sketch.preference, nobody]),
    )


def _sorted(sketch: Sketch) -> Sketch:
    """The same sketch with its hubs in ascending order."""
    order = np.argsort(sketch.hubs)
    return sketch._replace(
        hubs=sketch.hubs[order],
        links=sketch.links[order[:, None], order],
        preference=sketch.preference[:, order],
    )
