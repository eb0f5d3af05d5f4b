"""Fewer nodes that stand for all. Only speed depends on how they are chosen."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Matrix
from hubctl.core.late_imports import sparse

NO_CENTRE = 1e150  # the distance before there is a centre; finite, since it may be times zero


class Merged(NamedTuple):
    """A smaller network, in which each node's flows have gone to the nearest of a few centres."""

    centres: Indices
    flows: Matrix  # between centres

    @classmethod
    def into(cls, count: int, flows: Matrix, distances: Matrix) -> "Merged":
        """The network merged into `count` centres at most.

        Each further centre is the node with the most flow times distance from its present centre.
        """
        nodes = len(flows)
        traffic = flows.sum(axis=0) + flows.sum(axis=1)
        centres: list[int] = []
        centre_of = np.zeros(nodes, int)  # by node: a position in `centres`
        to_centre = np.full(nodes, NO_CENTRE)
        while len(centres) < count:
            loss = traffic * to_centre
            if not loss.any():
                break
            centre = int(loss.argmax())
            to_new_centre = np.where(np.arange(nodes) == centre, 0.0, distances[centre])
            centre_of[to_new_centre < to_centre] = len(centres)
            to_centre = np.minimum(to_centre, to_new_centre)
            centres.append(centre)
        members = sparse.csr_array((np.ones(nodes), (centre_of, np.arange(nodes))))
        merged_flows = np.ascontiguousarray(members @ flows @ members.T)
        return cls(centres=np.array(centres, int), flows=merged_flows)
