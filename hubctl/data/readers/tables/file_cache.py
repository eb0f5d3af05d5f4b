"""The files of one instance. Each is parsed once, however often the guess and the reading look."""

import os
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from functools import cache, partial
from pathlib import Path, PurePath
from typing import Any, TypeVar

from hubctl.core.errors import InputError, suggest
from hubctl.core.text import fold, some
from hubctl.data.readers.description.choices import OpenChoice, source_of
from hubctl.data.readers.description.schema import Table
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.formats.columnar import folder_of_parts
from hubctl.data.readers.formats.files import ARCHIVE_SUFFIXES, File, is_hidden
from hubctl.data.readers.formats.pages import Pages, is_table, read_pages
from hubctl.data.readers.numerals import own_decimal, settle_decimals
from hubctl.data.readers.reading import DECIMAL_MARKS, Reading
from hubctl.data.readers.sheets import Sheet
from hubctl.data.readers.tables.ranges import crop

Thing = TypeVar("Thing")

_KEYS_OF_CELLS = {"file", "sheet", "range", "encoding", "separator"}


class NotOneSheet(FileError):
    """A file was named without a sheet, and has several or none."""


class FileCache:
    """The files under a folder, their sheets, and whatever has been made of those."""

    def __init__(
        self, folder: Path, reading: Reading, frames: Mapping[str, Sheet] | None = None
    ) -> None:
        """`frames` stand in for files of their names."""
        self.folder = folder
        self._reading = reading
        self._frames = frames or {}
        self._kept: dict[Hashable, tuple[Any, list[str]]] = {}  # each with its notes

    def remember(
        self, key: Hashable, make: Callable[[Reading], Thing], reading: Reading | None = None
    ) -> Thing:
        """What `make` gave the first time. `reading` gets the notes that were then taken."""
        if key not in self._kept:
            own = self._reading.afresh()
            self._kept[key] = (make(own), own.notes)
        thing, notes = self._kept[key]
        if reading:
            reading.note(*notes)
        return thing

    def listed(self, inner: str = "") -> list[File]:
        """The files of the folder, or of a folder inside it."""
        try:
            paths = sorted((self.folder / inner).iterdir())
        except OSError as error:
            raise InputError(f"{self.folder / inner}: {error.strerror}") from None
        names = [
            PurePath(inner, path.name).as_posix() for path in paths if not is_hidden(path.name)
        ]
        return [self.file(name) for name in names if self.has(name)]

    def members(self, archive: File) -> list[File]:
        """The files in an archive."""
        return self.remember(("members", archive.name), lambda _: archive.members())

    def has(self, name: str) -> bool:
        """Whether there is a file of this name, or an archive that would hold it."""
        return self._on_disk(name) is not None or self.parts(name) is not None

    def parts(self, name: str) -> File | None:
        """The table of this name, if it is a folder of Parquet parts."""
        return self.remember(("parts", name), lambda _: folder_of_parts(self.path(name), name))

    def path(self, name: str) -> Path:
        """Where a file of this name would be."""
        return self.folder / Path(name).expanduser()

    def file(self, name: str) -> File:
        """The file of this name, which may be inside an archive."""
        outer = self._on_disk(name)
        if outer is None:
            parted = self.parts(name)
            if parted:
                return parted
            path = self.path(name)
            near = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
            raise FileError(name, f"no such file{suggest(path.name, near)}")
        file = File.at(self.path(outer), outer)
        if outer == name:
            return file
        members = {member.name: member for member in self.members(file)}
        if name not in members:
            raise FileError(name, f"the archive has no such file{suggest(name, members)}")
        return members[name]

    def pages(self, table: Table) -> Pages:
        """For each sheet of a table's file, a function that reads it."""
        if table.file in self._frames:
            return {"": lambda: self._frames[table.file]}
        key = (table.file, table.encoding, table.separator)
        return self.remember(key, lambda _: self._read_pages(table))

    def sheet(self, table: Table) -> Sheet:
        """The cells of a table."""
        key = table.model_dump_json(include=_KEYS_OF_CELLS)
        return self.remember(key, lambda _: self._read_sheet(table))

    def settle_decimals(self, tables: Iterable[Table]) -> None:
        """Find the decimal marks of one network's tables, which may show each other's."""
        shown: dict[int, tuple[Sheet, str | None]] = {}  # tables may share a sheet
        for table in tables:
            sheet = self.sheet(table)
            said = DECIMAL_MARKS.get(table.decimal or "") or self._reading.decimal_mark
            if said or id(sheet) not in shown:
                shown[id(sheet)] = (sheet, said or self._shown_decimal(sheet))
        settle_decimals(list(shown.values()))

    def located(self, error: InputError, message: str) -> str:
        """An error's message, with the folder before the file that it begins with."""
        source = source_of(error)
        if source is None or self.folder == Path() or PurePath(source).is_absolute():
            return message
        return str(self.folder).rstrip(os.sep) + os.sep + message

    def _read_pages(self, table: Table) -> Pages:
        file = self.file(table.file)
        if file.suffix in ARCHIVE_SUFFIXES:
            file = self._only_table(file)
        own = replace(self._reading.afresh(), encoding=table.encoding or self._reading.encoding)
        pages = read_pages(file, own, table.separator)
        return {title: cache(partial(_with_notes, page, own)) for title, page in pages.items()}

    def _read_sheet(self, table: Table) -> Sheet:
        pages = self.pages(table)
        titles = [title for title in pages if fold(title) == fold(table.sheet or title)]
        if len(titles) == 1:
            sheet = crop(pages[titles[0]](), table.range)
            said = DECIMAL_MARKS.get(table.decimal or "") or self._reading.decimal_mark
            settle_decimals([(sheet, said or self._shown_decimal(sheet))])  # until others tell
            return sheet
        if table.sheet is None:
            raise NotOneSheet(table.file, f"expected one sheet with data, found {len(pages)}")
        hint = suggest(table.sheet, filter(None, pages))
        raise FileError(table.file, f"there is no sheet '{table.sheet}'{hint}")

    def _shown_decimal(self, sheet: Sheet) -> str | None:
        return self.remember(("decimal", id(sheet)), lambda _: own_decimal(sheet))

    def _on_disk(self, name: str) -> str | None:
        """The name, or the start of it that is an archive."""
        parts = name.split("/")
        starts = ("/".join(parts[:end]) for end in range(len(parts), 0, -1))
        return next((start for start in starts if self.path(start).is_file()), None)

    def _only_table(self, archive: File) -> File:
        tables = list(filter(is_table, self.members(archive)))
        if len(tables) == 1:
            return tables[0]
        if not tables:
            raise FileError(archive, "the archive holds no table")
        names = [table.name for table in tables]
        fault = FileError(archive, f"the archive holds several tables: {some(names)}")
        raise OpenChoice(fault, *({"file": name} for name in names))


def _with_notes(read: Callable[[], Sheet], reading: Reading) -> Sheet:
    """A sheet that keeps the notes of its reading, which matter only if it is used."""
    sheet = read()
    return replace(sheet, remarks=(*sheet.remarks, *reading.notes))
