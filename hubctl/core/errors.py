"""The errors that hubctl explains to its user."""

from collections.abc import Iterable
from difflib import get_close_matches


class InputError(ValueError):
    """A config, a setting or a data file is wrong. The message says where and why."""


class SettingError(InputError):
    """One setting is wrong. Whoever knows where it was written adds the place."""

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(key, cause)
        self.key = key
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.key}: {self.cause}"


class SolverError(RuntimeError):
    """A method ended with neither a proof nor a limit to explain it."""


class TooLargeError(SolverError):
    """A model would not fit in memory, so it was not built."""


class VerificationError(RuntimeError):
    """A solution breaks a rule of its model, or is not worth what was claimed."""


def suggest(word: object, choices: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest choice, or a short list of all."""
    by_folded = {choice.casefold(): choice for choice in choices if choice != word}
    if close := get_close_matches(str(word).casefold(), by_folded, n=1):
        return f"; did you mean '{by_folded[close[0]]}'?"
    if 0 < len(by_folded) <= 20:
        return f"; choose from {', '.join(by_folded.values())}"
    return ""
