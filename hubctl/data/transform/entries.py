"""A matrix as its entries, since it may be too large to hold."""

from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Indices, Matrix, Vector


class Entries(NamedTuple):
    """Some pairs of places, each with a value."""

    origins: Indices
    destinations: Indices
    values: Vector

    @classmethod
    def of(cls, matrix: Matrix) -> "Entries":
        """The entries of a matrix that are not 0."""
        origins, destinations = np.nonzero(matrix)
        return cls(origins, destinations, matrix[origins, destinations])

    def reversed(self) -> "Entries":
        """The same values for the ways back."""
        return Entries(self.destinations, self.origins, self.values)

    def traffic(self, size: int) -> Vector:
        """By place: the sum of what starts or ends there."""
        sent = np.bincount(self.origins, self.values, size)
        received = np.bincount(self.destinations, self.values, size)
        return np.add(sent, received, dtype=float)
