"""A study's table and curves, rearranged for the network that it was moved to."""

from collections.abc import Iterable
from typing import Any

from hubctl.report.presentation.schema import Column, Curve, Key, Layout, Presentation
from hubctl.report.rows import axis_name
from hubctl.study.config.transplant import Move


def after_move(presentation: Presentation, move: Move) -> dict[str, Any]:
    """The `table` and `figures` of a moved config. No cell or line mixes two networks' cases."""
    table = _moved_layout(presentation.table, move) if presentation.table else None
    curves = tuple(
        _moved_curve(curve, move) for curve in presentation.figures if curve.x not in move.retired
    )
    moved = Presentation(table=table, figures=curves).model_dump(mode="json", exclude_defaults=True)
    return {"table": moved.get("table"), "figures": moved.get("figures")}


def _moved_layout(layout: Layout, move: Move) -> Layout:
    sections = layout.sections
    if sections and sections.by in move.retired:
        sections = None
    added = [Key(by=key) for key in _new_keys(move, used=layout.arranging_keys())]
    kept = [key for key in layout.rows if key.by not in move.retired]
    rows = added + kept or [Key(by="instance")]
    changes = {
        "sections": sections,
        "rows": tuple(rows),
        "columns": tuple(_moved_column(column, move) for column in layout.columns),
        "where": _kept_conditions(layout.where, move),
    }
    return layout.model_copy(update=changes)


def _moved_column(column: Column, move: Move) -> Column:
    changes: dict[str, Any] = {
        "where": _kept_conditions(column.where, move),
        "columns": tuple(_moved_column(inner, move) for inner in column.columns),
    }
    if column.each in move.retired:
        # Its header was a pattern for the key's values. A group now needs none.
        changes["each"] = None
        changes["header"] = None if column.value else ""
    return column.model_copy(update=changes)


def _moved_curve(curve: Curve, move: Move) -> Curve:
    lines = [key for key in curve.lines if key not in move.retired]
    panels = [key for key in curve.panels if key not in move.retired]
    added = _new_keys(move, used=[curve.x, *lines, *panels])
    changes = {
        "lines": tuple(lines),
        "panels": tuple(added + panels),
        "where": _kept_conditions(curve.where, move),
    }
    return curve.model_copy(update=changes)


def _new_keys(move: Move, used: Iterable[str]) -> list[str]:
    """The keys that tell the moved cases apart, other than those that are used already."""
    used_axes = {axis_name(key) for key in used}
    return [key for key in move.successors if key not in used_axes]


def _kept_conditions(conditions: dict[str, Any], move: Move) -> dict[str, Any]:
    return {key: value for key, value in conditions.items() if key not in move.retired}
