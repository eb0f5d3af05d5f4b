"""What a folder, an archive or a workbook has that may hold a table."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import PurePosixPath

import numpy as np

from hubctl.core.errors import InputError
from hubctl.core.text import every
from hubctl.data.readers.description.choices import OpenChoice, line_for
from hubctl.data.readers.description.document import SUFFIXES, is_description
from hubctl.data.readers.description.schema import Table, table_name
from hubctl.data.readers.errors import FileError
from hubctl.data.readers.formats.files import ARCHIVE_SUFFIXES, File
from hubctl.data.readers.formats.pages import is_table
from hubctl.data.readers.formats.signatures import binary_table, unread_format
from hubctl.data.readers.formats.tntp import TntpKind, tntp_kind
from hubctl.data.readers.guessing.draft import Draft, Source
from hubctl.data.readers.guessing.finding import find_tables, is_enough, require_flows, take
from hubctl.data.readers.guessing.header import find_header
from hubctl.data.readers.guessing.node_columns import find_node_header
from hubctl.data.readers.guessing.tntp import find_companions
from hubctl.data.readers.limits import MAX_SCENARIO_FILES, MAX_TABLES, too_many_tables
from hubctl.data.readers.sheets import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, Sheet
from hubctl.data.readers.tables.ranges import range_of
from hubctl.data.readers.vocabulary import keyword, table_documented, table_hinted

_MAY_BE_TEXT = (".dat", ".data", ".tab", ".psv")  # tables, if they have a header
_OTHER_DATA = (*_MAY_BE_TEXT, ".dbf", ".tntp", ".hlp", ".mtx")
_MOST_TITLES = 4  # in one row of a sheet


def folder_files(draft: Draft) -> list[File]:
    """The files of the instance's folder, and of its `scenarios`."""
    folder = draft.files.folder
    files = draft.files.listed()
    for file in files:
        if file.suffix in SUFFIXES and is_description(folder / file.name):
            draft.reading.warn(f"{file} is a description, and is not used; name it as the instance")
    for inner in sorted(folder.iterdir()):
        if inner.is_dir() and keyword(inner.name) == "scenarios":
            files += draft.files.listed(inner.name)
    return files


def check_file_count(draft: Draft, files: list[File]) -> None:
    """Refuse a folder or an archive with too many tables, before any of them is parsed."""
    scenario_count = len(_scenario_files(files))
    other_count = len(list(filter(_is_data, files))) - scenario_count
    for count, limit in ((scenario_count, MAX_SCENARIO_FILES), (other_count, MAX_TABLES)):
        if count > limit:
            raise InputError(f"{draft.place}: {too_many_tables(count, limit)}")


def only_file(draft: Draft, files: list[File]) -> File | None:
    """The one file with data, if it must be the network by itself."""
    data = [file for file in _unclaimed(draft, files) if _is_data(file) or unread_format(file)]
    is_in_archive = len(data) > 1 and "/" in data[0].name
    if is_in_archive:
        data = [file for file in data if not _is_prose(file)]
    return data[0] if len(data) == 1 and not table_documented(data[0].stem) else None


def search_folder(draft: Draft, files: list[File]) -> None:
    """Find the tables among the files of a folder or an archive."""
    scenarios = _scenario_files(files)
    files = _without(_unclaimed(draft, files), scenarios)
    tables = [file for file in files if is_table(file) and not tntp_kind(file)]
    trips = [file for file in files if tntp_kind(file) is TntpKind.TRIPS]
    if trips and not any(table_documented(file.stem) == "flows" for file in tables):
        if len(trips) > 1:
            cause = f"{draft.place}: name one of {', '.join(map(str, trips))}"
            raise OpenChoice(cause, *(line_for("flows", file=file.name) for file in trips))
        draft.spare += map(_untitled, tables)
        find_companions(draft, trips[0], files)
        return
    _search_tables(draft, files, tables)
    for file in tables:
        kind = binary_table(file)
        if kind and any(source.table == Table(file=file.name) for source in draft.spare):
            draft.reading.note(f"{file}, {kind}, is not used")
    require_flows(draft)
    for number, file in enumerate(scenarios, start=1):
        take(draft, table_name("scenario", number), _untitled(file))


def search_book(draft: Draft, file: File) -> None:
    """Find the tables among the sheets of a workbook or the matrices of an OMX file."""
    titles = list(draft.files.pages(Table(file=file.name)))
    pages = [Source(title, Table(file=file.name, sheet=title)) for title in titles]
    scenarios = [page for page in pages if keyword(page.title).startswith("scenario")]
    sources = [page for page in pages if page not in scenarios]
    has_flows = len(sources) > 1 and any(table_documented(one.title) == "flows" for one in sources)
    if not has_flows and not binary_table(file):
        sources = [one for page in sources for one in stacked(draft, page.table) or [page]]
    if len(sources) == 1 and draft.reading.needs_flows:
        _take_only_sheet(draft, file, sources[0])
    else:
        find_tables(draft, sources)
        require_flows(draft)
    for number, page in enumerate(scenarios, start=1):
        take(draft, table_name("scenario", number), page)


def stacked(draft: Draft, table: Table) -> list[Source]:
    """The tables of a sheet that holds several, each under a title or beside another."""
    sheet = draft.files.sheet(table)
    short_rows = np.flatnonzero(sheet.filled.sum(axis=1) <= _MOST_TITLES)[:5000].tolist()
    title_rows = [row for row in short_rows if _is_title_row(sheet, row)]
    sources = []
    for row, next_row in zip(title_rows, [*title_rows[1:], None], strict=False):
        rows = slice(row + 1, next_row)
        starts = np.flatnonzero(sheet.filled[row]).tolist()
        for start, stop in zip(starts, [*starts[1:], None], strict=True):
            columns = slice(start if start > starts[0] else 0, stop)
            if sheet.filled[rows, columns].any():
                area = range_of(sheet, rows, columns)
                sources.append(Source(sheet.text(row, start), table.but(range=area)))
    kinds = {table_hinted(source.title) for source in sources}
    return sources if "flows" in kinds and len(kinds) > 1 else []


