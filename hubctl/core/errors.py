"""The errors that hubctl explains to its user."""

from collections.abc import Iterable
from difflib import get_close_matches

MOST_CHOICES_LISTED = 20


class InputError(ValueError):
    """A config, a setting or a data file is wrong. The message says where and why."""


class SettingError(InputError):
    """One setting is wrong. Whoever knows where it was written adds the place.

    The `key` is empty if the fault lies in several keys together.
    """

    def __init__(self, key: str, cause: str) -> None:
        super().__init__(key, cause)
        self.key = key
        self.cause = cause

    def __str__(self) -> str:
        return f"{self.key}: {self.cause}" if self.key else self.cause


class NodeError(InputError):
    """A name or a number does not pick out one node. The `hint` ends the message."""

    def __init__(self, cause: str, hint: str = "") -> None:
        super().__init__(cause, hint)
        self.cause = cause
        self.hint = hint

    def __str__(self) -> str:
        return self.cause + self.hint


class ChoiceError(ValueError):
    """A validator refuses a value. It would have taken any of the `words`, among other forms."""

    def __init__(self, cause: str, words: Iterable[str] = ()) -> None:
        super().__init__(cause)
        self.words = tuple(words)


class EntryError(ValueError):
    """A validator refuses one entry of a list. Its message says which, and what it found."""


class SolverError(RuntimeError):
    """A method ended with neither a proof nor a limit to explain it."""


class TooLargeError(SolverError):
    """A model would not fit in memory, so it was not built."""


class VerificationError(RuntimeError):
    """A solution breaks a rule of its model, or is not worth what was claimed."""


def nearest(word: object, choices: Iterable[str]) -> str | None:
    """The choice of which the word may be a misspelling, if there is one."""
    by_folded = _by_folded_spelling(word, choices)
    matches = get_close_matches(str(word).casefold(), by_folded, n=1)
    return by_folded[matches[0]] if matches else None


def suggest(word: object, choices: Iterable[str]) -> str:
    """The end of a message about an unknown word: the nearest choice, or a short list of all."""
    others = _by_folded_spelling(word, choices).values()
    meant = nearest(word, others)
    if meant is not None:
        return f"; did you mean '{meant}'?"
    if 0 < len(others) <= MOST_CHOICES_LISTED:
        return f"; choose from {', '.join(others)}"
    return ""


def _by_folded_spelling(word: object, choices: Iterable[str]) -> dict[str, str]:
    """The choices other than the word itself, by their spelling without letter case."""
    return {choice.casefold(): choice for choice in choices if choice != word}
