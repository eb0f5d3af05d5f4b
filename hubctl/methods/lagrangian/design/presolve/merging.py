"""Fewer nodes that stand for all. Only speed depends on how they are chosen."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from hubctl.core.arrays import Indices, Matrix


class Merged(NamedTuple):
    centres: Indices
    flows: Matrix  # between centres

    @classmethod
    def into(cls, count: int, flows: Matrix, distances: Matrix) -> "Merged":
        """Each further centre is the node with the most flow times distance from its centre."""
        weight, size = flows.sum(axis=0) + flows.sum(axis=1), len(flows)
        apart, of = np.full(size, 1e150), np.zeros(size, int)
        centres: list[int] = []
        while len(centres) < count and (loss := weight * apart).any():
            centres.append(centre := int(loss.argmax()))
            distance = np.where(np.arange(size) == centre, 0.0, distances[centre])
            of[distance < apart] = len(centres) - 1
            apart = np.minimum(apart, distance)
        members = sparse.csr_array((np.ones(size), (of, np.arange(size))))
        return cls(np.array(centres, int), np.ascontiguousarray(members @ flows @ members.T))
