"""The rows that merely count all hubs or all links, told apart from the others by their form."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from hubctl.core.arrays import Mask
from hubctl.models.design.parts.resources import Kind, Resources
from hubctl.models.design.parts.rows import Rows


class Counts(NamedTuple):
    fewest_hubs: int
    most_hubs: int
    hubs: int | None  # the exact number, if the rows leave no choice
    links: int | None
    other_rows: tuple[Rows, ...]

    @classmethod
    def of(cls, resources: Resources, families: Sequence[Rows]) -> "Counts":
        fewest, most = 0.0, math.inf
        links = None
        others = []
        for rows in families:
            is_count = _counts_all(rows, Kind.HUB, resources)
            fewest = rows.least[is_count].max(initial=fewest)
            most = rows.most[is_count].min(initial=most)
            if links is None:
                is_exact = (rows.least == rows.most) & (rows.most == np.abs(rows.most.round()))
                for row in np.flatnonzero(_counts_all(rows, Kind.LINK, resources) & is_exact)[:1]:
                    links = int(rows.most[row])
                    is_count[row] = True
            if not is_count.all():
                others.append(rows.only(~is_count))
        fewest_hubs = math.ceil(fewest)
        most_hubs = math.floor(min(most, resources.sites.allowed.sum()))
        hubs = fewest_hubs if fewest_hubs == most else None
        return cls(fewest_hubs, most_hubs, hubs, links, tuple(others))


def _counts_all(rows: Rows, kind: Kind, resources: Resources) -> Mask:
    """By row: whether it has a weight of 1 on each resource of this kind, and no other."""
    if rows.terms.keys() - {kind}:
        return np.zeros(len(rows), bool)
    exists = np.isfinite(resources.costs(kind)).ravel()
    if kind not in rows.terms:
        return np.full(len(rows), not exists.any())
    row, resource, weight = rows.terms[kind]
    ones = np.bincount(row[exists[resource] & (weight == 1)], minlength=len(rows))
    return ones == exists.sum()
