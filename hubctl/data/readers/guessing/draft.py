"""A description in the making."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

from hubctl.core.errors import InputError
from hubctl.data.readers.description.schema import Description, Table, kind_of
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import Sheet
from hubctl.data.readers.tables.contents import Contents
from hubctl.data.readers.tables.file_cache import FileCache
from hubctl.data.readers.tables.records import Records, records_of
from hubctl.data.readers.tables.roster import Roster


@dataclass(frozen=True)
class Source:
    """A file, a sheet or a part of one, that may hold a table."""

    title: str  # what its author called it
    table: Table
    is_plain_file: bool = True  # which is preferred to an archive or a binary file of the same name

    @property
    def place(self) -> str:
        sheet = self.table.sheet and f"sheet '{self.table.sheet}'"
        return ", ".join(filter(None, (self.table.file, sheet, self.table.range)))

    def as_table(self, name: str) -> Any:
        return kind_of(name)(**self.table.given())


@dataclass
class Draft:
    place: str  # the instance, for messages
    shelf: FileCache
    reading: Reading
    description: Description = field(default_factory=Description)
    found: set[str] = field(default_factory=set)  # tables that were looked for, and not described
    guessed: set[str] = field(default_factory=set)  # those of them without a documented name
    free: set[str] = field(default_factory=set)  # the user named no column, so all may be guessed
    optional: list[str] = field(default_factory=list)  # the network does without any that misfits
    declined: set[str] = field(default_factory=set)  # as they did
    spare: list[Source] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)  # why, to tell if a table is lacking
    rivals: list[tuple[str, Description]] = field(default_factory=list)  # for the distances
    remark: str = ""  # why a table was taken, to tell with any error
    advice: str = ""  # what to do if its one table gives no distances
    errors: list[InputError] = field(default_factory=list)
    places: Roster | None = None  # of the network, if the table is one that a setting names
    _contents: Contents | None = None

    def copy(self) -> "Draft":
        parts = {
            key: value.copy() for key, value in vars(self).items() if type(value) in (list, set)
        }
        return replace(self, reading=replace(self.reading, notes=[*self.reading.notes]), **parts)

    @property
    def tables(self) -> dict[str, Any]:
        return self.description.tables

    def put(self, name: str, table: Table | None) -> None:
        self.description = self.description.with_tables({name: table})

    def fill(self, name: str, /, **keys: Any) -> None:
        """The keys that the table does not have yet."""
        table = self.tables[name]
        new = {
            key: one for key, one in keys.items() if one is not None and key not in table.given()
        }
        if new:
            self.put(name, table.but(**new))

    def name_places(self, names: list[str]) -> None:
        """Make these places nodes, as if a setting had named them."""
        self.reading.named_places += tuple(names)
        self._contents = None

    def sheet(self, name: str) -> Sheet:
        return self.shelf.sheet(self.tables[name])

    def records(self, name: str) -> Records:
        return records_of(self.shelf, self.tables[name], Reading())

    def contents(self, description: Description | None = None) -> Contents:
        """For a look at the data, which leaves no notes."""
        description = description or self.description
        if self._contents is None or self._contents.description is not description:
            self._contents = Contents(description, self.shelf, self.reading.afresh(), self.places)
        return self._contents

    @contextmanager
    def going_on(self) -> Iterator[None]:
        """After an error, so that `--describe` can show all that is open."""
        try:
            yield
        except InputError as error:
            self.errors.append(error)
