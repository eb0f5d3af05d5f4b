"""Whether a presentation names only columns that the results will have."""

from collections.abc import Iterator

from hubctl.core.errors import suggest
from hubctl.data.readers.formats.documents import fault
from hubctl.report.presentation.schema import Presentation
from hubctl.study.store.columns import is_among, possible_columns


def check_columns(
    presentation: Presentation, known: set[str], retired: set[str], source: str
) -> None:
    """Refuse a name that no result can have, before anything is solved.

    `known` are the columns of the config's settings and axes, and `retired` those that it had on
    its own networks.
    """
    keys = [curve.x for curve in presentation.figures]
    if presentation.table:
        keys += presentation.table.arranging_keys()
    for key in keys:
        if key not in known:
            raise fault(source, f"table: '{key}' is not a setting or an axis{suggest(key, known)}")

    possible = known | retired | possible_columns()
    for part, name in _shown_columns(presentation):
        if not is_among(name, possible):
            raise fault(source, f"{part}: results have no column '{name}'{suggest(name, possible)}")


def _shown_columns(presentation: Presentation) -> Iterator[tuple[str, str]]:
    """The columns that a presentation reads, each after the part of the config that names it."""
    if presentation.table:
        for column in presentation.table.all_columns():
            for name in (*column.value, *(column.relative_to or ())):
                yield "table", name
    for curve in presentation.figures:
        for name in (*curve.y, *curve.lines, *curve.panels, *curve.where):
            yield "figures", name
    if presentation.published:
        yield "published", presentation.published.judge
