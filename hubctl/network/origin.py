"""Where on disk a network came from, so that nothing is written over it or into it."""

import os
from dataclasses import dataclass, field, replace
from pathlib import Path

from hubctl.network.sheets import TABLE_SUFFIXES
from hubctl.network.vocabulary import TABLES, keyword, table_hinted

_PLACES_SUFFIXES = (".geojson", ".json")
_TABLE_OF_HINT = {"roads": "distances", "costs": "distances"}


@dataclass(frozen=True)
class Origin:
    """The files that a network was read from. All paths are absolute."""

    files: tuple[Path, ...] = ()
    folder: Path | None = None  # the instance, if that is a folder whose tables were looked for
    tables: dict[str, Path] = field(default_factory=dict)  # the file of the flows, and so on

    def with_files(self, *files: Path) -> "Origin":
        return replace(self, files=(*self.files, *map(on_disk, files)))

    def searches(self, path: Path) -> bool:
        """Whether the search for tables would look at a file at this path."""
        if self.folder is None or path.suffix.lower() not in TABLE_SUFFIXES + _PLACES_SUFFIXES:
            return False
        return self._holds(path) or self._is_scenario(path)

    def may_take(self, path: Path) -> bool:
        """Whether a new file at this path could change how the folder is read."""
        if not self.searches(path):
            # A lone file is the network only while no other has data, which a PDF may have.
            return path.suffix.lower() == ".pdf" and self._holds(path) and self._is_lone_file
        if self._is_scenario(path) or _has_documented_name(path) or not self._is_told_by_names:
            return True
        if path.suffix.lower() in _PLACES_SUFFIXES and not self._is_told_by_name("nodes"):
            return True
        hinted = _table_hinted_by(path)
        if hinted is None:
            return False
        # A documented name is preferred to any other.
        return hinted not in self.tables or not _has_documented_name(self.tables[hinted])

    @property
    def _is_lone_file(self) -> bool:
        files = set(self.tables.values())
        return len(files) == 1 and not any(map(_has_documented_name, files))

    @property
    def _is_told_by_names(self) -> bool:
        """Whether the files' names settle the network, so that no other file's content counts."""
        if self._is_lone_file or not self._is_told_by_name("flows"):
            return False
        others = self.tables.keys() & {"distances", "nodes"}
        return not others or any(map(self._is_told_by_name, others))

    def _is_told_by_name(self, table: str) -> bool:
        return table in self.tables and _table_hinted_by(self.tables[table]) == table

    def _holds(self, path: Path) -> bool:
        return self.folder is not None and is_same_file(path.parent, self.folder)

    def _is_scenario(self, path: Path) -> bool:
        parent = Path(os.path.realpath(path.parent))
        return keyword(parent.name) == "scenarios" and self._holds(parent)


def on_disk(path: Path) -> Path:
    """The absolute path of a file, or of the archive in `archive.zip/file.csv`."""
    path = path.absolute()
    return next((outer for outer in path.parents if outer.is_file()), path)


def is_same_file(one: Path, other: Path) -> bool:
    """Whether two paths lead to one file or folder, which need not exist yet."""
    return identity(one) == identity(other)


def identity(path: Path) -> tuple[int, int] | str:
    """What all spellings of a path share, and all links to its file."""
    real = os.path.realpath(path)
    try:
        status = Path(real).stat()
    except OSError:
        return os.path.normcase(real)
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.normcase(real)


def _title(path: Path) -> str:
    """The name without its suffixes, of which a compressed file has two."""
    unpacked = Path(path.stem)
    return unpacked.stem if unpacked.suffix.lower() in TABLE_SUFFIXES else path.stem


def _has_documented_name(path: Path) -> bool:
    return any(keyword(_title(path)) in spellings for spellings in TABLES.values())


def _table_hinted_by(path: Path) -> str | None:
    hint = table_hinted(_title(path))
    return hint and _TABLE_OF_HINT.get(hint, hint)
