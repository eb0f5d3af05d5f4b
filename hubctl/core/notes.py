"""Notes on how data were read. Those that could change the hubs are warnings."""

from collections.abc import Iterable

_LABEL = "warning: "


class WarningNote(str):
    """A note about something that could change the hubs. As text, it begins with `warning: `."""

    @property
    def doubt(self) -> str:
        """What it says, without its label."""
        return self.removeprefix(_LABEL)


def warning(doubt: str) -> WarningNote:
    """The note that warns of a doubt."""
    return WarningNote(_LABEL + doubt)


def restored(note: str) -> str:
    """A note that was stored as plain text, as the kind of note that it was."""
    return WarningNote(note) if note.startswith(_LABEL) else note


def plain_notes(notes: Iterable[str]) -> list[str]:
    """The notes that are no warnings."""
    return [note for note in notes if not isinstance(note, WarningNote)]


def warnings_among(notes: Iterable[str]) -> list[str]:
    """What the warnings among the notes say."""
    return [note.doubt for note in notes if isinstance(note, WarningNote)]
