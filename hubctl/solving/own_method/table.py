"""The table of networks and times that a program in another language has written."""

import math
import re
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from hubctl.core.control import Status
from hubctl.core.errors import InputError, nearest
from hubctl.core.network import Network
from hubctl.core.spelling import text
from hubctl.core.text import fold
from hubctl.data.readers.description.schema import Flows
from hubctl.data.readers.numerals import parse
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.tables.file_cache import FileCache
from hubctl.data.readers.tables.records import records_of
from hubctl.models.common.settings import Settings
from hubctl.solving.own_method.search import Find, Search
from hubctl.solving.pricing.given import PARTS, GivenNetwork
from hubctl.solving.schema import validate

_OWN_COLUMNS = (*PARTS, "seconds", "objective", "note")  # the last two are not used


@dataclass(frozen=True)
class NetworkTable:
    """A row for each network. Columns that are settings say which cases a row is for."""

    source: str
    rows: dict[int, dict[str, str]]  # by line: the cells by their column

    @classmethod
    def read(cls, folder: Path, name: str) -> "NetworkTable":
        reading = Reading()
        table = Flows(file=name, origin=("hubs",), destination=("seconds",))
        records = records_of(FileCache(folder, reading), table, reading)
        titles = {title.strip().lower(): at for at, title in enumerate(records.titles) if title}
        for title in titles:
            records.at(title)  # which refuses one that is there twice
        for title in "hubs", "seconds":
            if title not in titles:
                raise InputError(f"{records.source}: no column is '{title}'")
        body = records.body
        rows = {
            line: {title: body.text(row, at) for title, at in titles.items()}
            for row, line in enumerate(body.lines.tolist())
        }
        return cls(records.source, rows)

    def search_for(self, settings: Settings, network: Network) -> Search:
        """The rows of this case, up to its time limit. Raises InputError for a faulty one."""
        values = settings.model_dump(mode="json", exclude={"method", "files_digest"})
        for key, factor in network.factors.items():
            values[key] = factor if values.get(key) is None else values[key]
        finds = []
        for line, row in self.rows.items():
            try:
                if _is_for(row, values, type(settings)):
                    finds.append(_find(row, network))
            except InputError as error:
                raise InputError(f"{self.source}, row {line}: {error}") from None
        if not finds:
            return Search((), 0.0, Status.FAILED, f"{self.source} has no row for this case")
        finds.sort(key=lambda find: find.seconds)
        limit, seconds = settings.time_limit or math.inf, finds[-1].seconds
        in_time = tuple(find for find in finds if find.seconds <= limit)
        if seconds > limit:
            return Search(in_time, limit, Status.TIME_LIMIT)
        return Search(in_time, seconds, Status.UNPROVEN)


def _is_for(row: dict[str, str], values: dict[str, Any], schema: type[Settings]) -> bool:
    """Whether a row has these values of the settings. A faulty cell must not just hide its row."""
    cells = {key: cell for key, cell in row.items() if cell and key not in _OWN_COLUMNS}
    for key, cell in cells.items():
        if key not in values:
            meant = nearest(key, (*_OWN_COLUMNS, *values))
            hint = f"did you mean '{meant}'?" if meant else "call it 'note' to leave it unread"
            raise InputError(f"the column '{key}' is no setting; {hint}")
        if isinstance(values[key], int | float) and not math.isfinite(_number(cell)):
            validate(schema, values | {key: cell})
    return all(_means(cell, values[key]) for key, cell in cells.items())


def _find(row: dict[str, str], network: Network) -> Find:
    seconds = _number(row["seconds"])
    if not 0 <= seconds < math.inf:
        raise InputError(f"seconds: expected a time, found '{row['seconds']}'")
    parts = {part: _entries(row[part]) for part in PARTS if row.get(part)}
    return Find(seconds, GivenNetwork.of({"hubs": []} | parts, network))


def _means(cell: str, value: Any) -> bool:
    return fold(cell) == fold(text(value)) or _number(cell) == value


def _number(cell: str) -> float:
    """With a decimal point or comma; NaN if it is no number."""
    return parse(unicodedata.normalize("NFKC", cell), "." if "." in cell else ",")


def _entries(cell: str) -> list[int | str]:
    """Spaces part numbers. Names may have spaces, so semicolons part them, or else commas."""
    if re.fullmatch(r"[\d\s,;>-]+", cell):
        words = re.split(r"[\s,;]+", re.sub(r"\s*([>-])\s*", r"\1", cell))
    else:
        words = [word.strip() for word in cell.split(";" if ";" in cell else ",")]
    return [int(word) if word.isdecimal() else word for word in words if word]
