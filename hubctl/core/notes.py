"""Notes on how data were read. Those that could change the hubs are warnings."""

from collections.abc import Iterable

WARNING = "warning: "  # begins a note about something that could change the hubs


def plain_notes(notes: Iterable[str]) -> list[str]:
    """Those that are no warnings."""
    return [note for note in notes if not note.startswith(WARNING)]
