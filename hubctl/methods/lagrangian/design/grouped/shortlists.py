"""The hubs that each group looks at while the multipliers move. Only speed depends on them.

A bound always looks at all hubs, and its slacks give the next shortlists.
"""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, MaskMatrix, Matrix, ShortCube
from hubctl.methods.common.jit import kernel

SPARE = 1.2  # the factor on the number of hubs that matter now, for those that soon will
LANES = 16  # a shortlist is a multiple of this long, which suits vector instructions
NEW = -1  # in place of a hub's place on the shortlist before


class Shortlists(NamedTuple):
    hubs: IndexMatrix  # by group and place; only the first `length` places are in use
    length: Indices  # by group

    @classmethod
    def within(cls, slack: Matrix, window: float) -> "Shortlists":
        """For each group, at least the hubs whose slack is within the window."""
        wanted = LANES * np.ceil(SPARE * (slack <= window).sum(axis=1) / LANES)
        length = np.minimum(wanted.astype(int), (slack < np.inf).sum(axis=1))
        return cls(np.argsort(slack, kind="stable")[:, : length.max(initial=0)].copy(), length)

    def as_mask(self, hubs: int) -> MaskMatrix:
        """By group and hub: whether it is listed."""
        return self._places(hubs) != NEW

    def _places(self, hubs: int) -> IndexMatrix:
        """By group and hub: its place on the list."""
        places = np.full((len(self.length), hubs), NEW)
        group, place = np.nonzero(np.arange(self.hubs.shape[1]) < self.length[:, None])
        places[group, self.hubs[group, place]] = place
        return places

    def places_in(self, before: "Shortlists", parents: Indices, kept: Indices) -> IndexMatrix:
        """Where each hub stood on the list of its group's parent. `kept` has their old numbers."""
        hubs = max(before.hubs.max(initial=0), kept.max(initial=0)) + 1
        return np.ascontiguousarray(before._places(hubs)[parents[:, None], kept[self.hubs]])


class Origins(NamedTuple):
    """Where the entries of a table by row, slot and place stood before the groups changed."""

    rows: Indices
    slots: Indices
    places: IndexMatrix  # by row and place


@kernel
def carried_over(table: ShortCube, origins: Origins, missing: float) -> ShortCube:
    """The table for the new groups, with `missing` for the hubs that are new on a shortlist."""
    rows, width = origins.places.shape
    carried = np.empty((rows, len(origins.slots), width), np.float32)
    for row in range(rows):
        places = origins.places[row]
        for slot in range(len(origins.slots)):
            old = table[origins.rows[row], origins.slots[slot]]
            for a in range(width):
                is_new = places[a] == NEW
                carried[row, slot, a] = np.float32(missing) if is_new else old[np.uint64(places[a])]
    return carried
