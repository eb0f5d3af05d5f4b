"""A study's table and curves, rearranged for the network that it was moved to."""

from collections.abc import Iterable
from typing import Any

from hubctl.report.tables.layout import Column, Curve, Key, Layout, Presentation, arranging_keys
from hubctl.study.config.transplant import Move


def after_move(presentation: Presentation, move: Move) -> dict[str, Any]:
    """The `table` and `figures` of the config. No cell or line mixes two networks' cases."""
    table = presentation.table and _layout(presentation.table, move)
    curves = [_curve(curve, move) for curve in presentation.figures if curve.x not in move.retired]
    moved = Presentation(table=table, figures=tuple(curves))
    return {"table": None, "figures": None} | moved.model_dump(mode="json", exclude_defaults=True)


def _layout(layout: Layout, move: Move) -> Layout:
    sections = layout.sections
    rows = [key for key in layout.rows if key.by not in move.retired]
    added = _missing(move, arranging_keys(layout)) or ["instance"] * (not rows)
    return layout.model_copy(
        update={
            "sections": None if sections and sections.by in move.retired else sections,
            "rows": (*(Key(by=key) for key in added), *rows),
            "columns": tuple(_column(column, move) for column in layout.columns),
            "where": _kept(layout.where, move),
        }
    )


def _column(column: Column, move: Move) -> Column:
    changes: dict[str, Any] = {
        "where": _kept(column.where, move),
        "columns": tuple(_column(inner, move) for inner in column.columns),
    }
    if column.each in move.retired:
        changes |= {"each": None, "header": None if column.value else ""}
    return column.model_copy(update=changes)


def _curve(curve: Curve, move: Move) -> Curve:
    lines, panels = (
        [key for key in keys if key not in move.retired] for keys in (curve.lines, curve.panels)
    )
    added = _missing(move, [curve.x, *lines, *panels])
    changes = {
        "lines": tuple(lines),
        "panels": (*added, *panels),
        "where": _kept(curve.where, move),
    }
    return curve.model_copy(update=changes)


def _missing(move: Move, used: Iterable[str]) -> list[str]:
    plain = {key.removesuffix("_level") for key in used}
    return [key for key in move.successors if key not in plain]


def _kept(conditions: dict[str, Any], move: Move) -> dict[str, Any]:
    return {key: value for key, value in conditions.items() if key not in move.retired}
