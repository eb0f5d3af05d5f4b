"""Groups of customers that share their potentials. Only speed depends on how they are chosen."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, Mask, Matrix, Vector

POWER_ITERATIONS = 2  # they find a group's principal axis well enough


class Groups(NamedTuple):
    """A partition of the customers, with the flows between its groups.

    An *edge* is the flow from one group to another, or both ways if that costs the same. Arrays by
    group and *slot* have a group's end of each of its edges. Slot h is toward group h. If
    directions differ, as many slots follow for the flows that arrive.
    """

    group_of: Indices  # by customer
    members: Indices  # the customers, group by group
    start: Indices  # the members of group g lie from start[g] to start[g + 1]
    traffic: Matrix  # by customer and slot: its flow on that edge, as a share of its weight
    parts: Matrix  # the same flow, as a share of the edge's
    edges: IndexMatrix  # the group and the slot at one end, and then at the other

    @classmethod
    def given(
        cls, group_of: Indices, flows: Matrix, weight: Vector, is_symmetric: bool
    ) -> "Groups":
        """The partition in which each customer has the group that `group_of` names.

        Flow within a group is no edge and gets no potentials, as it may well stay at one hub.
        """
        members = membership(group_of)
        count = members.shape[1]
        sent = flows @ members  # by customer and group
        received = flows.T @ members

        traffic = sent + received if is_symmetric else np.hstack([sent, received])
        edge_flows = members.T @ traffic  # by group and slot
        has_edge = (edge_flows[:, :count] > 0) & ~np.eye(count, dtype=bool)
        second, first = np.nonzero(np.triu(has_edge).T if is_symmetric else has_edge.T)
        second_slot = first if is_symmetric else count + first
        return cls(
            group_of=group_of,
            members=np.argsort(group_of, kind="stable"),
            start=np.append(0, np.bincount(group_of).cumsum()),
            traffic=traffic / weight[:, None],
            parts=traffic / np.where(edge_flows > 0, edge_flows, 1.0)[group_of],
            edges=np.column_stack([first, second, second, second_slot]),
        )

    @property
    def size(self) -> int:
        """The number of groups."""
        return len(self.start) - 1

    def least(self, table: Matrix) -> Matrix:
        """By group: the least of its members' rows in a table."""
        if not self.size:
            return table
        return np.minimum.reduceat(table[self.members], self.start[:-1])


def membership(group_of: Indices) -> Matrix:
    """A table by customer and group, with 1 for the customer's own group and 0 elsewhere."""
    return np.eye(group_of.max(initial=-1) + 1)[group_of]


def refined(group_of: Indices, places: Matrix, weight: Vector, enough: float, most: int) -> Indices:
    """Each customer's group, after the most scattered groups have been split.

    A group's *scatter* is the weighted distance of its members' places from their centre. Splitting
    ends when the total scatter is small `enough`, or there are `most` groups.
    """
    group_of = group_of.copy()
    member_weights = membership(group_of) * weight[:, None]
    centres = member_weights.T @ places / member_weights.sum(axis=0)[:, None]
    offsets = places - centres[group_of]
    scatter = (np.linalg.norm(offsets, axis=1) @ member_weights).tolist()
    while len(scatter) < most and sum(scatter) > enough:
        worst = np.argmax(scatter)
        members = np.flatnonzero(group_of == worst)
        is_leaving = _is_on_one_side(offsets[members], weight[members])
        if is_leaving.all() or not is_leaving.any():
            scatter[worst] = 0.0  # it cannot be split
            continue
        group_of[members[is_leaving]] = len(scatter)
        scatter[worst] = _recentre(offsets, weight, members[~is_leaving])
        scatter.append(_recentre(offsets, weight, members[is_leaving]))
    return group_of


def _recentre(offsets: Matrix, weight: Vector, members: Indices) -> float:
    """Measure a new group's offsets from its own centre, in place, and return its scatter."""
    weight = weight[members]
    offsets[members] -= weight @ offsets[members] / weight.sum()
    return weight @ np.linalg.norm(offsets[members], axis=1)


def _is_on_one_side(offsets: Matrix, weight: Vector) -> Mask:
    """The members of a group that lie on one side of its centre, along its principal axis."""
    most_scattered = (weight * (offsets**2).sum(axis=1)).argmax()
    along_axis = offsets @ offsets[most_scattered]
    for _ in range(POWER_ITERATIONS):
        scale = np.abs(along_axis).max() or 1.0
        axis = (weight * along_axis / scale) @ offsets
        along_axis = offsets @ axis
    return along_axis > 0
