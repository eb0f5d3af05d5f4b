"""The tables in a file, whatever its format."""

from collections.abc import Callable
from functools import partial

from hubctl.data.readers.formats.columnar import read_columnar
from hubctl.data.readers.formats.delimited import read_delimited
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.formats.geojson import is_geojson, read_geojson
from hubctl.data.readers.formats.omx import read_omx
from hubctl.data.readers.formats.signatures import BinaryTable, binary_table
from hubctl.data.readers.formats.tntp import read_tntp, tntp_kind
from hubctl.data.readers.formats.visum import is_visum, read_visum
from hubctl.data.readers.formats.workbooks import read_workbook
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, Sheet

Pages = dict[str, Callable[[], Sheet]]  # by title, which is "" in a format for one table


def read_pages(file: File, reading: Reading, separator: str | None = None) -> Pages:
    """For each table of a file, a function that reads it."""
    if file.suffix in WORKBOOK_SUFFIXES:
        sheets = read_workbook(file)
        return {title: partial(sheets.__getitem__, title) for title in sheets}
    kind = binary_table(file)
    if kind is BinaryTable.OMX:
        return read_omx(file)
    if kind:
        return {"": partial(read_columnar, file, kind)}
    if is_geojson(file):
        return {"": partial(read_geojson, file, reading)}
    if is_visum(file):
        return {"": partial(read_visum, file, reading)}
    if tntp_kind(file):
        return {"": partial(read_tntp, file, reading)}
    return {"": partial(read_delimited, file, reading, separator)}


def is_table(file: File) -> bool:
    """Whether a file's name or its first bytes promise tables."""
    is_compressed = file.unpacked_name.name != file.name.rpartition("/")[2]
    has_no_other_suffix = is_compressed and not file.suffix  # as trips.gz
    return file.suffix in TEXT_SUFFIXES or has_no_other_suffix or not is_text(file)


def is_text(file: File) -> bool:
    """Whether a file is read as rows of text."""
    has_own_format = is_geojson(file) or is_visum(file) or binary_table(file)
    return not (file.suffix in WORKBOOK_SUFFIXES or has_own_format)


def is_book(file: File) -> bool:
    """Whether a file is of a format for several tables."""
    return file.suffix in WORKBOOK_SUFFIXES or binary_table(file) is BinaryTable.OMX
