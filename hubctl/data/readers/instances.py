"""A user's network: find or load its description, complete it by guessing, and read it."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from hubctl.core.arrays import Matrix
from hubctl.core.errors import InputError, suggest
from hubctl.core.network import Network
from hubctl.core.origin import Origin, on_disk
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description import document
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.description.schema import Amounts, Description, Layout, Table, quantity
from hubctl.data.readers.formats.files import ARCHIVE_SUFFIXES, File
from hubctl.data.readers.formats.frames import frame_sheet
from hubctl.data.readers.formats.signatures import OMX, table_format
from hubctl.data.readers.formats.tntp import tntp_kind
from hubctl.data.readers.guessing import sources
from hubctl.data.readers.guessing.completing import complete, describe_pairs
from hubctl.data.readers.guessing.distances import describe_links
from hubctl.data.readers.guessing.draft import Draft, Source
from hubctl.data.readers.guessing.finding import choose_page, take
from hubctl.data.readers.guessing.forecasts import with_forecasts
from hubctl.data.readers.guessing.matrices import settle_doubtful_names
from hubctl.data.readers.guessing.single_file import as_layout, search_table
from hubctl.data.readers.guessing.tntp import find_companions
from hubctl.data.readers.layouts import read_layout
from hubctl.data.readers.reading import NODE_VALUES, Reading
from hubctl.data.readers.sheets import WORKBOOK_SUFFIXES
from hubctl.data.readers.tables.assemble import Assembly
from hubctl.data.readers.tables.contents import Contents
from hubctl.data.readers.tables.file_cache import FileCache
from hubctl.data.readers.tables.pairs import locate
from hubctl.data.readers.tables.quantities import QUANTITIES
from hubctl.data.readers.tables.roster import Roster
from hubctl.data.readers.vocabulary import keyword
from hubctl.data.transform.merging import merged


def read_path(path: Path, reading: Reading) -> Network:
    draft, network = _read(path, reading)
    if network is None:
        error, is_described = draft.errors[0], _is_description(path)
        message = draft.shelf.located(error)
        if isinstance(error, OpenChoice) and not is_described:
            message += f". `hubctl data show {path} --describe` prints one to start from"
        raise InputError(f"{message} ({draft.remark})" if draft.remark else message)
    network = replace(network, origin=_origin(path, draft))
    return network.with_distances_scaled(draft.description.distance_scale)


def _origin(path: Path, draft: Draft) -> Origin:
    parts = draft.tables | {"layout": draft.description.layout}
    names = {table: part.file for table, part in parts.items() if part}
    folder = draft.shelf.folder
    tables = {table: on_disk(folder / Path(name).expanduser()) for table, name in names.items()}
    if path.is_dir():
        return Origin(tuple(tables.values()), path.absolute(), tables)
    # Files beside a description would be read in place of those in its `folder`.
    beside = (path.parent / name for name in names.values())
    return Origin(tuple(tables.values())).with_files(path, *beside)


def describe(path: Path, reading: Reading, distance_scale: float = 1.0) -> str:
    """As much of the description as can be told, as YAML."""
    draft, _ = _read(path, reading)
    own, folder = draft.description, draft.shelf.folder
    description = own.but(
        folder=None if folder.resolve() == Path.cwd() else folder.as_posix(),
        encoding=reading.encoding or own.encoding,
        decimal=reading.decimal or own.decimal,
        distance_scale=distance_scale * own.distance_scale,
    )
    return document.to_text(description, draft.errors, draft.reading.notes)


def read_frames(frames: Any, reading: Reading) -> Network:
    """One list of pairs, or tables by name. `scenarios` holds several."""
    given = dict(frames) if isinstance(frames, Mapping) else {"flows": frames}
    scenarios = given.pop("scenarios", None)
    scenarios = scenarios.values() if isinstance(scenarios, Mapping) else scenarios
    titles = _table_names({str(name): frame for name, frame in given.items()}, reading)
    sheets = {
        str(name): frame_sheet(name, frame) for name, frame in given.items() if frame is not None
    }
    for number, frame in enumerate(() if scenarios is None else scenarios, start=1):
        name = f"scenario {number}"
        titles[name], sheets[name] = name, frame_sheet(name, frame)
    draft = Draft(
        "the DataFrames",
        FileCache(Path(), reading, sheets),
        reading,
        Description(busiest=reading.busiest),
    )
    for name, title in titles.items():
        take(draft, name, Source(title, Table(file=title)))
    draft, network = complete(draft)
    if network is None:
        raise _without_lines(draft.errors[0])
    return network


def read_matrix_file(base: Path, name: str, key: str, network: Network, reading: Reading) -> Matrix:
    """The file that the setting `key` names: a value for each pair of the network's nodes."""
    if quantity(key) not in QUANTITIES:
        raise InputError(f"{name} looks like a file, and this setting takes none")
    shelf = FileCache(base, reading)
    draft = Draft(name, shelf, reading, Description(tables={key: Amounts(file=name)}))
    try:
        choose_page(draft, key)
        shelf.settle_decimals(draft.tables.values())
        describe_pairs(draft, key)
        settle_doubtful_names(draft, [network.names])
        listed = draft.contents().pairs(key).names
        spellings = (network.names, network.display_names)
        names = max(spellings, key=lambda names: (locate(names, listed) >= 0).sum())
        has_flow = network.has_flow
        sites = (names[node] for node in np.flatnonzero(~(has_flow | has_flow.T).any(axis=0)))
        places = Roster("the network", list(names), None, frozenset(sites))
        draft = replace(draft, places=places, _contents=None)
        describe_links(draft, key)
        contents = Contents(draft.description, shelf, reading, draft.places)
        return Assembly(contents).only(key, has_flow)
    except InputError as error:
        raise InputError(shelf.located(_without_lines(error))) from None


