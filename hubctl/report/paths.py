"""Paths as they appear in files that are sent on: by name, without the sender's folders."""

import re
from collections.abc import Iterable
from typing import Any

_ROOT = r"(?:[A-Za-z]:|~\w*|\.\.|\\)?[/\\]"  # a drive, a home, a parent, a server or a slash
_WORD = r"[^\s/\\:]+"
# A folder's name may have spaces, but does not run on past a comma or a file's suffix.
_SPACE_IN_A_NAME = r"(?<![,;])(?<!\.\w\w\w)(?<!\.\w\w\w\w) "
_FOLDER = rf"{_WORD}(?:{_SPACE_IN_A_NAME}{_WORD})*[/\\]"
_AFTER_A_SPACE_OR_OPENING = r"""(?<![^\s=('"`\[])"""
_PATH_IN_A_SENTENCE = re.compile(rf"{_AFTER_A_SPACE_OR_OPENING}{_ROOT}(?:{_FOLDER})+{_WORD}")
_NOT_WITHIN_A_PATH = r"(?<![\w./\\])"

Parts = tuple[str, ...]  # a path's folders, then its name


class ShortPaths:
    """Short forms of some paths: each one's name, with as few folders as tell it from the rest."""

    def __init__(self, paths: Iterable[str]) -> None:
        parts_of = {path: parts for path in paths if (parts := _parts(path))}
        distinct = set(parts_of.values())
        self._short = {path: _shortest_end(parts, distinct) for path, parts in parts_of.items()}
        longest_first = sorted(self._short, key=len, reverse=True)
        any_path = "|".join(map(re.escape, longest_first))
        self._pattern = re.compile(f"{_NOT_WITHIN_A_PATH}(?:{any_path})")

    def in_text(self, text: str) -> str:
        """A text with the known paths shortened. All else stays, as it may be a name or a title."""
        if not self._short:
            return text
        return self._pattern.sub(lambda match: self._short[match[0]], text)

    def in_message(self, message: str) -> str:
        """One of hubctl's own messages with every path shortened, as it may name further files."""
        message = self.in_text(message)
        return _PATH_IN_A_SENTENCE.sub(lambda match: _parts(match[0])[-1], message)

    def in_value(self, value: Any) -> Any:
        """A setting's value, which may be a list, with the known paths shortened."""
        if isinstance(value, list | tuple):
            return [self.in_value(item) for item in value]
        if isinstance(value, dict):
            return {key: self.in_value(item) for key, item in value.items()}
        if isinstance(value, str):
            return self._short.get(value, value)
        return value


def leads_outside(path: str) -> bool:
    """Whether a path starts at a root, a home or a parent folder, and so tells of its machine."""
    return re.match(_ROOT, path) is not None


def paths_in(message: str) -> list[str]:
    """The paths in a message that start at a root, a home or a parent folder."""
    return _PATH_IN_A_SENTENCE.findall(message)


def _parts(path: str) -> Parts:
    """A path split at either kind of slash, since a run may come from another system."""
    return tuple(part for part in re.split(r"[/\\]", path) if part not in ("", "."))


def _shortest_end(parts: Parts, all_paths: set[Parts]) -> str:
    """The last few parts of a path, with which no other path ends."""
    others = all_paths - {parts}
    for length in range(1, len(parts)):
        end = parts[-length:]
        if all(other[-length:] != end for other in others):
            return "/".join(end)
    return "/".join(parts)
