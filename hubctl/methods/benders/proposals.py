"""The two ways of drawing hub sets from the master. Both leave their proof in the incumbent."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from hubctl.core.arrays import Indices, Mask, Vector
from hubctl.methods.benders.master import Master
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.transportation.plans import Box, as_mask

PROBE_SIZE = 150  # at this many nodes, probing every hub costs about as much as one cut


def one_tree(
    master: Master, incumbent: Incumbent, starts: Sequence[Mask] = (), *, eliminate: bool = True
) -> Iterator[Mask]:
    """Branch and cut: after the `starts`, one search of the master that takes in cuts meanwhile."""
    yield from starts
    probing_interval = math.ceil((PROBE_SIZE / len(master.alive)) ** 2)
    for iteration, hubs in enumerate(master.explore([master.root], incumbent), start=1):
        yield hubs
        master.bound = min(master.bound, master.frontier)
        if eliminate:
            relaxed = master.eliminate(incumbent)
            if iteration % probing_interval == 0:
                master.probe(relaxed, incumbent)


def in_rounds(
    master: Master, incumbent: Incumbent, capacity: Vector, suspect_share: float, subsets: int
) -> Iterator[Mask]:
    """Algorithm 1: solve the master anew for each cut, with both tests of section 4.2.2.

    The second test suspects a share of the hubs of being useless, and tries them in `subsets`.
    """
    cost_per_capacity = master.sites.cost / np.maximum(capacity, 1e-300)
    suspects = _least_likely(master, -cost_per_capacity, suspect_share)
    times_open = np.zeros(len(capacity))
    seen = set()
    while True:
        found = master.best([master.root], incumbent.cutoff)
        master.bound = min(master.bound, found.left_open)
        hubs = found.plan
        if hubs is None or master.control.expired or hubs.tobytes() in seen:
            incumbent.leave_open(master.bound)
            return
        seen.add(hubs.tobytes())
        yield hubs

        times_open += hubs
        master.eliminate(incumbent)
        suspects = suspects[master.alive[suspects] & ~hubs[suspects]]
        if len(suspects) == 0:
            suspects = _least_likely(master, times_open, suspect_share)
        for subset in np.array_split(suspects, subsets):
            is_decided = _test_subset(master, incumbent, subset)
            suspects = suspects[~is_decided[suspects]]


def _least_likely(master: Master, likelihood: Vector, share: float) -> Indices:
    """That share of the undecided hubs which is least likely to open."""
    hubs = np.flatnonzero(master.root.free)
    in_order = hubs[np.argsort(likelihood[hubs], kind="stable")]
    return in_order[: math.ceil(share * len(hubs))]


def _test_subset(master: Master, incumbent: Incumbent, subset: Indices) -> Mask:
    """Close the subset if no good set uses any of it. Return the hubs that are no more suspect."""
    size = len(master.alive)
    boxes = [  # the sets with a hub of the subset, split by the first such hub
        Box(
            opened=master.sites.required | as_mask([hub], size),
            allowed=master.alive & ~as_mask(subset[:at], size),
        )
        for at, hub in enumerate(subset)
    ]
    found = master.best(boxes, incumbent.cutoff)
    if found.plan is not None:
        return found.plan
    if incumbent.discards(found.left_open):
        master.alive[subset] = False
    return ~master.alive