def _read(path: Path, reading: Reading) -> tuple[Draft, Network | None]:
    if _is_description(path):
        draft = _described(path, reading)
    else:
        folder = path if path.is_dir() else path.parent
        draft = Draft(str(path), FileCache(folder, reading), reading)
    draft.description = draft.description.but(busiest=reading.busiest or draft.description.busiest)
    network = None
    with draft.going_on():
        if layout := draft.description.layout:
            network = read_layout(draft.shelf.file(layout.file), draft.reading)
        elif path.is_dir():
            network = _search_folder(draft, _listed(draft))
        elif not draft.tables:
            network = _search_file(draft, draft.shelf.file(path.name), [])
        network = network and with_forecasts(network, reading)
        network = network and merged(
            network, draft.description.busiest, reading.named_places, reading.column_choices
        )
    return (
        (draft, None if draft.errors else network) if network or draft.errors else complete(draft)
    )


def _is_description(path: Path) -> bool:
    return path.suffix.lower() in document.SUFFIXES and not path.is_dir()


def _described(path: Path, reading: Reading) -> Draft:
    """Settings override it."""
    own = document.load(path, reading)
    layout = own.layout or Layout(file="")
    reading = replace(
        reading,
        encoding=reading.encoding or own.encoding,
        decimal=reading.decimal or own.decimal,
        first_matrix=reading.first_matrix or layout.first_matrix,
        node_values=reading.node_values or layout.node_values or None,
    )
    shelf, names = (
        FileCache(path.parent, reading),
        [one.file for one in (own.layout, *own.tables.values()) if one],
    )
    other = FileCache(path.parent / Path(own.folder or "").expanduser(), reading)
    if not all(map(shelf.has, names)) and other.folder.is_dir():
        shelf = other
    elif other.folder.resolve() != shelf.folder.resolve() and all(map(other.has, names)):
        reading.warn(f"the files beside {path.name} were read, and not those in {own.folder}")
    free = {name for name, table in own.tables.items() if not list(table.columns())}
    return Draft(str(path), shelf, reading, own, free=free)


def _listed(draft: Draft) -> list[File]:
    files = draft.shelf.files()
    sources.warn_of_descriptions(draft, files)
    inner = [one for one in sorted(draft.shelf.folder.iterdir()) if one.is_dir()]
    return files + [
        file
        for one in inner
        if keyword(one.name) == "scenarios"
        for file in draft.shelf.files(one.name)
    ]


def _search_folder(draft: Draft, files: list[File]) -> Network | None:
    """Returns a network if it is a layout, which needs no further guess."""
    sources.check_file_count(draft, files)
    if file := sources.only_file(draft, files):
        return _search_file(draft, file, files)
    sources.search_folder(draft, files)
    return None


def _search_file(draft: Draft, file: File, beside: list[File]) -> Network | None:
    if file.suffix in ARCHIVE_SUFFIXES:
        if not (draft.shelf.folder / file.name).is_file():
            raise InputError(f"{file}: this is an archive in an archive; unpack the outer one")
        return _search_folder(draft, draft.shelf.members(file))
    if tntp_kind(file):
        find_companions(draft, file, beside or draft.shelf.files())
    elif file.suffix in WORKBOOK_SUFFIXES or table_format(file) == OMX:
        sources.search_book(draft, file)
    else:
        draft.description = draft.description.but(layout=Layout(file=file.name))
        if network := as_layout(draft, file):
            wanted = draft.reading.node_values or NODE_VALUES
            values = tuple(key for key in wanted if getattr(network, key) is not None)
            layout = Layout(file=file.name).but(
                first_matrix=draft.reading.first_matrix, node_values=values
            )
            draft.description = draft.description.but(layout=layout)
            return network
        draft.description = draft.description.but(layout=None)
        search_table(draft, file)
    return None


def _table_names(frames: Mapping[str, Any], reading: Reading) -> dict[str, str]:
    """By table: what the user called its frame."""
    titles: dict[str, str] = {}
    for title, frame in frames.items():
        usual = [table for table, words in known.TABLES.items() if keyword(title) in words]
        table = usual[0] if usual else known.table_hinted(title)
        if table is None or table == "alpha":
            raise InputError(
                f"unknown table '{title}'{suggest(title, [*known.TABLES, *NODE_VALUES])}"
            )
        if (table := table.replace("costs", "distances")) in titles:
            raise InputError(f"both '{titles[table]}' and '{title}' hold the {table}")
        if frame is not None:
            titles[table] = title
    if "flows" not in titles:
        raise InputError("no table named flows")
    if (roads := titles.pop("roads", None)) and titles.setdefault("distances", roads) != roads:
        reading.note(f"{roads} is not used")
    return titles


def _without_lines(error: InputError) -> InputError:
    """For tables that no description can reach."""
    return InputError(error.without_lines) if isinstance(error, OpenChoice) else error
