"""Short names for the values of a setting that is a list of mappings, such as `vehicles`."""

import json
from collections.abc import Collection
from typing import Any

from hubctl.core.spelling import text

Entry = dict[str, Any]


def short_names(cells: Collection[str]) -> dict[str, str]:
    """A name for each cell of a column of such lists. Empty for any other column.

    It has each entry's name, and those values that tell the entry from its like in other cells.
    """
    named = {cell: _by_name(listed) for cell in cells if (listed := _entries_in(cell))}
    if not named:
        return {}
    names = {"": "none"}
    for cell, entries in named.items():
        parts = []
        for name, entry in entries.items():
            alike = [others[name] for others in named.values() if name in others]
            parts.append(_in_words(name, entry, alike))
        names[cell] = " + ".join(parts)
    return names


def _entries_in(cell: str) -> list[Entry]:
    """The mappings that a cell of results.csv lists, if it is such a list."""
    try:
        value = json.loads(cell) if cell.startswith("[{") else []
    except json.JSONDecodeError:  # a user's own text
        return []
    return value if all(isinstance(item, dict) for item in value) else []


def _by_name(entries: list[Entry]) -> dict[str, Entry]:
    numbered = enumerate(entries, start=1)
    return {entry.get("name") or f"no. {number}": entry for number, entry in numbered}


def _in_words(name: str, entry: Entry, alike: list[Entry]) -> str:
    differences = [
        f"{key} {text(value) or 'none'}"
        for key, value in entry.items()
        if any(other.get(key) != value for other in alike)
    ]
    return f"{name} ({', '.join(differences)})" if differences else name
