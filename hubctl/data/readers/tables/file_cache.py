"""The files of one instance. Each is parsed once, however often the guess and the reading look."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import replace
from functools import cache, partial
from pathlib import Path, PurePath
from typing import Any, TypeVar

from hubctl.core.errors import InputError, suggest
from hubctl.core.text import fold, some
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.description.schema import Table
from hubctl.data.readers.formats.files import ARCHIVE_SUFFIXES, File, is_hidden
from hubctl.data.readers.formats.pages import Pages, is_table, read_pages
from hubctl.data.readers.numerals import own_decimal, settle_decimals
from hubctl.data.readers.reading import DECIMALS, Reading
from hubctl.data.readers.sheets import Sheet
from hubctl.data.readers.tables.ranges import crop

Thing = TypeVar("Thing")

_CELLS = {"file", "sheet", "range", "encoding", "separator"}


class FileCache:
    def __init__(
        self, folder: Path, reading: Reading, frames: Mapping[str, Sheet] | None = None
    ) -> None:
        """`frames` stand in for files of their names."""
        self.folder, self._reading, self._frames = folder, reading, frames or {}
        self._kept: dict[Hashable, tuple[Any, list[str]]] = {}
        self._names: set[str] = set()

    def remember(self, key: Hashable, make: Callable[[Reading], Thing], reading: Reading) -> Thing:
        """Each `reading` that asks gets the notes that were taken in the making."""
        if key not in self._kept:
            own = self._reading.afresh()
            self._kept[key] = make(own), own.notes
        reading.note(*self._kept[key][1])
        return self._kept[key][0]

    def files(self, inner: str = "") -> list[File]:
        """Those of the folder, or of one inside it."""
        try:
            paths = sorted((self.folder / inner).iterdir())
        except OSError as error:
            raise InputError(f"{self.folder / inner}: {error.strerror}") from None
        names = [path.name for path in paths if path.is_file() and not is_hidden(path.name)]
        return [self.file(PurePath(inner, name).as_posix()) for name in names]

    def members(self, archive: File) -> list[File]:
        return self.remember(("members", archive.name), lambda _: archive.members(), Reading())

    def has(self, name: str) -> bool:
        return self._on_disk(name) is not None

    def file(self, name: str) -> File:
        self._names.add(name)
        if (outer := self._on_disk(name)) is None:
            path = self.folder / Path(name).expanduser()
            near = [other.name for other in path.parent.iterdir()] if path.parent.is_dir() else []
            raise InputError(f"{name}: no such file{suggest(path.name, near)}")
        file = File.at(self.folder / Path(outer).expanduser(), outer)
        if outer == name:
            return file
        members = {member.name: member for member in self.members(file)}
        if name not in members:
            raise InputError(f"{name}: the archive has no such file{suggest(name, members)}")
        return members[name]

    def pages(self, table: Table) -> Pages:
        if table.file in self._frames:
            return {"": lambda: self._frames[table.file]}

        def read(_: Reading) -> Pages:
            file = self.file(table.file)
            if file.suffix in ARCHIVE_SUFFIXES:
                file = self._only_table(file)
            own = replace(self._reading.afresh(), encoding=table.encoding or self._reading.encoding)
            pages = read_pages(file, own, table.separator)
            return {title: cache(partial(_with_notes, page, own)) for title, page in pages.items()}

        return self.remember((table.file, table.encoding, table.separator), read, Reading())

    def sheet(self, table: Table) -> Sheet:
        def read(_: Reading) -> Sheet:
            pages = self.pages(table)
            titles = [title for title in pages if fold(title) == fold(table.sheet or title)]
            if len(titles) == 1:
                return crop(pages[titles[0]](), table.range)
            if table.sheet is None:
                raise InputError(f"{table.file}: expected one sheet with data, found {len(pages)}")
            hint = suggest(table.sheet, filter(None, pages))
            raise InputError(f"{table.file}: there is no sheet '{table.sheet}'{hint}")

        return self.remember(table.model_dump_json(include=_CELLS), read, Reading())

    def settle_decimals(self, tables: Iterable[Table]) -> None:
        """Among the tables of one network, which may show each other's decimal mark."""
        marks = {}
        for table in tables:
            sheet = self.sheet(table)
            mark = DECIMALS.get(table.decimal or "") or self._reading.decimal_mark
            if mark or id(sheet) not in marks:
                marks[id(sheet)] = sheet, mark or self._shown_decimal(sheet)
        settle_decimals(
            [sheet for sheet, _ in marks.values()], [mark for _, mark in marks.values()]
        )

    def located(self, error: InputError) -> str:
        """Its message, with the folder before the file that it begins with."""
        message = str(error)
        begins_with_name = any(message.startswith(name) for name in self._names)
        if not begins_with_name or self.folder == Path() or PurePath(message).is_absolute():
            return message
        return f"{self.folder / '_'}"[:-1] + message

    def _shown_decimal(self, sheet: Sheet) -> str | None:
        return self.remember(("decimal", id(sheet)), lambda _: own_decimal(sheet), Reading())

    def _on_disk(self, name: str) -> str | None:
        """The name, or the start of it that is an archive."""
        parts = name.split("/")
        starts = ("/".join(parts[:end]) for end in range(len(parts), 0, -1))
        return next(
            (one for one in starts if (self.folder / Path(one).expanduser()).is_file()), None
        )

    def _only_table(self, archive: File) -> File:
        tables = list(filter(is_table, self.members(archive)))
        if len(tables) == 1:
            return tables[0]
        if not tables:
            raise InputError(f"{archive}: the archive holds no table")
        cause = f"{archive}: the archive holds several tables: {some([*map(str, tables)])}"
        raise OpenChoice(cause, *({"file": table.name} for table in tables))


def _with_notes(read: Callable[[], Sheet], reading: Reading) -> Sheet:
    sheet = read()
    return replace(sheet, remarks=(*sheet.remarks, *reading.notes))
