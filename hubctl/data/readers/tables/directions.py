"""What a column of a list of links may say of each row's direction."""

import math

from hubctl.core.text import fold
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.sheets import Cell, label

ALONG = 1
BOTH_WAYS = 0
AGAINST = -1

# A reversible road of OpenStreetMap runs each way at some time of the day.
_DIRECTIONS = {
    **dict.fromkeys((*known.YES, "forward", "ft"), ALONG),
    **dict.fromkeys((*known.NO, "both", "b", "reversible", "alternating"), BOTH_WAYS),
    **dict.fromkeys(("-1", "reverse", "backward", "tf"), AGAINST),
}


def direction(cell: Cell) -> float:
    """ALONG, AGAINST or BOTH_WAYS, from an answer to "is it one-way?". NaN for other cells."""
    return _DIRECTIONS.get(answer(cell), math.nan)


def answer(cell: Cell) -> str:
    """A cell as the words for yes and no are spelt."""
    return fold(label(cell)).removesuffix(".0")
