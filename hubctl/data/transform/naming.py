"""Which places a user's words stand for."""

from collections.abc import Sequence

import numpy as np

from hubctl.core.arrays import Mask
from hubctl.core.columns import ByColumns, Columns
from hubctl.core.text import fold, without_padding


def are_named(words: Sequence[str], names: Sequence[str], labels: Sequence[str] | None) -> Mask:
    """By place: whether any of the words is its name, its label, or both as `label (name)`."""
    if not words:
        return np.zeros(len(names), bool)
    wanted = {_spelling(word) for word in words}
    spellings = (
        (name, label, f"{label} ({name})")
        for name, label in zip(names, labels or names, strict=True)
    )
    return np.array([not wanted.isdisjoint(map(_spelling, own)) for own in spellings], bool)


def are_picked(choices: Sequence[ByColumns], columns: Columns, size: int) -> Mask:
    """By place: whether any of the choices picks it."""
    is_picked = np.zeros(size, bool)
    for choice in choices:
        is_picked |= choice.among(columns, size)
    return is_picked


def _spelling(name: str) -> str:
    return without_padding(fold(name))
