"""Results go to standard output; everything else goes through here, to standard error."""

import sys
from collections.abc import Iterable

from hubctl.core.notes import WARNING


def say(message: str) -> None:
    """Names come from users' files, so control characters are dropped."""
    print("".join(c for c in message if c.isprintable() or c == "\n"), file=sys.stderr, flush=True)


def say_notes(notes: Iterable[str]) -> None:
    """Warnings come last, where they are seen."""
    for note in sorted(dict.fromkeys(notes), key=lambda note: note.startswith(WARNING)):
        say(note if note.startswith(WARNING) else f"note: {note}")
