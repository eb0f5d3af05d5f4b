"""What a folder, an archive or a workbook has that may hold a table."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import chain
from pathlib import PurePosixPath

import numpy as np

from hubctl.core.errors import InputError
from hubctl.core.text import some
from hubctl.data.readers import vocabulary as known
from hubctl.data.readers.description.choices import OpenChoice
from hubctl.data.readers.description.document import SUFFIXES, is_description
from hubctl.data.readers.description.schema import Table
from hubctl.data.readers.formats.files import ARCHIVE_SUFFIXES, File
from hubctl.data.readers.formats.pages import is_table
from hubctl.data.readers.formats.signatures import binary_format, table_format
from hubctl.data.readers.formats.tntp import tntp_kind
from hubctl.data.readers.guessing.draft import Draft, Source
from hubctl.data.readers.guessing.finding import find_tables, is_enough, require_flows, take
from hubctl.data.readers.guessing.header import find_header
from hubctl.data.readers.guessing.node_columns import find_node_header
from hubctl.data.readers.guessing.tntp import find_companions
from hubctl.data.readers.sheets import (
    MAX_SCENARIO_FILES,
    TEXT_SUFFIXES,
    WORKBOOK_SUFFIXES,
    check_table_count,
)
from hubctl.data.readers.tables.ranges import range_of
from hubctl.data.readers.vocabulary import keyword, table_hinted

_MAY_BE_TEXT = (".dat", ".data", ".tab", ".psv")  # tables, if they have a header
_OTHER_DATA = (*_MAY_BE_TEXT, ".dbf", ".tntp", ".hlp", ".mtx")


def check_file_count(draft: Draft, files: list[File]) -> None:
    """Refuse a folder or an archive with too many tables, before any of them is parsed."""
    scenario_count = len(_scenario_files(files))
    check_table_count(scenario_count, draft.place, MAX_SCENARIO_FILES)
    check_table_count(sum(map(_is_data, files)) - scenario_count, draft.place)


def only_file(draft: Draft, files: list[File]) -> File | None:
    """The one file with data, if it must be the network by itself."""
    data = [file for file in _unclaimed(draft, files) if _is_data(file) or binary_format(file)]
    data = (
        [file for file in data if not _is_prose(file)]
        if len(data) > 1 and "/" in data[0].name
        else data
    )
    return data[0] if len(data) == 1 and not _is_documented(data[0]) else None


def search_folder(draft: Draft, files: list[File]) -> None:
    """An archive or workbook of several tables is opened only if the other files fall short."""
    scenarios = _scenario_files(files)
    files = _without(_unclaimed(draft, files), scenarios)
    tables = [file for file in files if is_table(file) and not tntp_kind(file)]
    trips = [file for file in files if tntp_kind(file) == "trips"]
    if trips and not any(keyword(file.stem) in known.TABLES["flows"] for file in tables):
        if len(trips) > 1:
            cause = f"{draft.place}: name one of {', '.join(map(str, trips))}"
            raise OpenChoice(cause, *({"flows": {"file": file.name}} for file in trips))
        draft.spare += [Source("", Table(file=file.name)) for file in tables]
        return find_companions(draft, trips[0], files)
    archives = {file: _members(draft, file) for file in files if file.suffix in ARCHIVE_SUFFIXES}
    lone = [_member(file, members[0]) for file, members in archives.items() if len(members) == 1]
    unread = _without(files, [*tables, *archives])
    draft.passed_over += [f"{file} is {kind}" for file in unread if (kind := binary_format(file))]
    draft.reading.note(*draft.passed_over)
    find_tables(
        draft, [Source(file.stem, Table(file=file.name), _is_plain(file)) for file in tables] + lone
    )
    packed = [
        _member(file, one) for file, members in archives.items() if members[1:] for one in members
    ]
    texts = [file for file in unread if file.suffix in _MAY_BE_TEXT]
    if is_enough(draft):
        draft.spare += [
            Source("", Table(file=file.name)) for file, members in archives.items() if members[1:]
        ]
    else:
        headed = [file for file in texts if _has_header(draft, file)]
        if bare := [file.name for file in texts if file not in headed]:
            draft.passed_over.append(
                f"{some(bare)} passed over, as no header says what the columns are: save as .csv "
                "with a header, or describe with `header: false` and the columns' numbers"
            )
        unread = [file for file in unread if file not in headed]
        more = [Source(file.stem, Table(file=file.name)) for file in headed]
        find_tables(draft, [*_pages(draft, tables), *packed, *more])
    for file in unread:
        if file.suffix in _OTHER_DATA or file.suffix == ".json":
            draft.spare.append(Source("", Table(file=file.name)))
    draft.reading.note(
        *(
            f"{file}, {kind}, is not used"
            for file in tables
            if (kind := table_format(file))
            and any(one.table == Table(file=file.name) for one in draft.spare)
        )
    )
    require_flows(draft)
    for number, file in enumerate(scenarios, start=1):
        take(draft, f"scenario {number}", Source("", Table(file=file.name)))
    return None


def warn_of_descriptions(draft: Draft, files: list[File]) -> None:
    for file in files:
        if file.suffix in SUFFIXES and is_description(draft.shelf.folder / file.name):
            draft.reading.warn(f"{file} is a description, and is not used; name it as the instance")


def search_book(draft: Draft, file: File) -> None:
    titles = list(draft.shelf.pages(Table(file=file.name)))
    pages = [Source(title, Table(file=file.name, sheet=title)) for title in titles]
    scenarios = [page for page in pages if keyword(page.title).startswith("scenario")]
    pages = [page for page in pages if page not in scenarios]
    has_flows = len(pages) > 1 and any(
        keyword(page.title) in known.TABLES["flows"] for page in pages
    )
    is_plain = has_flows or table_format(file)
    sources = [
        one for page in pages for one in ([] if is_plain else stacked(draft, page.table)) or [page]
    ]
    advice = "each table needs a sheet of its own, named flows and distances"
    if len(sources) == 1:
        take(draft, "flows", sources[0])
        draft.advice = f"this is a list of flows with no column of distances; {advice}"
        if not draft.reading.origin_column and not find_header(draft.sheet("flows")):
            cause = f"{file}: one sheet with no list of pairs is not enough; {advice}"
            raise OpenChoice(cause, {"distances": sources[0].table.given() | {"range": "A8:F13"}})
    else:
        find_tables(draft, sources)
        require_flows(draft)
    for number, page in enumerate(scenarios, start=1):
        take(draft, f"scenario {number}", page)


def stacked(draft: Draft, table: Table) -> list[Source]:
    """The tables of a sheet that holds several, each under a title or beside another."""
    sheet = draft.shelf.sheet(table)

    def is_title_row(row: int) -> bool:
        columns = np.flatnonzero(sheet.filled[row])
        stand_apart = (np.diff(columns) > 1).all()
        return bool(stand_apart) and all(
            table_hinted(sheet.text(row, at)) for at in columns.tolist()
        )

    titles = [
        (row, column)
        for row in filter(
            is_title_row, np.flatnonzero(sheet.filled.sum(axis=1) <= 4)[:5000].tolist()
        )
        for column in np.flatnonzero(sheet.filled[row]).tolist()
    ]
    sources = []
    for row, column in titles:
        rows = slice(row + 1, min((other for other, _ in titles if other > row), default=None))
        beside = [at for other, at in titles if other == row]
        right = min((at for at in beside if at > column), default=None)
        columns = slice(column if column > min(beside) else 0, right)
        if sheet.filled[rows, columns].any():
            sources.append(
                Source(sheet.text(row, column), table.but(range=range_of(sheet, rows, columns)))
            )
    kinds = {table_hinted(source.title) for source in sources}
    return sources if "flows" in kinds and len(kinds) > 1 else []


def _unclaimed(draft: Draft, files: list[File]) -> list[File]:
    """A file that a setting names is for that setting, unless it has a table's own name."""
    claimed = draft.reading.spoken_for
    if not claimed:
        return files
    return [
        file
        for file in files
        if _is_documented(file) or (draft.shelf.folder / file.name).resolve() not in claimed
    ]


