"""A network from pandas DataFrames, which stand in for files of their names."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from hubctl.core.errors import InputError, suggest
from hubctl.core.network import Network
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description.choices import without_lines
from hubctl.data.readers.description.schema import Description, Table, table_name
from hubctl.data.readers.formats.frames import frame_sheet
from hubctl.data.readers.guessing.completing import complete
from hubctl.data.readers.guessing.draft import Draft, Source
from hubctl.data.readers.guessing.finding import take
from hubctl.data.readers.reading import LAYOUT_NODE_VALUES, NEEDS_NO_FLOWS, Reading
from hubctl.data.readers.tables.file_cache import FileCache


def read_frames(frames: Any, reading: Reading) -> Network:
    """The network of one list of pairs, or of tables by name. Some names take several."""
    given = dict(frames) if isinstance(frames, Mapping) else {"flows": frames}
    scenarios = given.pop("scenarios", None)
    by_title = {str(title): frame for title, frame in given.items()}
    tables: dict[str, tuple[str, Any]] = {}  # by name: what the user called it, and its frame
    for role, title in _titles(by_title, reading).items():
        frame = by_title[title]
        if isinstance(frame, list | tuple) and role in ("flows", "nodes"):
            tables |= _numbered(role, frame)
        else:
            tables[role] = (title, frame)
    if scenarios is not None:
        several = scenarios.values() if isinstance(scenarios, Mapping) else scenarios
        tables |= _numbered("scenario", several)

    sheets = {title: frame_sheet(title, frame) for title, frame in tables.values()}
    files = FileCache(Path(), reading, sheets)
    draft = Draft("the DataFrames", files, reading, Description(busiest=reading.busiest))
    for name, (title, _) in tables.items():
        take(draft, name, Source(title, Table(file=title)))
    draft, network = complete(draft)
    if network is None:
        raise InputError(without_lines(draft.errors[0]))
    return network


def _numbered(role: str, frames: Any) -> dict[str, tuple[str, Any]]:
    names = {table_name(role, number): frame for number, frame in enumerate(frames, start=1)}
    return {name: (name, frame) for name, frame in names.items()}


def _titles(frames: Mapping[str, Any], reading: Reading) -> dict[str, str]:
    """By table: what the user called its frame."""
    roles = {title: _role(title) for title in frames}
    if list(roles.values()).count("sites") == 1 and "nodes" not in roles.values():
        # Alone it may list all places, which the guess finds out.
        roles = {title: "nodes" if role == "sites" else role for title, role in roles.items()}
    titles: dict[str, str] = {}
    for title, role in roles.items():
        if role in titles:
            raise InputError(f"both '{titles[role]}' and '{title}' hold the {role}")
        if frames[title] is not None:
            titles[role] = title
    if "flows" not in titles and reading.needs_flows:
        raise InputError(f"no table named flows; {NEEDS_NO_FLOWS}")
    roads = titles.pop("roads", None)
    if roads and "distances" in titles:
        reading.note(f"{roads} is not used")
    elif roads:
        titles["distances"] = roads
    return titles


def _role(title: str) -> str:
    hint = known.table_documented(title) or known.table_hinted(title)
    if hint in (None, "nodes") and known.mentions(title, known.SITES):
        return "sites"
    if hint is None or hint == "alpha":
        choices = [*known.TABLES, "sites", *LAYOUT_NODE_VALUES]
        raise InputError(f"unknown table '{title}'{suggest(title, choices)}")
    return "distances" if hint == "costs" else hint
