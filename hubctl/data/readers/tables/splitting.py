"""Columns made of the parts of another's cells, by a pattern such as `{origin}-{destination}`."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd

from hubctl.data.readers.description.schema import PART
from hubctl.data.readers.numerals import BLANKS
from hubctl.data.readers.sheets import Sheet, label


def with_parts(body: Sheet, column: int, pattern: str) -> Sheet:
    """The rows with a further column for each named part of the pattern."""
    shortest = _expression(pattern, ".+?")
    longest = _expression(pattern, ".+")
    codes, distinct = pd.factorize(body.cells[:, column])
    parts = np.full((len(distinct), shortest.groups), "", dtype=object)
    for at, text in enumerate(map(label, distinct)):
        if text in BLANKS:
            continue
        one_way = shortest.fullmatch(text)
        other_way = longest.fullmatch(text)
        if one_way and other_way and one_way.groups() == other_way.groups():
            parts[at] = [part.strip() for part in one_way.groups()]
            continue
        fit = "in more than one way" if one_way else "in no way"
        row = int(np.argmax(codes == at))
        raise body.error(row, column, f"'{text}' fits the pattern '{pattern}' {fit}")
    cells = np.hstack([body.cells, parts[codes]])
    written = np.where(body.written >= body.width, cells.shape[1], body.written)
    return replace(body, cells=cells, filled=cells != "", written=written)


def _expression(pattern: str, any_text: str) -> re.Pattern[str]:
    """The regular expression of a pattern, with a group for each part that has a name."""
    first, *rest = PART.split(pattern)
    expression = re.escape(first)
    for name, following in zip(rest[::2], rest[1::2], strict=True):
        expression += f"({any_text})" if name else any_text
        expression += re.escape(following)
    return re.compile(expression, re.IGNORECASE)
