"""A user's network: find or load its description, complete it by guessing, and read it."""

from dataclasses import replace
from pathlib import Path

from hubctl.core.errors import InputError
from hubctl.core.network import Network
from hubctl.core.origin import Origin, on_disk
from hubctl.data.readers.description import document
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.description.printing import to_text
from hubctl.data.readers.description.schema import Layout
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.formats.columnar import folder_of_parts
from hubctl.data.readers.formats.files import ARCHIVE_SUFFIXES, File
from hubctl.data.readers.formats.pages import is_book
from hubctl.data.readers.formats.tntp import tntp_kind
from hubctl.data.readers.guessing import sources
from hubctl.data.readers.guessing.completing import complete
from hubctl.data.readers.guessing.draft import Draft
from hubctl.data.readers.guessing.forecasts import with_forecasts
from hubctl.data.readers.guessing.single_file import as_layout, search_table, with_marks_infinite
from hubctl.data.readers.guessing.tntp import find_companions
from hubctl.data.readers.layouts import read_layout
from hubctl.data.readers.reading import LAYOUT_NODE_VALUES, Reading
from hubctl.data.readers.tables.file_cache import FileCache
from hubctl.data.transform.merging import merged


def read_path(path: Path, reading: Reading) -> Network:
    """The network of a folder, a file or a description."""
    draft, network = _read(path, reading)
    if network is None:
        error = draft.errors[0]
        message = draft.files.located(error, str(error))
        if isinstance(error, OpenChoice) and not _is_description(path):
            message += f". `hubctl data show {path} --describe` prints one to start from"
        raise InputError(message)
    network = replace(network, origin=_origin(path, draft))
    return network.with_distances_scaled(draft.description.distance_scale)


def describe(path: Path, reading: Reading, distance_scale: float = 1.0) -> str:
    """As much of an instance's description as can be told, as YAML."""
    draft, _ = _read(path, reading)
    own = draft.description
    folder = draft.files.folder
    description = own.but(
        folder=None if folder.resolve() == Path.cwd() else folder.as_posix(),
        encoding=reading.encoding or own.encoding,
        decimal=reading.decimal or own.decimal,
        distance_scale=distance_scale * own.distance_scale,
    )
    return to_text(description, draft.errors, draft.reading.notes)


def _read(path: Path, reading: Reading) -> tuple[Draft, Network | None]:
    """The finished draft of an instance, and its network unless the draft has errors."""
    is_folder = _is_folder(path)
    if _is_description(path):
        draft = _described(path, reading)
    else:
        draft = Draft(str(path), FileCache(path if is_folder else path.parent, reading), reading)
    draft.change(busiest=reading.busiest or draft.description.busiest)
    with draft.going_on():
        network = None
        if draft.description.layout:
            network = read_layout(draft.files.file(draft.description.layout.file), draft.reading)
        elif is_folder:
            network = _search_folder(draft, sources.folder_files(draft))
        elif not draft.tables:
            network = _search_file(draft, draft.files.file(path.name), beside=[])
        layout = draft.description.layout
        if network and layout:
            network = with_marks_infinite(network, layout.file, layout.missing)
            network = with_forecasts(network, reading)
            busiest = draft.description.busiest
            return draft, merged(network, busiest, reading.named_places, reading.column_choices)
    return (draft, None) if draft.errors else complete(draft)


def _is_folder(path: Path) -> bool:
    """Whether a path is a folder of tables, and not of the parts of one."""
    return path.is_dir() and (path.name in ("", "..") or not folder_of_parts(path, path.name))


def _is_description(path: Path) -> bool:
    return path.suffix.lower() in document.SUFFIXES and not path.is_dir()


def _origin(path: Path, draft: Draft) -> Origin:
    parts = draft.tables | {"layout": draft.description.layout}
    names = {table: part.file for table, part in parts.items() if part}
    tables = {table: on_disk(draft.files.path(name)) for table, name in names.items()}
    parted = filter(None, map(draft.files.parts, names.values()))
    inner = [draft.files.path(part.name) for file in parted for part in file.parts]
    origin = Origin(tuple(tables.values())).with_files(*inner)
    if _is_folder(path):
        return replace(origin, folder=path.absolute(), tables=tables)
    # Files beside a description would be read in place of those in its `folder`.
    return origin.with_files(path, *(path.parent / name for name in names.values()))


def _described(path: Path, reading: Reading) -> Draft:
    """The draft of a description, which the settings override."""
    own = document.load(path, reading)
    layout = own.layout or Layout(file="")
    reading = replace(
        reading,
        encoding=reading.encoding or own.encoding,
        decimal=reading.decimal or own.decimal,
        first_matrix=reading.first_matrix or layout.first_matrix,
        node_values=reading.node_values or layout.node_values or None,
    )
    names = [part.file for part in (own.layout, *own.tables.values()) if part]
    files = FileCache(path.parent, reading)
    elsewhere = FileCache(files.path(own.folder or ""), reading)
    if not all(map(files.has, names)) and elsewhere.folder.is_dir():
        files = elsewhere
    elif elsewhere.folder.resolve() != files.folder.resolve() and all(map(elsewhere.has, names)):
        reading.warn(f"the files beside {path.name} were read, and not those in {own.folder}")
    free = {name for name, table in own.tables.items() if not table.names_columns}
    return Draft(str(path), files, reading, own, free=free)


def _search_folder(draft: Draft, files: list[File]) -> Network | None:
    """Find the tables among some files. Returns the network of a layout, which needs no more."""
    sources.check_file_count(draft, files)
    file = sources.only_file(draft, files)
    if file:
        return _search_file(draft, file, beside=files)
    sources.search_folder(draft, files)
    return None


def _search_file(draft: Draft, file: File, beside: list[File]) -> Network | None:
    """Find the tables in one file. Returns the network of a layout, which needs no more."""
    if file.suffix in ARCHIVE_SUFFIXES:
        if not draft.files.path(file.name).is_file():
            raise FileError(file, "this is an archive in an archive; unpack the outer one")
        return _search_folder(draft, draft.files.members(file))
    if tntp_kind(file):
        find_companions(draft, file, beside or draft.files.listed())
        return None
    if is_book(file):
        sources.search_book(draft, file)
        return None
    layout = Layout(file=file.name)
    draft.change(layout=layout)  # so that `--describe` shows it if it cannot be read
    network = as_layout(draft, file)
    if network is None:
        draft.change(layout=None)
        search_table(draft, file)
        return None
    wanted = draft.reading.node_values or LAYOUT_NODE_VALUES
    values = tuple(key for key in wanted if getattr(network, key) is not None)
    draft.change(layout=layout.but(first_matrix=draft.reading.first_matrix, node_values=values))
    return network
