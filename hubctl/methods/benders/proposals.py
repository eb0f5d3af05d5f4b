"""The two ways of drawing hub sets from the master. Both leave their proof in the incumbent."""

import math
from collections.abc import Iterator, Sequence

import numpy as np

from hubctl.core.arrays import Indices, Mask, Vector
from hubctl.methods.benders.master import Master
from hubctl.methods.common.incumbent import Incumbent
from hubctl.methods.transportation.plans import Box

PROBE_SIZE = 150  # at this many nodes, probing every hub costs about as much as one cut


def one_tree(
    master: Master, incumbent: Incumbent, starts: Sequence[Mask] = (), *, eliminate: bool = True
) -> Iterator[Mask]:
    """Branch and cut: one search of the master, which takes in cuts as it goes."""
    yield from starts
    interval = math.ceil((PROBE_SIZE / len(master.alive)) ** 2)
    for iteration, hubs in enumerate(master.explore([master.root], incumbent), start=1):
        yield hubs
        master.bound = min(master.bound, master.frontier)
        if eliminate:
            relaxed = master.eliminate(incumbent)
            if iteration % interval == 0:
                master.probe(relaxed.point == 0, incumbent)


def in_rounds(
    master: Master, incumbent: Incumbent, capacity: Vector, p_q: float, n_q: int
) -> Iterator[Mask]:
    """Algorithm 1: solve the master anew for each cut, with both tests of section 4.2.2."""
    times_open = np.zeros(len(capacity))
    suspects = _least_likely(master, -master.sites.cost / np.maximum(capacity, 1e-300), p_q)
    seen = set()
    while True:
        found = master.best([master.root], incumbent.cutoff)
        master.bound = min(master.bound, found.left_open)
        if found.plan is None or master.control.expired or found.plan.tobytes() in seen:
            incumbent.leave_open(master.bound)
            return
        seen.add(found.plan.tobytes())
        yield found.plan
        times_open += found.plan
        master.eliminate(incumbent)
        suspects = suspects[(master.alive & ~found.plan)[suspects]]
        if len(suspects) == 0:
            suspects = _least_likely(master, times_open, p_q)
        for subset in np.array_split(suspects, n_q):
            suspects = suspects[~_test_subset(master, incumbent, subset)[suspects]]


def _least_likely(master: Master, likelihood: Vector, share: float) -> Indices:
    hubs = np.flatnonzero(master.alive & ~master.sites.required)
    return hubs[np.argsort(likelihood[hubs], kind="stable")][: math.ceil(share * len(hubs))]


def _test_subset(master: Master, incumbent: Incumbent, subset: Indices) -> Mask:
    """Close the subset if no good set uses any of it. Returns the hubs that leave the suspects."""
    nodes = np.arange(len(master.alive))
    boxes = [  # one of the subset opens: split by the first that does
        Box(master.sites.required | (nodes == hub), master.alive & ~np.isin(nodes, subset[:at]))
        for at, hub in enumerate(subset)
    ]
    found = master.best(boxes, incumbent.cutoff)
    if found.plan is not None:
        return found.plan
    if incumbent.discards(found.left_open):
        master.alive[subset] = False
    return ~master.alive
