"""The tables in a file, whatever its format."""

from collections.abc import Callable
from functools import partial

from hubctl.data.readers.formats.columnar import read_columnar
from hubctl.data.readers.formats.delimited import read_delimited
from hubctl.data.readers.formats.files import File
from hubctl.data.readers.formats.geojson import is_geojson, read_geojson
from hubctl.data.readers.formats.omx import read_omx
from hubctl.data.readers.formats.signatures import OMX, table_format
from hubctl.data.readers.formats.tntp import read_tntp, tntp_kind
from hubctl.data.readers.formats.workbooks import read_workbook
from hubctl.data.readers.reading import Reading
from hubctl.data.readers.sheets import TEXT_SUFFIXES, WORKBOOK_SUFFIXES, Sheet

Pages = dict[str, Callable[[], Sheet]]  # by title, which is "" in a format for one table


def read_pages(file: File, reading: Reading, separator: str | None = None) -> Pages:
    if file.suffix in WORKBOOK_SUFFIXES:
        sheets = read_workbook(file)
        return {title: partial(sheets.__getitem__, title) for title in sheets}
    if kind := table_format(file):
        return read_omx(file) if kind == OMX else {"": partial(read_columnar, file, kind)}
    if is_geojson(file):
        return {"": partial(read_geojson, file, reading)}
    if tntp_kind(file):
        return {"": partial(read_tntp, file, reading)}
    return {"": partial(read_delimited, file, reading, separator)}


def is_table(file: File) -> bool:
    """Whether its name or its first bytes promise tables."""
    is_usual = file.suffix in TEXT_SUFFIXES + WORKBOOK_SUFFIXES
    is_nameless = not file.suffix and file.unpacked_name.name != file.name.rpartition("/")[2]
    return is_usual or is_nameless or is_geojson(file) or table_format(file) is not None


def is_text(file: File) -> bool:
    """Whether it is read as rows of text."""
    return not (file.suffix in WORKBOOK_SUFFIXES or is_geojson(file) or table_format(file))