def _without(files: list[File], others: list[File]) -> list[File]:
    unwanted = set(others)
    return [file for file in files if file not in unwanted]


def _is_documented(file: File) -> bool:
    return keyword(file.stem) in chain(*known.TABLES.values())


def _is_plain(file: File) -> bool:
    return PurePosixPath(file.name).suffix.lower() in TEXT_SUFFIXES + WORKBOOK_SUFFIXES


def _is_prose(file: File) -> bool:
    return keyword(file.stem).startswith(("readme", "licen"))


def _is_data(file: File) -> bool:
    return is_table(file) or file.suffix in _OTHER_DATA + ARCHIVE_SUFFIXES


def _scenario_files(files: list[File]) -> list[File]:
    return [
        file
        for file in files
        if keyword(file.unpacked_name.parent.name) == "scenarios" and is_table(file)
    ]


def _members(draft: Draft, archive: File) -> list[File]:
    try:
        members = [file for file in draft.shelf.members(archive) if is_table(file)]
    except InputError as error:
        draft.passed_over.append(str(error))
        return []
    members = [file for file in members if not _is_prose(file)]
    if not members:
        draft.passed_over.append(f"{archive} holds no table that hubctl reads")
    return members


def _member(archive: File, file: File) -> Source:
    outer = PurePosixPath(archive.stem).stem  # of flows.csv.zip
    title = file.stem if table_hinted(file.stem) else f"{outer} {file.stem}"
    return Source(title, Table(file=file.name), is_plain_file=False)


def _pages(draft: Draft, files: list[File]) -> Iterator[Source]:
    for file in files:
        titles: list[str] = []
        with suppress(InputError):
            titles = list(filter(None, draft.shelf.pages(Table(file=file.name))))
        whole = [source for source in draft.spare if source.table == Table(file=file.name)]
        if len(titles) > 1 or (titles and whole):
            draft.spare[:] = [source for source in draft.spare if source not in whole]
            for title in titles:
                name = title if table_hinted(title) else f"{file.stem} {title}"
                yield Source(name, Table(file=file.name, sheet=title))


def _has_header(draft: Draft, file: File) -> bool:
    with suppress(InputError):
        sheet = draft.shelf.sheet(Table(file=file.name))
        header = find_header(sheet)
        return not header.is_guessed if header else find_node_header(sheet) is not None
    return False
