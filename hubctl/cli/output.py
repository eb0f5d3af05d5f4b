"""Results go to standard output; everything else goes through here, to standard error."""

import sys
from collections.abc import Iterable
from enum import IntEnum

from hubctl.core.notes import plain_notes
from hubctl.core.text import abridged


class ExitStatus(IntEnum):
    """How a command ended, as the shell hears it."""

    SUCCESS = 0
    FAILED = 1
    BAD_INPUT = 2
    INTERRUPTED = 130


def say(message: str) -> None:
    """Print a message without its control characters, since names come from users' files."""
    printable = "".join(sign for sign in message if sign.isprintable() or sign == "\n")
    print(printable, file=sys.stderr, flush=True)


def say_notes(notes: Iterable[str]) -> None:
    """Print each note once. The warnings come last, where they are seen."""
    distinct = list(dict.fromkeys(notes))
    plain = plain_notes(distinct)
    for note in plain:
        say(f"note: {abridged(note)}")
    for note in distinct:
        if note not in plain:
            say(abridged(note))
