"""Which new files in an instance's folder could change how it is read."""

import os
from dataclasses import dataclass
from pathlib import Path

from hubctl.core.origin import Origin, is_same_file
from hubctl.data.readers.sheets import TABLE_SUFFIXES
from hubctl.data.readers.vocabulary import (
    SITES,
    keyword,
    mentions,
    table_documented,
    table_hinted,
    table_of_hint,
)

_PLACES_SUFFIXES = (".geojson", ".json")


@dataclass(frozen=True)
class FolderSearch:
    """The search for tables that found a network's files."""

    folder: Path | None
    tables: dict[str, Path]

    @classmethod
    def of(cls, origin: Origin) -> "FolderSearch":
        """The search that found the files of this origin."""
        return cls(origin.folder, origin.tables)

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
        if mentions(_title(path), SITES):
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


def _title(path: Path) -> str:
    """The name without its suffixes, of which a compressed file has two."""
    unpacked = Path(path.stem)
    return unpacked.stem if unpacked.suffix.lower() in TABLE_SUFFIXES else path.stem


def _has_documented_name(path: Path) -> bool:
    return table_documented(_title(path)) is not None


def _table_hinted_by(path: Path) -> str | None:
    hint = table_hinted(_title(path))
    return hint and table_of_hint(hint)