def _is_title_row(sheet: Sheet, row: int) -> bool:
    columns = np.flatnonzero(sheet.filled[row])
    stand_apart = bool((np.diff(columns) > 1).all())
    return stand_apart and all(table_hinted(sheet.text(row, at)) for at in columns.tolist())


def _take_only_sheet(draft: Draft, file: File, source: Source) -> None:
    take(draft, "flows", source)
    advice = "each table needs a sheet of its own, named flows and distances"
    draft.advice = f"this is a list of flows with no column of distances; {advice}"
    if not draft.reading.origin_column and not find_header(draft.sheet("flows")):
        fault = FileError(file, f"one sheet with no list of pairs is not enough; {advice}")
        raise OpenChoice(fault, {"distances": source.table.given() | {"range": "A8:F13"}})


def _search_tables(draft: Draft, files: list[File], tables: list[File]) -> None:
    """An archive or workbook of several tables is opened only if the other files fall short."""
    archives = {file: _members(draft, file) for file in files if file.suffix in ARCHIVE_SUFFIXES}
    unread = _without(files, [*tables, *archives])
    draft.passed_over += [
        f"{file} is {unread_format(file)}" for file in unread if unread_format(file)
    ]
    draft.reading.note(*draft.passed_over)
    sources = [Source(file.stem, Table(file=file.name), _is_plain(file)) for file in tables]
    sources += [
        _member(file, members[0]) for file, members in archives.items() if len(members) == 1
    ]
    find_tables(draft, sources)
    large = {file: members for file, members in archives.items() if len(members) > 1}
    if is_enough(draft):
        draft.spare += map(_untitled, large)
    else:
        headed = _headed_texts(draft, unread)
        unread = _without(unread, headed)
        packed = [_member(file, member) for file, members in large.items() for member in members]
        texts = [Source(file.stem, Table(file=file.name)) for file in headed]
        find_tables(draft, [*_pages(draft, tables), *packed, *texts])
    draft.spare += [_untitled(file) for file in unread if file.suffix in (*_OTHER_DATA, ".json")]


def _headed_texts(draft: Draft, files: list[File]) -> list[File]:
    """The files such as .dat that are tables with a header."""
    texts = [file for file in files if file.suffix in _MAY_BE_TEXT]
    headed = [file for file in texts if _has_header(draft, file)]
    bare = [file.name for file in _without(texts, headed)]
    if bare:
        draft.passed_over.append(
            f"{every(bare)} passed over, as no header says what the columns are: save as .csv "
            "with a header, or describe with `header: false` and the columns' numbers"
        )
    return headed


def _has_header(draft: Draft, file: File) -> bool:
    with suppress(InputError):
        sheet = draft.files.sheet(Table(file=file.name))
        header = find_header(sheet)
        return not header.is_guessed if header else find_node_header(sheet) is not None
    return False


def _unclaimed(draft: Draft, files: list[File]) -> list[File]:
    """The files that no setting names, and those with a table's own name."""
    claimed = draft.reading.spoken_for
    if not claimed:
        return files
    return [
        file
        for file in files
        if table_documented(file.stem) or draft.files.path(file.name).resolve() not in claimed
    ]


def _untitled(file: File) -> Source:
    """A file as a source that no guess by its name will take."""
    return Source("", Table(file=file.name))


def _without(files: list[File], others: list[File]) -> list[File]:
    unwanted = set(others)
    return [file for file in files if file not in unwanted]


def _is_plain(file: File) -> bool:
    return PurePosixPath(file.name).suffix.lower() in TEXT_SUFFIXES + WORKBOOK_SUFFIXES


def _is_prose(file: File) -> bool:
    return keyword(file.stem).startswith(("readme", "licen"))


def _is_data(file: File) -> bool:
    return is_table(file) or file.suffix in _OTHER_DATA + ARCHIVE_SUFFIXES


def _scenario_files(files: list[File]) -> list[File]:
    inside = [file for file in files if keyword(file.unpacked_name.parent.name) == "scenarios"]
    return list(filter(is_table, inside))


def _members(draft: Draft, archive: File) -> list[File]:
    """The tables in an archive."""
    try:
        members = draft.files.members(archive)
    except InputError as error:
        draft.passed_over.append(str(error))
        return []
    tables = [file for file in members if is_table(file) and not _is_prose(file)]
    if not tables:
        draft.passed_over.append(f"{archive} holds no table that hubctl reads")
    return tables


def _member(archive: File, file: File) -> Source:
    outer = PurePosixPath(archive.stem).stem  # of flows.csv.zip
    title = file.stem if table_hinted(file.stem) else f"{outer} {file.stem}"
    return Source(title, Table(file=file.name), is_plain_file=False)


def _pages(draft: Draft, files: list[File]) -> Iterator[Source]:
    """The sheets of the workbooks, which take the place of those among the spare sources."""
    for file in files:
        whole = Table(file=file.name)
        titles: list[str] = []
        with suppress(InputError):
            titles = list(filter(None, draft.files.pages(whole)))
        is_spare = any(source.table == whole for source in draft.spare)
        if len(titles) > 1 or (titles and is_spare):
            draft.spare[:] = [source for source in draft.spare if source.table != whole]
            for title in titles:
                name = title if table_hinted(title) else f"{file.stem} {title}"
                yield Source(name, whole.but(sheet=title))
