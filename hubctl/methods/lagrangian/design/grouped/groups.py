"""Groups of customers that share their potentials. Only speed depends on how they are chosen."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import IndexMatrix, Indices, Mask, Matrix, Vector
from hubctl.methods.lagrangian.design.grouped.customers import Customers


class Groups(NamedTuple):
    """An *edge* is the flow from one group to another, or both ways if that costs the same.

    Arrays by group and *slot* have a group's end of each of its edges. Slot h is toward group h.
    If directions differ, as many slots follow for the flows that arrive.
    """

    of: Indices  # by customer
    traffic: Matrix  # by customer and slot: the share of its weight
    parts: Matrix  # the same flow, as a share of its edge's
    edges: IndexMatrix  # the group and the slot at one end, and then at the other

    @classmethod
    def given(
        cls, of: Indices, customers: Customers, flows: Matrix, is_symmetric: bool
    ) -> "Groups":
        """Flow within a group gets no potentials, as it may well stay at one hub."""
        members, nodes = membership(of), customers.nodes
        count, flows = members.shape[1], flows[nodes[:, None], nodes]
        sent, received = flows @ members * (1 - members), flows.T @ members * (1 - members)
        traffic = sent + received if is_symmetric else np.hstack([sent, received])
        total = members.T @ traffic
        origin, end = np.nonzero(np.triu(total) if is_symmetric else total[:, :count])
        edges = np.column_stack([origin, end, end, origin + count * (not is_symmetric)])
        parts = traffic / np.where(total > 0, total, 1.0)[of]
        return cls(of, traffic / customers.weight[:, None], parts, edges)

    @property
    def size(self) -> int:
        return int(self.of.max(initial=-1)) + 1


def membership(of: Indices) -> Matrix:
    """By customer and group: 1 for its own."""
    return np.eye(int(of.max(initial=-1)) + 1)[of]


def refined(of: Indices, places: Matrix, weight: Vector, enough: float, most: int) -> Indices:
    """Split the most scattered groups, until their scatter is small `enough` or there are `most`.

    A group's scatter is the weighted distance of its members' places from their centre.
    """
    of, members = of.copy(), membership(of) * weight[:, None]
    offsets = places - (members.T @ places / members.sum(axis=0)[:, None])[of]
    scatter = (np.linalg.norm(offsets, axis=1) @ members).tolist()
    while len(scatter) < most and sum(scatter) > enough:
        worst = np.argmax(scatter)
        own = np.flatnonzero(of == worst)
        is_moved = _side(offsets[own], weight[own])
        scatter[worst] = 0.0
        if is_moved.any() and not is_moved.all():
            of[own[is_moved]] = len(scatter)
            scatter.append(0.0)
            for group, half in (worst, own[~is_moved]), (-1, own[is_moved]):
                offsets[half] -= weight[half] @ offsets[half] / weight[half].sum()
                scatter[group] = weight[half] @ np.linalg.norm(offsets[half], axis=1)
    return of


def _side(offsets: Matrix, weight: Vector) -> Mask:
    """Of the principal axis, which a few power iterations find well enough."""
    along = offsets @ offsets[(weight * (offsets**2).sum(axis=1)).argmax()]
    for _ in range(2):
        along = offsets @ ((weight * along / (np.abs(along).max() or 1.0)) @ offsets)
    return along > 0
