"""Linear side constraints on the resources."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from hubctl.core.arrays import Indices, Mask, Vector
from hubctl.models.design.parts.resources import Kind


class Terms(NamedTuple):
    """The weights that some rows put on the resources of one kind. None is zero or repeated."""

    row: Indices
    resource: Indices  # its flat index in the block
    weight: Vector

    def only(self, kept: Mask) -> "Terms":
        return Terms(self.row[kept], self.resource[kept], self.weight[kept])


@dataclass(frozen=True)
class Rows:
    """A family of rows, each `least <= sum(weight * resource) <= most`."""

    name: str
    terms: Mapping[Kind, Terms]
    least: Vector
    most: Vector

    def __post_init__(self) -> None:
        if Kind.DIRECT in self.terms and self.calls_for(Kind.DIRECT).size:
            raise ValueError(f"{self.name}: a row may limit direct links, but not call for them")

    @classmethod
    def one(
        cls,
        name: str,
        weights: Mapping[Kind, np.ndarray],
        *,
        least: float = -np.inf,
        most: float = np.inf,
    ) -> Self:
        """A single row, from a weight for each resource of some kinds."""
        terms = {}
        for kind, table in weights.items():
            if len(resource := np.flatnonzero(table)):
                row = np.zeros(len(resource), int)
                terms[kind] = Terms(row, resource, table.ravel()[resource].astype(float))
        return cls(name, terms, np.array([least], float), np.array([most], float))

    @classmethod
    def counting(
        cls,
        name: str,
        kind: Kind,
        groups: Sequence[Indices],
        *,
        least: ArrayLike = -np.inf,
        most: ArrayLike = np.inf,
    ) -> Self:
        """A row for each group of resources, on how many of them a network has."""
        row = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
        resource = np.concatenate([np.zeros(0, int), *groups])
        terms = {kind: Terms(row, resource, np.ones(len(row)))}
        count = len(groups)
        return cls(name, terms, np.full(count, least, float), np.full(count, most, float))

    def __len__(self) -> int:
        return len(self.most)

    def only(self, kept: Mask) -> "Rows":
        """The rows that the mask keeps."""
        place = kept.cumsum() - 1
        terms = {}
        for kind, every in self.terms.items():
            own = every.only(kept[every.row])
            terms[kind] = own._replace(row=place[own.row])
        return Rows(self.name, terms, self.least[kept], self.most[kept])

    def calls_for(self, kind: Kind) -> Indices:
        """The resources without which a row might fail."""
        row, resource, weight = self.terms[kind]
        helps = np.where(weight > 0, self.least[row] > -np.inf, self.most[row] < np.inf)
        return resource[helps]


def called_for(families: Iterable[Rows], kind: Kind, shape: tuple[int, ...]) -> np.ndarray:
    """By resource of a kind: whether a row might fail without it, even if no route uses it."""
    mask = np.zeros(shape, bool)
    for rows in families:
        if kind in rows.terms:
            mask.flat[rows.calls_for(kind)] = True
    return mask
