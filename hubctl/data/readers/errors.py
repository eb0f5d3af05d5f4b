"""Faults in a user's files."""

from hubctl.core.errors import InputError


class FileError(InputError):
    """A fault in a file, whose message begins with the file's name within its instance."""

    def __init__(self, source: object, cause: str, place: str = "") -> None:
        """`source` is the file or one of its sheets, and `place` is in it, as in `row 3`."""
        super().__init__(str(source), cause, place)
        self.source = str(source)
        self.cause = cause
        self.place = place

    def __str__(self) -> str:
        where = f"{self.source}, {self.place}" if self.place else self.source
        return f"{where}: {self.cause}"


class NameMismatch(FileError):
    """Two tables do not name the same places, which is how most wrong guesses show."""


class PossibleMark(FileError):
    """A cell that is no fit value, and may be a mark for a missing one."""

    mark: str  # as it is written

    @classmethod
    def of(cls, mark: str, error: FileError) -> "PossibleMark":
        """The error about a cell that holds this mark."""
        fault = cls(error.source, error.cause, error.place)
        fault.mark = mark
        return fault
