"""A description in the making."""

from collections.abc import Iterator
from contextlib import contextmanager
from copy import copy
from dataclasses import dataclass, field, fields, replace
from typing import Any, NamedTuple

from hubctl.core.errors import InputError
from hubctl.data.readers.description.choices import Line, OpenChoice, fault_of, source_of
from hubctl.data.readers.description.schema import Description, Table, kind_of
from hubctl.data.readers.errors import NameMismatch
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import Sheet
from hubctl.data.readers.tables.contents import Contents
from hubctl.data.readers.tables.file_cache import FileCache, NotOneSheet
from hubctl.data.readers.tables.nodes import NodeTable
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
        """What messages call it."""
        return place_of(self.table)

    def as_table(self, name: str) -> Any:
        """Its cells, as the table of this name."""
        return kind_of(name)(**self.table.given())


def place_of(table: Table) -> str:
    """What messages call a table's cells."""
    sheet = table.sheet and f"sheet '{table.sheet}'"
    return ", ".join(filter(None, (table.file, sheet, table.range)))


class Assumption(NamedTuple):
    """A guess that a later fault may follow from."""

    table: str
    text: str
    line: Line  # that changes it


class Rival(NamedTuple):
    """Another account of the distances, against which the one that was taken is checked."""

    label: str
    description: Description


@dataclass
class Draft:
    """What is known of an instance so far, how it is known, and what has gone wrong."""

    place: str  # the instance, for messages
    files: FileCache
    reading: Reading
    description: Description = field(default_factory=Description)
    found: dict[str, Source] = field(default_factory=dict)  # tables that no description names
    guessed: set[str] = field(default_factory=set)  # those of them without a documented name
    free: set[str] = field(default_factory=set)  # the user named no column, so all may be guessed
    optional: list[str] = field(default_factory=list)  # the network does without any that misfits
    declined: set[str] = field(default_factory=set)  # as they did
    spare: list[Source] = field(default_factory=list)
    passed_over: list[str] = field(default_factory=list)  # why, to tell if a table is lacking
    rivals: list[Rival] = field(default_factory=list)
    assumptions: list[Assumption] = field(default_factory=list)
    advice: str = ""  # what to do if its one table gives no distances
    errors: list[InputError] = field(default_factory=list)
    places: Roster | None = None  # of the network, if the table is one that a setting names
    _notes_on: list[tuple[str, str]] = field(default_factory=list)  # each with its table's name
    _contents: Contents | None = None

    def copy(self) -> "Draft":
        """A draft that can be changed without changing this one."""
        values = {part.name: getattr(self, part.name) for part in fields(self)}
        copies = {
            key: copy(one) for key, one in values.items() if isinstance(one, list | set | dict)
        }
        reading = replace(self.reading, notes=[*self.reading.notes])
        return replace(self, reading=reading, **copies)  # type: ignore[arg-type]

    @property
    def tables(self) -> dict[str, Any]:
        """The tables so far, by name."""
        return self.description.tables

    def change(self, **keys: Any) -> None:
        """Set keys at the top of the description."""
        self.description = self.description.but(**keys)

    def put(self, name: str, table: Table) -> None:
        """Set a table."""
        self.description = self.description.with_tables({name: table})

    def fill(self, name: str, /, **keys: Any) -> None:
        """Give a table those of the keys that it does not have yet."""
        table = self.tables[name]
        given = table.given()
        new = {key: value for key, value in keys.items() if value is not None and key not in given}
        if new:
            self.put(name, table.but(**new))

    def name_places(self, names: list[str]) -> None:
        """Make these places nodes, as if a setting had named them."""
        self.reading.named_places += tuple(names)
        self._contents = None

    def drop(self, name: str) -> None:
        """Take a table out, with all that was noted and assumed of it."""
        self.description = self.description.with_tables({name: None})
        stale = {note for table, note in self._notes_on if table == name}
        self.reading.notes[:] = [note for note in self.reading.notes if note not in stale]
        self.assumptions = [one for one in self.assumptions if one.table != name]

    @contextmanager
    def noting_on(self, name: str) -> Iterator[None]:
        """A block whose notes are about one table, and are dropped with it."""
        earlier = set(self.reading.notes)
        try:
            yield
        finally:
            self._notes_on += [(name, note) for note in self.reading.notes if note not in earlier]

    def assume(self, name: str, text: str, line: Line) -> None:
        """Note a guess about a table, with the line of a description that would change it."""
        with self.noting_on(name):
            self.reading.note(text)
        self.assumptions.append(Assumption(name, text, line))

    def sheet(self, name: str) -> Sheet:
        """A table's cells."""
        return self.files.sheet(self.tables[name])

    def sheet_or_none(self, table: Table) -> Sheet | None:
        """The cells of a table that may not be needed. Why they cannot be read is kept."""
        try:
            return self.files.sheet(table)
        except NotOneSheet:
            return None
        except InputError as error:
            why = str(fault_of(error))
            if why not in self.passed_over:
                self.passed_over.append(why)
            return None

    def records(self, name: str) -> Records:
        """A table's rows."""
        return records_of(self.files, self.tables[name])

    def node_table(self, name: str = "nodes") -> NodeTable:
        """The places in a table of nodes."""
        return NodeTable.of(self.files, name, self.tables[name])

    def contents(self, description: Description | None = None) -> Contents:
        """The data under this description or another, for a look that leaves no notes."""
        description = description or self.description
        kept = self._contents
        if kept and kept.description is description and kept.known is self.places:
            return kept
        self._contents = Contents(description, self.files, self.reading.afresh(), self.places)
        return self._contents

    @contextmanager
    def going_on(self) -> Iterator[None]:
        """A block whose error is kept and not raised, so that `--describe` can show them all."""
        try:
            yield
        except InputError as error:
            self.errors.append(self._with_assumptions(error))

    def _with_assumptions(self, error: InputError) -> InputError:
        """An error that also tells the guesses it may follow from, and how to change them."""
        fault = fault_of(error)
        is_mismatch = isinstance(fault, NameMismatch)
        relevant = [
            one
            for one in self.assumptions
            if is_mismatch or source_of(error) in (None, self._source(one.table))
        ]
        if not relevant:
            return error
        own = error if isinstance(error, OpenChoice) else OpenChoice(fault)
        changes = [one.line for one in relevant if one.line not in own.lines]
        # Names that do not match seldom are the fault themselves.
        lines = (
            (*changes, *own.lines) if is_mismatch else (*own.lines[:3], *changes, *own.lines[3:])
        )
        assumed = "; ".join(filter(None, [own.assumed, *(one.text for one in relevant)]))
        return OpenChoice(fault, *lines, setting=own.setting, assumed=assumed)

    def _source(self, name: str) -> str | None:
        sheet = self.sheet_or_none(self.tables[name])
        return self.tables[name].file if sheet is None else sheet.source
