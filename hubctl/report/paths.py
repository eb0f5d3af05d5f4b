"""Paths as they appear in files that are sent on: by name, without the sender's folders."""

import re
from collections.abc import Iterable
from typing import Any

_ROOT = r"(?:[A-Za-z]:|~\w*|\.\.|\\)?[/\\]"
# A folder's name may have spaces, but does not run on past a file's suffix or a comma.
_FOLDER = r"[^\s/\\:]+(?:(?<![,;])(?<!\.\w\w\w)(?<!\.\w\w\w\w) [^\s/\\:]+)*[/\\]"
_IN_A_SENTENCE = re.compile(rf"""(?<![^\s=('"`\[]){_ROOT}(?:{_FOLDER})+[^\s/\\:]+""")


class ShortPaths:
    """Gives each path its name, and as few of its folders as tell it from the others."""

    def __init__(self, paths: Iterable[str]) -> None:
        parts = {path: _parts(path) for path in paths if _parts(path)}
        distinct = set(parts.values())
        self._short = {path: _shortest_end(own, distinct) for path, own in parts.items()}
        longest_first = sorted(self._short, key=len, reverse=True)
        self._pattern = re.compile(rf"(?<![\w./\\])(?:{'|'.join(map(re.escape, longest_first))})")

    def in_text(self, text: str) -> str:
        """With these paths shortened. All else stays, as it may be a name or a title."""
        return self._pattern.sub(lambda path: self._short[path[0]], text) if self._short else text

    def in_message(self, message: str) -> str:
        """For hubctl's own notes and messages, which may name further files."""
        return _IN_A_SENTENCE.sub(lambda path: _parts(path[0])[-1], self.in_text(message))

    def in_value(self, value: Any) -> Any:
        """For a setting's value, which may be a list."""
        if isinstance(value, list | tuple):
            return [self.in_value(item) for item in value]
        return self._short.get(value, value) if isinstance(value, str) else value


def leads_outside(path: str) -> bool:
    """Whether it starts at a root, a home or a parent folder, and so tells of its machine."""
    return re.match(_ROOT, path) is not None


def paths_in(message: str) -> list[str]:
    return _IN_A_SENTENCE.findall(message)


def _parts(path: str) -> tuple[str, ...]:
    """At either kind of slash, since a run may come from another system."""
    return tuple(part for part in re.split(r"[/\\]", path) if part not in ("", "."))


def _shortest_end(parts: tuple[str, ...], all_paths: set[tuple[str, ...]]) -> str:
    rivals = all_paths - {parts}
    length = 1
    while length < len(parts) and any(other[-length:] == parts[-length:] for other in rivals):
        length += 1
    return "/".join(parts[-length:])
